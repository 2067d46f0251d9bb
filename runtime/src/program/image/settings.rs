//! Operators and flags as terms, which is how snapshots and saved environments carry them.

use plc_frontend::ops::{MAX_PRIORITY, OpType};
use plc_ir::{Atom, Functor, Term, View, atom, functor};

use crate::core::flags::FlagValue;
use crate::core::terms::ListItems;
use crate::core::text::MODULE_FLAGS;
use crate::program::Database;

/// The note `'$module_setting'(Module, Setting)`.
pub(crate) const MODULE_SETTING: Functor = functor!("$module_setting", 2);

impl Database {
    /// What has changed since the engine began: `op(Priority, Type, Name)`, `flag(Name, Value)` and
    /// `char_conversion(From, To)`.
    pub(crate) fn settings(&mut self) -> Vec<Term> {
        let mut settings = Vec::new();
        for (name, priority, kind) in self.program.ops.changes() {
            settings.push(self.operator_setting(name, priority, kind));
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

    fn operator_setting(&mut self, name: Atom, priority: u16, kind: OpType) -> Term {
        let args = [Term::small(priority.into()), self.atom(kind.name()), name.into()];
        self.compound("op", &args)
    }

    /// Runs `save` while the settings of the modules other than `user` are notes.
    pub(crate) fn with_module_settings<T>(&mut self, save: impl FnOnce(&mut Database) -> T) -> T {
        let all = self.program.module_syntax.all().into_iter();
        for (module, ops, flags) in
            all.map(|(module, own)| (module, own.ops.clone(), own.flags.clone())).collect::<Vec<_>>()
        {
            let mut settings: Vec<Term> = ops
                .into_iter()
                .map(|(name, priority, kind)| self.operator_setting(name, priority, kind))
                .collect();
            for (name, value) in
                MODULE_FLAGS.into_iter().zip(flags).filter_map(|(name, value)| Some((name, value?)))
            {
                let args = [self.atom(name), self.atom(&value)];
                settings.push(self.compound("flag", &args));
            }
            for setting in settings {
                let note = self.heap.compound(MODULE_SETTING.name(), &[module.into(), setting]);
                self.add_note(note).expect("a setting is a plain fact");
            }
        }
        let saved = save(self);
        self.clear_notes(MODULE_SETTING);
        saved
    }

    /// Puts the notes of [`Database::with_module_settings`] back into force.
    pub(crate) fn restore_module_settings(&mut self) {
        for [module, setting] in
            self.take_notes(MODULE_SETTING).into_iter().filter_map(|note| note.args_of(MODULE_SETTING.name()))
        {
            module.as_atom().and_then(|module| self.apply_setting_in(module, setting));
        }
    }

    /// Applies one of [`Database::settings`]. `None` means that it is not one.
    pub(crate) fn apply_setting(&mut self, setting: Term) -> Option<()> {
        self.apply_setting_in(atom!("user"), setting)
    }

    fn apply_setting_in(&mut self, module: Atom, setting: Term) -> Option<()> {
        let setting = setting.as_compound()?;
        let character = |code: Term| char::from_u32(code.as_small()?.try_into().ok()?);
        match (self.program.atoms.name(setting.name()), setting.arity()) {
            ("op", 3) => {
                let priority =
                    u16::try_from(setting.arg(0).as_small()?).ok().filter(|&p| p <= MAX_PRIORITY)?;
                let kind = OpType::from_name(self.program.atoms.name(setting.arg(1).as_atom()?))?;
                self.set_operator(module, setting.arg(2).as_atom()?, priority, kind);
            }
            ("flag", 2) => {
                let (name, value) = (setting.arg(0).as_atom()?, self.restored_flag_value(setting.arg(1))?);
                let name = self.program.atoms.name(name).to_owned();
                if !self.set_module_flag(module, &name, &value) {
                    self.flags.restore(&name, value);
                    self.heed_occurs_check();
                }
            }
            ("char_conversion", 2) => {
                self.flags.syntax.set_conversion(character(setting.arg(0))?, character(setting.arg(1))?);
            }
            ("search_directory", 1) => {
                let folder = self.program.atoms.name(setting.arg(0).as_atom()?).into();
                self.environment.search_directories.push(folder);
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
        let name = |term: Term| Some(self.program.atoms.name(term.as_atom()?).to_owned());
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
