//! The walk over two terms in step, which unification and every comparison share.

use std::ops::ControlFlow;

use plc_ir::{Functor, Tag, Term};
use smallvec::SmallVec;

use super::revisits::Revisits;

/// Arguments of two compound terms that are still to be visited.
#[derive(Clone, Copy)]
struct Pending {
    left: *const Term,
    right: *const Term,
    count: usize,
}

/// The arguments of two dereferenced terms, if both are compound with the same functor.
#[inline(always)]
fn arguments(left: Term, right: Term) -> Option<Pending> {
    let (left_cell, right_cell) = (left.cell().cast_const(), right.cell().cast_const());
    match (left.tag(), right.tag()) {
        (Tag::List, Tag::List) => Some(Pending { left: left_cell, right: right_cell, count: 2 }),
        // SAFETY: a structure starts with its functor word, and its arguments follow.
        (Tag::Struct, Tag::Struct) => unsafe {
            let count = left_cell.cast::<Functor>().read().arity();
            (*left_cell == *right_cell).then(|| Pending {
                left: left_cell.add(1),
                right: right_cell.add(1),
                count,
            })
        },
        _ => None,
    }
}

/// Calls `visit`, depth first and from the left, on each dereferenced pair of subterms that are
/// not compound terms with one functor. With `SKIP_SAME`, equal words are passed over.
#[inline(always)]
pub(crate) fn walk_pairs<const SKIP_SAME: bool, B>(
    left: Term,
    right: Term,
    mut visit: impl FnMut(Term, Term) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let mut stack = SmallVec::<[Pending; 16]>::new();
    let mut revisits = Revisits::new();
    let mut current = Pending { left: std::ptr::null(), right: std::ptr::null(), count: 0 };
    let (mut left, mut right) = (left, right);
    loop {
        if !SKIP_SAME || left != right {
            (left, right) = (left.deref(), right.deref());
            if !SKIP_SAME || left != right {
                match arguments(left, right) {
                    None => visit(left, right)?,
                    Some(inner) if revisits.is_repeat((left, right), inner.count) => {}
                    Some(inner) => {
                        if current.count > 0 {
                            stack.push(current);
                        }
                        current = inner;
                    }
                }
            }
        }
        if current.count == 0 {
            let Some(outer) = stack.pop() else { return ControlFlow::Continue(()) };
            current = outer;
        }
        // SAFETY: `count` arguments are left on each side.
        unsafe {
            (left, right) = (*current.left, *current.right);
            current =
                Pending { left: current.left.add(1), right: current.right.add(1), count: current.count - 1 };
        }
    }
}

/// Whether two dereferenced terms are floats, big numbers or strings with the same value.
#[inline(always)]
pub(crate) fn same_box(left: Term, right: Term) -> bool {
    use plc_ir::term::Boxed;
    left.tag() == right.tag()
        && Boxed::of(left).zip(Boxed::of(right)).is_some_and(|(a, b)| a.words() == b.words())
}

/// Continues a walk while `condition` holds.
#[inline(always)]
pub(crate) fn continue_if(condition: bool) -> ControlFlow<()> {
    if condition { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}
