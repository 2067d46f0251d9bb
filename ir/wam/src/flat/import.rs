//! Takes a clause from the program, unless native code could not hold it.
//!
//! Any number of goals and branches will do, since `parts.rs` divides them. What cannot be divided is bounded here.

use std::sync::Arc;

use plc_ir::program::ClauseTerms;
use plc_ir::{Term, atom};
use rustc_hash::FxHashMap;

use super::goals::{AND, IF, OR, SOFT_IF, is_inline_body, with_opaque_variables};
use super::{Expr, Var};

/// Of a head or a goal. In all three limits a ground term counts as one node.
pub(super) const MAX_GOAL_NODES: usize = 900;
/// A frame has at most a slot for each, and is made after one check of the stack.
const MAX_CLAUSE_NODES: usize = 30_000;
/// In a clause larger than a goal may be: the variables in use at one place, which a part takes as arguments.
const MAX_OPEN_VARIABLES: usize = 150;
/// In such a clause: the cuts that can follow each other, for a part can have none of them.
const MAX_CUTS: usize = 4;
/// A longer conjunction is made a balanced tree, so that walks over it stay shallow.
const MAX_CHAIN: usize = 64;

pub(super) struct Clause {
    pub head: Arc<[Expr]>,
    pub body: Expr,
    pub var_count: u32,
    /// Whether it has more nodes than a goal may.
    pub is_large: bool,
}

#[derive(Default)]
struct Importer {
    vars: FxHashMap<Term, Var>,
    nodes: usize,
    /// By variable: the number of nodes before its first goal, and before its last.
    spans: Vec<(usize, usize)>,
}

impl Clause {
    pub(super) fn import(terms: ClauseTerms) -> Option<Clause> {
        let mut importer = Importer::default();
        let (_, head) = importer.goal(terms.head)?.callable()?;
        let (body, cuts) = importer.body(terms.body)?;
        let is_large = importer.nodes > MAX_GOAL_NODES;
        let is_divisible = || cuts <= MAX_CUTS && importer.most_open_variables() <= MAX_OPEN_VARIABLES;
        (!is_large || is_divisible()).then_some(Clause {
            head,
            body,
            var_count: importer.vars.len() as u32,
            is_large,
        })
    }
}

impl Importer {
    fn goal(&mut self, term: Term) -> Option<Expr> {
        let mut fuel = MAX_GOAL_NODES;
        let (goal, here) = (Expr::import(term, &mut self.vars, &mut fuel)?, self.nodes);
        self.spans.resize(self.vars.len(), (here, here));
        goal.for_each_var(&mut |var| self.spans[var.0 as usize].1 = here);
        self.nodes += MAX_GOAL_NODES - fuel;
        (self.nodes <= MAX_CLAUSE_NODES).then_some(goal)
    }

    /// Also gives the most cuts on one way through it.
    fn body(&mut self, term: Term) -> Option<(Expr, usize)> {
        let Some(construct) =
            term.as_compound().filter(|term| [AND, OR, IF, SOFT_IF].contains(&term.functor()))
        else {
            let goal = with_opaque_variables(&self.goal(term)?);
            let cuts = usize::from(goal.as_atom() == Some(atom!("!")));
            return is_inline_body(&goal, true).then_some((goal, cuts));
        };
        let (functor, mut rest, mut members) = (construct.functor(), term, Vec::new());
        while let Some([first, others]) = rest.args_of(functor.name()) {
            members.push(self.body(first)?);
            rest = others;
        }
        members.push(self.body(rest)?);
        let (members, cuts): (Vec<Expr>, Vec<usize>) = members.into_iter().unzip();
        let cuts = if functor == OR { cuts.into_iter().max()? } else { cuts.into_iter().sum() };
        let chain = |members: &[Expr]| {
            members.iter().rev().cloned().reduce(|rest, first| Expr::Struct(functor, [first, rest].into()))
        };
        let mut members = members;
        while functor == AND && members.len() > MAX_CHAIN {
            members = members.chunks(MAX_CHAIN).filter_map(chain).collect();
        }
        Some((chain(&members)?, cuts))
    }

    fn most_open_variables(&self) -> usize {
        let spans = self.spans.iter().filter(|(first, last)| first < last);
        let mut changes: Vec<(usize, isize)> =
            spans.flat_map(|&(first, last)| [(first, 1), (last, -1)]).collect();
        changes.sort_unstable();
        let counts = changes.into_iter().scan(0, |open, (_, change)| {
            *open += change;
            Some(*open as usize)
        });
        counts.max().unwrap_or(0)
    }
}
