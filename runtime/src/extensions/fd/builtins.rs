//! The primitives of `library(clpfd)`.

use super::{constrain, select};
use crate::execution::builtin::builtins;

builtins! {
    /// (+Name, ?Left, ?Right) Posts the comparison Name of two expressions.
    lib Det "$fd_compare" [Constrains] fn compare(m, name, left, right) {
        constrain(m, |solver| solver.compare(name, left, right))
    }

    /// (+Variables, +Domain) Confines each of Variables to Domain.
    lib Det "$fd_domain" [Constrains] fn domain(m, variables, domain) {
        constrain(m, |solver| solver.confine(variables, domain))
    }

    /// (+Formula) Posts a formula over reifiable constraints.
    lib Det "$fd_formula" [Constrains] fn formula(m, formula) {
        constrain(m, |solver| solver.assert(formula))
    }

    /// (+Name, +Parameter, +Variables, +Goal) Posts a global constraint, which is shown as Goal.
    lib Det "$fd_global" [Constrains] fn global(m, name, parameter, variables, goal) {
        constrain(m, |solver| solver.post_global(name, parameter, variables, goal))
    }

    /// (+Tuples, +Rows) Each of Tuples is one of Rows.
    lib Det "$fd_tuples" [Constrains] fn tuples(m, tuples, rows) {
        constrain(m, |solver| solver.post_tables(tuples, rows))
    }

    /// (+Attribute, ?Other) The variable that had Attribute is now Other.
    lib Det "$fd_unified" fn unified(m, attribute, other) {
        constrain(m, |solver| solver.unified(attribute, other))
    }

    /// (+Propagators, +Allowance) Carries on with a propagation that made way for a poll.
    lib Det "$fd_resume" fn resume(m, propagators, allowance) {
        constrain(m, |solver| solver.resume(propagators, allowance))
    }

    /// (+Relation, ?Variable, +Value) Takes one branch of a search.
    lib Det "$fd_branch" [Constrains] fn branch(m, relation, variable, value) {
        constrain(m, |solver| solver.branch(relation, variable, value))
    }

    /// (+Variables, +Strategy, -Choice) Choice is choice(Unknowns, Variable, Min, Max), or [] if all are known.
    lib Det "$fd_select" fn select_variable(m, variables, strategy, choice) {
        let strategy = m.want_atom(strategy)?;
        let found = select(m, variables, strategy);
        let found = found.map_or(plc_ir::Term::NIL, |found| m.heap.compound(plc_ir::atom!("choice"), &found));
        Ok(m.unify(choice, found))
    }

    /// (+Property, ?Variable, ?Value) Value is the inf, sup, size, degree or dom of Variable.
    lib Det "$fd_property" fn property(m, property, variable, value) {
        let property = m.want_atom(property)?;
        let found = m.domain_property(variable, property)?;
        Ok(m.unify(value, found))
    }

    /// (+Variable, -Goals) Goals are the constraints on Variable that have not been described yet.
    lib Det "$fd_describe" fn describe(m, variable, goals) {
        let found = m.residual_constraints(variable);
        Ok(m.unify_list(goals, &found))
    }
}
