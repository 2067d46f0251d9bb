//! Lists of options, such as `[quoted(true)]`.

use plc_ir::{Term, atom};

use crate::error::Result;
use crate::machine::Machine;

/// What a built-in makes of one option.
pub enum Verdict {
    Taken,
    BadValue,
    /// An error only in strict mode, since other systems have many more options.
    Unknown,
}

impl Verdict {
    /// Stores `value` in `slot`, unless there is none.
    pub fn store<T>(slot: &mut T, value: Option<T>) -> Verdict {
        value.map_or(Verdict::BadValue, |value| {
            *slot = value;
            Verdict::Taken
        })
    }
}

impl Machine {
    /// Calls `take` with the name and the argument of each option. A bad one is a `domain` error.
    pub fn for_each_option(
        &mut self,
        list: Term,
        domain: &str,
        mut take: impl FnMut(&mut Machine, &str, Term) -> Result<Verdict>,
    ) -> Result<()> {
        let options = self.want_list(list)?;
        if options.iter().any(|option| option.is_var()) {
            return Err(self.instantiation_error());
        }
        let mut name = String::new();
        for option in options {
            let (key, value) = match (option.args_of(atom!("=")), option.as_compound()) {
                (Some([key, value]), _) if !self.flags.iso => (key.as_atom(), value.deref()),
                (_, Some(compound)) if compound.arity() == 1 => {
                    (Some(compound.name()), compound.arg(0).deref())
                }
                _ => (None, option),
            };
            let Some(key) = key else { return Err(self.domain_error(domain, option)) };
            self.atoms.name(key).clone_into(&mut name);
            match take(self, &name, value)? {
                Verdict::Taken => {}
                Verdict::Unknown if !self.flags.iso => {}
                Verdict::BadValue if value.is_var() => return Err(self.instantiation_error()),
                Verdict::BadValue if !self.flags.iso => return Err(self.domain_error(&name, value)),
                _ => return Err(self.domain_error(domain, option)),
            }
        }
        Ok(())
    }

    /// The name of an atom.
    pub fn name_of(&self, term: Term) -> Option<&str> {
        term.as_atom().map(|atom| self.atoms.name(atom))
    }

    /// The value that `choices` has for the atom `term`.
    pub fn choice_of<T: Copy>(&self, term: Term, choices: &[(&str, T)]) -> Option<T> {
        let name = self.name_of(term)?;
        choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1)
    }

    pub fn boolean_of(&self, term: Term) -> Option<bool> {
        self.choice_of(term, &[("true", true), ("false", false)])
    }
}

/// The name that `choices` has for `value`.
pub fn name_among<T: PartialEq>(value: T, choices: &[(&'static str, T)]) -> &'static str {
    choices.iter().find(|choice| choice.1 == value).map_or("", |choice| choice.0)
}
