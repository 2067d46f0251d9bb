//! Evaluating an expression: by recursion while it is shallow, on a stack of its own beyond that.

use plc_ir::term::TAG_BITS;
use plc_ir::{Compound, Functor, Tag, Term, View, functor};

use super::Number;
use super::functions::{Function, lookup};
use super::rounding::Direction;
use crate::core::Core;
use crate::core::error::{Exception, Result};
use crate::core::terms::is_acyclic;

/// Recursion counts no operations, and with shared parts each level can double them.
const MAX_RECURSION: u32 = 18;

const ROUND_TOWARD: Functor = functor!("roundtoward", 2);

impl Core {
    #[inline]
    pub(crate) fn eval(&mut self, expression: Term) -> Result<Number> {
        self.deep_operations = 0;
        self.eval_within(expression, if self.flags.rounding.is_none() { MAX_RECURSION } else { 0 })
    }

    /// Evaluates an expression of generated code, where a leaf tagged `Header` stands for the
    /// argument register that it numbers.
    #[inline]
    pub(crate) fn eval_template(&mut self, template: Term) -> Result<Number> {
        self.eval(template)
    }

    /// Dereferences, and fills in the leaves of a template.
    #[inline(always)]
    fn operand(&self, term: Term) -> Term {
        if term.tag() == Tag::Header { self.regs.args[(term.bits() >> TAG_BITS) as usize] } else { term }
            .deref()
    }

    #[inline(always)]
    fn eval_within(&mut self, expression: Term, depth: u32) -> Result<Number> {
        let expression = self.operand(expression);
        match expression.as_small() {
            Some(value) => Ok(Number::Int(value)),
            None => self.eval_node(expression, depth),
        }
    }

    fn eval_node(&mut self, expression: Term, depth: u32) -> Result<Number> {
        let Some(call) = as_call(expression) else { return self.eval_leaf(expression) };
        match lookup(call.functor()) {
            Some(Function::Binary(function)) if depth > 0 => {
                let left = self.eval_within(call.arg(0), depth - 1)?;
                let right = self.eval_within(call.arg(1), depth - 1)?;
                function(self, left, right)
            }
            Some(Function::Unary(function)) if depth > 0 => {
                let operand = self.eval_within(call.arg(0), depth - 1)?;
                function(self, operand)
            }
            Some(Function::Constant(function)) if depth > 0 => Ok(function(self)),
            _ => self.eval_on_stack(expression),
        }
    }

    fn eval_leaf(&mut self, leaf: Term) -> Result<Number> {
        if let Some(number) = Number::of(leaf) {
            return Ok(number);
        }
        let code = match (leaf.view(), leaf.as_cons()) {
            (View::Str(text), _) => {
                only_character(text.as_str()).ok_or_else(|| self.type_error("[]", leaf))?
            }
            (_, Some((head, tail))) => self.eval_singleton(leaf, self.operand(head), self.operand(tail))?,
            _ => return Err(self.instantiation_error()),
        };
        Ok(Number::Int(code))
    }

    fn eval_singleton(&mut self, list: Term, head: Term, tail: Term) -> Result<i64> {
        if self.is_iso() {
            return Err(self.not_evaluable(Functor::LIST));
        }
        if tail != Term::NIL {
            return Err(self.type_error("[]", list));
        }
        let code = head.as_small().filter(|code| (0..=char::MAX as i64).contains(code));
        let code = code.or_else(|| only_character(self.program.atoms.name(head.as_atom()?)));
        code.ok_or_else(|| self.expected("character", head))
    }

    fn not_evaluable(&mut self, functor: Functor) -> Exception {
        let indicator = self.indicator(functor);
        self.type_error("evaluable", indicator)
    }

    /// The general method, which also takes `roundtoward/2` and functions of three arguments.
    #[cold]
    fn eval_on_stack(&mut self, expression: Term) -> Result<Number> {
        enum Work {
            Evaluate(Term),
            Apply(Functor, Function),
            Round(Option<Direction>),
        }
        let mut steps = vec![Work::Evaluate(expression)];
        let mut values = Vec::new();
        let mut direction = self.flags.rounding;
        let mut is_known_finite = false;
        while let Some(step) = steps.pop() {
            match step {
                Work::Round(outer) => direction = outer,
                Work::Apply(functor, function) => {
                    // Only shared parts give an expression more operations than memory has cells.
                    self.deep_operations += 1;
                    if self.deep_operations > self.memory.limit() / size_of::<Term>() {
                        return Err(Exception::Resource("stack"));
                    }
                    let value = self.apply(functor, function, &mut values, direction)?;
                    values.push(value);
                }
                Work::Evaluate(term) => {
                    let term = self.operand(term);
                    let Some(call) = as_call(term) else {
                        values.push(self.eval_leaf(term)?);
                        continue;
                    };
                    if call.functor() == ROUND_TOWARD {
                        steps.extend([Work::Round(direction), Work::Evaluate(call.arg(0))]);
                        direction = Direction::named(self, self.operand(call.arg(1)))?;
                    } else {
                        let function =
                            lookup(call.functor()).ok_or_else(|| self.not_evaluable(call.functor()))?;
                        steps.push(Work::Apply(call.functor(), function));
                        steps.extend(call.args().rev().map(Work::Evaluate));
                    }
                    // Only a term on the heap can be cyclic, and it has no template leaves.
                    if steps.len() > 1024 && !is_known_finite && self.is_on_heap(term) {
                        if !is_acyclic(term) {
                            return Err(self.type_error("expression", term));
                        }
                        is_known_finite = true;
                    }
                    if steps.len() * size_of::<Work>() > self.memory.limit() {
                        return Err(Exception::Resource("stack"));
                    }
                }
            }
        }
        Ok(values.pop().expect("an expression leaves one value"))
    }

    /// Applies a function to the values on top of the stack, which it removes.
    fn apply(
        &mut self,
        functor: Functor,
        function: Function,
        values: &mut Vec<Number>,
        direction: Option<Direction>,
    ) -> Result<Number> {
        let first = values.len() - functor.arity();
        let directed = direction.map(|direction| (direction, values[first..].to_vec()));
        let mut operands = values.drain(first..);
        let mut next = || operands.next().expect("each argument left a value");
        let nearest = match function {
            Function::Constant(function) => function(self),
            Function::Unary(function) => function(self, next())?,
            Function::Binary(function) => function(self, next(), next())?,
            Function::Ternary(function) => function(self, next(), next(), next())?,
        };
        Ok(match (directed, nearest) {
            (Some((direction, operands)), Number::Float(nearest)) => {
                Number::Float(direction.correct(functor, &operands, nearest))
            }
            (_, nearest) => nearest,
        })
    }
}

/// An atom or a structure, but not a list cell.
#[inline(always)]
fn as_call(term: Term) -> Option<Compound> {
    matches!(term.tag(), Tag::Struct | Tag::Atom).then(|| term.as_callable()).flatten()
}

fn only_character(text: &str) -> Option<i64> {
    text.parse::<char>().ok().map(|character| character as i64)
}
