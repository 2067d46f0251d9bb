//! Walks over one term.

use std::ops::ControlFlow;

use plc_ir::{Functor, Tag, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::pairs::continue_if;
use super::revisits::Revisits;

/// The argument cells of a dereferenced term and their number, which is zero unless it is compound.
#[inline(always)]
pub(super) fn argument_cells(term: Term) -> (*const Term, usize) {
    match term.tag() {
        Tag::List => (term.cell(), 2),
        // SAFETY: a structure starts with its functor word, and its arguments follow.
        Tag::Struct => unsafe { (term.cell().add(1), term.cell().cast::<Functor>().read().arity()) },
        _ => (std::ptr::null(), 0),
    }
}

/// Calls `visit` on the dereferenced subterms, depth first and from the left, entering a compound
/// term unless `skip`, which gets it and its arity, says otherwise.
#[inline(always)]
pub(super) fn walk<B>(
    term: Term,
    mut skip: impl FnMut(Term, usize) -> ControlFlow<B, bool>,
    mut visit: impl FnMut(Term) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let mut stack = SmallVec::<[(*const Term, usize); 16]>::new();
    let (mut next, mut count) = (std::ptr::null(), 0);
    let mut term = term;
    loop {
        term = term.deref();
        visit(term)?;
        let (cells, arity) = argument_cells(term);
        if arity > 0 && !skip(term, arity)? {
            if count > 0 {
                stack.push((next, count));
            }
            (next, count) = (cells, arity);
        } else if count == 0 {
            let Some(outer) = stack.pop() else { return ControlFlow::Continue(()) };
            (next, count) = outer;
        }
        // SAFETY: `count` arguments are left.
        unsafe { (term, next, count) = (*next, next.add(1), count - 1) };
    }
}

/// Calls `visit` on the dereferenced subterms, depth first and from the left. What a term holds
/// in several places is visited at least once, but perhaps not every time.
#[inline]
pub(crate) fn try_for_each_subterm<B>(
    term: Term,
    visit: impl FnMut(Term) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let mut revisits = Revisits::new();
    walk(term, |term, arity| ControlFlow::Continue(revisits.is_repeat(term, arity)), visit)
}

pub(crate) fn is_ground(term: Term) -> bool {
    try_for_each_subterm(term, |subterm| continue_if(subterm.tag() != Tag::Ref)).is_continue()
}

/// The variables of a term, in the order of their first occurrence.
pub(crate) fn variables(term: Term) -> Vec<Term> {
    let mut found = Vec::new();
    // A variable that has been found holds a constant until the walk ends, and so is not found again.
    let _ = try_for_each_subterm::<()>(term, |subterm| {
        if subterm.tag() == Tag::Ref {
            found.push(subterm);
            // SAFETY: a variable is a live heap cell.
            unsafe { subterm.cell().write(Term::NIL) };
        }
        ControlFlow::Continue(())
    });
    // SAFETY: as above; an unbound variable refers to itself.
    found.iter().for_each(|&variable| unsafe { variable.cell().write(variable) });
    found
}

/// Whether a term is finite. It is quick unless the term is large and shares structure.
pub(crate) fn is_acyclic(term: Term) -> bool {
    let mut revisits = Revisits::new();
    let stop_at_repeat = |term, arity| continue_if(!revisits.is_repeat(term, arity)).map_continue(|()| false);
    walk(term, stop_at_repeat, |_| ControlFlow::Continue(())).is_continue() || !has_cycle(term)
}

/// Whether a finite term would take at most `max_cells` if it shared nothing.
pub(crate) fn unfolds_within(term: Term, max_cells: usize) -> bool {
    let mut cells = 0;
    let count = |_, arity| {
        cells += arity;
        continue_if(cells <= max_cells).map_continue(|()| false)
    };
    walk(term, count, |_| ControlFlow::Continue(())).is_continue()
}

fn has_cycle(term: Term) -> bool {
    enum Visit {
        Enter(Term),
        Leave(Term),
    }
    let mut is_open = FxHashMap::default();
    let mut steps = vec![Visit::Enter(term)];
    while let Some(step) = steps.pop() {
        match step {
            Visit::Leave(term) => drop(is_open.insert(term, false)),
            Visit::Enter(term) => {
                let term = term.deref();
                let Some(compound) = term.as_compound() else { continue };
                match is_open.get(&term) {
                    Some(true) => return true,
                    Some(false) => {}
                    None => {
                        is_open.insert(term, true);
                        steps.push(Visit::Leave(term));
                        steps.extend(compound.args().map(Visit::Enter));
                    }
                }
            }
        }
    }
    false
}

/// The variables that occur once in a finite term.
pub(crate) fn singletons(term: Term) -> Vec<Term> {
    // Two visits to a shared subterm show that none of its variables is alone.
    let mut visits: FxHashMap<Term, u8> = FxHashMap::default();
    let mut visit_count =
        |term| *visits.entry(term).and_modify(|count| *count = 3.min(*count + 1)).or_insert(1);
    let mut repeated = FxHashSet::default();
    let mut seen = FxHashSet::default();
    let skip_third_visit = |term, _| ControlFlow::<(), _>::Continue(visit_count(term) > 2);
    let _ = walk(term, skip_third_visit, |subterm| {
        if subterm.tag() == Tag::Ref && !seen.insert(subterm) {
            repeated.insert(subterm);
        }
        ControlFlow::Continue(())
    });
    variables(term).into_iter().filter(|variable| !repeated.contains(variable)).collect()
}
