//! Lists of options, such as `[quoted(true)]`.

use plc_ir::dict::Dict;
use plc_ir::{Term, atom};

use crate::core::Core;
use crate::core::Layer;
use crate::core::error::Result;

/// What a built-in makes of one option.
pub(crate) enum Verdict {
    Taken,
    BadValue,
    /// An error only in strict mode, since other systems have many more options.
    Unknown,
    /// It would change the outcome in SWI-Prolog, and plc cannot follow.
    Unsupported,
}

impl Verdict {
    /// For an option that plc has only in the form that asks for nothing.
    pub(crate) fn only_if(asks_for_nothing: bool) -> Verdict {
        if asks_for_nothing { Verdict::Unknown } else { Verdict::Unsupported }
    }

    /// Stores `value` in `slot`, unless there is none.
    pub(crate) fn store<T>(slot: &mut T, value: Option<T>) -> Verdict {
        value.map_or(Verdict::BadValue, |value| {
            *slot = value;
            Verdict::Taken
        })
    }
}

pub(super) fn for_each_option<L: Layer>(
    layer: &mut L,
    list: Term,
    domain: &str,
    mut take: impl FnMut(&mut L, &str, Term) -> Result<Verdict>,
) -> Result<()> {
    let options = match Dict::of(list) {
        Some(dict) => {
            dict.entries().map(|(key, value)| layer.core().heap.compound(atom!("="), &[key, value])).collect()
        }
        None => layer.core().want_list(list)?,
    };
    if options.iter().any(|option| option.is_var()) {
        return Err(layer.core().instantiation_error());
    }
    let (is_iso, mut name) = (layer.core().is_iso(), String::new());
    for option in options {
        let (key, value) = match (option.args_of(atom!("=")), option.as_compound()) {
            (Some([key, value]), _) if !is_iso => (key.as_atom(), value.deref()),
            (_, Some(compound)) if compound.arity() == 1 => (Some(compound.name()), compound.arg(0).deref()),
            _ => (None, option),
        };
        let Some(key) = key else { return Err(layer.core().domain_error(domain, option)) };
        layer.core().program.atoms.name(key).clone_into(&mut name);
        match take(layer, &name, value)? {
            Verdict::Taken => {}
            Verdict::Unknown if !is_iso => {}
            Verdict::Unsupported if !is_iso => {
                let error = layer.core().domain_error(domain, option);
                return Err(layer.core().explained(error, "plc does not have this option"));
            }
            Verdict::BadValue if value.is_var() => return Err(layer.core().instantiation_error()),
            Verdict::BadValue if !is_iso => return Err(layer.core().domain_error(&name, value)),
            _ => return Err(layer.core().domain_error(domain, option)),
        }
    }
    Ok(())
}

impl Core {
    /// The name of an atom.
    pub(crate) fn name_of(&self, term: Term) -> Option<&str> {
        term.as_atom().map(|atom| self.program.atoms.name(atom))
    }

    /// The value that `choices` has for the atom `term`.
    pub(crate) fn choice_of<T: Copy>(&self, term: Term, choices: &[(&str, T)]) -> Option<T> {
        let name = self.name_of(term)?;
        choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1)
    }

    pub(crate) fn boolean_of(&self, term: Term) -> Option<bool> {
        self.choice_of(term, &[("true", true), ("false", false)])
    }
}

/// The name that `choices` has for `value`.
pub(crate) fn name_among<T: PartialEq>(value: T, choices: &[(&'static str, T)]) -> &'static str {
    choices.iter().find(|choice| choice.1 == value).map_or("", |choice| choice.0)
}
