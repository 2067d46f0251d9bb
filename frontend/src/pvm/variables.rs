//! The slots of a clause, and which variables have a value at each point of its code.

use plc_ir::Term;
use rustc_hash::FxHashMap;

/// Up to this many variables are found by search, which is quicker than hashing.
const SEARCHED: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Unset,
    Set,
    /// Set on some of the paths that lead here.
    Unsure,
}

struct Variable {
    term: Term,
    slot: u32,
    state: State,
    /// Where its instruction is, while it has only one.
    only_use: Option<usize>,
    /// Whether it must be made before the body starts.
    is_early: bool,
}

#[derive(Default)]
pub(super) struct Variables {
    all: Vec<Variable>,
    by_term: FxHashMap<Term, usize>,
    /// The variables that were set on the way here, oldest first.
    set: Vec<usize>,
    pub slot_count: u32,
}

impl Variables {
    pub(crate) fn clear(&mut self) {
        if self.all.len() > SEARCHED {
            self.by_term = FxHashMap::default();
        }
        self.all.clear();
        self.set.clear();
        self.slot_count = 0;
    }

    pub(crate) fn new_slot(&mut self) -> u32 {
        self.slot_count += 1;
        self.slot_count - 1
    }

    fn find(&self, term: Term) -> Option<usize> {
        let searched = self.all.iter().take(SEARCHED).position(|variable| variable.term == term);
        searched.or_else(|| self.by_term.get(&term).copied())
    }

    fn find_or_add(&mut self, term: Term) -> (usize, bool) {
        if let Some(index) = self.find(term) {
            return (index, false);
        }
        let (index, slot) = (self.all.len(), self.new_slot());
        self.all.push(Variable { term, slot, state: State::Unset, only_use: None, is_early: false });
        if index >= SEARCHED {
            self.by_term.insert(term, index);
        }
        (index, true)
    }

    /// Records an occurrence at `position`. Gives the slot, and whether this one sets it.
    pub(crate) fn occur(&mut self, term: Term, position: usize) -> (u32, bool) {
        let (index, is_new) = self.find_or_add(term);
        let variable = &mut self.all[index];
        variable.only_use = is_new.then_some(position);
        variable.is_early |= variable.state == State::Unsure;
        let is_first = variable.state == State::Unset;
        if is_first {
            variable.state = State::Set;
            self.set.push(index);
        }
        (variable.slot, is_first)
    }

    /// The slot of a variable that is certain to have a value here.
    pub(crate) fn set_slot(&self, term: Term) -> Option<u32> {
        let variable = &self.all[self.find(term)?];
        (variable.state == State::Set).then_some(variable.slot)
    }

    /// The slot that a variable has or will have.
    pub(crate) fn reserve(&mut self, term: Term) -> u32 {
        let (index, _) = self.find_or_add(term);
        self.all[index].slot
    }

    pub(crate) fn open_branch(&self) -> usize {
        self.set.len()
    }

    /// Forgets what a branch has set. `rejoins` says whether its bindings reach later goals.
    pub(crate) fn close_branch(&mut self, opened: usize, rejoins: bool) {
        for index in self.set.drain(opened..) {
            self.all[index].state = if rejoins { State::Unsure } else { State::Unset };
        }
    }

    /// The variables that were used where only some paths had set them.
    pub(crate) fn early(&self) -> impl Iterator<Item = Term> {
        self.all.iter().filter(|variable| variable.is_early).map(|variable| variable.term)
    }

    /// Where the variables that occur once are.
    pub(crate) fn singletons(&self) -> impl Iterator<Item = usize> {
        self.all.iter().filter_map(|variable| variable.only_use)
    }
}
