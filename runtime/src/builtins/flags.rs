//! Reading, setting and creating flags.

use plc_frontend::diagnostic::Diagnostic;
use plc_ir::effects::Outside;
use plc_ir::{Term, View};

use super::builtins;
use crate::core::options::Verdict;
use crate::core::error::Result;
use crate::core::flags::{Domain, FlagValue, Flags, PLC};
use crate::core::inert_flags;
use crate::machine::Machine;
use crate::core::terms::is_acyclic;
use crate::core::text::Style;
use crate::core::Layer;

builtins! {
    /// (+Flag, +Value) Sets Flag. Outside strict mode, a flag that is not known is created.
    iso Det "set_prolog_flag" [Declares, Changes(Flag, 0)] fn set_prolog_flag(m, flag, value) {
        if value.is_var() {
            return Err(m.instantiation_error());
        }
        let (module, flag) = m.syntax_module(flag)?;
        let name = want_name(m, flag)?;
        if name == "argv" {
            m.touch(Outside::Arguments, flag)?;
        }
        let domain = match m.flags.domain(&name) {
            Some(Domain::ReadOnly) => return Err(m.permission_error("modify", "flag", flag)),
            Some(domain) => domain,
            None if m.flags.iso => return Err(m.domain_error("prolog_flag", flag)),
            None => Domain::Term,
        };
        let checked = want_value(m, flag, value, domain)?;
        m.hold_more(name.len() + checked.bytes());
        // A directive's setting is made again at the start, and the build has warned of it.
        let is_news = m.loader.is_compiling() || m.loader.displaced().is_none();
        if is_news && inert_flags::is_unfollowed(&name, || m.term_text(value, Style::Canonical)) {
            m.complain(Diagnostic::warning("unsupported", format!("the flag `{name}` has no effect in plc")));
        }
        if Flags::rules_out_native_code(&name, m.name_of(value)) {
            m.leave_native_code(flag)?;
        }
        let limit = if name == "stack_limit" { Some(m.want_natural(value)?) } else { None };
        if m.loader.is_compiling() {
            m.note_flag_ahead(module, &name, value)?;
        }
        if let Some(bytes) = limit {
            m.set_limit(bytes);
        } else if !m.set_module_flag(module, &name, &checked) {
            m.flags.set(&name, domain, checked);
            m.heed_occurs_check();
        }
        Ok(true)
    }

    /// (+Flag, +Value, +Options) Creates a flag; the options are access/1, type/1 and keep/1.
    ext Det "create_prolog_flag" [Declares, Changes(Flag, 0)] fn create_prolog_flag(m, flag, value, options) {
        const TYPES: &[(&str, Domain)] = &[
            ("boolean", Domain::BOOLEAN),
            ("atom", Domain::Atom),
            ("integer", Domain::Integer),
            ("float", Domain::Float),
            ("term", Domain::Term),
        ];
        let name = want_name(m, flag)?;
        let mut domain = match value.view() {
            View::Var(_) => return Err(m.instantiation_error()),
            View::Atom(_) if m.boolean_of(value).is_some() => Domain::BOOLEAN,
            View::Atom(_) if !value.is_nil() => Domain::Atom,
            View::Int(_) => Domain::Integer,
            View::Float(_) => Domain::Float,
            _ => Domain::Term,
        };
        let (mut is_read_only, mut keeps) = (false, false);
        m.for_each_option(options, "prolog_flag_option", |m, option, value| {
            Ok(match option {
                "access" => {
                    Verdict::store(&mut is_read_only, m.choice_of(value, &[("read_only", true), ("read_write", false)]))
                }
                "type" => Verdict::store(&mut domain, m.choice_of(value, TYPES)),
                "keep" => Verdict::store(&mut keeps, m.boolean_of(value)),
                _ => Verdict::Unknown,
            })
        })?;
        if m.flags.domain(&name).is_some() {
            return if keeps { Ok(true) } else { set_prolog_flag(m, flag, value) };
        }
        let checked = want_value(m, flag, value, domain)?;
        m.hold_more(name.len() + checked.bytes());
        m.flags.set(&name, if is_read_only { Domain::ReadOnly } else { domain }, checked);
        Ok(true)
    }

    /// (+Flag, ?Value) Value is the value of Flag.
    lib Det "$flag_value" [Reads(Flag, 0)] fn flag_value(m, flag, value) {
        let current = m.on_behalf_of("current_prolog_flag", 2, |m| {
            let (module, flag) = m.syntax_module(flag)?;
            let name = want_name(m, flag)?;
            Flags::depends_on_run(&name).map_or(Ok(()), |outside| m.touch(outside, flag))?;
            // A program that asks for plc by name is told the truth.
            let asks_for_plc = value.as_callable().is_some_and(|asked| m.program.atoms.name(asked.name()) == "plc");
            match PLC.flag(&name).filter(|_| asks_for_plc).or_else(|| m.flag_in(module, &name)) {
                None if m.flags.iso => Err(m.domain_error("prolog_flag", flag)),
                current => Ok(current),
            }
        })?;
        let Some(current) = current else { return Ok(false) };
        if let FlagValue::Atom(name) = &current
            && matches!((&**name, m.name_of(value)), ("true", Some("on")) | ("false", Some("off")))
            && !m.flags.iso
        {
            return Ok(true);
        }
        Ok(m.flag_term(current)?.is_some_and(|term| m.unify(value, term)))
    }

    /// (-Flags) Flags are the names of all flags.
    lib Det "$flag_names" fn flag_names(m, flags) {
        let names: Vec<String> = m.flags.names().map(str::to_owned).collect();
        let list = m.atom_list(&names);
        Ok(m.unify(flags, list))
    }
}

fn want_name(m: &mut Machine, flag: Term) -> Result<String> {
    m.want_atom(flag).map(|name| m.program.atoms.name(name).to_owned())
}

fn want_value(m: &mut Machine, flag: Term, value: Term, domain: Domain) -> Result<FlagValue> {
    let converted = match value.view() {
        View::Atom(name) => FlagValue::Atom(m.program.atoms.name(name).to_owned().into()),
        View::Int(integer) => FlagValue::Integer(integer),
        View::Float(float) => FlagValue::Float(float),
        _ => FlagValue::Term(m.term_text(value, Style::Canonical)),
    };
    let is_extension = matches!(
        (m.name_of(flag), m.name_of(value)),
        (Some("double_quotes"), Some("string")) | (Some("debug" | "char_conversion"), Some("true" | "false"))
    );
    if domain.admits(&converted) && is_acyclic(value) && !(m.flags.iso && is_extension)
 {
        return Ok(converted);
    }
    let culprit = m.compound("+", &[flag, value]);
    Err(m.domain_error("flag_value", culprit))
}
