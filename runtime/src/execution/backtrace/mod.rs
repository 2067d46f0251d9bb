//! Which goals are under way: for the report of an error, for `library(prolog_stack)` and for the profiler.
//!
//! Running code keeps no record of that. The stacks are read as bare addresses, the [`Spot`]s, which is
//! quick enough to do for every exception. Only a report turns them into [`Caller`]s.

mod callers;
mod failures;
mod kept;
mod last_calls;
mod origin;
mod running;
mod spots;

pub(crate) use callers::{Caller, Clause, Resolver};
pub(super) use kept::Keeper;
pub(crate) use kept::Keeping;
pub(super) use origin::Origin;
pub(crate) use running::NativePosition;
pub(super) use running::Running;
pub(crate) use spots::Spot;
use spots::{StackWalk, native_frames};

use plc_ir::Atom;

use crate::core::terms::StoredTerm;

/// The goals that were under way at some moment, the innermost first.
#[derive(Default)]
pub(crate) struct Trace {
    pub entries: Vec<Entry>,
    /// Whether there were more.
    pub is_cut_short: bool,
}

pub(crate) struct Entry {
    pub spot: Spot,
    /// How often it occurs in a row.
    pub count: usize,
    /// The goal with its arguments, abbreviated, if calls were being kept.
    pub goal: Option<StoredTerm>,
}

impl Trace {
    #[inline]
    pub(crate) fn push(&mut self, spot: Spot) {
        match self.entries.last_mut() {
            Some(last) if last.spot == spot && last.goal.is_none() => last.count += 1,
            _ => self.entries.push(Entry { spot, count: 1, goal: None }),
        }
    }

    fn clear(&mut self) {
        self.entries.clear();
        self.is_cut_short = false;
    }

    fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        for entry in &self.entries {
            if let Spot::InTerm(goal) = entry.spot {
                goal.functor().into_iter().for_each(|functor| visit(functor.name()));
            }
            entry.goal.iter().for_each(|goal| goal.for_each_atom(visit));
        }
    }
}
