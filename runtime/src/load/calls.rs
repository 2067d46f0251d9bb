//! Which predicates the clauses and start goals of a program call, as far as its text shows.

use plc_frontend::dcg;
use plc_frontend::pvm::decompile;
use plc_ir::layout::MAX_ARGS;
use plc_ir::program::PredId;
use plc_ir::{Atom, Compound, Functor, Term, View, atom, functor};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::machine::Machine;
use crate::store::specs::{self, Parts};
use crate::terms::skip_list;

/// A file, by its full name, and a line in it.
pub(super) type Line = (Atom, usize);

#[derive(Default)]
pub(super) struct Calls {
    /// By caller. `None` stands for the start goals.
    callees: FxHashMap<Option<PredId>, FxHashSet<PredId>>,
    /// The first call of each predicate that is undefined or out of scope.
    pub undefined: Vec<(PredId, Option<Line>)>,
    called: FxHashSet<PredId>,
    /// What the program asserts, or declares dynamic, as it runs.
    pub created: FxHashSet<Functor>,
    /// The library predicates that it asserts to, each with the module that does so.
    pub replaced: Vec<(Atom, Functor)>,
    /// The names of the relations that it makes, at any arity.
    pub relations: FxHashSet<Atom>,
    /// The `meta_predicate` heads, by module and name.
    modes: FxHashMap<(Atom, Functor), Compound>,
}

impl Calls {
    pub fn start_reaches(&self, target: PredId) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![None]);
        while let Some(caller) = pending.pop() {
            let callees = self.callees.get(&caller).into_iter().flatten();
            pending.extend(callees.filter(|&&callee| seen.insert(callee)).map(|&callee| Some(callee)));
        }
        seen.contains(&target)
    }
}

/// A goal, or a closure that gets `extra` more arguments.
#[derive(Clone, Copy)]
struct Closure {
    module: Atom,
    term: Term,
    extra: usize,
}

impl Machine {
    pub(super) fn find_calls(&mut self) -> Calls {
        let mut calls = Calls::default();
        for note in self.notes(functor!("$meta_predicate", 2)) {
            if let Some([head, module]) = note.args_of(atom!("$meta_predicate"))
                && let Some((head, module)) = head.as_compound().zip(module.as_atom())
            {
                calls.modes.insert((module, head.functor()), head);
            }
        }
        for id in self.store.predicate_ids() {
            let predicate = self.store.predicate(id);
            if predicate.is_library || predicate.rule_count() == 0 {
                continue;
            }
            let module = predicate.module;
            for block in predicate.clauses().map(|(_, block)| block).collect::<Vec<_>>() {
                let top = self.heap.top();
                let body = decompile(block.clause(), &mut self.heap).body;
                let line = block.source().map(|source| (source.file, source.line as usize));
                self.scan_goal(&mut calls, Some(id), line, Closure { module, term: body, extra: 0 });
                // SAFETY: the scan binds nothing and keeps no term.
                unsafe { self.heap.set_top(top) };
            }
        }
        for start in self.scheduled() {
            self.scan_goal(
                &mut calls,
                None,
                start.origin,
                Closure { module: start.module, term: start.goal, extra: 0 },
            );
        }
        calls
    }

    fn scan_goal(&mut self, calls: &mut Calls, caller: Option<PredId>, line: Option<Line>, goal: Closure) {
        let mut pending = vec![goal];
        while let Some(Closure { module, term, extra }) = pending.pop() {
            let Ok((module, term)) = specs::strip_module(module, term) else { continue };
            let Some(goal) = term.as_callable().filter(|goal| goal.arity() + extra <= MAX_ARGS) else {
                continue;
            };
            let functor = Functor::new(goal.name(), goal.arity() + extra);
            let inner = |term, extra| Closure { module, term, extra };
            match (self.atoms.name(goal.name()), goal.arity()) {
                _ if Machine::is_control(functor) || functor == functor!("|", 2) => {
                    pending.extend(goal.args().rev().map(|term| inner(term, 0)));
                    continue;
                }
                (":", _) => continue,
                ("call", 1..) => pending.push(inner(goal.arg(0), functor.arity() - 1)),
                (">>", 2) => {
                    let parameters = goal.arg(0).args_of(atom!("/")).map_or(goal.arg(0), |[_, list]| list);
                    pending.push(inner(goal.arg(1), extra.saturating_sub(skip_list(parameters).0)));
                    continue;
                }
                ("assert" | "asserta" | "assertz" | "retractall", 1..) => {
                    let clause = goal.arg(0).args_of(atom!("=>")).map_or(goal.arg(0), |[head, _]| head);
                    if let Ok(Parts { module, functor, .. }) = Parts::of_clause(module, clause) {
                        calls.created.insert(functor);
                        if self.find_predicate(module, functor).is_some_and(|id| self.is_replaceable(id)) {
                            calls.replaced.push((module, functor));
                        }
                    }
                }
                ("createdb" | "loaddb", 1..) => {
                    let name = goal.arg(0).args_of(atom!("/")).map_or(goal.arg(0), |[name, _]| name);
                    calls.relations.extend(name.as_atom());
                }
                ("forth_predicate", 2) => {
                    calls.created.extend(goal.arg(1).as_callable().map(Compound::functor))
                }
                ("dynamic", 1) => {
                    let members = specs::members(module, goal.arg(0)).unwrap_or_default().into_iter();
                    calls.created.extend(
                        members.filter_map(|(module, spec)| Some(specs::indicator(module, spec).ok()?.1)),
                    );
                }
                _ => {}
            }
            let id = self.resolve(module, functor);
            calls.callees.entry(caller).or_default().insert(id);
            let callee = self.store.predicate(id);
            if calls.called.insert(id) && (!callee.is_defined() || self.needs_threads(id)) {
                calls.undefined.push((id, line));
            }
            if let Some(modes) = calls.modes.get(&(callee.module, callee.functor)) {
                for (term, mode) in goal.args().zip(modes.args()).rev() {
                    pending.extend(self.called_part(term, mode).map(|(term, extra)| inner(term, extra)));
                }
            }
        }
    }

    /// Whether the library defines a predicate only to say that threads are out of scope.
    fn needs_threads(&self, id: PredId) -> bool {
        let predicate = self.store.predicate(id);
        let mut refuses = false;
        if let Some((_, block)) = predicate.clauses().next().filter(|_| predicate.is_library) {
            block.clause().for_each_atom(|name| refuses |= self.atoms.name(name) == "$no_threads");
        }
        refuses
    }

    /// What a meta-argument of this mode calls, and with how many more arguments.
    fn called_part(&mut self, mut argument: Term, mode: Term) -> Option<(Term, usize)> {
        match mode.view() {
            _ if argument.is_var() => None,
            View::Int(extra) => Some((argument, extra.try_into().ok()?)),
            View::Atom(mode) if mode == atom!("^") => {
                while let Some([_, goal]) = argument.args_of(atom!("^")) {
                    argument = goal;
                }
                Some((argument, 0))
            }
            View::Atom(mode) if mode == atom!("//") => {
                Some((dcg::translate_body(argument, Term::NIL, Term::NIL, &mut self.heap).ok()?, 0))
            }
            _ => None,
        }
    }
}
