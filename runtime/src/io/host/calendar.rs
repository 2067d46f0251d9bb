//! Dates and times, through the C library, which knows the time zones.

use std::ffi::{CStr, CString};
use std::time::{SystemTime, UNIX_EPOCH};

/// Seconds since 1970.
pub(crate) fn now() -> f64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0.0, |elapsed| elapsed.as_secs_f64())
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Zone {
    Local,
    Utc,
    /// Seconds west of Greenwich.
    Offset(i64),
}

/// A moment as a calendar and a clock in some zone show it.
pub(crate) struct DateTime {
    fields: libc::tm,
    stamp: f64,
    /// What the program calls the zone.
    given_name: Option<String>,
}

fn blank_fields() -> libc::tm {
    // SAFETY: `tm` is integers and one pointer, for all of which zero is valid.
    unsafe { std::mem::zeroed() }
}

impl DateTime {
    /// `None` if the year is out of range.
    pub(crate) fn at(stamp: f64, zone: Zone) -> Option<DateTime> {
        let west = if let Zone::Offset(west) = zone { west } else { 0 };
        let seconds = (stamp.is_finite().then_some(stamp.floor() as i64)?).checked_sub(west)?;
        let convert = if zone == Zone::Local { libc::localtime_r } else { libc::gmtime_r };
        let mut fields = blank_fields();
        // SAFETY: both pointers are to live locals.
        if unsafe { convert(&seconds, &mut fields) }.is_null() {
            return None;
        }
        if zone != Zone::Local {
            (fields.tm_gmtoff, fields.tm_isdst) = (west.checked_neg()?, -1);
            fields.tm_zone = if zone == Zone::Utc { c"UTC" } else { c"" }.as_ptr();
        }
        Some(DateTime { fields, stamp, given_name: None })
    }

    /// The moment of a year, month, day, hour and minute. Fields out of range carry over.
    pub(crate) fn from_fields(fields: [i32; 5], second: f64, zone: Zone) -> Option<DateTime> {
        let [year, month, tm_mday, tm_hour, tm_min] = fields;
        let (tm_year, tm_mon) = (year.checked_sub(1900)?, month.checked_sub(1)?);
        let mut fields =
            libc::tm { tm_year, tm_mon, tm_mday, tm_hour, tm_min, tm_isdst: -1, ..blank_fields() };
        let convert = if zone == Zone::Local { libc::mktime } else { libc::timegm };
        // SAFETY: the pointer is to a live local.
        let minute = unsafe { convert(&mut fields) };
        let west = if let Zone::Offset(west) = zone { west } else { 0 };
        DateTime::at(minute.checked_add(west)? as f64 + second, zone)
    }

    pub(crate) fn in_zone_called(self, given_name: Option<String>) -> DateTime {
        DateTime { given_name, ..self }
    }

    pub(crate) fn stamp(&self) -> f64 {
        self.stamp
    }

    /// Year, month, day, hour and minute.
    pub(crate) fn fields(&self) -> [i64; 5] {
        let libc::tm { tm_year, tm_mon, tm_mday, tm_hour, tm_min, .. } = self.fields;
        [i64::from(tm_year) + 1900, i64::from(tm_mon) + 1, tm_mday.into(), tm_hour.into(), tm_min.into()]
    }

    pub(crate) fn second(&self) -> f64 {
        f64::from(self.fields.tm_sec) + self.fraction()
    }

    pub(crate) fn seconds_west(&self) -> i64 {
        -self.fields.tm_gmtoff
    }

    pub(crate) fn zone_name(&self) -> Option<String> {
        Some(self.format_directive("%Z")).filter(|name| !name.is_empty() && self.has_zone_name())
    }

    pub(crate) fn is_daylight_saving(&self) -> Option<bool> {
        (self.fields.tm_isdst >= 0).then_some(self.fields.tm_isdst > 0)
    }

    /// As `strftime`, with `%Nf` for N digits of the second's fraction, `%:z` and `%+`.
    pub(crate) fn format(&self, mut template: &str) -> String {
        let mut text = String::new();
        while let Some((literal, rest)) = template.split_once('%') {
            text.push_str(literal);
            let letter = rest.trim_start_matches(|c: char| c.is_ascii_digit() || "-_^#:EO".contains(c));
            let (modifiers, letter) =
                (&rest[..rest.len() - letter.len()], letter.chars().next().unwrap_or('%'));
            template = rest.get(modifiers.len() + letter.len_utf8()..).unwrap_or_default();
            text += &match (modifiers, letter) {
                (_, 'f') => {
                    let digits = modifiers.parse().unwrap_or(6).clamp(1, 9);
                    let scale = 10f64.powi(digits as i32);
                    format!("{:0digits$}", (self.fraction() * scale).round().min(scale - 1.0))
                }
                (":" | "", 'z') => {
                    let (sign, minutes) =
                        (if self.seconds_west() > 0 { '-' } else { '+' }, self.seconds_west().abs() / 60);
                    format!("{sign}{:02}{modifiers}{:02}", minutes / 60, minutes % 60)
                }
                (_, 'Z') if let Some(name) = &self.given_name => name.clone(),
                (_, 'Z') if !self.has_zone_name() && self.seconds_west() == 0 => "UTC".into(),
                // The time zone database too calls a zone without a name by its offset.
                (_, 'Z') if !self.has_zone_name() => self.format("%z"),
                (_, 's') => self.stamp.floor().to_string(),
                (_, '+') => self.format_directive("%a %b %e %H:%M:%S %Y"),
                _ => self.format_directive(&format!("%{modifiers}{letter}")),
            };
        }
        text + template
    }

    fn fraction(&self) -> f64 {
        self.stamp - self.stamp.floor()
    }

    fn has_zone_name(&self) -> bool {
        // SAFETY: a zone name is either a literal above or lives as long as the C library.
        !self.fields.tm_zone.is_null() && !unsafe { CStr::from_ptr(self.fields.tm_zone) }.is_empty()
    }

    fn format_directive(&self, directive: &str) -> String {
        let Ok(directive) = CString::new(directive) else { return String::new() };
        let mut buffer = [0u8; 256];
        // SAFETY: the buffer has the length given, and the other pointers are to live values.
        let length = unsafe {
            libc::strftime(buffer.as_mut_ptr().cast(), buffer.len(), directive.as_ptr(), &self.fields)
        };
        String::from_utf8_lossy(&buffer[..length]).into_owned()
    }
}
