//! Cycles in the call graph.

use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Flat, FlatStep, Goal, ProcId};

/// The strongly connected components of a graph, callees first, each with whether it has a cycle.
pub(super) fn components(nodes: usize, edges: &[(usize, usize)]) -> Vec<(Vec<usize>, bool)> {
    let mut graph: DiGraph<(), ()> = DiGraph::with_capacity(nodes, edges.len());
    for _ in 0..nodes {
        graph.add_node(());
    }
    graph.extend_with_edges(edges.iter().map(|&(from, to)| (NodeIndex::new(from), NodeIndex::new(to))));
    let describe = |members: Vec<NodeIndex>| {
        let has_cycle = members.len() > 1 || graph.contains_edge(members[0], members[0]);
        (members.into_iter().map(NodeIndex::index).collect(), has_cycle)
    };
    tarjan_scc(&graph).into_iter().map(describe).collect()
}

/// The loops that last calls form. A call within one must stay a real tail call; any other last
/// call may keep its frame, since only boundedly many of those can pile up.
pub(crate) struct LastCalls {
    /// By procedure, then one entry for the runtime, which may call every root.
    loops: Vec<Option<usize>>,
}

impl LastCalls {
    pub(crate) fn new(flat: &Flat) -> LastCalls {
        let runtime = flat.procs.len();
        let mut edges: Vec<(usize, usize)> = flat.roots.iter().map(|root| (runtime, root.0)).collect();
        for (caller, proc) in flat.procs.iter().enumerate().chain(flat.checked.iter().enumerate()) {
            last_steps(&proc.body, &mut |step| match step {
                FlatStep::Call(callee) => edges.push((caller, callee.0)),
                FlatStep::Runtime(_) => edges.push((caller, runtime)),
                _ => {}
            });
        }
        let mut loops = vec![None; runtime + 1];
        for (number, (members, has_cycle)) in components(runtime + 1, &edges).into_iter().enumerate() {
            members.into_iter().for_each(|member| loops[member] = has_cycle.then_some(number));
        }
        LastCalls { loops }
    }

    pub(crate) fn is_in_loop(&self, proc: ProcId) -> bool {
        self.loops[proc.0].is_some()
    }

    /// Whether a last call of `callee`, or of the runtime, can come back to `caller`.
    pub(crate) fn closes_loop(&self, caller: ProcId, callee: Option<ProcId>) -> bool {
        let callee = callee.map_or(self.loops.len() - 1, |callee| callee.0);
        self.is_in_loop(caller) && self.loops[caller.0] == self.loops[callee]
    }
}

fn last_steps(goals: &[Goal], visit: &mut impl FnMut(FlatStep)) {
    match goals.last() {
        Some(Goal::Step(step, _, _)) => visit(*step),
        // Code that is out of date is not entered again, so the other way closes no loop.
        Some(Goal::Choice(choice))
            if let Some(goals) = choice.checked_goals().filter(|_| !choice.shares_check()) =>
        {
            last_steps(goals, visit)
        }
        Some(Goal::Choice(choice)) => choice.alternatives.iter().for_each(|goals| last_steps(goals, visit)),
        _ => {}
    }
}
