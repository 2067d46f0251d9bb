//! Keeping each call with its arguments, for `--debug` and the prompt.
//!
//! The calls under way are a chain of `'$call'(Goal, From, Depth, Parent, HasExited)` in a backtrackable
//! global variable. `From` is the frame that the goal was called from, or the debugger's term for its place.

use plc_ir::code_map::Mention;
use plc_ir::program::PredId;
use plc_ir::pvm::{Instr, Procedure};
use plc_ir::{Atom, Functor, Term, View, atom, functor};
use rustc_hash::FxHashMap;

use super::failures::Failures;
use super::origin::MAX_ENTRIES;
use super::{Entry, Spot, StackWalk, Trace};
use crate::core::Layer;
use crate::core::error::Result;
use crate::core::memory::{Replacement, sites};
use crate::core::terms::StoredTerm;
use crate::execution::{Action, Step};
use crate::machine::Machine;
use crate::program::Database;
use crate::program::terms::as_reference;

const CALLS: Atom = atom!("$calls");

/// After so many calls a query at the prompt is worth running at full speed. The library's count too, and
/// keeping one takes three more.
const CALLS_OF_QUERY: usize = 200_000;

/// A query's calls are kept only while it uses one of so many shares of the memory limit, since what they
/// hold cannot be collected.
const SHARES_OF_LIMIT: usize = 8;

/// Beyond this depth a last call is not kept, so that a long loop still runs in little space.
const DEEPEST_LAST_CALL: i64 = 100_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keeping {
    /// The first calls of a query, unless all are kept.
    ForQuery,
    /// None, unless all are.
    NoMore,
    /// All from now on, and why they fail.
    All,
}

#[derive(Default)]
pub(in crate::execution) struct Keeper {
    /// How many more calls are kept.
    budget: usize,
    /// The predicates that were under way when some budget ran out, with their generations. A loop cannot
    /// move over to native code once it runs, so a later query is not kept beyond its call of one.
    long_runners: FxHashMap<PredId, u64>,
    /// Present if all calls are kept.
    pub(super) failures: Option<Failures>,
}

impl Keeper {
    pub(in crate::execution) fn is_on(&self) -> bool {
        self.budget > 0
    }

    pub(in crate::execution) fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.failures.iter().for_each(|failures| failures.for_each_atom(visit));
    }
}

#[derive(Clone, Copy)]
pub(super) struct Call {
    pub term: Term,
    /// `[]` once it has been let go.
    pub goal: Term,
    pub from: Term,
    pub depth: i64,
    pub parent: Term,
    pub has_exited: bool,
}

impl Call {
    const GOAL: i64 = 1;
    const HAS_EXITED: i64 = 5;

    pub(super) fn of(term: Term) -> Option<Call> {
        let [goal, from, depth, parent, exited] = term.args_of(atom!("$call"))?;
        let has_exited = exited.as_atom() == Some(atom!("true"));
        Some(Call { term: term.deref(), goal, from, depth: depth.as_small()?, parent, has_exited })
    }
}

/// A call and those above it.
#[derive(Clone, Copy)]
pub(super) struct Calls(Option<Call>);

impl Iterator for Calls {
    type Item = Call;

    fn next(&mut self) -> Option<Call> {
        let call = self.0?;
        self.0 = Call::of(call.parent).filter(|parent| parent.depth < call.depth);
        Some(call)
    }
}

impl Calls {
    /// The frames must be asked about from the top down.
    #[inline]
    pub(super) fn goal_called_from(&mut self, frame: *mut u64) -> Option<Term> {
        self.0?;
        let mut goal = None;
        while let Some(from) =
            self.0.and_then(|call| call.from.as_small()).filter(|&from| from >= frame as i64)
        {
            let call = self.next()?;
            goal = goal.or(Some(call.goal).filter(|&goal| from == frame as i64 && goal != Term::NIL));
        }
        goal
    }
}

impl Machine {
    pub(crate) fn keep_calls(&mut self, keeping: Keeping) {
        let keeper = &mut self.control.watch.keeper;
        match keeping {
            Keeping::All => (keeper.budget, keeper.failures) = (usize::MAX, Some(Failures::default())),
            _ if keeper.failures.is_some() => {}
            Keeping::ForQuery => keeper.budget = CALLS_OF_QUERY,
            Keeping::NoMore => keeper.budget = 0,
        }
        self.control.watch.renew();
    }

    pub(super) fn kept_calls(&self) -> Calls {
        Calls(self.memory.globals.get(CALLS).and_then(Call::of))
    }

    pub(crate) fn keeps_all_calls(&self) -> bool {
        self.control.watch.keeper.failures.is_some()
    }

    /// Has all calls of the predicates with a functor kept, since `prolog_frame_attribute/3` looks for them.
    pub(crate) fn seek_calls_of(&mut self, functor: Functor) -> Result<()> {
        if self.is_sought(functor) {
            return Ok(());
        }
        self.control.callees = Default::default();
        let note = self
            .heap
            .compound(atom!("$sought"), &[functor.name().into(), Term::small(functor.arity() as i64)]);
        self.add_note(note)
    }

    pub(crate) fn is_sought(&self, functor: Functor) -> bool {
        let store = &self.program.store;
        let key = [functor.name().into(), Term::small(functor.arity() as i64)].map(|term| Some(term.bits()));
        store.lookup(atom!("system"), functor!("$sought", 2)).is_some_and(|notes| {
            store
                .predicate(notes)
                .clauses()
                .any(|(_, note)| [0, 1].map(|index| note.clause().arg_key(index)) == key)
        })
    }

    /// Makes `goal` the innermost call, and returns its record.
    pub(crate) fn enter_call(&mut self, goal: Term, from: Term) -> Term {
        let (depth, parent) = self.kept_calls().0.map_or((0, Term::NIL), |call| (call.depth, call.term));
        let fields = [goal, from, Term::small(depth + 1), parent, atom!("false").into()];
        let call = self.heap.compound(atom!("$call"), &fields);
        self.assign_global(CALLS, call);
        call
    }

    pub(crate) fn leave_call(&mut self, call: Term) {
        if let Some(call) = Call::of(call) {
            self.set_field(call, Call::HAS_EXITED, atom!("true").into());
            self.assign_global(CALLS, call.parent);
        }
    }

    fn set_field(&mut self, call: Call, position: i64, constant: Term) {
        // Only a record that a program has forged can refuse.
        _ = self.replace_argument(Term::small(position), call.term, constant, Replacement::LastingLink);
    }

    /// Calls a goal of the program, whose arguments are in the registers.
    pub(in crate::execution) fn call_kept(&mut self, procedure: Procedure, id: PredId) -> Step {
        let from =
            if self.regs.continuation == &raw const sites::RESUME { self.regs.frame as i64 } else { 0 };
        let checks = self.keeps_all_calls();
        if checks {
            self.note_progress();
        }
        if let Action::Det(_) | Action::Unify = self.action(id) {
            let step = self.call_unwatched(procedure, id);
            if (step == Step::Throw || step == Step::Fail && checks) && self.has_room_for_goals() {
                let goal = self.qualified_goal(procedure);
                let call = self.enter_call(goal, Term::small(from));
                if step == Step::Fail {
                    self.begin_attempt(call);
                    self.note_failure(call);
                }
            }
            return step;
        }
        if self.kept_calls().0.is_some_and(|call| call.depth > DEEPEST_LAST_CALL)
            && sites::is_after_last_call(self.regs.frame, self.regs.continuation)
        {
            return self.call_unwatched(procedure, id);
        }
        let goal = self.qualified_goal(procedure);
        let call = self.enter_call(goal, Term::small(from));
        self.regs.args[..2].copy_from_slice(&[goal, call]);
        if checks {
            self.begin_attempt(call);
        }
        let hook = if checks { functor!("$call_checked", 2) } else { functor!("$call_kept", 2) };
        self.call_procedure(Procedure { module: atom!("system"), functor: hook })
    }

    pub(in crate::execution) fn qualified_goal(&mut self, Procedure { module, functor }: Procedure) -> Term {
        let goal = self.goal_in_registers(functor);
        self.heap.compound(atom!(":"), &[module.into(), goal])
    }

    /// For each call that is watched.
    pub(in crate::execution) fn spend_on_call(&mut self, id: PredId) {
        let keeper = &self.control.watch.keeper;
        if !keeper.is_on() || keeper.failures.is_some() {
            return;
        }
        if keeper.long_runners.get(&id) == Some(&self.program.store.predicate(id).generation())
            || self.heap_and_stack_bytes() > self.memory.limit() / SHARES_OF_LIMIT
        {
            self.control.watch.keeper.budget = 1;
        }
        self.spend();
    }

    /// When the budget runs out the goals are let go, or they would keep all that a long query consumes.
    fn spend(&mut self) {
        let keeper = &mut self.control.watch.keeper;
        if keeper.failures.is_some() || keeper.budget == 0 {
            return;
        }
        keeper.budget -= 1;
        if keeper.budget == 0 {
            self.control.watch.renew();
            for call in self.kept_calls() {
                let Some(id) = self.predicate_of_call(call) else {
                    self.set_field(call, Call::GOAL, Term::NIL);
                    continue;
                };
                let predicate = self.database.program.store.predicate(id);
                if !predicate.is_library {
                    self.control.watch.keeper.long_runners.insert(id, predicate.generation());
                }
                if !self.is_sought(predicate.functor) {
                    self.set_field(call, Call::GOAL, Term::NIL);
                }
            }
        }
    }

    /// The functor of the innermost call, if `running` is one of the predicates that keep it.
    pub(in crate::execution) fn goal_being_kept(&self, running: Functor) -> Option<Functor> {
        let keepers = [functor!("$call_kept", 2), functor!("$call_checked", 2), functor!("$unwatched", 1)];
        let [_, goal] = keepers.contains(&running).then(|| self.kept_calls().0)??.goal.args_of(atom!(":"))?;
        Some(goal.as_callable()?.functor())
    }

    pub(super) fn predicate_of_call(&self, call: Call) -> Option<PredId> {
        let ([module, goal], store) = (call.goal.args_of(atom!(":"))?, &self.program.store);
        let functor = goal.as_callable()?.functor();
        store.scopes(module.as_atom()?).find_map(|scope| store.lookup(scope, functor))
    }

    /// The innermost frame of the Prolog stack.
    pub(super) fn innermost_spot(&self) -> Spot {
        let first = StackWalk::new(self, self.regs.frame, self.regs.continuation).next();
        first.map_or(Spot::Nothing, |(_, spot)| spot)
    }

    fn has_room_for_goals(&self) -> bool {
        self.heap.free_cells() > 16 * plc_ir::layout::MAX_ARGS
    }

    pub(super) fn push_with_goal(&mut self, trace: &mut Trace, spot: Spot, goal: Term) {
        if !self.has_room_for_goals() {
            return trace.push(spot);
        }
        self.spend();
        let (module, goal) =
            goal.args_of(atom!(":")).map_or((None, goal), |[module, goal]| (module.as_atom(), goal));
        // SAFETY: the copy that is kept lies outside the heap.
        let stored =
            unsafe { self.with_scratch_heap(|m| StoredTerm::new(m.abbreviated(goal, module, 5, &mut 80))) };
        // Where a term has called it, the frame is that of the predicate which was given the term.
        let named = goal.as_callable().map(|goal| Spot::InTerm(Mention::of(goal.functor())));
        match named.filter(|_| !matches!(spot, Spot::InTerm(_))) {
            Some(named) => {
                trace.entries.push(Entry { spot: named, count: 1, goal: Some(stored) });
                trace.entries.push(Entry { spot, count: 1, goal: None });
            }
            None => trace.entries.push(Entry { spot, count: 1, goal: Some(stored) }),
        }
    }

    /// A copy with `...` for what lies below `depth` or beyond `fuel` subterms, and with no `module` in front of closures.
    fn abbreviated(&mut self, term: Term, module: Option<Atom>, depth: usize, fuel: &mut usize) -> Term {
        const LONGEST_TEXT: usize = 60;
        const WIDEST: usize = 24;
        *fuel = fuel.saturating_sub(1);
        match term.view() {
            View::Compound(_) if depth == 0 || *fuel == 0 => atom!("...").into(),
            View::Compound(compound) if compound.functor() == Functor::LIST => {
                let (mut items, mut rest) = (Vec::new(), term);
                while let Some((item, tail)) = rest.as_cons().filter(|_| items.len() < depth + 2) {
                    items.push(self.abbreviated(item, module, depth - 1, fuel));
                    rest = tail;
                }
                let tail = self.abbreviated(rest, module, 0, fuel);
                self.heap.list_with_tail(items, tail)
            }
            View::Compound(compound)
                if compound.functor() == functor!(":", 2) && compound.arg(0).as_atom() == module =>
            {
                self.abbreviated(compound.arg(1), module, depth, fuel)
            }
            View::Compound(compound) => {
                let part = |argument| self.abbreviated(argument, module, depth - 1, fuel);
                let mut parts: Vec<Term> = compound.args().take(WIDEST).map(part).collect();
                parts.extend((compound.arity() > WIDEST).then(|| Term::from(atom!("..."))));
                self.heap.structure(compound.name(), &parts)
            }
            View::Str(text) if text.as_str().len() > LONGEST_TEXT => {
                let text = text.as_str();
                let start = format!("{}...", &text[..text.floor_char_boundary(LONGEST_TEXT)]);
                self.heap.string(&start)
            }
            _ if plc_ir::term::Boxed::of(term).is_some_and(|boxed| boxed.words().len() > WIDEST) => {
                atom!("...").into()
            }
            _ => term,
        }
    }

    /// The debugger runs clauses as terms, so only its calls tell where they are. Says whether there are such.
    pub(super) fn read_debugger_calls(&mut self, trace: &mut Trace, calls: Calls, limit: usize) -> bool {
        if calls.0.is_none_or(|call| call.from.as_small().is_some()) {
            return false;
        }
        for (count, call) in calls.enumerate() {
            if count == limit || trace.entries.len() >= MAX_ENTRIES {
                trace.is_cut_short = true;
                break;
            }
            let spot = self.debugger_spot(call.from).unwrap_or(Spot::Nothing);
            self.push_with_goal(trace, spot, call.goal);
        }
        true
    }

    /// For `in(Reference, Clause, Path)`, as `library/toplevel/tracer.pl` describes it.
    fn debugger_spot(&mut self, place: Term) -> Option<Spot> {
        let [reference, clause, path] = place.args_of(self.program.atoms.lookup("in")?)?;
        let ([_, mut body], mut earlier) = (clause.args_of(atom!(":-"))?, 0);
        for step in self.want_list(path).ok()?.into_iter().rev() {
            let (construct, position) = (body.as_compound()?, step.as_small()? as usize);
            if position == 2 && construct.name() != atom!(":") {
                earlier += calls_in(construct.args().next()?);
            }
            body = construct.args().nth(position.checked_sub(1)?)?;
        }
        let block = self.program.store.follow(as_reference(reference)?)?;
        let mut calls = block.clause().instructions();
        let (at, _) = calls
            .by_ref()
            .filter(|(_, instr)| matches!(instr, Instr::Call(_) | Instr::Depart(_)))
            .nth(earlier)?;
        Some(Spot::Interpreted(block.words().as_ptr().wrapping_add(at + 2) as usize))
    }
}

/// How many calls the code of a body has.
fn calls_in(body: Term) -> usize {
    let (mut pending, mut count) = (vec![body], 0);
    while let Some(goal) = pending.pop().and_then(Term::as_callable) {
        match goal.functor() {
            functor if functor == functor!(":", 2) => {
                match goal.arg(0).as_atom().zip(goal.arg(1).as_callable()) {
                    Some(_) => pending.push(goal.arg(1)),
                    None => count += 1,
                }
            }
            functor if Database::is_control(functor) => pending.extend(goal.args()),
            _ => count += 1,
        }
    }
    count
}
