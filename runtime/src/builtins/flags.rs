//! Reading, setting and creating flags.

use plc_frontend::diagnostic::Diagnostic;
use plc_ir::effects::Outside;
use plc_ir::{Atom, Term, View};
use rustc_hash::FxHashMap;

use super::builtins;
use crate::core::options::Verdict;
use crate::core::error::Result;
use crate::core::flags::{Domain, FlagValue, Flags, PLC};
use crate::core::inert_flags;
use crate::machine::Machine;
use crate::core::terms::is_acyclic;
use crate::core::text::Style;
use crate::core::Layer;
use crate::core::memory::Holder;
use crate::execution::Resident;

/// The answers for the flags that are not predefined, which programs ask for in their inner loops. Each is an atom, or absent.
#[derive(Default)]
struct Answers {
    /// They hold while [`Flags::changes`] is this.
    changes: u64,
    by_flag: FxHashMap<Atom, Option<Atom>>,
}

const MAX_ANSWERS: usize = 256;

impl Holder for Answers {
    fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.by_flag.iter().flat_map(|(&flag, &value)| value.into_iter().chain([flag])).for_each(visit);
    }
}

impl Resident for Answers {}

fn answers(m: &mut Machine) -> &mut FxHashMap<Atom, Option<Atom>> {
    let (answers, core) = m.resident::<Answers>();
    if std::mem::replace(&mut answers.changes, core.flags.changes) != core.flags.changes || answers.by_flag.len() > MAX_ANSWERS {
        answers.by_flag.clear();
    }
    &mut answers.by_flag
}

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
        let value = in_domain(m, value, domain);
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
        let value = in_domain(m, value, domain);
        let checked = want_value(m, flag, value, domain)?;
        m.hold_more(name.len() + checked.bytes());
        m.flags.set(&name, if is_read_only { Domain::ReadOnly } else { domain }, checked);
        Ok(true)
    }

    /// (+Flag, ?Value) Value is the value of Flag.
    lib Det "$flag_value" [Reads(Flag, 0)] fn flag_value(m, flag, value) {
        let known = flag.as_atom().and_then(|flag| answers(m).get(&flag).copied());
        if let Some(known) = known.filter(|_| !matches!(m.name_of(value), Some("on" | "off"))) {
            return Ok(known.is_some_and(|known| m.unify(value, known.into())));
        }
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
        if let Some(flag) = flag.as_atom().filter(|&flag| !Flags::is_predefined(m.program.atoms.name(flag)))
            && let None | Some(FlagValue::Atom(_)) = &current
        {
            let answer = if let Some(FlagValue::Atom(name)) = &current { Some(m.program.atoms.intern(name)) } else { None };
            answers(m).insert(flag, answer);
        }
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

/// Outside strict mode, `on` and `off` are truth values, and an integer serves as a float.
fn in_domain(m: &mut Machine, value: Term, domain: Domain) -> Term {
    match (domain, m.name_of(value), value.as_small()) {
        _ if m.flags.iso => value,
        (Domain::OneOf(["true", "false"]), Some("on"), _) => m.atom("true"),
        (Domain::OneOf(["true", "false"]), Some("off"), _) => m.atom("false"),
        (Domain::Float, _, Some(integer)) => m.heap.float(integer as f64),
        _ => value,
    }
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
