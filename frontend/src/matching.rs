//! Translation of `=>` rules, whose heads match a goal without binding it, into clauses.

use plc_ir::{Atom, Compound, Heap, Term, atom};
use rustc_hash::{FxHashMap, FxHashSet};

/// The clause for `head, guard => body`: tests in place of the head's patterns, the guard, a cut
/// and the body. The head must be acyclic.
pub fn translate_rule(head: Compound, guard: Option<Term>, body: Term, heap: &mut Heap) -> Term {
    let mut matcher = Matcher { heap, seen: FxHashSet::default(), pending: Vec::new(), goals: Vec::new() };
    let general_head = matcher.generalise(head);
    matcher.match_pending();

    // A guard that starts with `Argument = Pattern` is a way to name a pattern of the head.
    let mut unmatched: FxHashMap<Term, usize> = FxHashMap::default();
    head.args().filter(|arg| arg.is_var()).for_each(|arg| *unmatched.entry(arg.deref()).or_default() += 1);
    let mut guard = guard;
    while let Some(goals) = guard {
        let (first, rest) =
            goals.args_of(atom!(",")).map_or((goals, None), |[first, rest]| (first, Some(rest)));
        match first.args_of(atom!("=")) {
            Some([argument, pattern])
                if !pattern.is_var() && unmatched.remove(&argument.deref()).is_some() =>
            {
                matcher.pending.push((argument, pattern));
                matcher.match_pending();
                guard = rest;
            }
            _ => break,
        }
    }

    let goals = matcher.goals.into_iter().chain(guard).chain([atom!("!").into()]);
    let body = goals.rev().fold(body, |rest, goal| heap.compound(atom!(","), &[goal, rest]));
    heap.compound(atom!(":-"), &[general_head, body])
}

struct Matcher<'a> {
    heap: &'a mut Heap,
    /// The variables that already stand for a part of the goal.
    seen: FxHashSet<Term>,
    /// Variables that hold a part of the goal, each with the pattern that it must match.
    pending: Vec<(Term, Term)>,
    goals: Vec<Term>,
}

impl Matcher<'_> {
    /// `pattern` with a distinct new variable for each argument.
    fn generalise(&mut self, pattern: Compound) -> Term {
        let mut args: Vec<Term> = pattern.args().map(Term::deref).collect();
        for arg in args.iter_mut().rev().filter(|arg| !(arg.is_var() && self.seen.insert(**arg))) {
            let part = self.heap.var();
            self.pending.push((part, std::mem::replace(arg, part)));
        }
        self.heap.structure(pattern.name(), &args)
    }

    fn match_pending(&mut self) {
        while let Some((part, pattern)) = self.pending.pop() {
            if let Some(compound) = pattern.as_compound() {
                self.test(atom!("nonvar"), &[part]);
                let shape = self.generalise(compound);
                self.test(atom!("="), &[part, shape]);
            } else {
                self.test(atom!("=="), &[part, pattern]);
            }
        }
    }

    fn test(&mut self, name: Atom, args: &[Term]) {
        self.goals.push(self.heap.compound(name, args));
    }
}
