//! Following a loaded program into the borrowed libraries, and autoloading what it may call.
//!
//! What it does not reach, such as a library's own compiler, stays in the program as plc's library
//! does: there for a goal that is built at run time, but neither analysed nor made native.

use std::ops::ControlFlow;

use plc_ir::program::PredId;
use plc_ir::pvm::Instr;
use plc_ir::{Atom, Functor, Term, atom, functor};
use plc_store::Kind;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::core::error::Result;
use crate::core::terms::try_for_each_subterm;
use crate::loading::calls::{CallGraph, Summary};
use crate::loading::footprint::EXPANSION_HOOKS;
use crate::machine::Machine;

/// The runtime calls these in the module of an attribute.
const ATTRIBUTE_HOOKS: [(&str, usize); 2] = [("attr_unify_hook", 2), ("attribute_goals", 3)];

/// The modules that hold the hooks of the runtime.
const HOOK_MODULES: [&str; 3] = ["user", "system", "prolog"];

/// An atom or a structure in the data of a module.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Mention {
    module: Atom,
    functor: Functor,
    is_borrowed: bool,
}

#[derive(Default)]
struct Reach {
    predicates: FxHashSet<PredId>,
    pending: Vec<PredId>,
    mentions: FxHashSet<Mention>,
    /// The calls of predicates that are not defined.
    missing: Vec<(Atom, Functor)>,
    /// The mentions again, in a repeatable order.
    unfollowed: Vec<Mention>,
    followed: Vec<Mention>,
    /// The program's and the borrowed predicates, by the names that each module has for them.
    names: FxHashMap<(Atom, Atom), Vec<(usize, PredId)>>,
    calls_data: bool,
    /// Whether a library has been asked for, which makes all of this out of date.
    has_loaded: bool,
    /// Whether the expansion hooks may run.
    expands: bool,
}

impl Reach {
    fn add(&mut self, id: PredId) {
        self.pending.extend(self.predicates.insert(id).then_some(id));
    }

    fn mention(&mut self, mention: Mention) {
        self.unfollowed.extend(self.mentions.insert(mention).then_some(mention));
    }
}

impl Machine {
    /// For the end of a program's load.
    pub(in crate::loading) fn complete_borrowing(&mut self) -> Result<()> {
        if self.loader.borrowing.is_none() {
            return Ok(());
        }
        loop {
            let mut graph = CallGraph::default();
            let mut reach = self.reach_of_program(&mut graph)?;
            let needed = reach.predicates.clone();
            if reach.expands {
                self.roots(true).into_iter().for_each(|id| reach.add(id));
                self.follow_reach(&mut graph, &mut reach)?;
            }
            let has_guessed = reach.calls_data && self.autoload_mentioned(&reach)?;
            if !reach.has_loaded && !has_guessed {
                self.set_aside_all_but(&needed);
                return Ok(());
            }
        }
    }

    /// Loads what the data names. Says whether anything was on offer.
    fn autoload_mentioned(&mut self, reach: &Reach) -> Result<bool> {
        let mut has_tried = false;
        for &Mention { module, functor, is_borrowed } in &reach.followed {
            // A library declares what it calls, and most of the names in its data are no goals.
            for offer in self.offers(module, functor.name(), !is_borrowed) {
                if offer.functor.arity() >= functor.arity() {
                    (has_tried, self.loader.borrowing().is_guessing) = (true, true);
                    let outcome = self.autoload(module, offer.functor);
                    self.loader.borrowing().is_guessing = false;
                    if let Err(exception) = outcome {
                        self.ball_of(exception)?;
                    }
                }
            }
        }
        Ok(has_tried)
    }

    fn reach_of_program(&mut self, graph: &mut CallGraph) -> Result<Reach> {
        let mut reach = Reach::default();
        for (module, functor, id) in self.program.store.names(|_, _| true) {
            if self.is_own(id) {
                reach.names.entry((module, functor.name())).or_default().push((functor.arity(), id));
            }
        }
        self.roots(false).into_iter().for_each(|id| reach.add(id));
        for start in self.scheduled() {
            let summary = graph.of_goal(self, start.module, start.goal, None);
            self.add_calls(graph, &summary, &mut reach);
            let is_borrowed = start.module == atom!("system") || self.is_borrowed_module(start.module);
            _ = try_for_each_subterm::<()>(start.goal, |term: Term| {
                if let Some(term) = term.as_callable() {
                    reach.mention(Mention { module: start.module, functor: term.functor(), is_borrowed });
                }
                ControlFlow::Continue(())
            });
        }
        self.follow_reach(graph, &mut reach).map(|()| reach)
    }

    /// The program's own predicates and the hooks of the runtime, or else the expansion hooks.
    fn roots(&self, wants_expansion: bool) -> Vec<PredId> {
        let is_root = |&id: &PredId| {
            let predicate = self.program.store.predicate(id);
            let is_hook =
                predicate.is_multifile && HOOK_MODULES.contains(&self.program.atoms.name(predicate.module));
            if is_hook && EXPANSION_HOOKS.contains(&predicate.functor.name()) {
                return wants_expansion;
            }
            is_hook || self.is_own(id) && !self.is_borrowed_predicate(id)
        };
        self.program.store.predicate_ids().filter(is_root).collect()
    }

    fn is_borrowed_predicate(&self, id: PredId) -> bool {
        let predicate = self.program.store.predicate(id);
        let is_borrowed = |file| self.loader.is_borrowed_file(file);
        if !predicate.is_multifile {
            return predicate.file.map_or_else(|| self.is_borrowed_module(predicate.module), is_borrowed);
        }
        predicate.clauses().all(|(_, block)| block.source().is_some_and(|source| is_borrowed(source.file)))
    }

    fn follow_reach(&mut self, graph: &mut CallGraph, reach: &mut Reach) -> Result<()> {
        loop {
            if let Some(id) = reach.pending.pop() {
                let summary = graph.of_own(self, id);
                self.add_calls(graph, &summary, reach);
                self.add_mentions(id, reach);
            } else if let Some(mention @ Mention { module, functor, .. }) = reach.unfollowed.pop() {
                reach.followed.push(mention);
                for scope in self.program.store.scopes(module) {
                    let namesakes = reach.names.get(&(scope, functor.name())).cloned().unwrap_or_default();
                    let closures = namesakes.into_iter().filter(|&(arity, _)| arity >= functor.arity());
                    closures.for_each(|(_, id)| reach.add(id));
                }
            } else if let Some((module, functor)) = reach.missing.pop() {
                reach.has_loaded |= self.offer_for(module, functor).is_some();
                let outcome = self.autoload(module, functor).map(drop);
                self.absorb(outcome)?;
                self.find_predicate(module, functor).into_iter().for_each(|id| reach.add(id));
            } else {
                return Ok(());
            }
        }
    }

    fn add_calls(&mut self, graph: &mut CallGraph, summary: &Summary, reach: &mut Reach) {
        reach.calls_data |= summary.footprint.calls_unknown || summary.footprint.runs_data;
        reach.expands |= summary.footprint.loads;
        for (node, _) in &summary.calls {
            let predicate = self.program.store.predicate(node.id);
            let (module, functor) = (predicate.module, predicate.functor);
            if !predicate.is_defined() {
                reach.missing.extend(reach.predicates.insert(node.id).then_some((module, functor)));
            } else if self.is_own(node.id) || predicate.is_multifile {
                reach.add(node.id);
            } else if reach.predicates.insert(node.id) {
                reach.expands |=
                    matches!(self.program.atoms.name(functor.name()), "expand_term" | "expand_goal")
                        || graph.of_node(self, node).footprint.loads;
            }
        }
    }

    fn add_mentions(&self, id: PredId, reach: &mut Reach) {
        let predicate = self.program.store.predicate(id);
        let is_library = predicate.is_library && !predicate.is_multifile;
        for (_, block) in predicate.clauses().take_while(|_| !is_library) {
            let file = block.source().map(|source| source.file);
            let is_borrowed = file.map_or_else(
                || self.is_borrowed_module(predicate.module),
                |file| self.loader.is_borrowed_file(file),
            );
            // The two names before this one, which may be `:` and a module.
            let mut before: [Option<Functor>; 2] = [None; 2];
            for (_, instr) in block.clause().instructions() {
                let functor = match instr {
                    Instr::Functor(functor) | Instr::LastFunctor(functor) => Some(functor),
                    Instr::Const(name) => Some(Functor::new(name, 0)),
                    _ => None,
                };
                let module = match before {
                    [Some(colon), Some(module)] if colon == functor!(":", 2) && module.arity() == 0 => {
                        module.name()
                    }
                    _ => predicate.module,
                };
                functor
                    .into_iter()
                    .for_each(|functor| reach.mention(Mention { module, functor, is_borrowed }));
                // A library that keeps a table of modules does not thereby use their attributes.
                if let Some(name) = functor.filter(|_| !is_borrowed || !block.clause().is_fact()) {
                    self.add_attribute_hooks(name, reach);
                }
                before = [before[1], functor];
            }
        }
    }

    fn add_attribute_hooks(&self, name: Functor, reach: &mut Reach) {
        let module = name.name();
        if name.arity() > 0 || !self.is_borrowed_module(module) {
            return;
        }
        let hooks = ATTRIBUTE_HOOKS.into_iter().filter_map(|(name, arity)| {
            self.program.store.lookup(module, Functor::new(self.program.atoms.lookup(name)?, arity))
        });
        hooks.filter(|&id| self.is_own(id)).for_each(|id| reach.add(id));
    }

    fn set_aside_all_but(&mut self, needed: &FxHashSet<PredId>) {
        for id in self.program.store.predicate_ids().filter(|id| !needed.contains(id)) {
            let predicate = self.program.store.predicate(id);
            if predicate.kind == Kind::Static && !predicate.is_library && self.is_borrowed_predicate(id) {
                self.program.store.predicate_mut(id).is_library = true;
            }
        }
        self.loader.forget_calls();
    }
}
