//! The standard order of terms, identity and variance.

use std::cmp::Ordering;
use std::ops::ControlFlow;

use plc_ir::{AtomTable, Tag, Term, View};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::pairs::{continue_if, same_box, walk_pairs};
use crate::core::Core;
use crate::core::arithmetic::Number;

impl Core {
    /// The standard order of the dialect in force.
    #[inline]
    pub(crate) fn order(&self) -> Order<'_> {
        Order { atoms: &self.program.atoms, floats_first: self.is_iso() }
    }
}

/// The standard order: variables, numbers by value, strings, atoms, compound terms.
#[derive(Clone, Copy)]
pub(crate) struct Order<'a> {
    pub(super) atoms: &'a AtomTable,
    /// Whether every float precedes every integer, as the standard has it.
    floats_first: bool,
}

impl Order<'_> {
    #[inline(always)]
    pub(crate) fn compare(self, left: Term, right: Term) -> Ordering {
        let (left, right) = (left.deref(), right.deref());
        match (left.tag(), right.tag()) {
            (Tag::List, Tag::List) | (Tag::Struct, Tag::Struct) => self.compare_compounds(left, right),
            _ => self.compare_leaves(left, right),
        }
    }

    #[inline(never)]
    fn compare_compounds(self, left: Term, right: Term) -> Ordering {
        let difference =
            walk_pairs::<true, _>(left, right, |left, right| match self.compare_leaves(left, right) {
                Ordering::Equal => ControlFlow::Continue(()),
                order => ControlFlow::Break(order),
            });
        difference.break_value().unwrap_or(Ordering::Equal)
    }

    #[inline(always)]
    fn compare_leaves(self, left: Term, right: Term) -> Ordering {
        if left.tag() == Tag::Int && right.tag() == Tag::Int {
            (left.bits() as i64).cmp(&(right.bits() as i64))
        } else if left == right {
            Ordering::Equal
        } else if let Some((left, right)) = left.as_atom().zip(right.as_atom()) {
            compare_names(self.atoms.name(left), self.atoms.name(right))
        } else {
            self.compare_by_kind(left, right)
        }
    }

    /// Compares everything but the arguments.
    fn compare_by_kind(self, left: Term, right: Term) -> Ordering {
        let names = |left, right| compare_names(self.atoms.name(left), self.atoms.name(right));
        match (left.view(), right.view()) {
            (View::Var(left), View::Var(right)) => left.bits().cmp(&right.bits()),
            (View::Atom(left), View::Atom(right)) => names(left, right),
            (View::Str(left), View::Str(right)) => left.as_str().cmp(right.as_str()),
            (View::Float(left), View::Float(right)) => match (left.is_nan(), right.is_nan()) {
                (true, false) => Ordering::Less,
                (false, true) => Ordering::Greater,
                _ => left.total_cmp(&right),
            },
            (View::Compound(left), View::Compound(right)) => {
                left.arity().cmp(&right.arity()).then_with(|| names(left.name(), right.name()))
            }
            (left_view, right_view) => {
                let by_rank = rank(left_view).cmp(&rank(right_view));
                if self.floats_first && by_rank.is_ne() {
                    return by_rank;
                }
                let by_value = Number::of(left).zip(Number::of(right)).and_then(|(a, b)| a.compare(&b));
                by_value.unwrap_or(Ordering::Equal).then(by_rank)
            }
        }
    }
}

/// Most names differ in their first character, which spares a call.
#[inline]
fn compare_names(left: &str, right: &str) -> Ordering {
    left.bytes().next().cmp(&right.bytes().next()).then_with(|| left.cmp(right))
}

fn rank(view: View) -> u8 {
    match view {
        View::Var(_) => 0,
        View::Float(_) => 1,
        View::Int(_) | View::Big(_) | View::Rational(_) => 2,
        View::Str(_) => 3,
        View::Atom(_) => 4,
        View::Compound(_) => 5,
    }
}

/// `==/2`.
#[inline]
pub(crate) fn identical(left: Term, right: Term) -> bool {
    let (left, right) = (left.deref(), right.deref());
    left == right
        || (left.tag() == right.tag()
            && !matches!(left.tag(), Tag::Int | Tag::Atom | Tag::Ref)
            && identical_structures(left, right))
}

#[inline(never)]
fn identical_structures(left: Term, right: Term) -> bool {
    walk_pairs::<true, ()>(left, right, |left, right| continue_if(same_box(left, right))).is_continue()
}

/// Whether two terms are the same but for the names of their variables.
pub(crate) fn variant(left: Term, right: Term) -> bool {
    let (mut few, mut many) = (SmallVec::<[(Term, Term); FEW_VARIABLES]>::new(), None);
    walk_pairs::<false, ()>(left, right, |left, right| {
        if left.tag() != Tag::Ref || right.tag() != Tag::Ref {
            return continue_if(left == right || same_box(left, right));
        }
        if let Some(&known) = few.iter().find(|known| known.0 == left || known.1 == right) {
            return continue_if(known == (left, right));
        }
        if few.len() < FEW_VARIABLES {
            few.push((left, right));
            return ControlFlow::Continue(());
        }
        let [forward, backward]: &mut [FxHashMap<Term, Term>; 2] = many.get_or_insert_default();
        continue_if(
            *forward.entry(left).or_insert(right) == right && *backward.entry(right).or_insert(left) == left,
        )
    })
    .is_continue()
}

/// So many are quicker to search than to hash.
const FEW_VARIABLES: usize = 12;
