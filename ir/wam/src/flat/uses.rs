//! Which arguments of a goal are called, and which are data.

use std::sync::Arc;

use plc_ir::program::{PredId, goal_context};
use plc_ir::{Atom, Functor, atom, functor};
use rustc_hash::FxHashMap;

use super::closures::{LAMBDA, lambda_parameters, var_counts};
use super::flattener::Flattener;
use super::goals::{AND, IF, IN_MODULE, NOT, OR, SOFT_IF};
use super::{Expr, Var};

/// How a term is called.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Called {
    /// With how many more arguments, if that is always the same.
    pub extra: Option<usize>,
    /// Whether nothing looks at it as a term, so that each mention may be a copy of it.
    pub is_only_called: bool,
}

impl Called {
    pub(crate) const GOAL: Called = Called { extra: Some(0), is_only_called: true };

    fn join(self, other: Called) -> Called {
        Called {
            extra: self.extra.filter(|_| self.extra == other.extra),
            is_only_called: self.is_only_called && other.is_only_called,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct ClosureParam {
    pub position: usize,
    pub called: Called,
}

/// How one clause uses its variables.
struct Uses<'c> {
    predicate: PredId,
    head: &'c [Expr],
    called: FxHashMap<Var, Called>,
    /// How often each occurs in the body other than to be called, or to be passed round the recursion.
    others: FxHashMap<Var, u32>,
}

impl Flattener<'_> {
    /// The arguments that a predicate calls somewhere, and that no clause head looks into.
    pub(crate) fn closure_params(&mut self, id: PredId) -> Arc<[ClosureParam]> {
        if let Some(known) = self.closure_params.get(&id) {
            return known.clone();
        }
        // A recursive call adds nothing to what the other goals show.
        self.closure_params.insert(id, Arc::default());
        let Some(clauses) = self.clauses(id) else { return Arc::default() };
        let predicate = self.program.predicate(id);
        let arity = predicate.functor.arity();
        let (mut called, mut is_plain, mut is_data) =
            (vec![None::<Called>; arity], vec![true; arity], vec![false; arity]);
        for clause in clauses.iter() {
            let mut uses = Uses {
                predicate: id,
                head: &clause.head,
                called: FxHashMap::default(),
                others: var_counts(&clause.body),
            };
            self.find_calls(&clause.body, predicate.module, Called::GOAL, &mut uses);
            let in_head = var_counts(&Expr::Struct(predicate.functor, clause.head.clone()));
            for (position, arg) in clause.head.iter().enumerate() {
                let Expr::Var(var) = arg else {
                    is_plain[position] = false;
                    continue;
                };
                is_plain[position] &= in_head[var] == 1;
                called[position] =
                    called[position].into_iter().chain(uses.called.get(var).copied()).reduce(Called::join);
                is_data[position] |= uses.others.get(var).is_some_and(|count| *count > 0);
            }
        }
        let param = |position: usize| {
            let called = called[position].filter(|_| is_plain[position])?;
            Some(ClosureParam { position, called: Called { is_only_called: !is_data[position], ..called } })
        };
        let params: Arc<[ClosureParam]> = (0..arity).filter_map(param).collect();
        self.closure_params.insert(id, params.clone());
        params
    }

    /// The arguments that a term calls in turn when it is called so, and the module that it calls them in.
    pub(crate) fn called_arguments(
        &mut self,
        term: &Expr,
        module: Atom,
        called: Called,
    ) -> (Vec<Option<Called>>, Atom) {
        let Some((functor, args)) = term.callable() else { return (Vec::new(), module) };
        let mut roles = vec![None; args.len()];
        let with = |extra| Some(Called { extra, ..called });
        let callers =
            [atom!("once"), atom!("ignore"), atom!("not"), atom!("$unwrapped"), atom!("$unquantified")];
        match (functor, called.extra) {
            (IN_MODULE, _) => return (vec![None, Some(called)], args[0].as_atom().unwrap_or(module)),
            (LAMBDA, extra) => {
                roles[1] = with(
                    extra
                        .zip(lambda_parameters(&args[0]))
                        .and_then(|(extra, taken)| extra.checked_sub(taken.len())),
                )
            }
            (_, None) => {}
            (AND | OR | IF | SOFT_IF | NOT, Some(0)) => roles.fill(Some(called)),
            _ if args.is_empty() => {}
            (_, Some(extra)) => {
                let functor = Functor::new(functor.name(), args.len() + extra);
                let (callee, predicate) = self.resolve(module, functor);
                match functor.name() {
                    name if name == atom!("call") => roles[0] = with(Some(functor.arity() - 1)),
                    name if name == atom!("phrase") && predicate.is_library => roles[0] = with(None),
                    name if callers.contains(&name) && functor.arity() == 1 && predicate.is_library => {
                        roles[0] = with(Some(0))
                    }
                    _ if functor == functor!("forall", 2) && predicate.is_library => {
                        roles.fill(with(Some(0)))
                    }
                    _ => {
                        for param in
                            self.closure_params(callee).iter().filter(|param| param.position < args.len())
                        {
                            let is_only_called = called.is_only_called && param.called.is_only_called;
                            roles[param.position] = Some(Called { is_only_called, ..param.called });
                        }
                    }
                }
                return (roles, goal_context(module));
            }
        }
        (roles, module)
    }

    fn find_calls(&mut self, goal: &Expr, module: Atom, called: Called, uses: &mut Uses) {
        let (functor, args) = match goal {
            Expr::Var(var) => {
                uses.called.entry(*var).and_modify(|known| *known = known.join(called)).or_insert(called);
                uses.others.entry(*var).and_modify(|count| *count -= u32::from(called.is_only_called));
                return;
            }
            Expr::Const(_) => return,
            Expr::Struct(functor, args) => (*functor, args),
        };
        if called == Called::GOAL && self.program.resolve(module, functor) == uses.predicate {
            for (arg, own) in args.iter().zip(uses.head) {
                if let Expr::Var(var) = arg
                    && arg == own
                {
                    uses.others.entry(*var).and_modify(|count| *count -= 1);
                }
            }
        }
        let (roles, inner) = self.called_arguments(goal, module, called);
        for (arg, role) in args.iter().zip(roles) {
            role.into_iter().for_each(|role| self.find_calls(arg, inner, role, uses));
        }
    }
}
