//! Lays a term out as tokens, with the brackets and spaces that reading it back needs.

use std::fmt::Write;

use plc_ir::dict::{self, Dict};
use plc_ir::{Atom, AtomTable, Compound, Functor, Term, View, atom, functor};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::atomic::{escape_wide_characters, has_wide_character, write_unescaped};
use super::cycles::{CycleWatch, cycle_entries};
use super::{WriteOptions, format_float, needs_quotes, write_quoted};
use crate::ops::{ARGUMENT_PRIORITY, Fixity, MAX_PRIORITY, Op, OpTable, OpType};
use crate::syntax;

/// The priority of `=` and the other comparisons.
const COMPARISON_PRIORITY: u16 = 700;

/// Where a subterm stands.
#[derive(Clone, Copy)]
struct Place {
    priority: u16,
    is_operand: bool,
    /// The priority of the operator that follows, if this is its left operand, and otherwise zero.
    followed_by: u16,
    depth: usize,
}

impl Place {
    fn inside(self, priority: u16) -> Place {
        Place { priority, is_operand: false, followed_by: 0, depth: self.depth + 1 }
    }

    fn right_of(self, op: Op) -> Place {
        Place { is_operand: true, ..self.inside(op.right_priority()) }
    }

    fn left_of(self, op: Op) -> Place {
        Place { is_operand: true, followed_by: op.priority, ..self.inside(op.left_priority()) }
    }
}

enum Task {
    Term(Term, Place),
    /// The arguments from this index on, and the closing bracket.
    Arguments(Compound, usize, Place),
    /// What follows an element of a list.
    Tail(Term, Place),
    /// The entries from this index on, and the closing brace.
    Entries(Dict, usize, Place),
    Infix(Atom, u16),
    Postfix(Atom),
    Text(&'static str),
}

/// The term turned out to be cyclic.
pub(super) struct Cyclic;

pub(super) struct Writer<'a> {
    out: &'a mut String,
    /// Where this term starts in `out`.
    start: usize,
    atoms: &'a AtomTable,
    ops: &'a OpTable,
    options: &'a WriteOptions,
    tasks: SmallVec<[Task; 16]>,
    names: FxHashMap<Term, &'a str>,
    cycle_numbers: FxHashMap<Term, usize>,
    nodes: usize,
    /// The prefix operator that was the last token, and the index of the task that follows its operand.
    after_prefix: Option<(Atom, usize)>,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(
        out: &'a mut String,
        atoms: &'a AtomTable,
        ops: &'a OpTable,
        options: &'a WriteOptions,
    ) -> Self {
        // In reverse, so that the first name of a variable wins.
        let names = options.variable_names.iter().rev().map(|&(term, name)| (term.deref(), atoms.name(name)));
        Writer {
            start: out.len(),
            out,
            atoms,
            ops,
            options,
            tasks: SmallVec::new(),
            names: names.collect(),
            cycle_numbers: FxHashMap::default(),
            nodes: 0,
            after_prefix: None,
        }
    }

    pub(crate) fn write(mut self, term: Term) -> Result<(), Cyclic> {
        let WriteOptions { priority, is_operand, .. } = *self.options;
        let place = Place { priority, is_operand, followed_by: 0, depth: 1 };
        self.term(term.deref(), place);
        if self.tasks.is_empty() {
            return Ok(());
        }
        let mut watch = CycleWatch::new();
        while let Some(task) = self.tasks.pop() {
            if let Task::Term(term, place) | Task::Tail(term, place) = task
                && self.options.max_depth == 0
                && term.as_compound().is_some()
                && watch.sees_cycle(term.deref(), place.depth - 1)
            {
                return Err(Cyclic);
            }
            self.perform(task);
        }
        Ok(())
    }

    pub(crate) fn write_cyclic(mut self, term: Term) {
        let entries = cycle_entries(term);
        self.cycle_numbers = entries.iter().copied().zip(1..).collect();
        let place = Place { priority: ARGUMENT_PRIORITY, is_operand: false, followed_by: 0, depth: 1 };
        self.out.push_str("@(");
        self.term(term.deref(), place);
        self.finish();
        for (entry, number) in entries.into_iter().zip(1..) {
            let _ = write!(self.out, "{}S_{number}=", if number == 1 { ",[" } else { "," });
            let compound = entry.as_compound().expect("only compound terms form cycles");
            self.compound(compound, place.inside(COMPARISON_PRIORITY - 1));
            self.finish();
        }
        self.out.push_str("])");
    }

    fn finish(&mut self) {
        while let Some(task) = self.tasks.pop() {
            self.perform(task);
        }
    }

    #[inline]
    fn perform(&mut self, task: Task) {
        match task {
            Task::Term(term, place) => self.term(term.deref(), place),
            Task::Arguments(compound, index, place) => self.arguments(compound, index, place),
            Task::Tail(tail, place) => self.tail(tail.deref(), place),
            Task::Entries(dict, index, place) => self.entries(dict, index, place),
            Task::Infix(name, priority) => self.infix(name, priority),
            Task::Postfix(name) => drop(self.atom(name)),
            Task::Text(text) => self.out.push_str(text),
        }
    }

    /// Writes what must come before a token that starts with `first`. Says whether that was a space.
    fn separate(&mut self, first: char) -> bool {
        let own = self.out[self.start..].chars().next_back();
        let Some(last) = own.or(self.options.after) else { return false };
        let needs_space = match self.after_prefix.take() {
            Some((name, closing)) if name == atom!("-") && first.is_ascii_digit() => {
                if self.options.iso {
                    self.tasks[closing] = Task::Text(")");
                    self.out.push_str(" (");
                    return true;
                }
                true
            }
            Some(_) if first == '(' || first == '{' && !self.options.iso => true,
            _ if own.is_none() && matches!(first, '(' | '{') => {
                !last.is_whitespace() && !"([{,|)]}".contains(last)
            }
            _ if own.is_none() && matches!(first, '"' | '`') => last == first,
            _ if syntax::is_alphanumeric(first) => syntax::is_alphanumeric(last),
            _ if first == '\'' => last == first || last.is_ascii_digit(),
            _ => syntax::is_symbol(first) && syntax::is_symbol(last),
        };
        if needs_space {
            self.out.push(' ');
        }
        needs_space
    }

    fn token(&mut self, text: &str) -> bool {
        let is_spaced = text.chars().next().is_some_and(|first| self.separate(first));
        self.out.push_str(text);
        is_spaced
    }

    fn quoted_token(&mut self, text: &str, quote: char) -> bool {
        let is_spaced = self.separate(quote);
        let start = self.out.len();
        if self.options.character_escapes {
            write_quoted(self.out, text, quote, self.options.iso);
        } else {
            write_unescaped(self.out, text, quote);
        }
        if self.options.widest_encoded != char::MAX {
            escape_wide_characters(self.out, start, self.options);
        }
        is_spaced
    }

    fn atom(&mut self, atom: Atom) -> bool {
        let name = self.atoms.name(atom);
        if self.options.quoted && (needs_quotes(name) || has_wide_character(name, self.options)) {
            self.quoted_token(name, '\'')
        } else {
            self.token(name)
        }
    }

    fn start_number(&mut self, is_negative: bool) {
        self.separate(if is_negative { '-' } else { '0' });
    }

    fn comma(&mut self) {
        self.after_prefix = None;
        self.out.push_str(if self.options.space_arguments { ", " } else { "," });
    }

    fn open(&mut self, opening: &str, closing: &'static str) {
        self.token(opening);
        self.tasks.push(Task::Text(closing));
    }

    fn is_too_deep(&self, depth: usize) -> bool {
        self.options.max_depth != 0 && (depth > self.options.max_depth || self.nodes > self.options.max_nodes)
    }

    fn is_named(&self, term: Term) -> bool {
        self.names.contains_key(&term) || self.cycle_numbers.contains_key(&term)
    }

    fn term(&mut self, term: Term, place: Place) {
        self.nodes += 1;
        if self.out.len() > self.options.max_bytes {
            plc_ir::heap::full();
        }
        if self.is_too_deep(place.depth) {
            self.token("...");
        } else if let Some(name) = self.names.get(&term).copied() {
            self.token(name);
        } else if let Some(number) = self.cycle_numbers.get(&term) {
            self.token(&format!("S_{number}"));
        } else {
            self.value(term, place);
        }
        // An empty atom writes no token, so an operator before it has no operand to keep apart.
        if self.after_prefix.is_some_and(|(_, closing)| closing + 1 == self.tasks.len()) {
            self.after_prefix = None;
        }
    }

    fn value(&mut self, term: Term, place: Place) {
        match term.view() {
            View::Var(variable) => {
                let distance = (variable.cell() as usize).wrapping_sub(self.options.variable_base);
                self.token("_");
                push_digits(self.out, (distance / size_of::<Term>()) as u64);
            }
            View::Int(value) => {
                self.start_number(value < 0);
                self.out.extend((value < 0).then_some('-'));
                push_digits(self.out, value.unsigned_abs());
            }
            View::Big(big) => drop(self.token(&big.to_decimal())),
            View::Rational(ratio) => {
                let (numerator, denominator) = ratio.to_fraction();
                let numerator = plc_ir::natural::decimal(numerator < 0.into(), numerator.as_sign_words().1);
                let denominator = plc_ir::natural::decimal(false, denominator.as_words());
                let mark = if self.options.natural_rationals && !self.options.ignore_ops { '/' } else { 'r' };
                self.token(&format!("{numerator}{mark}{denominator}"));
            }
            View::Float(value) => {
                self.start_number(value.is_sign_negative() && !value.is_nan());
                format_float(self.out, value);
            }
            View::Str(text) if self.options.quoted => {
                self.quoted_token(text.as_str(), self.options.string_quote);
            }
            View::Str(text) => drop(self.token(text.as_str())),
            View::Atom(atom) => {
                if place.is_operand && self.ops.roles(atom).is_operator() {
                    self.open("(", ")");
                }
                self.atom(atom);
            }
            View::Compound(compound) => self.compound(compound, place),
        }
    }

    fn compound(&mut self, compound: Compound, place: Place) {
        let WriteOptions { ignore_ops, iso, numbervars, .. } = *self.options;
        let functor = compound.functor();
        if functor == Functor::LIST && self.options.dot_lists {
            self.token(".(");
            self.arguments(compound, 0, place.inside(ARGUMENT_PRIORITY));
        } else if functor == Functor::LIST && !(ignore_ops && iso) {
            self.token("[");
            self.element(compound.arg(0), compound.arg(1), place);
        } else if functor == functor!("{}", 1) && self.options.brace_terms.unwrap_or(!ignore_ops) {
            self.open("{", "}");
            self.tasks.push(Task::Term(compound.arg(0), place.inside(MAX_PRIORITY)));
        } else if functor == functor!("$VAR", 1) && numbervars && self.numbered_variable(compound.arg(0)) {
        } else if let Some(dict) = Dict::from_compound(compound).filter(|dict| dict.has_keys() && !iso) {
            self.tasks.push(Task::Entries(dict, 0, place.inside(ARGUMENT_PRIORITY)));
            match dict.tag().deref() {
                tag if tag.as_compound().is_some() => self.tasks.push(Task::Term(tag, place.inside(0))),
                tag => self.term(tag, Place { is_operand: false, ..place }),
            }
        } else if let Some(op) = self.operator_of(functor) {
            self.operation(compound, op, place);
        } else {
            self.atom(compound.name());
            self.after_prefix = None;
            self.out.push('(');
            self.arguments(compound, 0, place.inside(ARGUMENT_PRIORITY));
        }
    }

    /// Writes the name that `'$VAR'(argument)` stands for, if it stands for one.
    fn numbered_variable(&mut self, argument: Term) -> bool {
        match argument.view() {
            View::Int(number @ 0..) => {
                self.token(char::from(b'A' + (number % 26) as u8).encode_utf8(&mut [0; 4]));
                if number >= 26 {
                    push_digits(self.out, number as u64 / 26);
                }
                true
            }
            View::Big(big)
                if let number = big.to_integer()
                    && number > 0.into() =>
            {
                self.token(&format!("{}{}", char::from(b'A' + &number % 26u8), &number / 26));
                true
            }
            View::Atom(atom) if !self.options.iso || self.options.named_variables => {
                let name = self.atoms.name(atom);
                let is_variable =
                    name.starts_with(syntax::starts_variable) && name.chars().all(syntax::is_alphanumeric);
                if is_variable {
                    self.token(name);
                }
                is_variable
            }
            _ => false,
        }
    }

    fn operator_of(&self, functor: Functor) -> Option<Op> {
        let roles = self.ops.roles(functor.name());
        match functor.arity() {
            _ if self.options.ignore_ops => None,
            2 if functor == dict::DOT && !self.options.iso => {
                Some(Op { priority: dict::DOT_PRIORITY, kind: OpType::Yfx })
            }
            1 => roles.get(Fixity::Postfix).or(roles.get(Fixity::Prefix)),
            2 => roles.get(Fixity::Infix),
            _ => None,
        }
    }

    /// Whether the term is an infix or postfix operation, which the standard brackets after a minus sign.
    fn starts_with_operand(&self, term: Term) -> bool {
        let op = term.as_compound().and_then(|compound| self.operator_of(compound.functor()));
        op.is_some_and(|op| op.kind.fixity() != Fixity::Prefix)
    }

    fn operation(&mut self, compound: Compound, op: Op, place: Place) {
        let (name, fixity) = (compound.name(), op.kind.fixity());
        let would_capture_next =
            fixity != Fixity::Postfix && (1..=op.right_priority()).contains(&place.followed_by);
        if op.priority > place.priority || would_capture_next {
            self.open("(", ")");
        }
        match fixity {
            Fixity::Prefix => {
                self.atom(name);
                self.after_prefix = Some((name, self.tasks.len()));
                self.tasks.push(Task::Text(""));
                let mut inner = place.right_of(op);
                if self.options.iso && name == atom!("-") && self.starts_with_operand(compound.arg(0)) {
                    inner.priority = 0;
                }
                self.tasks.push(Task::Term(compound.arg(0), inner));
                return;
            }
            Fixity::Infix => {
                self.tasks.push(Task::Term(compound.arg(1), place.right_of(op)));
                self.tasks.push(Task::Infix(name, op.priority));
            }
            Fixity::Postfix => self.tasks.push(Task::Postfix(name)),
        }
        self.tasks.push(Task::Term(compound.arg(0), place.left_of(op)));
    }

    fn infix(&mut self, name: Atom, priority: u16) {
        if name == atom!(",") {
            return self.comma();
        } else if name == dict::DOT.name() {
            return self.out.push('.');
        }
        let wants_spaces = self.options.space_operators && priority >= COMPARISON_PRIORITY;
        if wants_spaces {
            self.out.push(' ');
        }
        let is_spaced = if name == atom!("|") { self.token("|") } else { self.atom(name) };
        if is_spaced || wants_spaces {
            self.out.push(' ');
        }
    }

    fn arguments(&mut self, compound: Compound, index: usize, place: Place) {
        if compound.arity() == 0 {
            return self.out.push(')');
        } else if index > 0 {
            self.comma();
        }
        let is_last = index + 1 == compound.arity();
        self.tasks.push(if is_last { Task::Text(")") } else { Task::Arguments(compound, index + 1, place) });
        self.tasks.push(Task::Term(compound.arg(index), place));
    }

    fn entries(&mut self, dict: Dict, index: usize, place: Place) {
        if index == 0 {
            self.out.push('{');
        }
        if index == dict.size() {
            return self.out.push('}');
        } else if index > 0 {
            self.comma();
        }
        let (key, value) = dict.entry(index);
        self.value(key, place);
        self.token(":");
        self.tasks.push(Task::Entries(dict, index + 1, place));
        let operator = value.as_compound().and_then(|value| self.operator_of(value.functor()));
        if operator.is_some_and(|operator| operator.priority > place.priority) {
            self.out.push(' ');
        }
        self.tasks.push(Task::Term(value, place));
    }

    fn element(&mut self, head: Term, tail: Term, place: Place) {
        let place = place.inside(ARGUMENT_PRIORITY);
        self.tasks.push(Task::Tail(tail, place));
        self.tasks.push(Task::Term(head, place));
    }

    fn tail(&mut self, tail: Term, place: Place) {
        match tail.as_cons() {
            None if tail == Term::NIL => self.out.push(']'),
            _ if self.is_too_deep(place.depth + 1) => self.out.push_str("|...]"),
            Some((head, rest)) if !self.is_named(tail) => {
                self.comma();
                self.element(head, rest, place);
            }
            _ => {
                self.open("|", "]");
                self.term(tail, place);
            }
        }
    }
}

fn push_digits(out: &mut String, mut value: u64) {
    let mut digits = [0; 20];
    let mut start = digits.len();
    loop {
        start -= 1;
        digits[start] = b'0' + (value % 10) as u8;
        value /= 10;
        if value == 0 {
            return out.extend(digits[start..].iter().copied().map(char::from));
        }
    }
}
