//! The primitives of `library/system/contexts.pl`.

use plc_ir::program::PredId;
use plc_ir::{Atom, Functor, Term, atom};

use super::builtins;
use crate::core::Layer;
use crate::core::error::Result;
use crate::machine::Machine;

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

    /// (+Module, +Goal, +Context) Calls the transparent predicate that Goal means in Module, as if from Context.
    lib Reentrant "$enter_transparent" fn enter_transparent(m, module, goal, context) {
        let (module, context) = (m.want_atom(module)?, m.want_atom(context)?);
        m.call_from(module, goal, context).map(|()| true)
    }

    /// (+Module, +Goal, +Context, -How) How is `alike` if Goal means one predicate in both modules, or else `transparent` if it takes a context. Fails otherwise.
    lib Det "$context_need" fn context_need(m, module, goal, context, how) {
        let (module, functor, context) = (m.want_atom(module)?, m.want_callable(goal)?.functor(), m.want_atom(context)?);
        let Some(id) = m.find_predicate(module, functor) else { return Ok(false) };
        if m.find_predicate(context, functor) == Some(id) {
            return Ok(m.unify_atom(how, "alike"));
        }
        Ok(m.program.store.predicate(id).takes_context() && m.unify_atom(how, "transparent"))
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
        m.file_context_copy(original, context, copy);
        Ok(true)
    }
}

fn resolve_goal(m: &mut Machine, module: Term, goal: Term) -> Result<PredId> {
    let (module, functor) = (m.want_atom(module)?, m.want_callable(goal)?.functor());
    Ok(m.resolve(module, functor))
}

fn renamed(m: &mut Machine, goal: Term, name: Atom) -> Term {
    let arguments: smallvec::SmallVec<[Term; 8]> = goal.as_compound().into_iter().flat_map(|goal| goal.args()).collect();
    m.core().heap.compound(name, &arguments)
}
