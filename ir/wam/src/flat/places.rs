//! Remembers which goal of the program each step comes from, through closures and inlining.

use plc_ir::code_map::{Mention, NONE, Place, PlaceId};
use plc_ir::program::PredId;
use rustc_hash::FxHashMap;

use super::Goal;

#[derive(Clone, Default)]
pub(crate) struct Places(pub Vec<Place>);

impl Places {
    fn add(&mut self, place: Place) -> PlaceId {
        self.0.push(place);
        PlaceId(self.0.len() as u32 - 1)
    }

    /// The clause as a whole. The places of its goals must follow, and then [`Places::end_clause`].
    pub(super) fn begin_clause(&mut self, predicate: PredId, clause: usize) -> PlaceId {
        self.add(Place {
            predicate: predicate.0,
            clause: clause as u32,
            goal: Mention::HEAD,
            outer: PlaceId::NONE,
        })
    }

    /// A goal of the clause `within`, or of a term that the goal `within` calls.
    pub(super) fn add_goal(&mut self, within: PlaceId, goal: Mention) -> PlaceId {
        let enclosing = self.0[within.0 as usize];
        self.add(match enclosing {
            Place { goal: Mention::HEAD, .. } => Place { goal, ..enclosing },
            Place { clause: NONE, .. } => Place { goal, ..enclosing },
            _ => Place { goal, clause: NONE, outer: within, ..enclosing },
        })
    }

    /// Ranks the goals that have the same functor.
    pub(super) fn end_clause(&mut self, head: PlaceId) {
        let goals = &mut self.0[head.0 as usize + 1..];
        let mut namesakes: FxHashMap<Place, Vec<usize>> = FxHashMap::default();
        goals.iter().enumerate().for_each(|(index, &place)| namesakes.entry(place).or_default().push(index));
        for indexes in namesakes.into_values() {
            for (rank, &index) in indexes.iter().enumerate() {
                goals[index].goal = goals[index].goal.ranked(rank, indexes.len());
            }
        }
    }

    /// Gives the steps of a procedure the places that they have once it is compiled into `call`.
    pub(super) fn inline(&mut self, goals: &mut [Goal], call: PlaceId) {
        let mut moved = FxHashMap::default();
        for_each_place(goals, &mut |place| *place = self.moved(*place, call, &mut moved));
    }

    fn moved(&mut self, id: PlaceId, call: PlaceId, known: &mut FxHashMap<PlaceId, PlaceId>) -> PlaceId {
        let Some(index) = id.index() else { return call };
        if let Some(&moved) = known.get(&id) {
            return moved;
        }
        let outer = self.moved(self.0[index].outer, call, known);
        let moved = self.add(Place { outer, ..self.0[index] });
        known.insert(id, moved);
        moved
    }
}

/// Gives `place` to the steps that have none yet.
pub(super) fn fill_in(goals: &mut [Goal], place: PlaceId) {
    for_each_place(goals, &mut |own| *own = if *own == PlaceId::NONE { place } else { *own });
}

fn for_each_place(goals: &mut [Goal], visit: &mut impl FnMut(&mut PlaceId)) {
    for goal in goals {
        match goal {
            Goal::Step(_, _, place) => visit(place),
            Goal::Choice(choice) => {
                choice.alternatives.iter_mut().for_each(|goals| for_each_place(goals, visit))
            }
            Goal::Cut(_) | Goal::SoftCut(_) => {}
        }
    }
}
