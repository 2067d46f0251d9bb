//! Operators and flags as terms, which is how snapshots and saved environments carry them.

use plc_frontend::ops::{MAX_PRIORITY, OpType};
use plc_ir::{Term, View};

use crate::flags::FlagValue;
use crate::machine::Machine;
use crate::terms::ListItems;

impl Machine {
    /// What has changed since the engine began: `op(Priority, Type, Name)`, `flag(Name, Value)` and
    /// `char_conversion(From, To)`.
    pub fn settings(&mut self) -> Vec<Term> {
        let mut settings = Vec::new();
        for (name, priority, kind) in self.ops.changes() {
            let args = [Term::small(priority.into()), self.atom(kind.name()), name.into()];
            settings.push(self.compound("op", &args));
        }
        for (name, value) in self.flags.settings() {
            let args = [self.atom(&name), self.saved_flag_value(value)];
            settings.push(self.compound("flag", &args));
        }
        for (from, to) in self.flags.syntax.conversions.clone() {
            settings.push(self.compound("char_conversion", &[from, to].map(|code| Term::small(code as i64))));
        }
        settings
    }

    /// Applies one of [`Machine::settings`]. `None` means that it is not one.
    pub fn apply_setting(&mut self, setting: Term) -> Option<()> {
        let setting = setting.as_compound()?;
        let character = |code: Term| char::from_u32(code.as_small()?.try_into().ok()?);
        match (self.atoms.name(setting.name()), setting.arity()) {
            ("op", 3) => {
                let priority =
                    u16::try_from(setting.arg(0).as_small()?).ok().filter(|&p| p <= MAX_PRIORITY)?;
                let kind = OpType::from_name(self.atoms.name(setting.arg(1).as_atom()?))?;
                self.ops.set(setting.arg(2).as_atom()?, priority, kind);
            }
            ("flag", 2) => {
                let (name, value) = (setting.arg(0).as_atom()?, self.restored_flag_value(setting.arg(1))?);
                self.flags.restore(self.atoms.name(name), value);
            }
            ("char_conversion", 2) => {
                self.flags.syntax.set_conversion(character(setting.arg(0))?, character(setting.arg(1))?);
            }
            _ => return None,
        }
        Some(())
    }

    fn saved_flag_value(&mut self, value: FlagValue) -> Term {
        match value {
            FlagValue::Atom(name) => self.atom(&name),
            FlagValue::Integer(value) => self.heap.integer(value),
            FlagValue::Float(value) => self.heap.float(value),
            FlagValue::Term(text) => self.heap.string(&text),
            FlagValue::Atoms(names) => {
                let atoms: Vec<Term> = names.iter().map(|name| self.atom(name)).collect();
                let list = self.heap.list(&atoms);
                self.compound("atoms", &[list])
            }
        }
    }

    fn restored_flag_value(&self, value: Term) -> Option<FlagValue> {
        let name = |term: Term| Some(self.atoms.name(term.as_atom()?).to_owned());
        Some(match value.view() {
            View::Atom(_) => FlagValue::Atom(name(value)?.into()),
            View::Int(value) => FlagValue::Integer(value),
            View::Big(boxed) => FlagValue::Integer(boxed.to_integer().try_into().ok()?),
            View::Float(value) => FlagValue::Float(value),
            View::Str(text) => FlagValue::Term(text.as_str().to_owned()),
            View::Compound(atoms) => {
                FlagValue::Atoms(ListItems::new(atoms.args().next()?).map(name).collect::<Option<_>>()?)
            }
            View::Var(_) | View::Rational(_) => return None,
        })
    }
}
