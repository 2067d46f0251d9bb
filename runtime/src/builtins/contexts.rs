//! The primitives of `library/system/contexts.pl`.
//!
//! A transparent predicate runs as a copy, made for each module that calls it, whose goals name both modules.

use plc_ir::program::PredId;
use plc_ir::{Atom, Functor, Term, atom};
use plc_store::Kind;
use rustc_hash::FxHashMap;

use super::builtins;
use crate::core::Layer;
use crate::core::error::Result;
use crate::core::memory::Holder;
use crate::execution::Resident;
use crate::machine::Machine;

/// By the original and the module that calls it.
#[derive(Default)]
struct Copies(FxHashMap<(PredId, Atom), (PredId, Version)>);

/// The generations of the original and of the copy, which a transaction may take back, and the epoch of names.
type Version = [u64; 3];

impl Holder for Copies {
    fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.0.keys().for_each(|&(_, context)| visit(context));
    }
}

impl Resident for Copies {}

builtins! {
    /// (+Module, +Goal, +Context, -Call) Call runs what Goal means in Module, as if it were called from Context.
    lib Det "$goal_in_context" fn goal_in_context(m, module, goal, context, call) {
        let (name, parts) = (m.want_atom(module)?, m.want_callable(goal)?);
        let id = m.resolve(name, parts.functor());
        let predicate = m.program.store.predicate(id);
        let (home, own_name, marks) = (predicate.module, predicate.functor.name(), predicate.meta_args);
        let takes_context = predicate.takes_context() && predicate.is_defined();
        let mut args: Vec<Term> = parts.args().collect();
        for (_, argument) in args.iter_mut().take(64).enumerate().filter(|(position, _)| marks >> position & 1 == 1) {
            if argument.args_of::<2>(atom!(":")).is_none() {
                *argument = m.heap.compound(atom!(":"), &[context, *argument]);
            }
        }
        let made = if takes_context {
            let goal = m.heap.compound(own_name, &args);
            [atom!("system").into(), m.heap.compound(atom!("$call_transparent"), &[home.into(), goal, context])]
        } else {
            [module, m.heap.compound(parts.name(), &args)]
        };
        let made = m.heap.compound(atom!(":"), &made);
        Ok(m.unify(call, made))
    }

    /// (+Module, +Goal, +Context, -Call) Call runs Goal through the copy for Context. Fails if there is none that is up to date.
    lib Det "$context_copy" fn context_copy(m, module, goal, context, call) {
        let (original, context) = (resolve_goal(m, module, goal)?, m.want_atom(context)?);
        let predicate = m.program.store.predicate(original);
        // Facts mean the same everywhere, and may change often.
        let made = if predicate.kind == Kind::Dynamic && predicate.rule_count() == 0 {
            let head = m.heap.compound(atom!(":"), &[module, goal]);
            m.compound("clause", &[head, atom!("true").into()])
        } else {
            let known = m.resident::<Copies>().0.0.get(&(original, context)).copied();
            let Some((copy, _)) = known.filter(|&(copy, made)| made == version(m, original, copy)) else { return Ok(false) };
            let name = m.program.store.predicate(copy).functor.name();
            renamed(m, goal, name)
        };
        Ok(m.unify(call, made))
    }

    /// (+Module, +Goal, -Clauses) Clauses has Head-Body for each clause of the transparent predicate of Goal.
    lib Det "$transparent_clauses" fn transparent_clauses(m, module, goal, clauses) {
        let id = resolve_goal(m, module, goal)?;
        let found = if m.program.store.predicate(id).takes_context() { m.clause_terms(id) } else { Vec::new() };
        let pairs: Vec<Term> = found.iter().map(|clause| m.heap.compound(atom!("-"), &[clause.head, clause.body])).collect();
        Ok(m.unify_list(clauses, &pairs))
    }

    /// (+Module, +Goal, +Context, +Clauses) The Head-Body pairs of Clauses become the copy for Context of the predicate of Goal.
    lib Det "$renew_context_copy" fn renew_context_copy(m, module, goal, context, clauses) {
        let (original, context) = (resolve_goal(m, module, goal)?, m.want_atom(context)?);
        let name = m.program.atoms.intern(&format!("$copy {} {}", original.0, context.index()));
        let functor = Functor::new(name, m.program.store.predicate(original).functor.arity());
        let copy = m.define_dynamic(atom!("system"), functor)?;
        m.program.store.predicate_mut(copy).is_library = true;
        m.clause_slots(copy).into_iter().for_each(|(slot, _)| m.erase_clause(copy, slot));
        for [head, body] in m.want_list(clauses)?.into_iter().filter_map(|pair| pair.args_of(atom!("-"))) {
            let parts = [renamed(m, head, name), body];
            let clause = m.heap.compound(atom!(":-"), &parts);
            m.add_note(clause)?;
        }
        let made = version(m, original, copy);
        m.resident::<Copies>().0.0.insert((original, context), (copy, made));
        Ok(true)
    }
}

fn resolve_goal(m: &mut Machine, module: Term, goal: Term) -> Result<PredId> {
    let (module, functor) = (m.want_atom(module)?, m.want_callable(goal)?.functor());
    Ok(m.resolve(module, functor))
}

fn version(m: &Machine, original: PredId, copy: PredId) -> Version {
    let store = &m.program.store;
    [store.predicate(original).generation(), store.predicate(copy).generation(), store.epoch()]
}

fn renamed(m: &mut Machine, goal: Term, name: Atom) -> Term {
    let arguments: smallvec::SmallVec<[Term; 8]> = goal.as_compound().into_iter().flat_map(|goal| goal.args()).collect();
    m.core().heap.compound(name, &arguments)
}
