//! The clock and the calendar.

use std::time::Duration;

use plc_ir::Term;

use super::builtins;
use crate::core::arithmetic::Number;
use crate::core::error::Result;
use crate::io::format::Sink;
use crate::io::host::{DateTime, Zone, now};
use crate::machine::Machine;

builtins! {
    /// (-Stamp) Stamp is the present time, in seconds since 1970.
    ext Det "get_time" [Touches(Outside::Clock)] fn get_time(m, stamp) {
        let time = m.heap.float(now());
        Ok(m.unify(stamp, time))
    }

    /// (+End) Sleeps until the time End or an interrupt. Fails if End has come.
    lib Det "$nap_before" [Touches(Outside::Clock)] fn nap_before(m, end) {
        let remaining = want_seconds(m, end)? - now();
        if remaining > 0.0 {
            m.sleep(Duration::try_from_secs_f64(remaining).unwrap_or(Duration::MAX));
            m.end_if_requested();
        }
        Ok(remaining > 0.0)
    }

    /// (+Stamp, -DateTime, ?Zone) DateTime is date/9 for Stamp in Zone: local, 'UTC' or seconds west.
    ext Det "stamp_date_time" [Touches(Outside::Clock)] fn stamp_date_time(m, stamp, date, zone) {
        let known = match (m.name_of(zone), zone.as_small()) {
            _ if zone.is_var() => Zone::Local,
            (Some("local"), _) => Zone::Local,
            (Some("UTC"), _) => Zone::Utc,
            (_, Some(west)) => Zone::Offset(west),
            _ => return Err(m.domain_error("timezone", zone)),
        };
        let time = DateTime::at(want_seconds(m, stamp)?, known).ok_or_else(|| m.representation_error("time"))?;
        let mut fields = time.fields().map(Term::small).to_vec();
        fields.extend([
            m.heap.float(time.second()),
            m.heap.integer(time.seconds_west()),
            m.atom(time.zone_name().as_deref().unwrap_or("-")),
            m.atom(time.is_daylight_saving().map_or("-", |saving| if saving { "true" } else { "false" })),
        ]);
        let made = m.compound("date", &fields);
        Ok(m.unify(date, made) && (!zone.is_var() || m.unify_atom(zone, "local")))
    }

    /// (+DateTime, -Stamp) Stamp is the time of date/9 or date/3; an unbound offset means local time.
    ext Det "date_time_stamp" [Touches(Outside::Clock)] fn date_time_stamp(m, date, stamp) {
        let time = want_date(m, date)?;
        if let Some(offset) = date.as_compound().and_then(|date| date.args().nth(6)).filter(|offset| offset.is_var()) {
            m.unify(offset, Term::small(time.seconds_west()));
        }
        let time = m.heap.float(time.stamp());
        Ok(m.unify(stamp, time))
    }

    /// (+Sink, +Format, +Time) Writes a stamp or a date with the `%` directives of strftime, and `%f`.
    ext Det "format_time" [Touches(Outside::Clock), FillsSink(0)] fn format_time(m, sink, template, time) {
        let (sink, template) = (Sink::want(m, sink)?, m.text_of(template)?);
        let time = match Number::of(time) {
            Some(stamp) => DateTime::at(stamp.to_f64(), Zone::Local).ok_or_else(|| m.representation_error("time"))?,
            None => want_date(m, time)?,
        };
        sink.deliver(m, &time.format(&template))
    }
}

fn want_seconds(m: &mut Machine, seconds: Term) -> Result<f64> {
    Number::of(seconds).map(|number| number.to_f64()).ok_or_else(|| m.expected("number", seconds))
}

fn want_date(m: &mut Machine, date: Term) -> Result<DateTime> {
    let compound = date.as_compound().filter(|date| m.program.atoms.name(date.name()) == "date" && matches!(date.arity(), 3 | 9));
    let Some(compound) = compound else { return Err(m.expected("date", date)) };
    let given = |index| compound.args().nth(index).filter(|field| index == 0 || !field.is_var());
    let mut fields = [1970, 1, 1, 0, 0];
    for (index, field) in fields.iter_mut().enumerate() {
        if let Some(term) = given(index) {
            *field = m.want_int(term)?.try_into().map_err(|_| m.representation_error("time"))?;
        }
    }
    let second = given(5).map_or(Ok(0.0), |second| want_seconds(m, second))?;
    let name = given(7).and_then(|zone| m.name_of(zone)).filter(|&name| name != "-").map(String::from);
    let is_utc = name.as_deref() == Some("UTC");
    let offset = given(6).filter(|offset| offset.as_atom().is_none()).map(|offset| m.want_int(offset)).transpose()?;
    let zone = match offset {
        None | Some(0) if is_utc => Zone::Utc,
        Some(west) => Zone::Offset(west),
        None => Zone::Local,
    };
    let time = DateTime::from_fields(fields, second, zone).ok_or_else(|| m.representation_error("time"))?;
    // Without an offset the time is local, whatever the name says.
    Ok(time.in_zone_called(name.filter(|_| zone != Zone::Local)))
}
