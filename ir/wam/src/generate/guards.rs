//! Type tests, comparisons, arithmetic, and the inline forms of `functor/3`, `arg/3` and `compare/3`.

use std::sync::Arc;

use plc_ir::program::PredId;
use plc_ir::{Term, atom};

use super::path::{Path, Resolved};
use super::{Flow, Generator};
use crate::code::{Arith, Exit, Op, Operand, Operator, Relation, Test};
use crate::flat::{Derived, Expr};
use crate::types::{Kinds, Type};

/// A constant expression with more nodes is left to the runtime.
const MAX_CONSTANT_EXPRESSION: usize = 64;

impl Generator<'_, '_> {
    /// Goes on only if the test holds.
    pub(super) fn require(&mut self, path: &mut Path, test: Test) {
        let no = self.failure(path);
        self.continue_after(path, |yes| Exit::Branch { test, yes, no });
    }

    pub(super) fn decided(&mut self, path: &mut Path, holds: bool) -> Flow {
        if holds { Some(()) } else { self.fail(path) }
    }

    /// Either way there are none afterwards: the goal that follows this test runs them.
    pub(super) fn test_woken(&mut self, path: &mut Path) -> Flow {
        if !std::mem::take(&mut path.has_bound) {
            return self.fail(path);
        }
        self.require(path, Test::HasWoken);
        Some(())
    }

    /// A sheltered procedure is entered only while there are no attributes.
    pub(super) fn test_plain(&mut self, path: &mut Path) -> Flow {
        let is_exposed = self.analysis.flat.procs[self.analysis.versions[self.id.0].proc.0].wakes_goals;
        if is_exposed || path.has_called || path.may_be_resumed {
            self.require(path, Test::IsPlain);
        }
        Some(())
    }

    /// Only current code is entered, so this is in doubt only once other code has had a turn.
    pub(super) fn test_current(&mut self, path: &mut Path, predicate: PredId) -> Flow {
        if path.has_called || path.may_be_resumed {
            self.require(path, Test::IsCurrent(predicate));
        }
        Some(())
    }

    pub(super) fn test_kind(&mut self, path: &mut Path, term: &Expr, kinds: Kinds) -> Flow {
        let possible = path.kinds_now(term);
        if possible.within(kinds) || !possible.meets(kinds) {
            return self.decided(path, possible.meets(kinds));
        }
        let var = self.held_var(path, term);
        let value = self.dereferenced(path, var);
        let learn = |path: &mut Path, kinds: Kinds| match kinds {
            Kinds::VAR => path.unbound.push(var),
            _ if kinds.meets(Kinds::VAR) => {}
            _ => path.narrow_dereferenced(var, Type::of_kinds(kinds)),
        };
        let no = self.failure_knowing(path, |path| learn(path, possible - kinds));
        self.continue_after(path, |yes| Exit::Branch {
            test: Test::Kind { value, kinds, possible },
            yes,
            no,
        });
        learn(path, possible & kinds);
        Some(())
    }

    pub(super) fn test_order(
        &mut self,
        path: &mut Path,
        relation: Relation,
        left: &Expr,
        right: &Expr,
    ) -> Flow {
        if path.is_same(left, right) {
            return self.decided(path, relation.holds(std::cmp::Ordering::Equal));
        }
        let (test, expected) = match relation {
            Relation::Equal | Relation::Unequal => {
                let (left_kinds, right_kinds) = (path.kinds_now(left), path.kinds_now(right));
                let are_constants = path.immediate(left).and(path.immediate(right)).is_some();
                if !left_kinds.meets(right_kinds)
                    || are_constants
                    || path.fresh(left).or(path.fresh(right)).is_some()
                {
                    return self.decided(path, relation == Relation::Unequal);
                }
                let (a, b) = (self.dereferenced_operand(path, left), self.dereferenced_operand(path, right));
                let is_word = (left_kinds & right_kinds).within(Kinds::IMMEDIATE | Kinds::VAR);
                (
                    if is_word { Test::SameWord(a, b) } else { Test::Identical(a, b) },
                    relation == Relation::Equal,
                )
            }
            _ => {
                let order = self.order_of(path, left, right);
                let is_about_less = matches!(relation, Relation::Less | Relation::AtLeast);
                let name = if is_about_less { atom!("<") } else { atom!(">") };
                let test = Test::SameWord(self.operand(path, &order), Operand::Const(Term::atom(name)));
                (test, matches!(relation, Relation::Less | Relation::Greater))
            }
        };
        let failure = self.failure(path);
        self.continue_after(path, |next| {
            let (yes, no) = if expected { (next, failure) } else { (failure, next) };
            Exit::Branch { test, yes, no }
        });
        if relation == Relation::Equal {
            path.narrow(left, path.type_of(right));
            path.narrow(right, path.type_of(left));
        }
        Some(())
    }

    fn order_of(&mut self, path: &mut Path, left: &Expr, right: &Expr) -> Expr {
        let (left, right) = (self.dereferenced_operand(path, left), self.dereferenced_operand(path, right));
        let to = self.new_value();
        self.emit(path, Op::OrderOf { to, left, right });
        self.temporary(path, to, exact(Kinds::NAME))
    }

    fn arith(&mut self, path: &mut Path, expr: &Expr) -> Arith {
        let is_small =
            |term: &Expr| !matches!(term, Expr::Const(_)) || !term.is_larger_than(MAX_CONSTANT_EXPRESSION);
        if let Some((functor, args)) = expr.functor().filter(|_| is_small(expr)).and_then(|_| expr.callable())
            && let Some(operator) = Operator::of(functor)
        {
            let args: Vec<Arith> = args.iter().map(|arg| self.arith(path, arg)).collect();
            if stays_small(path, operator, &args) {
                return Arith::Apply { functor, operator: Some(operator), args, kinds: Kinds::SMALL };
            }
            return Arith::apply(functor, Some(operator), args);
        }
        match expr {
            Expr::Struct(functor, args) if *functor != plc_ir::Functor::LIST => {
                Arith::apply(*functor, None, args.iter().map(|arg| self.arith(path, arg)).collect())
            }
            _ if let Some(float) = expr.as_atom().and_then(Term::named_float) => Arith::constant(float),
            _ => Arith::Leaf(self.dereferenced_operand(path, expr), path.type_of(expr).kinds),
        }
    }

    /// An expression that has been evaluated is ground.
    fn after_evaluation(&mut self, path: &mut Path, expr: &Expr) {
        expr.for_each_var(&mut |var| path.narrow(&Expr::Var(var), Type::GROUND));
        if let Expr::Var(_) = expr
            && let Resolved::Held(var) = path.resolve(expr)
            && path.immediate(expr).is_none()
        {
            path.narrow_dereferenced(var, Type::GROUND);
        } else if let Expr::Struct(functor, args) = expr
            && *functor != plc_ir::Functor::LIST
        {
            args.iter().for_each(|arg| self.after_evaluation(path, arg));
        }
    }

    pub(super) fn evaluate(&mut self, path: &mut Path, result: &Expr, expr: &Expr) -> Flow {
        let value = match self.arith(path, expr) {
            Arith::Leaf(Operand::Const(term), kinds) if kinds.within(Kinds::NUMBER) => Expr::Const(term),
            Arith::Leaf(_, kinds) if kinds.within(Kinds::NUMBER) => expr.clone(),
            expression => {
                let (to, kinds) = (self.new_value(), expression.kinds());
                self.emit(path, Op::Evaluate { to, expression, place: self.place });
                self.after_evaluation(path, expr);
                self.temporary(path, to, exact(kinds))
            }
        };
        self.unify(path, result, &value)
    }

    pub(super) fn compare(&mut self, path: &mut Path, relation: Relation, left: &Expr, right: &Expr) -> Flow {
        let (a, b) = (self.arith(path, left), self.arith(path, right));
        if let Some(holds) = known_comparison(path, relation, &a, &b) {
            return self.decided(path, holds);
        }
        self.after_evaluation(path, left);
        self.after_evaluation(path, right);
        let is_repeatable = a.is_repeatable() && b.is_repeatable();
        // A NaN makes a comparison and its opposite both false.
        let is_total = is_repeatable && !(a.kinds() | b.kinds()).meets(Kinds::FLOAT);
        let fact = |relation| Arc::new((relation, a.clone(), b.clone()));
        let no = self.failure_knowing(path, |path| {
            path.comparisons.extend(is_total.then(|| fact(relation.negated())))
        });
        path.comparisons.extend(is_total.then(|| fact(relation)));
        self.continue_after(path, |yes| Exit::Branch {
            test: Test::Compare { relation, left: a, right: b },
            yes,
            no,
        });
        Some(())
    }

    pub(super) fn derive(&mut self, path: &mut Path, derived: Derived, args: &[Expr]) -> Flow {
        let (result, inputs) = args.split_last().expect("it has a result");
        let value = match (derived, path.shape(&inputs[0])) {
            (Derived::Name, Some(shape)) => {
                shape.functor().map_or(shape, |functor| Expr::atom(functor.name()))
            }
            (Derived::Arity, Some(shape)) => {
                Expr::Const(Term::small(shape.functor().map_or(0, |f| f.arity() as i64)))
            }
            (Derived::Name | Derived::Arity, None) => {
                let var = self.held_var(path, &inputs[0]);
                let (term, to) = (self.dereferenced(path, var), self.new_value());
                let own = path.held(var).ty.kinds;
                let (op, kinds) = match derived {
                    Derived::Name => (Op::NameOf { to, term }, (own & Kinds::ATOMIC) | Kinds::ATOM),
                    _ => (Op::ArityOf { to, term }, Kinds::SMALL),
                };
                self.emit(path, op);
                self.temporary(path, to, exact(kinds))
            }
            (Derived::Argument | Derived::Entry, _) => {
                let index = self.dereferenced_operand(path, &inputs[0]);
                let var = self.held_var(path, &inputs[1]);
                let (term, to) = (self.dereferenced(path, var), self.new_value());
                let test = match derived {
                    Derived::Entry => Test::Entry { to, key: index, term },
                    _ => Test::Argument { to, index, term },
                };
                self.require(path, test);
                let ty = if path.type_of(&inputs[1]).ground { Type::GROUND } else { Type::ANY };
                self.temporary(path, to, ty)
            }
            (Derived::Skeleton, _) => {
                let (name, arity) = (
                    self.dereferenced_operand(path, &inputs[0]),
                    self.dereferenced_operand(path, &inputs[1]),
                );
                let to = self.new_value();
                self.require(path, Test::Skeleton { to, name, arity });
                path.narrow(&inputs[0], Type::of_kinds(Kinds::ATOM));
                path.narrow(&inputs[1], Type::of_kinds(Kinds::SMALL));
                self.temporary(path, to, exact(Kinds::STRUCT))
            }
            (Derived::Order, _) => self.order_of(path, &inputs[0], &inputs[1]),
        };
        self.unify(path, result, &value)
    }
}

fn exact(kinds: Kinds) -> Type {
    Type::of_kinds(kinds).with_dereferenced(true)
}

/// Whether this is a step from a small integer that an earlier comparison keeps from overflowing,
/// as in `N > 0, M is N - 1`.
fn stays_small(path: &Path, operator: Operator, args: &[Arith]) -> bool {
    let (from, step) = match (operator, args) {
        (Operator::Add, [from, step]) => (from, step.as_small()),
        (Operator::Subtract, [from, step]) => (from, step.as_small().map(|step| -step)),
        _ => return false,
    };
    let Some(step) = step.filter(|_| from.kinds() == Kinds::SMALL) else { return false };
    let (strictly, loosely) =
        if step < 0 { (Relation::Greater, Relation::AtLeast) } else { (Relation::Less, Relation::AtMost) };
    comparisons_of(path, from).any(|(relation, bound)| match bound.as_small() {
        Some(bound) => {
            (relation == strictly || relation == loosely) && Term::try_small(bound + step).is_some()
        }
        None => relation == strictly && step.abs() == 1 && bound.kinds() == Kinds::SMALL,
    })
}

/// What the latest comparisons say of `subject`: a relation, and its other side.
fn comparisons_of<'p>(path: &'p Path, subject: &'p Arith) -> impl Iterator<Item = (Relation, &'p Arith)> {
    path.comparisons.iter().rev().take(4).filter_map(move |fact| match &**fact {
        (known, left, right) if left == subject => Some((*known, right)),
        (known, left, right) if right == subject => Some((known.mirrored(), left)),
        _ => None,
    })
}

fn known_comparison(path: &Path, relation: Relation, left: &Arith, right: &Arith) -> Option<bool> {
    if let Some((left, right)) = left.as_small().zip(right.as_small()) {
        return Some(relation.holds(left.cmp(&right)));
    }
    comparisons_of(path, left).filter(|(_, other)| *other == right).find_map(|(known, _)| {
        if known.excludes(relation) {
            Some(false)
        } else {
            known.excludes(relation.negated()).then_some(true)
        }
    })
}
