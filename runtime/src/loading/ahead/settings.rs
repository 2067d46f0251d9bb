//! Operators and flags as they were in the places of the directives that run at the start.
//!
//! The snapshot has them as the load left them. So the start first takes back the changes that
//! stand below such a directive, and then makes each again in its place.

use plc_frontend::ops::OpType;
use plc_ir::{Atom, Functor, Term, atom};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Directive, StartGoal, Timing};
use crate::core::error::Result;
use crate::core::flags::Flags;
use crate::loading::Context;
use crate::loading::directives::LOADING_FLAGS;
use crate::machine::Machine;
use plc_store::Position;

/// A module and a name, with the fixity if it is that of an operator.
type Setting = (Atom, Atom, Option<usize>);

#[derive(Default)]
pub(super) struct Journal {
    /// Whether a directive has been left for the start.
    has_directive: bool,
    changed: FxHashSet<Setting>,
    /// The goals that give the changed settings their first values.
    reversals: Vec<Directive>,
    /// The latest change to each setting since the last start goal.
    repeats: Vec<(Setting, Directive)>,
    /// The names that a directive calls before the program has defined them, with the number of reversals then.
    open_names: FxHashMap<(Atom, Functor), usize>,
    /// The number of reversals when a file of the command line first had an `initialization/1` goal.
    first_program_goal: Option<usize>,
}

impl Journal {
    pub(super) fn note_directive(&mut self, open_names: Vec<(Atom, Functor)>) {
        self.has_directive = true;
        for name in open_names {
            self.open_names.entry(name).or_insert(self.reversals.len());
        }
    }

    pub(super) fn note_program_goal(&mut self) {
        self.first_program_goal.get_or_insert(self.reversals.len());
    }
}

impl Machine {
    /// `op/3` is about to make a change while a program is compiled.
    pub(crate) fn note_operator_ahead(&mut self, module: Atom, name: Atom, priority: u16, kind: OpType) {
        if !self.ahead().journal.has_directive {
            return;
        }
        let old = self.operators_of(module).get(name, kind.fixity());
        let [old, new] =
            [old.map_or((0, kind), |op| (op.priority, op.kind)), (priority, kind)].map(|(priority, kind)| {
                let arguments = [Term::small(priority.into()), self.atom(kind.name()), name.into()];
                self.compound("op", &arguments)
            });
        self.note_change((module, name, Some(kind.fixity() as usize)), Some(old), new);
    }

    /// `set_prolog_flag/2` is about to. Most flags are always set again, since that may do more than store a value.
    pub(crate) fn note_flag_ahead(&mut self, module: Atom, name: &str, value: Term) -> Result<()> {
        if !self.ahead().journal.has_directive && LOADING_FLAGS.contains(&name) {
            return Ok(());
        }
        let flag = self.program.atoms.intern(name);
        let old = match self.flag_in(module, name).filter(|_| Flags::depends_on_run(name).is_none()) {
            Some(old) => self.flag_term(old)?,
            None => None,
        };
        // The standard has no strings, so there is no way back to them.
        let old = old.filter(|&old| !self.is_iso() || self.name_of(old) != Some("string"));
        let mut goal = |value| self.heap.compound(atom!("set_prolog_flag"), &[flag.into(), value]);
        let (old, new) = (old.map(&mut goal), goal(value));
        self.note_change((module, flag, None), old, new);
        Ok(())
    }

    fn note_change(&mut self, setting: Setting, reversal: Option<Term>, repeat: Term) {
        let origin = self.loader.context().map(|context| Context { module: setting.0, ..context });
        let mut keep = |goal| {
            self.keep_directive(StartGoal { timing: Timing::Setting, module: atom!("system"), goal, origin })
        };
        let (reversal, repeat) = (reversal.map(&mut keep), keep(repeat));
        let journal = &mut self.ahead().journal;
        if journal.has_directive && journal.changed.insert(setting) {
            journal.reversals.extend(reversal);
        }
        journal.repeats.retain(|(other, _)| *other != setting);
        journal.repeats.push((setting, repeat));
    }

    /// Turns the latest changes into start goals.
    pub(super) fn keep_repeats(&mut self) -> Result<()> {
        std::mem::take(&mut self.ahead().journal.repeats).into_iter().try_for_each(|(_, repeat)| {
            let note = repeat.note.load(&mut self.heap);
            self.add_note(note)
        })
    }

    /// For the end of a load. A goal that relies on the clauses below it gets the settings below it too.
    pub(super) fn keep_reversals(&mut self) -> Result<()> {
        let Journal { mut reversals, open_names, first_program_goal, .. } =
            std::mem::take(&mut self.ahead().journal);
        let defined_below =
            open_names.into_iter().filter(|&((module, functor), _)| self.has_own_clauses(module, functor));
        let limits = defined_below.map(|(_, count)| count).chain(first_program_goal);
        limits.for_each(|count| reversals.truncate(count));
        reversals.into_iter().try_for_each(|reversal| {
            let note = reversal.note.load(&mut self.heap);
            self.add_note_at(note, Position::First)
        })
    }
}
