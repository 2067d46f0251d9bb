//! Which predicates a goal reaches, as far as the text of the program and the library shows.
//!
//! The effects of a library predicate follow from its clauses. They are worked out for the names
//! that its caller passes, so that `retract(at(_))` changes `at/1` and nothing else.

use std::sync::Arc;

use plc_frontend::dcg;
use plc_ir::effects::{Effect, State};
use plc_ir::layout::MAX_ARGS;
use plc_ir::program::{PredId, goal_context};
use plc_ir::{Atom, Compound, Functor, Term, View, atom, functor};
use plc_store::{Block, Kind, Wrapping};
use rustc_hash::{FxHashMap, FxHashSet};

use super::footprint::{Footprint, Part, without_modules};
use super::templates::Misfit;
use crate::core::Layer;
use crate::core::terms::skip_list;
use crate::machine::Machine;
use crate::program::builtin_table::CallStyle;

/// A file, by its full name, and a line in it.
pub(super) type Line = (Atom, usize);

/// A predicate. For one of the library it also has the module of the program that called for it,
/// and the principal functor of each argument that is known.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub id: PredId,
    module: Atom,
    arguments: Vec<Option<Functor>>,
}

/// What some goals do themselves, and what they call.
#[derive(Default)]
pub(super) struct Summary {
    pub footprint: Footprint,
    pub calls: Vec<(Node, Option<Line>)>,
    pub misfits: Vec<Misfit>,
}

#[derive(Default)]
pub(super) struct CallGraph {
    summaries: FxHashMap<Node, (Version, Arc<Summary>)>,
    /// What each argument of a meta-predicate is.
    modes: FxHashMap<(PredId, u64), Arc<[Mode]>>,
}

/// A predicate's generation, and for one of the program, the epoch of the names in its goals.
type Version = (u64, u64);

/// What a meta-predicate does with an argument.
#[derive(Clone, Copy)]
pub enum Mode {
    /// It gets this many more arguments.
    Closure(usize),
    Grammar,
    Other,
}

/// A goal, or a closure that gets `extra` more arguments.
#[derive(Clone, Copy)]
struct Closure {
    module: Atom,
    term: Term,
    extra: usize,
}

/// The clause that goals are taken from.
#[derive(Clone, Copy)]
struct Caller {
    line: Option<Line>,
    /// For the library: the module of the program on whose behalf it runs.
    client: Option<Atom>,
    is_system: bool,
}

impl CallGraph {
    pub(crate) fn of_goal(
        &mut self,
        m: &mut Machine,
        module: Atom,
        goal: Term,
        line: Option<Line>,
    ) -> Summary {
        let mut summary = Summary::default();
        self.scan(
            m,
            &mut summary,
            Caller { line, client: None, is_system: false },
            Closure { module, term: goal, extra: 0 },
        );
        summary
    }

    pub(crate) fn of_own(&mut self, m: &mut Machine, id: PredId) -> Arc<Summary> {
        self.of_node(m, &Node::plain(id))
    }

    /// The footprint of everything that `start` reaches, and the predicates among that.
    pub(crate) fn reach(&mut self, m: &mut Machine, start: &Summary) -> (Footprint, FxHashSet<PredId>) {
        let (mut footprint, mut seen) = (start.footprint.clone(), FxHashSet::default());
        let mut pending: Vec<Node> = start.calls.iter().map(|(node, _)| node.clone()).collect();
        while let Some(node) = pending.pop() {
            if seen.insert(node.clone()) {
                let summary = self.of_node(m, &node);
                footprint.add(&summary.footprint);
                pending.extend(
                    summary.calls.iter().map(|(node, _)| node).filter(|node| !seen.contains(node)).cloned(),
                );
            }
        }
        (footprint, seen.into_iter().map(|node| node.id).collect())
    }

    pub(crate) fn of_node(&mut self, m: &mut Machine, node: &Node) -> Arc<Summary> {
        let predicate = m.program.store.predicate(node.id);
        let (module, is_library) =
            (predicate.module, predicate.is_library && predicate.module != atom!("user"));
        let rules = if predicate.rule_count() == 0 { 0 } else { predicate.generation() };
        let is_tabled = predicate.wrapping == Wrapping::Tabled;
        let version =
            (rules, if is_library || rules == 0 && !is_tabled { 0 } else { m.program.store.epoch() });
        if let Some((_, summary)) = self.summaries.get(node).filter(|(known, _)| *known == version) {
            return summary.clone();
        }
        let rule = |(slot, block): (u32, Block)| (!block.clause().is_fact()).then(|| (slot, block.source()));
        let mut summary = Summary::default();
        // The goals that it passes on are looked for in the module of whoever calls it.
        summary.footprint.calls_unknown = predicate.takes_context();
        for (slot, source) in
            predicate.clauses().take_while(|_| rules > 0).filter_map(rule).collect::<Vec<_>>()
        {
            let line = source.map(|source| (source.file, source.line as usize));
            let caller = Caller {
                line,
                client: is_library.then_some(node.module),
                is_system: is_library && module == atom!("system"),
            };
            let scan = |m: &mut Machine| {
                let clause = m.clause_at(node.id, slot);
                if node.fill_in(m, clause.head) {
                    self.scan(m, &mut summary, caller, Closure { module, term: clause.body, extra: 0 });
                }
            };
            // SAFETY: the scan keeps no term, and binds only the clause's own variables, which are not trailed.
            unsafe { m.with_scratch_heap(scan) };
        }
        if is_tabled {
            summary.calls.push((Node::plain(m.resolve(atom!("system"), functor!("$tabled_call", 2))), None));
        }
        let summary = Arc::new(summary);
        self.summaries.insert(node.clone(), (version, summary.clone()));
        summary
    }

    fn scan(&mut self, m: &mut Machine, summary: &mut Summary, caller: Caller, goal: Closure) {
        let (mut pending, mut templates) = (vec![goal], FxHashMap::default());
        while let Some(Closure { module, term, extra }) = pending.pop() {
            let (module, plain) = without_modules(module, term);
            let Some(goal) = plain.as_callable().filter(|goal| goal.arity() + extra <= MAX_ARGS) else {
                // The goals that the library calls are the program's, which are seen where they are passed.
                summary.footprint.calls_unknown |= caller.client.is_none() && plain.is_var();
                summary.footprint.builds_goals |= caller.client.is_none() && extra > 0;
                summary.footprint.gives_turn = true;
                continue;
            };
            let functor = Functor::new(goal.name(), goal.arity() + extra);
            let inner = |term, extra| Closure { module, term, extra };
            match (m.program.atoms.name(goal.name()), goal.arity()) {
                _ if crate::program::Database::is_control(functor) || functor == functor!("|", 2) => {
                    summary.footprint.calls_unknown |= extra > 0 && caller.client.is_none();
                    pending.extend(goal.args().rev().map(|term| inner(term, 0)));
                    continue;
                }
                ("^", 2)
                    if extra == 0
                        && m.program.store.lookup(module, functor).is_none_or(|id| !m.is_own(id)) =>
                {
                    pending.push(inner(goal.arg(1), 0));
                    continue;
                }
                (":" | "^" | ">>", 0 | 1) | ("call", 0) if extra > 0 => {
                    summary.footprint.calls_unknown |= caller.client.is_none()
                }
                (":", _) => continue,
                ("apply", _)
                    if functor.arity() == 2
                        && caller.client.is_none()
                        && m.program.store.lookup(module, functor).is_none_or(|id| !m.is_own(id)) =>
                {
                    (summary.footprint.calls_unknown, summary.footprint.builds_goals) = (true, true);
                }
                ("call", 1..) => pending.push(inner(goal.arg(0), functor.arity() - 1)),
                ("@", 2) if m.program.store.lookup(module, functor).is_none_or(|id| !m.is_own(id)) => {
                    summary.footprint.calls_unknown |= caller.client.is_none();
                }
                ("initialization", 1 | 2) => pending.push(inner(goal.arg(0), 0)),
                (">>", 2) => {
                    let parameters = goal.arg(0).args_of(atom!("/")).map_or(goal.arg(0), |[_, list]| list);
                    let (count, end) = skip_list(parameters);
                    summary.footprint.calls_unknown |= end.is_var() && caller.client.is_none();
                    pending.push(inner(goal.arg(1), extra.saturating_sub(count)));
                    continue;
                }
                ("forth_predicate", 2) => summary.footprint.defines.extend(Part::named_by(
                    State::Clauses,
                    module,
                    Some(goal.arg(1)),
                )),
                _ => {}
            }
            // A goal whose module is not known yet is followed in this one, if it is defined here.
            let has_open_module = term.args_of(atom!(":")).is_some_and(|[module, _]| module.is_var());
            summary.footprint.gives_turn |= has_open_module;
            // In another module it may be any predicate, and pass any goal on.
            summary.footprint.runs_data |= has_open_module && caller.client.is_none();
            if has_open_module && m.find_predicate(module, functor).is_none() {
                summary.footprint.reads.insert(Part::predicate(module, functor));
                continue;
            }
            let id = m.resolve(module, functor);
            let client = caller.client.filter(|_| module == atom!("system")).unwrap_or(goal_context(module));
            if caller.client.is_none() {
                summary.misfits.extend(m.misfit_in(module, id, goal, caller.line, &mut templates));
            }
            let modes = self.modes(m, id);
            summary.add_call(m, id, goal, &modes, client, caller);
            for (position, &mode) in modes.iter().enumerate().rev() {
                let Some(argument) = goal.args().nth(position) else {
                    let is_unknown = caller.client.is_none() && !matches!(mode, Mode::Other);
                    summary.footprint.calls_unknown |= is_unknown;
                    summary.footprint.builds_goals |= is_unknown;
                    continue;
                };
                match mode {
                    Mode::Closure(extra) => pending.push(inner(argument, extra)),
                    Mode::Grammar if argument.is_var() => pending.push(inner(argument, 2)),
                    Mode::Grammar => pending.extend(
                        dcg::translate_body(argument, Term::NIL, Term::NIL, &mut m.heap)
                            .map(|goal| inner(goal, 0)),
                    ),
                    Mode::Other => {}
                }
            }
        }
    }

    /// Whether a library predicate may call an argument as a closure.
    pub(crate) fn adds_arguments(&mut self, m: &mut Machine, id: PredId) -> bool {
        let name = m.program.atoms.name(m.program.store.predicate(id).functor.name());
        matches!(name, "call" | "apply" | ">>")
            || self.modes(m, id).iter().any(|mode| matches!(mode, Mode::Closure(1..) | Mode::Grammar))
    }

    fn modes(&mut self, m: &mut Machine, id: PredId) -> Arc<[Mode]> {
        let predicate = m.program.store.predicate(id);
        let (module, functor, meta_args) = (predicate.module, predicate.functor, predicate.meta_args);
        let look_up = || {
            let pattern = [m.heap.most_general_term(functor), module.into()];
            let pattern = m.heap.compound(atom!("$meta_predicate"), &pattern);
            let note = if meta_args == 0 { None } else { m.notes_like(pattern).pop() };
            let head = note.and_then(|note| note.as_compound()?.arg(0).as_compound());
            let mode = |mode: Term| match mode.view() {
                View::Int(extra @ 0..) => Mode::Closure(extra as usize),
                View::Atom(mode) if mode == atom!("^") => Mode::Closure(0),
                View::Atom(mode) if mode == atom!("//") => Mode::Grammar,
                _ => Mode::Other,
            };
            head.into_iter().flat_map(Compound::args).map(mode).collect()
        };
        self.modes.entry((id, meta_args)).or_insert_with(look_up).clone()
    }
}

impl Machine {
    pub(crate) fn argument_modes(&mut self, id: PredId) -> Vec<Mode> {
        CallGraph::default().modes(self, id).to_vec()
    }
}

impl Summary {
    pub(crate) fn of_all(summaries: &[Arc<Summary>]) -> Summary {
        let mut all = Summary::default();
        for summary in summaries {
            all.footprint.add(&summary.footprint);
            all.calls.extend(summary.calls.iter().cloned());
        }
        all
    }

    /// `client` is the module in which the names in the goal's arguments are meant.
    fn add_call(
        &mut self,
        m: &Machine,
        id: PredId,
        goal: Compound,
        modes: &[Mode],
        client: Atom,
        caller: Caller,
    ) {
        let predicate = m.program.store.predicate(id);
        // The structures that `system` makes for itself are not the program's to call.
        let is_inner = |effect: &&Effect| caller.is_system && matches!(effect, Effect::MakesStructure(_));
        for &effect in m.effects(id).iter().filter(|effect| !is_inner(effect)) {
            self.footprint.add_effect(m, effect, client, &|position| goal.args().nth(position));
        }
        let may_be_rule = |clause: Term| {
            let clause = without_modules(client, clause).1;
            clause.as_callable().is_none_or(|clause| [atom!(":-"), atom!("=>")].contains(&clause.name()))
        };
        self.footprint.runs_data |= caller.client.is_none()
            && m.effects(id).contains(&Effect::Asserts)
            && goal.args().next().is_none_or(may_be_rule);
        // The attributes of the library's coroutines are goals.
        self.footprint.runs_data |= caller.client.is_none() && m.effects(id).contains(&Effect::Constrains);
        self.footprint.gives_turn |= match predicate.kind {
            Kind::Builtin(number) => m.builtins.has_style(number, CallStyle::Reentrant),
            kind => kind != Kind::Static || predicate.is_multifile,
        };
        if matches!(predicate.kind, Kind::Dynamic | Kind::Undefined) {
            self.footprint.reads.insert(Part::predicate(predicate.module, predicate.functor));
            self.footprint.is_incomplete |= !predicate.is_defined() && caller.client.is_none();
        }
        let is_library = predicate.is_library && predicate.module != atom!("user");
        if !is_library || matches!(predicate.kind, Kind::Builtin(_)) {
            return self.calls.push((Node::plain(id), caller.line));
        }
        // Goals are followed here, where they are whole, and so are not known inside.
        let known = |(position, argument)| {
            let is_goal = !matches!(modes.get(position), None | Some(Mode::Other));
            Part::named_by(State::Clauses, client, Some(argument))[0].functor().filter(|_| !is_goal)
        };
        let module = goal.args().next().map_or(client, |first| without_modules(client, first).0);
        self.calls.push((
            Node { id, module, arguments: goal.args().enumerate().map(known).collect() },
            caller.line,
        ));
    }
}

impl Node {
    pub(crate) fn plain(id: PredId) -> Node {
        Node { id, module: atom!("user"), arguments: Vec::new() }
    }

    /// The principal functor of an argument of a call of the library, if it is known.
    pub(crate) fn argument(&self, position: usize) -> Option<Functor> {
        *self.arguments.get(position)?
    }

    /// Binds the variables of a head to what is known of the arguments, unless the two cannot match.
    fn fill_in(&self, m: &mut Machine, head: Term) -> bool {
        let parameters = head.as_compound().into_iter().flat_map(Compound::args);
        parameters.zip(&self.arguments).all(|(parameter, known)| match (parameter.deref(), *known) {
            (parameter, Some(functor)) if parameter.is_var() => {
                let argument = m.heap.most_general_term(functor);
                m.unify(parameter, argument)
            }
            (parameter, Some(functor)) => {
                parameter.as_atom().is_none_or(|name| functor == Functor::new(name, 0))
            }
            _ => true,
        })
    }
}
