//! Finds the last alternative that a call may match, so that it leaves no choice point.
//!
//! The interpreter compares the keys of the arguments with those of every later clause. A decision
//! tree tests only the keys that pay, and this makes up for the rest.

use plc_ir::{Functor, Tag, Term};

use super::Generator;
use super::levels::Status;
use super::path::Path;
use super::probe::{Condition, Pattern, Place, Probe};
use super::select::Item;
use super::unify::key_of;
use crate::code::{Arith, Exit, Key, Label, Op, Operand, Relation, Style, Switch, Test, Value};
use crate::flat::{Choice, Expr, FlatStep, Goal, Var};
use crate::types::{Kinds, Type};

/// Beyond this many clauses, the clause store also looks inside the arguments.
const FEW_CLAUSES: usize = 8;

/// What a term has to be, unless it is a variable.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Key(Key),
    Boxed(Term),
}

pub(super) type Demands = Vec<(Place, Wanted)>;

/// A small integer: the position in its chain of the last item that may match.
#[derive(Clone, Copy)]
pub(crate) struct LastMatch {
    value: Value,
    /// The least that it can be.
    least: usize,
}

impl Generator<'_, '_> {
    /// Emits the search, unless it could not save a choice point. `is_argument` accepts the variables
    /// that were there when the choice began, as opposed to the parts of them that a switch has fetched.
    pub(super) fn look_ahead(
        &mut self,
        path: &mut Path,
        choice: &Choice,
        items: &[Item],
        is_argument: &dyn Fn(Var) -> bool,
    ) -> Option<LastMatch> {
        if self.style == Style::Direct {
            return None;
        }
        let first = items
            .iter()
            .position(|item| item.members().iter().any(|&index| may_leave_open(choice, index)))?;
        let (mut candidates, mut least) = (Vec::new(), first);
        let members = items
            .iter()
            .enumerate()
            .flat_map(|(position, item)| item.members().iter().map(move |&index| (position, index)));
        let is_hashed = choice.alternatives.len() > FEW_CLAUSES;
        let depth = |place: &Place| place.steps.len() + usize::from(!is_argument(place.root));
        let is_seen = |place: &Place| (is_hashed || depth(place) == 0) && !path.unbound.contains(&place.root);
        let read = |(position, index): (usize, usize)| {
            let probe = Probe::thorough(path, &choice.alternatives[index]);
            (!probe.fails).then(|| (position, open_demands(&probe, is_seen)))
        };
        let mut rivals: Vec<(usize, Demands)> =
            members.filter(|&(position, _)| position >= first).filter_map(read).collect();
        while let Some((position, mut demands)) = rivals.pop().filter(|&(position, _)| position > first) {
            trim_deep_keys(&mut demands, &rivals, depth);
            drop_shared_keys(&mut demands, &rivals);
            if demands.is_empty() {
                least = position;
                break;
            }
            candidates.push((position, demands));
        }
        if least + 1 == items.len() {
            return None;
        }
        let (value, done) = (self.new_value(), self.new_block());
        for (position, demands) in candidates.into_iter().chain([(least, Vec::new())]) {
            let mismatch = if demands.is_empty() { done } else { self.new_block() };
            self.check_demands(path, None, &demands, mismatch);
            self.emit(path, Op::Move { to: value, from: Operand::Const(Term::small(position as i64)) });
            self.end(path, Exit::Jump(done));
            path.block = mismatch;
        }
        Some(LastMatch { value, least })
    }

    /// If nothing after the innermost alternative may match, closes its choice on a path of its own.
    pub(super) fn fork_if_last(&mut self, path: &mut Path, last: LastMatch, position: usize) -> Option<Path> {
        let level = path.levels.last().expect("this is an alternative");
        let next = match level.status {
            Status::Virtual(rest, _) => rest.next,
            Status::Real { own: Some(_), .. } => position + 1,
            _ => return None,
        };
        if next <= last.least {
            return None;
        }
        let small = |operand| Arith::Leaf(operand, Kinds::SMALL);
        let (left, right) =
            (small(Operand::Value(last.value)), small(Operand::Const(Term::small(next as i64))));
        let mut closed = path.fork(self.new_block());
        let yes = closed.block;
        self.continue_after(path, |no| Exit::Branch {
            test: Test::Compare { relation: Relation::Less, left, right },
            yes,
            no,
        });
        let depth = closed.levels.len() - 1;
        self.cut_to(&mut closed, depth);
        Some(closed)
    }

    /// Tests the demands on whole terms, or on the arguments of `parent`.
    pub(super) fn check_demands(
        &mut self,
        path: &mut Path,
        parent: Option<(&Place, Value, Functor)>,
        demands: &Demands,
        mismatch: Label,
    ) {
        for (place, wanted) in demands {
            let (value, ty) = match (parent, place.steps.split_last()) {
                (None, None) => (path.held(place.root).value, path.held(place.root).ty),
                (Some((parent, from, functor)), Some((&index, above)))
                    if parent.root == place.root && parent.steps[..] == *above =>
                {
                    let (tag, first) =
                        if functor == Functor::LIST { (Tag::List, 0) } else { (Tag::Struct, 1) };
                    if index as usize >= functor.arity() {
                        continue;
                    }
                    let to = self.new_value();
                    self.emit(path, Op::Load { to, from, tag, index: first + index as usize });
                    (to, Type::ANY)
                }
                _ => continue,
            };
            let (dereferenced, bound, next) = (self.new_value(), self.new_block(), self.new_block());
            let (cases, otherwise) = match *wanted {
                Wanted::Key(key) => (vec![(key, bound)], mismatch),
                Wanted::Boxed(_) => (Vec::new(), bound),
            };
            let ty = Type::ANY.with_dereferenced(ty.dereferenced);
            self.end(
                path,
                Exit::Switch(Switch {
                    value,
                    ty,
                    dereferenced,
                    cases,
                    unbound: Some(next),
                    otherwise: Some(otherwise),
                }),
            );
            path.block = bound;
            match *wanted {
                Wanted::Boxed(term) => {
                    let test = Test::Identical(Operand::Value(dereferenced), Operand::Const(term));
                    self.continue_after(path, |yes| Exit::Branch { test, yes, no: mismatch });
                }
                Wanted::Key(Key::Compound(functor)) => {
                    self.check_demands(path, Some((place, dereferenced, functor)), demands, mismatch);
                }
                Wanted::Key(_) => {}
            }
            self.end(path, Exit::Jump(next));
            path.block = next;
        }
    }
}

/// The keys that an alternative needs, and that are not known to be there. A parent comes before its parts.
fn open_demands(probe: &Probe, is_seen: impl Fn(&Place) -> bool) -> Demands {
    let wanted = |condition: &Condition| match condition {
        Condition::Key(place, key) => Some((place.clone(), Wanted::Key(*key))),
        Condition::Order(Relation::Equal, Pattern::Place(place), Pattern::Const(term))
            if key_of(&Expr::Const(*term)).is_none() =>
        {
            Some((place.clone(), Wanted::Boxed(*term)))
        }
        _ => None,
    };
    let mut demands = Demands::new();
    for (place, wanted) in probe.early_demands().filter_map(wanted).filter(|(place, _)| is_seen(place)) {
        // A second test of a structure would repeat those of all its parts.
        if !demands.iter().any(|(known, _)| *known == place) {
            demands.push((place, wanted));
        }
    }
    demands
}

/// Drops the keys far inside an argument that follow those which tell it from every earlier alternative.
fn trim_deep_keys(demands: &mut Demands, earlier: &[(usize, Demands)], depth: impl Fn(&Place) -> usize) {
    let mut roots: Vec<Var> =
        demands.iter().filter(|(place, _)| depth(place) > 1).map(|(place, _)| place.root).collect();
    roots.dedup();
    for root in roots {
        let difference = |(_, others): &(usize, Demands)| {
            let differs = |(place, wanted): &(Place, Wanted)| {
                let is_other = |(at, key): &(Place, Wanted)| at == place && key != wanted;
                place.root == root && matches!(wanted, Wanted::Key(_)) && others.iter().any(is_other)
            };
            demands.iter().position(differs).unwrap_or(demands.len())
        };
        let (last, mut indexes) = (earlier.iter().map(difference).max().unwrap_or(0), 0..);
        demands.retain(|(place, _)| indexes.next() <= Some(last) || place.root != root || depth(place) <= 1);
    }
}

/// A key that every earlier alternative needs too tells nothing: without it none of them succeeds. It stays
/// only on the way to another.
fn drop_shared_keys(demands: &mut Demands, earlier: &[(usize, Demands)]) {
    let is_telling = |demand: &&(Place, Wanted)| earlier.iter().any(|(_, others)| !others.contains(demand));
    let telling: Vec<Place> = demands.iter().filter(is_telling).map(|(place, _)| place.clone()).collect();
    demands.retain(|(place, _)| {
        telling.iter().any(|end| end.root == place.root && end.steps.starts_with(&place.steps))
    });
}

/// Whether an alternative can succeed with the later ones still to be tried.
pub(crate) fn may_leave_open(choice: &Choice, index: usize) -> bool {
    !choice.alternatives[index]
        .iter()
        .any(|goal| matches!(goal, Goal::Cut(_) | Goal::Step(FlatStep::Fail, _, _)))
}
