//! From the addresses of a trace to the program's own predicates, clauses and goals.

use std::cell::OnceCell;
use std::ops::Range;

use plc_ir::code_map::{CodeMap, Mention, NONE, PlaceId};
use plc_ir::layout::WORD;
use plc_ir::program::PredId;
use plc_ir::small_sort::SmallSort;

use super::last_calls::LastCalls;
use super::spots::goal_ending_at;
use super::{Entry, Spot};
use crate::program::Database;

/// A goal of the program that is under way.
#[derive(Clone, PartialEq, Debug)]
pub(crate) struct Caller {
    pub predicate: PredId,
    pub clause: Option<Clause>,
    pub goal: Mention,
    /// The goals under way in terms that it has called, the innermost first.
    pub inner: Vec<Mention>,
    /// How often it occurs in a row.
    pub count: usize,
    /// The entry of the trace that has the arguments of the goal.
    pub shown: Option<usize>,
    pub is_native: bool,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Clause {
    /// Counted from zero.
    Number(u32),
    Slot(u32),
}

/// Keeps what it has looked up, so the program may not change while it lives.
pub(crate) struct Resolver<'d> {
    database: &'d Database,
    /// Where the program's rules lie, in order of address.
    rules: OnceCell<Vec<(Range<usize>, PredId, u32)>>,
    last_calls: LastCalls,
    callers: Vec<Caller>,
    /// The goals of terms, until a caller takes them.
    inner: Vec<Mention>,
    shown: Option<usize>,
}

/// A frame of native code.
#[derive(Clone, Copy)]
pub(super) struct Activation<'d> {
    pub map: &'d CodeMap,
    pub version: u32,
    pub place: PlaceId,
}

impl<'d> Resolver<'d> {
    pub(crate) fn new(database: &'d Database) -> Resolver<'d> {
        let (rules, last_calls, callers, inner) = Default::default();
        Resolver { database, rules, last_calls, callers, inner, shown: None }
    }

    /// The innermost first. The library's frames are left out.
    pub(crate) fn callers(&mut self, entries: &[Entry], is_cut_short: bool) -> Vec<Caller> {
        let maps = &self.database.program.code_maps;
        // The native frame whose caller comes next, and whether it has a frame on the Prolog stack too.
        let (mut above, mut has_frame) = (None, false);
        for (index, &Entry { spot, mut count, ref goal }) in entries.iter().enumerate() {
            if !matches!(spot, Spot::Native(_)) && std::mem::take(&mut has_frame) {
                count -= 1;
            }
            let native = match spot {
                _ if count == 0 => continue,
                Spot::Native(address) => match maps.instruction_at(address) {
                    Some((map, version, mark)) if version != NONE => {
                        has_frame = mark.has_frame();
                        Some(Activation { map, version, place: mark.place() })
                    }
                    _ => continue,
                },
                Spot::Continuation(address) | Spot::Departure(address) => match maps.call_at(address) {
                    Some((_, call)) if spot == Spot::Departure(address) && call.is_last == 0 => continue,
                    Some(_) if spot == Spot::Departure(address) && !self.callers.is_empty() => continue,
                    Some((map, call)) => Some(Activation { map, version: call.caller, place: call.place }),
                    None => continue,
                },
                _ => None,
            };
            let is_innermost = above.is_none();
            self.add_last_calls(std::mem::replace(&mut above, native), native);
            let before = self.callers.len();
            if goal.is_some() {
                self.shown = self.shown.or(Some(index));
            }
            match (spot, native) {
                (_, Some(frame)) => self.add_native(frame, is_innermost),
                (Spot::Interpreted(address), _) => self.add_interpreted(address),
                (Spot::InTerm(goal), _) => self.inner.push(goal),
                (Spot::Predicate(id), _) => self.add(id, None, Mention::HEAD, false),
                _ => {}
            }
            self.callers[before..].iter_mut().for_each(|caller| caller.count = count);
        }
        if !is_cut_short {
            self.add_last_calls(above, None);
        }
        (self.inner, self.shown) = (Vec::new(), None);
        std::mem::take(&mut self.callers)
    }

    fn add_last_calls(&mut self, callee: Option<Activation<'d>>, caller: Option<Activation<'d>>) {
        let Some(callee) = callee else { return };
        for call in self.last_calls.between(callee, caller) {
            self.add_native(Activation { map: callee.map, version: call.caller, place: call.place }, false);
        }
    }

    fn add_native(&mut self, Activation { map, version, place }: Activation, is_innermost: bool) {
        // Any other frame with no place is a general entry, which only calls the code of its predicate.
        if place == PlaceId::NONE && is_innermost {
            self.add(map.predicate_of(version), None, Mention::HEAD, true);
        }
        for place in std::iter::successors(map.place(place), |place| map.place(place.outer)) {
            match place.clause {
                NONE => self.inner.push(place.goal),
                number => self.add(PredId(place.predicate), Some(Clause::Number(number)), place.goal, true),
            }
        }
    }

    fn add_interpreted(&mut self, address: usize) {
        let rules = self.rules.get_or_init(|| rules_of(self.database));
        let before = rules[..rules.partition_point(|(code, ..)| code.start < address)].last();
        let Some(&(ref code, id, slot)) = before.filter(|(code, ..)| address <= code.end) else { return };
        let clause = self.database.program.store.block(id, slot).clause();
        let goal = goal_ending_at(clause, (address - code.start) / WORD);
        self.add(id, Some(Clause::Slot(slot)), goal.unwrap_or(Mention::HEAD), false);
    }

    fn add(&mut self, predicate: PredId, clause: Option<Clause>, goal: Mention, is_native: bool) {
        if self.database.is_own(predicate) {
            // A goal that is kept is listed as a term too, in case the library has called it.
            self.inner.pop_if(|inner| self.shown.is_some() && inner.functor() == goal.functor());
            let (inner, shown) = (std::mem::take(&mut self.inner), self.shown.take());
            self.callers.push(Caller { predicate, clause, goal, inner, count: 1, shown, is_native });
        }
    }
}

fn rules_of(database: &Database) -> Vec<(Range<usize>, PredId, u32)> {
    let store = &database.program.store;
    let mut rules = Vec::new();
    for id in
        store.predicates_in_use().filter(|&id| database.is_own(id) && store.predicate(id).rule_count() > 0)
    {
        for (slot, block) in store.predicate(id).clauses().filter(|(_, block)| !block.clause().is_fact()) {
            let code = block.words().as_ptr_range();
            rules.push((code.start as usize..code.end as usize, id, slot));
        }
    }
    rules.small_sort_by_key(|(code, ..)| code.start);
    rules
}
