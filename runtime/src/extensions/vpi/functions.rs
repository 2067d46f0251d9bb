//! Evaluable functor terms, such as `[+ ?n 1]` and `[strcat abc def]`.

use plc_frontend::vpi::whole_number;
use plc_ir::{Compound, Term, View};

use crate::core::arithmetic::Number;
use crate::core::error::Result;
use crate::core::terms::is_acyclic;
use crate::core::text::is_number;
use crate::machine::Machine;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Function {
    /// Prolog's function of the same name, folded from the left over more than two arguments.
    Arithmetic,
    Concatenate,
    Length,
    NumberToAtom,
    AtomToNumber,
}

pub(crate) enum Evaluation {
    Value(Term),
    /// It needs this variable first.
    Waiting(Term),
    /// An argument is of the wrong type, so the term is only data.
    Inert,
}

impl Function {
    fn accepts(self, argument: Term) -> bool {
        let is_text = matches!(argument.view(), View::Atom(_) | View::Str(_));
        match self {
            Function::Arithmetic | Function::NumberToAtom => is_number(argument),
            Function::Concatenate => is_text || is_number(argument),
            Function::Length | Function::AtomToNumber => is_text,
        }
    }
}

impl Machine {
    /// The function that the principal functor of `term` names.
    pub(crate) fn vpi_function(&self, term: Term) -> Option<(Function, Compound)> {
        let call = term.as_compound()?;
        let function = match (self.program.atoms.name(call.name()), call.arity()) {
            ("+" | "-" | "*" | "/" | "min" | "max", 2..)
            | ("mod" | "rem" | "div" | "**", 2)
            | ("-" | "abs" | "sqrt" | "exp" | "log" | "sin" | "cos" | "tan" | "atan", 1)
            | ("floor" | "ceiling" | "round" | "truncate", 1) => Function::Arithmetic,
            ("strcat", _) => Function::Concatenate,
            ("strlen", 1) => Function::Length,
            ("numtostr", 1) => Function::NumberToAtom,
            ("strtonum", 1) => Function::AtomToNumber,
            _ => return None,
        };
        Some((function, call))
    }

    pub(crate) fn vpi_evaluate(&mut self, term: Term) -> Result<Evaluation> {
        if !is_acyclic(term) {
            return Ok(Evaluation::Inert);
        }
        self.check_unfolded_size(term)?;
        // A term comes up twice: to have its arguments evaluated, and to be applied to their values.
        let (mut pending, mut values) = (vec![(term, false)], Vec::new());
        while let Some((term, has_arguments)) = pending.pop() {
            let Some((function, call)) = self.vpi_function(term) else {
                values.push(term.deref());
                continue;
            };
            if !has_arguments {
                pending.push((term, true));
                pending.extend(call.args().rev().map(|argument| (argument, false)));
                continue;
            }
            let arguments = values.split_off(values.len() - call.arity());
            if arguments.iter().any(|&argument| !argument.is_var() && !function.accepts(argument)) {
                return Ok(Evaluation::Inert);
            }
            // An unbound argument stands in for the value that waits on it.
            let unbound = arguments.iter().copied().find(|argument| argument.is_var());
            values.push(unbound.map_or_else(|| self.apply_vpi_function(function, call, &arguments), Ok)?);
        }
        Ok(if values[0].is_var() { Evaluation::Waiting(values[0]) } else { Evaluation::Value(values[0]) })
    }

    fn apply_vpi_function(&mut self, function: Function, call: Compound, arguments: &[Term]) -> Result<Term> {
        let mut text = String::new();
        if function != Function::Arithmetic {
            arguments.iter().for_each(|&argument| _ = self.push_atomic(argument, &mut text));
        }
        let number = match (function, arguments) {
            (Function::Concatenate | Function::NumberToAtom, _) => return Ok(self.atom(&text)),
            (Function::Length, _) => return Ok(Term::small(text.chars().count() as i64)),
            (Function::AtomToNumber, _) => self.want_number_text(&text)?,
            (Function::Arithmetic, [first, rest @ ..]) if !rest.is_empty() => {
                rest.iter().fold(*first, |left, &right| self.heap.compound(call.name(), &[left, right]))
            }
            (Function::Arithmetic, _) => self.heap.compound(call.name(), arguments),
        };
        Ok(match self.eval(number)? {
            Number::Float(value) => whole_number(value).map_or_else(|| self.heap.float(value), Term::small),
            exact => exact.to_term(&mut self.heap),
        })
    }
}
