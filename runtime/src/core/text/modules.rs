//! The operators and flags that belong to a module other than `user`.
//!
//! A module has the operators of those that it inherits from, and its own on top. Its syntax flags
//! start from the dialect's, and `unknown` is inherited.

use std::sync::Arc;

use plc_frontend::ops::{OpTable, OpType};
use plc_frontend::syntax::{Quotes, SyntaxFlags};
use plc_ir::small_sort::SmallSort;
use plc_ir::{Atom, atom};
use rustc_hash::FxHashMap;

use crate::core::Core;
use crate::core::flags::{FlagValue, Unknown};

pub(crate) const MODULE_FLAGS: [&str; 4] = ["double_quotes", "back_quotes", "character_escapes", "unknown"];

/// How text is read in one module.
#[derive(Clone)]
pub(crate) struct Syntax {
    pub ops: Arc<OpTable>,
    pub flags: SyntaxFlags,
}

#[derive(Default)]
pub(crate) struct ModuleSyntax {
    modules: FxHashMap<Atom, Settings>,
    /// Whole tables, made when a module is first read or written in, and dropped at any change.
    tables: FxHashMap<Atom, Arc<OpTable>>,
}

#[derive(Default)]
pub(crate) struct Settings {
    /// In the order of their declarations.
    pub ops: Vec<(Atom, u16, OpType)>,
    /// The values of [`MODULE_FLAGS`], where they have been set.
    pub flags: [Option<String>; MODULE_FLAGS.len()],
}

impl ModuleSyntax {
    /// Ordered by module.
    pub(crate) fn all(&self) -> Vec<(Atom, &Settings)> {
        let mut all: Vec<_> = self.modules.iter().map(|(&module, settings)| (module, settings)).collect();
        all.small_sort_by_key(|&(module, _)| module);
        all
    }

    /// About what the operators of modules take.
    pub(crate) fn bytes(&self) -> usize {
        const PER_OPERATOR: usize = 64;
        let operators: usize = self.modules.values().map(|settings| 4 + settings.ops.len()).sum();
        PER_OPERATOR * operators
    }

    /// For a module file that is loaded afresh.
    pub(crate) fn reset(&mut self, module: Atom) {
        if let Some(settings) = self.modules.get_mut(&module) {
            settings.flags = Default::default();
        }
    }

    /// For a change in what some module inherits.
    pub(crate) fn forget_tables(&mut self) {
        self.tables.clear();
    }

    pub(crate) fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        for (&module, settings) in &self.modules {
            settings.ops.iter().map(|op| op.0).chain([module]).for_each(&mut *visit);
        }
        self.tables.keys().copied().for_each(visit);
    }

    fn flag(&self, module: Atom, name: &str) -> Option<&str> {
        self.modules.get(&module)?.flags[MODULE_FLAGS.iter().position(|flag| *flag == name)?].as_deref()
    }
}

/// What is declared for `system` is for everyone, as what is declared for `user` is.
fn is_global(module: Atom) -> bool {
    module == atom!("user") || module == atom!("system")
}

impl Core {
    /// The checks of `op/3` are the caller's.
    pub(crate) fn set_operator(&mut self, module: Atom, name: Atom, priority: u16, kind: OpType) {
        self.hold_more(0);
        self.program.module_syntax.forget_tables();
        if is_global(module) {
            return Arc::make_mut(&mut self.program.ops).set(name, priority, kind);
        }
        let ops = &mut self.program.module_syntax.modules.entry(module).or_default().ops;
        ops.retain(|op| op.0 != name || op.2.fixity() != kind.fixity());
        ops.push((name, priority, kind));
    }

    pub(crate) fn operators_of(&mut self, module: Atom) -> Arc<OpTable> {
        let ModuleSyntax { modules, tables } = &mut self.program.module_syntax;
        if is_global(module) || modules.is_empty() {
            return self.program.ops.clone();
        }
        const MAX_TABLES: usize = 256;
        if tables.len() >= MAX_TABLES && !tables.contains_key(&module) {
            tables.clear();
        }
        let derive = || {
            let (scopes, mut table) =
                (self.program.store.scopes(module).collect::<Vec<_>>(), self.program.ops.clone());
            for &(name, priority, kind) in
                scopes.iter().rev().filter_map(|scope| modules.get(scope)).flat_map(|own| &own.ops)
            {
                Arc::make_mut(&mut table).set(name, priority, kind);
            }
            table
        };
        tables.entry(module).or_insert_with(derive).clone()
    }

    pub(crate) fn syntax_of(&mut self, module: Atom) -> Syntax {
        let mut flags = self.flags.syntax.clone();
        if !is_global(module) {
            let (defaults, own) =
                (SyntaxFlags::new(self.flags.iso), |name| self.program.module_syntax.flag(module, name));
            flags.double_quotes =
                own("double_quotes").and_then(Quotes::from_name).unwrap_or(defaults.double_quotes);
            flags.back_quotes =
                own("back_quotes").and_then(Quotes::from_name).unwrap_or(defaults.back_quotes);
            flags.character_escapes = own("character_escapes") != Some("false");
        }
        Syntax { ops: self.operators_of(module), flags }
    }

    pub(crate) fn unknown_in(&self, module: Atom) -> Unknown {
        let own = self
            .program
            .store
            .scopes(module)
            .find_map(|scope| self.program.module_syntax.flag(scope, "unknown"));
        own.map_or(self.flags.unknown, Unknown::from_name)
    }

    /// The value of a flag, if it is one that `module` has for itself.
    pub(crate) fn module_flag(&mut self, module: Atom, name: &str) -> Option<FlagValue> {
        if is_global(module) {
            return None;
        }
        let value = match name {
            "double_quotes" => self.syntax_of(module).flags.double_quotes.name(),
            "back_quotes" => self.syntax_of(module).flags.back_quotes.name(),
            "character_escapes" if self.syntax_of(module).flags.character_escapes => "true",
            "character_escapes" => "false",
            "unknown" => self.unknown_in(module).name(),
            _ => return None,
        };
        Some(FlagValue::Atom(value.into()))
    }

    /// Says whether the flag is one that `module` has for itself. The value has been checked.
    pub(crate) fn set_module_flag(&mut self, module: Atom, name: &str, value: &FlagValue) -> bool {
        let position = MODULE_FLAGS.iter().position(|flag| *flag == name).filter(|_| !is_global(module));
        let (Some(position), FlagValue::Atom(value)) = (position, value) else { return false };
        self.program.module_syntax.modules.entry(module).or_default().flags[position] =
            Some(value.to_string());
        true
    }
}
