//! The library's directive `loops/1`, which makes a recursion end on a cyclic term.
//!
//! ```text
//! :- loops([add_all(+, ?, ?), map(*, *, ?), (even(+), odd(+))]).
//! ```
//!
//! `+` marks a list that the recursion follows. `*` marks lists that it follows in step, so that one
//! finite list is enough to end it. `@` marks any other term. A predicate has one kind of mark, and
//! predicates that call each other go in brackets.
//!
//! Each of them gets a last argument that counts down. When that runs out, `'$look_ahead'/3`
//! looks for a cycle and winds it up again. The cost of a step is a test and a subtraction.

use plc_ir::countdown::Countdown;
use plc_ir::{Atom, AtomTable, Compound, Functor, Heap, Term, atom};
use rustc_hash::FxHashMap;

struct Loop {
    /// The predicates of one group pass the count on to each other.
    group: usize,
    /// The name of the version that counts.
    counting: Atom,
    followed: Vec<usize>,
    mark: Atom,
}

/// The loops that one file declares.
#[derive(Default)]
pub(crate) struct Loops {
    by_functor: FxHashMap<Functor, Loop>,
}

impl Loops {
    /// Declares one group, and returns the clauses through which others enter it.
    pub(crate) fn declare(
        &mut self,
        heads: impl Iterator<Item = Term>,
        heap: &mut Heap,
        atoms: &mut AtomTable,
    ) -> Option<Vec<Term>> {
        let group = self.by_functor.len();
        let entry = |head: Term| {
            let head = head.as_compound()?;
            let marked = |mark: Atom| -> Vec<usize> {
                (0..head.arity()).filter(|&index| head.arg(index).as_atom() == Some(mark)).collect()
            };
            let mark =
                [atom!("+"), atom!("*"), atom!("@")].into_iter().find(|&mark| !marked(mark).is_empty())?;
            let name = format!("${}", atoms.name(head.name()));
            let declared = Loop { group, counting: atoms.intern(&name), followed: marked(mark), mark };
            let goal = heap.skeleton(head.functor());
            let body = declared.counting_goal(goal.as_compound()?, Countdown::START.to_term(), heap);
            self.by_functor.insert(head.functor(), declared);
            Some(heap.compound(atom!(":-"), &[goal, body]))
        };
        heads.map(entry).collect()
    }

    /// The head and body of a clause, with every loop replaced by its counting version.
    pub(crate) fn rewrite(
        &self,
        head: Term,
        body: Term,
        heap: &mut Heap,
        atoms: &mut AtomTable,
    ) -> (Term, Term) {
        let count = heap.var();
        let own = self.find(head);
        let mut rewriter = Rewriter { loops: self, group: own.map(|(own, _)| own.group), count, heap, atoms };
        let body = rewriter.goal(body);
        (own.map_or(head, |(own, head)| own.counting_goal(head, count, heap)), body)
    }

    pub(crate) fn has(&self, head: Term) -> bool {
        self.find(head).is_some()
    }

    fn find(&self, goal: Term) -> Option<(&Loop, Compound)> {
        let goal = goal.as_compound()?;
        Some((self.by_functor.get(&goal.functor())?, goal))
    }
}

impl Loop {
    fn counting_goal(&self, goal: Compound, count: Term, heap: &mut Heap) -> Term {
        heap.compound(self.counting, &goal.args().chain([count]).collect::<Vec<_>>())
    }
}

struct Rewriter<'a> {
    loops: &'a Loops,
    /// That of the clause, if it belongs to a loop.
    group: Option<usize>,
    count: Term,
    heap: &'a mut Heap,
    atoms: &'a mut AtomTable,
}

impl Rewriter<'_> {
    fn goal(&mut self, goal: Term) -> Term {
        for name in [atom!(","), atom!(";"), atom!("->"), atom!("*->")] {
            if let Some(parts) = goal.args_of::<2>(name) {
                let parts = parts.map(|part| self.goal(part));
                return self.heap.compound(name, &parts);
            }
        }
        match self.loops.find(goal) {
            Some((callee, call)) if Some(callee.group) == self.group => self.next_round(callee, call),
            Some((callee, call)) => callee.counting_goal(call, Countdown::START.to_term(), self.heap),
            None => goal,
        }
    }

    /// `( Count >= Step -> Left is Count - Step ; '$look_ahead'(Followed, Count, Left) ), Call`, which
    /// the optimiser knows by this shape.
    fn next_round(&mut self, callee: &Loop, call: Compound) -> Term {
        let (count, step, left) = (self.count, Term::small(Countdown::STEP), self.heap.var());
        let followed: Vec<Term> = callee.followed.iter().map(|&index| call.arg(index)).collect();
        let followed = self.heap.compound(callee.mark, &followed);
        let look = self.term("$look_ahead", &[followed, count, left]);
        let (has_more, difference) = (self.term(">=", &[count, step]), self.term("-", &[count, step]));
        let subtract = self.term("is", &[left, difference]);
        let branch = self.term("->", &[has_more, subtract]);
        let goals = [self.term(";", &[branch, look]), callee.counting_goal(call, left, self.heap)];
        self.term(",", &goals)
    }

    fn term(&mut self, name: &str, args: &[Term]) -> Term {
        self.heap.compound(self.atoms.intern(name), args)
    }
}
