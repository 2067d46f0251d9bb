//! The built-ins that compile to inline code.

use plc_ir::program::Predicate;
use plc_ir::{Atom, Functor, Term, functor};

use super::goals::{AND, Builder, IN_MODULE};
use super::uses::Called;
use super::{Derived, Expr, FlatStep, Goal};
use crate::code::Relation;
use crate::types::Kinds;

const MAX_PHRASE_PARTS: usize = 32;

const QUANTIFIED: Functor = functor!("^", 2);

/// A goal without the `Variable^` at its front, unless what stands behind is not yet known.
fn unquantified(goal: &Expr) -> Option<Expr> {
    match goal.callable()? {
        (QUANTIFIED, parts) => unquantified(&parts[1]),
        (IN_MODULE, parts) => {
            parts[0].as_atom()?;
            Some(Expr::Struct(IN_MODULE, [parts[0].clone(), unquantified(&parts[1])?].into()))
        }
        _ => Some(goal.clone()),
    }
}

impl Builder<'_, '_> {
    fn called(&mut self, goal: &Expr, module: Atom) -> Vec<Goal> {
        let mut goals = Vec::new();
        self.meta_call(goal, &[], module, &mut goals);
        goals
    }

    /// Compiles the built-ins that need no call, or none in the common case.
    pub(crate) fn inline_builtin(
        &mut self,
        predicate: &Predicate,
        args: &[Expr],
        module: Atom,
        out: &mut Vec<Goal>,
    ) -> bool {
        let name = self.flattener.program.atoms().name(predicate.functor.name()).to_owned();
        let built;
        let mut args = args;
        if ["call", "once", "ignore", "not", "forall", "$unquantified"].contains(&name.as_str())
            && !args.is_empty()
        {
            let goal = Expr::apply(predicate.functor.name(), args.to_vec());
            built =
                self.with_data_built(&goal, module, Called::GOAL, out).callable().expect("it is a goal").1;
            args = &built;
        }
        let step = |step: FlatStep| Goal::step(step, args.to_vec());
        let goal = match (name.as_str(), args) {
            ("true" | "otherwise", []) => step(FlatStep::True),
            ("fail" | "false", []) => Goal::fail(),
            ("call", [closure, extra @ ..]) => {
                self.meta_call(closure, extra, module, out);
                return true;
            }
            ("phrase", [body, lists @ ..]) if matches!(lists.len(), 1 | 2) => {
                return self.phrase(body, lists, module, out);
            }
            ("$unwrapped", [goal]) => return self.unwrapped_call(goal, module, out),
            ("$unquantified", [goal]) if let Some(goal) = unquantified(goal) => {
                self.meta_call(&goal, &[], module, out);
                return true;
            }
            ("once", [goal]) => {
                let goals = self.called(goal, module);
                self.cases([(goals, vec![])])
            }
            ("ignore", [goal]) => {
                let goals = self.called(goal, module);
                self.cases([(goals, vec![]), (vec![], vec![])])
            }
            ("not" | "\\+", [goal]) => {
                let goals = self.called(goal, module);
                self.negation(goals)
            }
            ("forall", [condition, action]) => {
                let (mut goals, action) = (self.called(condition, module), self.called(action, module));
                goals.push(self.negation(action));
                self.negation(goals)
            }
            ("=", [_, _]) => step(FlatStep::Unify),
            ("\\=", [_, _]) => {
                let mut goals = vec![step(FlatStep::Unify)];
                self.wake_point(&mut goals);
                self.negation(goals)
            }
            ("is", [_, _]) => step(FlatStep::Evaluate),
            ("functor", [term, name, arity]) => self.functor_3(term, name, arity),
            ("arg", [index, term, argument]) => self.arg_3(index, term, argument),
            ("$get_dict" | "get_dict_ex", [key, dict, value]) => self.entry(&name, args, key, dict, value),
            ("$dict_value", [dict, key, value]) => self.entry(&name, args, key, dict, value),
            ("compare", [order, left, right]) => {
                let derive = Goal::step(
                    FlatStep::Derive(Derived::Order),
                    vec![left.clone(), right.clone(), order.clone()],
                );
                let checked = self.system_call("compare", args.to_vec());
                self.cases([(vec![Goal::is_kind(Kinds::VAR, order)], vec![derive]), (vec![], vec![checked])])
            }
            // No kind tells a dict from the compounds that are callable.
            ("callable", [_]) => {
                out.push(step(FlatStep::Is(Kinds::CALLABLE)));
                self.system_call("callable", args.to_vec())
            }
            (name, [_]) if let Some(kinds) = type_test(name) => step(FlatStep::Is(kinds)),
            (name, [_, _]) if let Some(comparison) = comparison(name) => step(comparison),
            _ => return false,
        };
        out.push(goal);
        if ["=", "is", "functor", "arg", "compare", "$get_dict", "get_dict_ex", "$dict_value"]
            .contains(&name.as_str())
        {
            self.wake_point(out);
        }
        true
    }

    fn functor_3(&mut self, term: &Expr, name: &Expr, arity: &Expr) -> Goal {
        let part = |derived, result: &Expr| {
            Goal::step(FlatStep::Derive(derived), vec![term.clone(), result.clone()])
        };
        let (built, checked) = (self.new_var(u32::MAX), self.new_var(u32::MAX));
        let build =
            Goal::step(FlatStep::Derive(Derived::Skeleton), vec![name.clone(), arity.clone(), built.clone()]);
        let check = self.system_call("functor", vec![checked.clone(), name.clone(), arity.clone()]);
        self.cases([
            (
                vec![Goal::is_kind(Kinds::NONVAR, term)],
                vec![part(Derived::Name, name), part(Derived::Arity, arity)],
            ),
            (vec![build], vec![Goal::unify(term.clone(), built)]),
            (vec![], vec![check, Goal::unify(term.clone(), checked)]),
        ])
    }

    fn arg_3(&mut self, index: &Expr, term: &Expr, argument: &Expr) -> Goal {
        let (found, checked) = (self.new_var(u32::MAX), self.new_var(u32::MAX));
        let with = |result: &Expr| vec![index.clone(), term.clone(), result.clone()];
        let select = Goal::step(FlatStep::Derive(Derived::Argument), with(&found));
        let in_range = vec![Goal::is_kind(Kinds::SMALL, index), Goal::is_kind(Kinds::COMPOUND, term), select];
        let check = self.system_call("$arg", with(&checked));
        let enumerate = self.system_call("arg", with(argument));
        self.cases([
            (in_range, vec![Goal::unify(found, argument.clone())]),
            (vec![Goal::is_kind(Kinds::NONVAR, index)], vec![check, Goal::unify(checked, argument.clone())]),
            (vec![], vec![enumerate]),
        ])
    }

    /// Looks for a key inline, and leaves all that it does not find to the built-in `name`.
    fn entry(&mut self, name: &str, args: &[Expr], key: &Expr, dict: &Expr, value: &Expr) -> Goal {
        let (found, checked) = (self.new_var(u32::MAX), self.new_var(u32::MAX));
        let select =
            Goal::step(FlatStep::Derive(Derived::Entry), vec![key.clone(), dict.clone(), found.clone()]);
        let is_there =
            vec![Goal::is_kind(Kinds::ATOM | Kinds::SMALL, key), Goal::is_kind(Kinds::STRUCT, dict), select];
        let check = self.system_call(name, vec![args[0].clone(), args[1].clone(), checked.clone()]);
        self.cases([
            (is_there, vec![Goal::unify(found, value.clone())]),
            (vec![], vec![check, Goal::unify(checked, value.clone())]),
        ])
    }

    /// `phrase/2,3` of plain non-terminals in a row is a call of each, once the lists are checked.
    fn phrase(&mut self, body: &Expr, lists: &[Expr], module: Atom, out: &mut Vec<Goal>) -> bool {
        let (mut parts, mut rest) = (Vec::new(), body.clone());
        while let Some(args) = rest.args_of(AND).filter(|_| parts.len() < MAX_PHRASE_PARTS) {
            parts.push(args[0].clone());
            rest = args[1].clone();
        }
        parts.push(rest);
        if !parts.iter().all(|part| self.is_non_terminal(part)) {
            return false;
        }
        let ends = [lists[0].clone(), lists.get(1).cloned().unwrap_or(Expr::Const(Term::NIL))];
        out.extend(ends.iter().map(|list| self.system_call("$phrase_list", vec![list.clone()])));
        let [mut before, end] = ends;
        for (index, part) in parts.iter().enumerate() {
            let after = if index + 1 == parts.len() { end.clone() } else { self.new_var(u32::MAX) };
            self.meta_call(part, &[before, after.clone()], module, out);
            before = after;
        }
        true
    }

    fn is_non_terminal(&mut self, body: &Expr) -> bool {
        let mut inner = body.clone();
        while let Some(args) = inner.args_of(IN_MODULE) {
            inner = args[1].clone();
        }
        inner.callable().is_some_and(|(functor, _)| {
            let name = self.flattener.program.atoms().name(functor.name());
            name.starts_with(char::is_alphabetic) && name != "call"
        })
    }
}

pub(super) fn type_test(name: &str) -> Option<Kinds> {
    Some(match name {
        "var" => Kinds::VAR,
        "nonvar" => Kinds::NONVAR,
        "atom" => Kinds::ATOM,
        "number" => Kinds::NUMBER,
        "atomic" => Kinds::ATOMIC,
        "compound" => Kinds::COMPOUND,
        "integer" => Kinds::INTEGER,
        "rational" => Kinds::EXACT,
        "float" => Kinds::FLOAT,
        "string" => Kinds::STRING,
        _ => return None,
    })
}

/// Whether a goal only evaluates its arguments, or unifies one with a number.
pub(super) fn is_arithmetic(name: &str, arity: usize) -> bool {
    arity == 2 && (name == "is" || matches!(comparison(name), Some(FlatStep::Compare(_))))
}

fn comparison(name: &str) -> Option<FlatStep> {
    Relation::ALL.into_iter().find_map(|relation| {
        if name == relation.arithmetic_name() {
            Some(FlatStep::Compare(relation))
        } else {
            (name == relation.order_name()).then_some(FlatStep::Order(relation))
        }
    })
}
