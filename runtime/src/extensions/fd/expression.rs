//! From a comparison of expressions to a linear constraint, and a propagator for each other operation.

use dashu_int::IBig;
use plc_ir::{Atom, Functor, Term, atom, functor};

use super::exact::integer;
use super::functions::Operation;
use super::linear::Form;
use super::propagator::Kind;
use super::ranges::{INF, SUP};
use super::variable::Var;
use super::{Narrowed, STEPS_BEFORE_CYCLE_CHECK, Solver, Stop};

const PLUS: Functor = functor!("+", 2);
const MINUS: Functor = functor!("-", 2);
const NEGATE: Functor = functor!("-", 1);
/// `#(X)` and `?(X)` say that `X` is a variable or an integer.
const MARKS: [Functor; 2] = [functor!("#", 1), functor!("?", 1)];

/// Each comparison as `left - right + offset` against zero, and whether its sides change places.
const COMPARISONS: [(Atom, Kind, bool, i64); 6] = [
    (atom!("#="), Kind::Equal, false, 0),
    (atom!("#\\="), Kind::Unequal, false, 0),
    (atom!("#=<"), Kind::AtMost, false, 0),
    (atom!("#<"), Kind::AtMost, false, 1),
    (atom!("#>="), Kind::AtMost, true, 0),
    (atom!("#>"), Kind::AtMost, true, 1),
];

pub(crate) fn is_comparison(name: Atom) -> bool {
    COMPARISONS.iter().any(|comparison| comparison.0 == name)
}

enum Task {
    /// An expression, and its sign.
    Visit(Term, i8),
    Add,
    Apply(Operation, i8),
}

/// The forms of the subexpressions that have been visited, and are yet to be used.
#[derive(Default)]
struct Operands {
    terms: Vec<(Var, IBig)>,
    /// Where the terms of each form start, and its constant.
    forms: Vec<(usize, IBig)>,
}

impl Operands {
    fn push_constant(&mut self, value: IBig, sign: i8) {
        self.forms.push((self.terms.len(), if sign < 0 { -value } else { value }));
    }

    fn push_variable(&mut self, x: Var, sign: i8) {
        self.push_constant(IBig::ZERO, 1);
        self.terms.push((x, sign.into()));
    }

    fn add(&mut self) {
        if let (Some((_, constant)), Some(below)) = (self.forms.pop(), self.forms.last_mut()) {
            below.1 += constant;
        }
    }

    fn pop(&mut self) -> Form {
        let (start, constant) = self.forms.pop().unwrap_or_default();
        Form { terms: self.terms.drain(start..).collect(), constant }
    }

    /// Multiplies the last two forms, if one of them is a constant.
    fn scale(&mut self, sign: i8) -> bool {
        let [.., (start, left), (middle, right)] = &mut self.forms[..] else { return false };
        if *start != *middle && *middle != self.terms.len() {
            return false;
        }
        let factor = if start == middle { &*left } else { &*right } * IBig::from(sign);
        self.terms[*start..].iter_mut().for_each(|term| term.1 *= &factor);
        *left = if start == middle { &*right } else { &*left } * factor;
        self.forms.pop();
        true
    }
}

/// Where an expression stands.
enum Context<'a> {
    /// In a constraint that must hold, and as the value of this variable if there is one.
    Posted(Option<Var>),
    /// In a reified constraint, which is false unless all these turn out to be 1.
    Reified(&'a mut Vec<Var>),
}

impl Solver<'_> {
    /// Posts a comparison that must hold.
    pub(crate) fn compare(&mut self, name: Term, left: Term, right: Term) -> Narrowed {
        self.reify_comparison(name.as_atom().ok_or(Stop)?, [left, right], None)
    }

    pub(super) fn reify_comparison(&mut self, name: Atom, sides: [Term; 2], truth: Option<Var>) -> Narrowed {
        let &(_, kind, is_reversed, offset) = COMPARISONS.iter().find(|entry| entry.0 == name).ok_or(Stop)?;
        let [left, right] = if is_reversed { [sides[1], sides[0]] } else { sides };
        let truth = truth.filter(|truth| truth.value() != Some(1));
        if truth.is_none() && (self.shortcut(kind, left, right)? || self.shortcut(kind, right, left)?) {
            return Ok(());
        }
        let mut conditions = Vec::new();
        let context = if truth.is_some() { Context::Reified(&mut conditions) } else { Context::Posted(None) };
        let mut form = self.subtract(left, right, context)?;
        form.constant += IBig::from(offset);
        if conditions.is_empty() {
            return self.post_linear(kind, form, truth);
        }
        let holds = self.auxiliary((0, 1));
        self.post_linear(kind, form, Some(holds))?;
        let all: Vec<_> = conditions.into_iter().chain([holds]).map(|condition| (condition, -1)).collect();
        self.post_linear(Kind::AtMost, Form::of(&all, all.len() as i64), truth)
    }

    /// Posts `X #= f(..)` and `N #\= abs(..)` with no variable for the value of the operation.
    fn shortcut(&mut self, kind: Kind, simple: Term, other: Term) -> Narrowed<bool> {
        if kind == Kind::Equal && simple.is_var() {
            let result = self.variable(simple)?;
            let form = self.subtract(simple, other, Context::Posted(Some(result)))?;
            return self.post_linear(kind, form, None).map(|()| true);
        }
        if let (Kind::Unequal, Some(distance @ 0..), Some([inner])) =
            (kind, simple.as_small(), other.args_of(atom!("abs")))
        {
            let above = self.subtract(inner, simple, Context::Posted(None))?;
            let below = Form { constant: &above.constant + IBig::from(2 * distance), ..above.clone() };
            self.post_linear(kind, above, None)?;
            return self.post_linear(kind, below, None).map(|()| true);
        }
        Ok(false)
    }

    fn subtract(&mut self, left: Term, right: Term, mut context: Context) -> Narrowed<Form> {
        let mut tasks = Vec::with_capacity(8);
        tasks.extend([Task::Add, Task::Visit(right, -1), Task::Visit(left, 1)]);
        let (mut operands, mut steps) = (Operands::default(), 0);
        while let Some(task) = tasks.pop() {
            steps += 1;
            if steps == STEPS_BEFORE_CYCLE_CHECK {
                self.want_walkable(left)?;
                self.want_walkable(right)?;
            }
            match task {
                Task::Visit(term, sign) => self.visit(term.deref(), sign, &mut tasks, &mut operands)?,
                Task::Add => operands.add(),
                Task::Apply(Operation::Times, sign) if operands.scale(sign) => {}
                Task::Apply(operation, sign) => {
                    let is_outermost = tasks.len() == 1 && sign < 0;
                    self.apply(operation, sign, &mut operands, &mut context, is_outermost)?;
                }
            }
        }
        let constant = operands.forms.pop().unwrap_or_default().1;
        Ok(Form { terms: operands.terms, constant })
    }

    fn visit(&mut self, term: Term, sign: i8, tasks: &mut Vec<Task>, operands: &mut Operands) -> Narrowed {
        if let Some(value) = integer(term) {
            operands.push_constant(value, sign);
            return Ok(());
        }
        let compound = term.as_compound();
        let argument = |index| compound.map_or(term, |compound| compound.arg(index));
        match compound.map(|compound| compound.functor()) {
            None if term.is_var() => operands.push_variable(self.variable(term)?, sign),
            Some(mark) if MARKS.contains(&mark) => operands.push_variable(self.variable(argument(0))?, sign),
            Some(PLUS) => {
                tasks.extend([Task::Add, Task::Visit(argument(1), sign), Task::Visit(argument(0), sign)])
            }
            Some(MINUS) => {
                tasks.extend([Task::Add, Task::Visit(argument(1), -sign), Task::Visit(argument(0), sign)]);
            }
            Some(NEGATE) => tasks.push(Task::Visit(argument(0), -sign)),
            functor => {
                let Some(operation) = functor.and_then(Operation::named) else {
                    return Err(self.raise(|m| m.domain_error("clpfd_expression", term)));
                };
                tasks.push(Task::Apply(operation, sign));
                tasks.extend((0..operation.arity()).rev().map(|index| Task::Visit(argument(index), 1)));
            }
        }
        Ok(())
    }

    fn apply(
        &mut self,
        operation: Operation,
        sign: i8,
        operands: &mut Operands,
        context: &mut Context,
        is_outermost: bool,
    ) -> Narrowed {
        let right = operands.pop();
        let left = (operation.arity() == 2).then(|| operands.pop());
        let first = left.as_ref().unwrap_or(&right);
        if first.terms.is_empty()
            && right.terms.is_empty()
            && let Some(value) = self.evaluate(operation, &first.constant, &right.constant)?
        {
            operands.push_constant(value, sign);
            return Ok(());
        }
        let y = self.name(right)?;
        let x = left.map_or(Ok(y), |left| self.name(left))?;
        let defined = match context {
            Context::Reified(conditions) if !operation.is_always_defined(x, y) => {
                let defined = self.auxiliary((0, 1));
                conditions.push(defined);
                defined
            }
            _ => self.constant(1),
        };
        let z = match context {
            Context::Posted(Some(result)) if is_outermost => *result,
            _ => self.auxiliary((INF, SUP)),
        };
        self.post_function(operation, [defined, z, x, y]);
        operands.push_variable(z, sign);
        Ok(())
    }

    /// A variable that has the value of a form.
    fn name(&mut self, mut form: Form) -> Narrowed<Var> {
        form.simplify();
        match &form.terms[..] {
            [] => {
                let value = self.m.heap.big(&form.constant);
                self.variable(value)
            }
            [(x, a)] if a.is_one() && form.constant.is_zero() => Ok(*x),
            _ => {
                let result = self.auxiliary((INF, SUP));
                form.terms.push((result, IBig::NEG_ONE));
                self.post_linear(Kind::Equal, form, None).map(|()| result)
            }
        }
    }
}
