//! What the rules and goals of the parenthesised syntax mean as clauses.
//!
//! The loader uses this on a file, and `library/vpi.pl` on the terms that a program asserts or calls.

mod builtins;
mod functions;
mod load;

use std::ops::ControlFlow;

use plc_ir::layout::MAX_ARGS;
use plc_ir::{Atom, Functor, Term, atom};

pub(crate) use functions::Evaluation;

pub(super) use self::builtins::BUILTINS;
pub(crate) use self::load::PROMPT_SOURCE;
use crate::core::terms::{ListItems, try_for_each_subterm};
use crate::core::text::is_integer;
use crate::machine::Machine;

pub(super) fn set_up(machine: &mut Machine) {
    machine.loader.syntaxes.push(&load::SYNTAX);
}

/// How deeply goals may stand inside `or`, `not` and the like. Terms may nest to any depth.
const MAX_GOAL_DEPTH: usize = 200;

/// The names that goals give a meaning of their own.
const RESERVED: &[&str] = &["or", "not", "cut", "!", "print", "assert", "retract"];

/// Prolog's predicates that take goals, and at which positions.
const GOAL_ARGUMENTS: &[(&str, usize, &[usize])] = &[
    ("findall", 3, &[1]),
    ("bagof", 3, &[1]),
    ("setof", 3, &[1]),
    ("forall", 2, &[0, 1]),
    ("catch", 3, &[0, 2]),
    ("call", 1, &[0]),
    ("once", 1, &[0]),
    ("ignore", 1, &[0]),
    ("time", 1, &[0]),
];

/// A term that is not what its place calls for.
pub(crate) struct Malformed {
    /// The type, for an error term.
    pub expected: &'static str,
    pub explanation: &'static str,
    pub culprit: Term,
}

type Translated<T> = Result<T, Malformed>;

fn malformed<T>(expected: &'static str, explanation: &'static str, culprit: Term) -> Translated<T> {
    Err(Malformed { expected, explanation, culprit: culprit.deref() })
}

/// Translates acyclic terms.
pub(crate) struct Translator<'m> {
    m: &'m mut Machine,
    /// The predicates of the goals so far.
    pub calls: Vec<Functor>,
    depth: usize,
}

impl<'m> Translator<'m> {
    pub(crate) fn new(m: &'m mut Machine) -> Translator<'m> {
        Translator { m, calls: Vec::new(), depth: 0 }
    }

    /// The head and the body of `(head if goal ...)`, `(head)`, or a head alone.
    pub(crate) fn rule(&mut self, rule: Term) -> Translated<(Term, Term)> {
        let (head, tail) = self.split_rule(rule);
        let mut goals = Vec::new();
        let head = self.head(head)?;
        let head = self.hoist_arguments(head, &mut goals);
        match tail.as_cons() {
            Some((word, body)) if self.m.name_of(word) == Some("if") => goals.push(self.conjunction(body)?),
            None if tail.is_nil() => {}
            _ => return malformed("rule", "the head of a rule is followed by `if` and its goals", rule),
        }
        Ok((head, self.join(atom!(","), goals, atom!("true"))))
    }

    /// The head of `rule` as it was written, and the list that follows it.
    pub(crate) fn split_rule(&self, rule: Term) -> (Term, Term) {
        match rule.as_cons() {
            Some((first, tail)) if first.as_atom().is_none() => (first, tail),
            Some((first, tail))
                if tail.as_cons().is_some_and(|next| self.m.name_of(next.0) == Some("if")) =>
            {
                (first, tail)
            }
            _ => (rule, Term::NIL),
        }
    }

    /// A head as a Prolog term, with its arguments as they are.
    pub(crate) fn head(&mut self, head: Term) -> Translated<Term> {
        let (name, arguments) = self.relation(head)?;
        match name.as_atom() {
            Some(name) if !RESERVED.contains(&self.m.program.atoms.name(name)) => {
                Ok(self.m.heap.compound(name, &arguments))
            }
            Some(_) => malformed("head", "this name is built in, and cannot be given rules", head),
            None => malformed("head", "the head of a rule starts with an atom", name),
        }
    }

    /// All of a list of goals.
    pub(crate) fn conjunction(&mut self, goals: Term) -> Translated<Term> {
        let mut items = ListItems::new(goals);
        let translated = items.by_ref().map(|goal| self.goal(goal)).collect::<Translated<Vec<_>>>()?;
        if !items.rest().is_nil() {
            return malformed("list", "a list of goals has no dotted tail", items.rest());
        }
        Ok(self.join(atom!(","), translated, atom!("true")))
    }

    pub(crate) fn goal(&mut self, goal: Term) -> Translated<Term> {
        if self.depth == MAX_GOAL_DEPTH {
            return malformed("goal", "goals are nested too deeply here", goal);
        }
        self.depth += 1;
        let translated = self.nested_goal(goal);
        self.depth -= 1;
        translated
    }

    fn nested_goal(&mut self, goal: Term) -> Translated<Term> {
        let first = goal.as_cons().map(|(first, _)| first);
        if first.is_some_and(|first| first.as_cons().is_some()) {
            return self.conjunction(goal);
        }
        if goal.is_var() || first.is_some_and(Term::is_var) || crate::core::terms::skip_list(goal).1.is_var()
        {
            return Ok(self.m.compound("$vpi_call", &[goal]));
        }
        let (name, mut arguments) = self.relation(goal)?;
        let Some(name) = name.as_atom() else {
            return malformed("goal", "a goal starts with an atom or a variable", goal);
        };
        let functor = Functor::new(name, arguments.len());
        let mut steps = Vec::new();
        let call = match (self.m.program.atoms.name(name), &arguments[..]) {
            ("cut" | "!", []) => atom!("!").into(),
            ("or", _) => {
                let branches =
                    arguments.iter().map(|&branch| self.goal(branch)).collect::<Translated<_>>()?;
                self.join(atom!(";"), branches, atom!("fail"))
            }
            ("and", [_, ..]) if arguments.iter().all(|argument| argument.as_cons().is_some()) => {
                let goals = self.m.heap.list(&arguments);
                self.conjunction(goals)?
            }
            ("not", &[negated]) => {
                let negated = self.goal(negated)?;
                self.m.heap.compound(atom!("\\+"), &[negated])
            }
            ("not", _) => return malformed("goal", "`not` takes exactly one goal", goal),
            // Functions in a rule belong to that rule, so they stay where they are.
            ("assert", _) => self.with_list("$vpi_assert", &arguments),
            ("retract", _) => self.with_list("$vpi_retract", &arguments),
            ("print", _) => {
                let call = self.with_list("$vpi_print", &arguments);
                self.hoist_arguments(call, &mut steps)
            }
            (text, _) => {
                let positions =
                    GOAL_ARGUMENTS.iter().find(|entry| (entry.0, entry.1) == (text, arguments.len()));
                for (position, argument) in arguments.iter_mut().enumerate() {
                    let is_goal = positions.is_some_and(|entry| entry.2.contains(&position));
                    *argument =
                        if is_goal { self.goal(*argument)? } else { self.hoist(*argument, &mut steps) };
                }
                self.calls.push(functor);
                self.m.heap.compound(name, &arguments)
            }
        };
        steps.push(call);
        Ok(self.join(atom!(","), steps, atom!("true")))
    }

    /// The first term and the arguments of `(name argument ...)`, `[name argument ...]` or `name`.
    fn relation(&mut self, term: Term) -> Translated<(Term, Vec<Term>)> {
        let (name, arguments): (Term, Vec<Term>) = match (term.as_cons(), term.as_callable()) {
            (Some((name, arguments)), _) => {
                let mut items = ListItems::new(arguments);
                let arguments = items.by_ref().collect();
                if !items.rest().is_nil() {
                    return malformed(
                        "list",
                        "the arguments of a relation have no dotted tail",
                        items.rest(),
                    );
                }
                (name, arguments)
            }
            (_, Some(callable)) if !term.is_nil() => (callable.name().into(), callable.args().collect()),
            _ => return malformed("callable", "a relation is a list such as `(name argument ...)`", term),
        };
        if arguments.len() > MAX_ARGS {
            return malformed("callable", "this relation has too many arguments", term);
        }
        Ok((name, arguments))
    }

    fn with_list(&mut self, name: &str, items: &[Term]) -> Term {
        let list = self.m.heap.list(items);
        self.m.compound(name, &[list])
    }

    fn join(&mut self, operator: Atom, goals: Vec<Term>, none: Atom) -> Term {
        let joined =
            goals.into_iter().rev().reduce(|rest, goal| self.m.heap.compound(operator, &[goal, rest]));
        joined.unwrap_or(none.into())
    }

    fn hoist_arguments(&mut self, call: Term, steps: &mut Vec<Term>) -> Term {
        let Some(call) = call.as_compound() else { return call };
        let arguments: Vec<Term> = call.args().map(|argument| self.hoist(argument, steps)).collect();
        self.m.heap.compound(call.name(), &arguments)
    }

    /// `term` with each function in it replaced: by its value, or by a variable that `steps` give one.
    fn hoist(&mut self, term: Term, steps: &mut Vec<Term>) -> Term {
        let find =
            |part| self.m.vpi_function(part).map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()));
        if try_for_each_subterm(term, find).is_continue() {
            return term;
        }
        let (mut pending, mut built) = (vec![(term, false)], Vec::new());
        while let Some((part, has_arguments)) = pending.pop() {
            match part.as_compound() {
                Some(compound) if has_arguments => {
                    let arguments = built.split_off(built.len() - compound.arity());
                    built.push(self.m.heap.compound(compound.name(), &arguments));
                }
                Some(_) if self.m.vpi_function(part).is_some() => built.push(self.value_of(part, steps)),
                Some(compound) => {
                    pending.push((part, true));
                    pending.extend(compound.args().rev().map(|argument| (argument, false)));
                }
                None => built.push(part),
            }
        }
        built[0]
    }

    fn value_of(&mut self, function: Term, steps: &mut Vec<Term>) -> Term {
        match self.m.vpi_evaluate(function) {
            Ok(Evaluation::Value(value)) => return value,
            Ok(Evaluation::Inert) => return function,
            // An error is raised when the value is needed.
            Ok(Evaluation::Waiting(_)) | Err(_) => {}
        }
        let value = self.m.heap.var();
        let mut step = self.m.compound("$vpi_value", &[function, value]);
        // Integer arithmetic is spelled out, so that the compiler does it in line.
        let operands =
            [atom!("+"), atom!("-"), atom!("*")].into_iter().find_map(|name| function.args_of::<2>(name));
        if let Some(operands) =
            operands.filter(|pair| pair.iter().all(|&each| each.is_var() || is_integer(each)))
        {
            let tests = operands.into_iter().filter(|operand| operand.is_var());
            let tests = tests.map(|operand| self.m.heap.compound(atom!("integer"), &[operand])).collect();
            let branch = [
                self.join(atom!(","), tests, atom!("true")),
                self.m.heap.compound(atom!("is"), &[value, function]),
            ];
            let branch = self.m.heap.compound(atom!("->"), &branch);
            step = self.m.heap.compound(atom!(";"), &[branch, step]);
        }
        steps.push(step);
        value
    }
}
