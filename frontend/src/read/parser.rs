//! From tokens to a term, by operator precedence with a stack of its own.

use plc_ir::heap::push_or_unwind;
use plc_ir::{Atom, AtomTable, Functor, Heap, Term, atom};

use super::lexer::{Kind, Token};
use super::number::negate;
use super::{ErrorKind, SyntaxError};
use crate::ops::{ARGUMENT_PRIORITY, Fixity, MAX_PRIORITY, Op, OpTable, Roles};
use crate::syntax::Span;

/// The standard's priority for an operator that stands as an atom.
const BARE_OPERATOR: u16 = MAX_PRIORITY + 1;

/// A construct that waits for a term.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Waiting {
    Whole,
    Prefix(Atom, u16),
    Infix(Atom, u16),
    Brackets,
    Braces,
    /// The value of a key. The tag, and the keys and values so far, are in `values`.
    Entry,
    /// The syntax of a quasi quotation.
    Quotation,
    Argument(Atom),
    Element,
    Tail,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub waiting: Waiting,
    /// The operator or the opening bracket, as an index into the tokens.
    pub token: usize,
    /// Where its finished subterms start in `values`.
    pub first_value: usize,
    max_priority: u16,
    comma_ends: bool,
    bar_ends: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Operand {
    term: Term,
    priority: u16,
}

pub(super) enum Stage {
    NeedOperand,
    Have(Operand),
    Done(Term),
}

impl Stage {
    pub(super) fn primary(term: Term) -> Stage {
        Stage::Have(Operand { term, priority: 0 })
    }
}

/// The parser's stacks, kept from one term to the next.
#[derive(Default)]
pub(super) struct Stacks {
    pub frames: Vec<Frame>,
    pub values: Vec<Term>,
    /// If present, gathers each atom and compound term with the span of its name.
    pub occurrences: Option<Vec<(Functor, Span)>>,
    /// If present, gathers each subterm as it ends.
    pub finished: Option<Vec<super::positions::Finished>>,
}

pub(super) struct Parser<'a> {
    /// Ends with a full stop or the end of the input.
    pub tokens: &'a [Token],
    pub text: &'a str,
    pub heap: &'a mut Heap,
    pub atoms: &'a AtomTable,
    pub ops: &'a OpTable,
    pub iso: bool,
    pub stacks: &'a mut Stacks,
    pub next: usize,
    pub has_dots: bool,
    pub has_quotations: bool,
}

impl Parser<'_> {
    pub(crate) fn parse(&mut self) -> Result<Term, SyntaxError> {
        self.stacks.frames.clear();
        self.stacks.values.clear();
        let mut step = self.open(Waiting::Whole, 0);
        loop {
            let before = self.stacks.finished.is_some().then(|| self.moment(&step));
            step = match step {
                Stage::NeedOperand => self.operand()?,
                Stage::Have(operand) => self.after_operand(operand)?,
                Stage::Done(term) => return Ok(term),
            };
            if let (Some(before), Stage::Have(operand)) = (before, &step) {
                self.note_finished(before, operand.term);
            }
        }
    }

    #[inline]
    pub(crate) fn kind(&self, index: usize) -> Kind {
        self.tokens.get(index).map_or(Kind::EndOfInput, |token| token.kind)
    }

    /// Whether no layout comes before the token at `index`.
    #[inline]
    pub(crate) fn is_attached(&self, index: usize) -> bool {
        index > 0 && self.tokens[index - 1].span.end == self.tokens[index].span.start
    }

    #[inline]
    fn opens_arguments(&self, index: usize) -> bool {
        matches!(self.kind(index), Kind::Punctuation('(')) && self.is_attached(index)
    }

    #[inline]
    pub(super) fn eat(&mut self, punctuation: char) -> bool {
        let found = matches!(self.kind(self.next), Kind::Punctuation(next) if next == punctuation);
        self.next += usize::from(found);
        found
    }

    #[inline]
    fn frame(&self) -> Frame {
        *self.stacks.frames.last().expect("the frame of the whole term stays to the end")
    }

    pub(super) fn open(&mut self, waiting: Waiting, token: usize) -> Stage {
        let bar_ends = waiting == Waiting::Element;
        let comma_ends = bar_ends || matches!(waiting, Waiting::Argument(_) | Waiting::Entry);
        let max_priority = if comma_ends && self.iso { ARGUMENT_PRIORITY } else { MAX_PRIORITY };
        let first_value = self.stacks.values.len();
        let frame = Frame { waiting, token, first_value, max_priority, comma_ends, bar_ends };
        push_or_unwind(&mut self.stacks.frames, frame);
        Stage::NeedOperand
    }

    fn open_operator(&mut self, waiting: Waiting, token: usize, max_priority: u16) -> Stage {
        let first_value = self.stacks.values.len();
        let frame = Frame { waiting, token, first_value, max_priority, ..self.frame() };
        push_or_unwind(&mut self.stacks.frames, frame);
        Stage::NeedOperand
    }

    #[inline]
    fn operand(&mut self) -> Result<Stage, SyntaxError> {
        let token = self.next;
        self.next += 1;
        match self.kind(token) {
            Kind::Variable(tag) if self.opens_dict(token) => self.open_dict(tag),
            Kind::Name(tag) | Kind::QuotedName(tag) if self.opens_dict(token) => self.open_dict(tag.into()),
            Kind::Variable(term) | Kind::Number(term) | Kind::Text(term) => Ok(Stage::primary(term)),
            Kind::Name(name) | Kind::QuotedName(name) => self.named(name, token),
            Kind::OpenQuotation => Ok(self.open(Waiting::Quotation, token)),
            Kind::Punctuation('(') => Ok(self.open(Waiting::Brackets, token)),
            Kind::Punctuation('[') if self.eat(']') => self.named(atom!("[]"), token),
            Kind::Punctuation('[') => Ok(self.open(Waiting::Element, token)),
            Kind::Punctuation('{') if self.eat('}') => self.named(atom!("{}"), token),
            Kind::Punctuation('{') => Ok(self.open(Waiting::Braces, token)),
            _ => Err(self.missing_term(token)),
        }
    }

    /// A name where a term starts: a functor, a sign, a prefix operator or an atom.
    fn named(&mut self, name: Atom, token: usize) -> Result<Stage, SyntaxError> {
        if self.opens_arguments(self.next) {
            self.next += 1;
            if !self.iso && self.eat(')') {
                self.note(name, 0, token);
                return Ok(Stage::primary(self.heap.structure(name, &[])));
            }
            return Ok(self.open(Waiting::Argument(name), self.next - 1));
        }
        if let Some(number) = self.number_after_sign(token) {
            self.next += 1;
            return Ok(Stage::primary(negate(number, self.heap)));
        }
        let roles = self.roles(token);
        if let Some(op) = roles.get(Fixity::Prefix)
            && self.operand_follows()
        {
            let limit = self.frame().max_priority;
            if op.priority > limit && self.iso {
                return Err(self.error(ErrorKind::PriorityClash, token));
            }
            let waiting = Waiting::Prefix(name, op.priority.min(limit));
            return Ok(self.open_operator(waiting, token, op.right_priority().min(limit)));
        }
        self.note(name, 0, token);
        let priority = if self.iso && roles.is_operator() { BARE_OPERATOR } else { 0 };
        Ok(Stage::Have(Operand { term: name.into(), priority }))
    }

    /// The number that follows, if the token is its minus sign.
    #[inline]
    pub(super) fn number_after_sign(&self, token: usize) -> Option<Term> {
        let is_sign = match self.kind(token) {
            Kind::Name(name) if name == atom!("-") => {
                self.iso || token + 1 < self.tokens.len() && self.is_attached(token + 1)
            }
            Kind::QuotedName(name) => name == atom!("-") && self.iso,
            _ => false,
        };
        if let (true, Kind::Number(number)) = (is_sign, self.kind(token + 1)) { Some(number) } else { None }
    }

    #[inline]
    pub(super) fn roles(&self, index: usize) -> Roles {
        match self.kind(index) {
            Kind::QuotedName(name) if name == atom!(",") => Roles::NONE,
            Kind::Name(name) | Kind::QuotedName(name) => self.ops.roles(name),
            _ => Roles::NONE,
        }
    }

    fn can_start_term(&self, index: usize) -> bool {
        !matches!(
            self.kind(index),
            Kind::FullStop
                | Kind::EndOfInput
                | Kind::Quotation(_)
                | Kind::Punctuation(')' | ']' | '}' | ',' | '|')
        )
    }

    fn is_only_infix(&self, index: usize) -> bool {
        let roles = self.roles(index);
        roles.get(Fixity::Infix).is_some()
            && roles.get(Fixity::Prefix).is_none()
            && !self.opens_arguments(index + 1)
            && self.number_after_sign(index).is_none()
    }

    /// Tells an operator that has an operand, as in `dynamic mod/3`, from the atom in `dynamic = x`.
    fn operand_follows(&self) -> bool {
        let next = self.next;
        self.can_start_term(next)
            && !(self.is_only_infix(next) && self.can_start_term(next + 1) && !self.is_only_infix(next + 1))
    }

    /// The infix or postfix operator at the next token.
    #[inline]
    fn next_operator(&self, frame: &Frame) -> Option<(Atom, Op)> {
        let name = match self.kind(self.next) {
            Kind::Punctuation(',') if !frame.comma_ends => atom!(","),
            Kind::Punctuation('|') if !frame.bar_ends => atom!("|"),
            Kind::Name(name) => name,
            Kind::QuotedName(name) if name != atom!(",") => name,
            _ => return None,
        };
        let roles = self.ops.roles(name);
        let op = match (roles.get(Fixity::Infix), roles.get(Fixity::Postfix)) {
            (Some(infix), Some(_)) if self.operand_follows_infix() => infix,
            (None, None) => return self.dot_operator(),
            (infix, postfix) => postfix.or(infix)?,
        };
        Some((name, op))
    }

    fn operand_follows_infix(&self) -> bool {
        self.can_start_term(self.next + 1) && !self.is_only_infix(self.next + 1)
    }

    #[inline]
    fn after_operand(&mut self, operand: Operand) -> Result<Stage, SyntaxError> {
        let frame = self.frame();
        let operator = self.next_operator(&frame);
        let is_in_operator = matches!(frame.waiting, Waiting::Prefix(..) | Waiting::Infix(..));
        if operand.priority == BARE_OPERATOR && (is_in_operator || operator.is_some()) {
            return Err(self.error(ErrorKind::OperatorAsOperand, self.next - 1));
        }
        match (operator, frame.waiting) {
            (Some((name, op)), _)
                if op.priority <= frame.max_priority && operand.priority <= op.left_priority() =>
            {
                Ok(self.shift(name, op, operand.term))
            }
            (_, Waiting::Prefix(name, priority) | Waiting::Infix(name, priority)) => {
                self.stacks.values.push(operand.term);
                Ok(Stage::Have(Operand { term: self.close_compound(name, frame.token), priority }))
            }
            (Some(_), _) => Err(self.error(ErrorKind::PriorityClash, self.next)),
            (None, _) => self.delimiter(&frame, operand.term),
        }
    }

    fn shift(&mut self, name: Atom, op: Op, left: Term) -> Stage {
        let token = self.next;
        self.next += 1;
        if op.kind.fixity() == Fixity::Postfix {
            self.note(name, 1, token);
            return Stage::Have(Operand { term: self.heap.compound(name, &[left]), priority: op.priority });
        }
        self.has_dots |= name == plc_ir::dict::DOT.name();
        let step = self.open_operator(Waiting::Infix(name, op.priority), token, op.right_priority());
        self.stacks.values.push(left);
        step
    }

    /// Takes the separator or closing token after a finished term.
    #[inline]
    fn delimiter(&mut self, frame: &Frame, term: Term) -> Result<Stage, SyntaxError> {
        let token = self.next;
        self.next += 1;
        push_or_unwind(&mut self.stacks.values, term);
        Ok(match (frame.waiting, self.kind(token)) {
            (Waiting::Argument(_) | Waiting::Element, Kind::Punctuation(',')) => Stage::NeedOperand,
            (Waiting::Argument(name), Kind::Punctuation(')')) => {
                if self.stacks.values.len() - frame.first_value > Functor::MAX_ARITY {
                    return Err(self.error(ErrorKind::TooManyArguments, token));
                }
                Stage::primary(self.close_compound(name, frame.token - 1))
            }
            (Waiting::Element, Kind::Punctuation('|')) => {
                self.stacks.frames.pop();
                self.stacks.frames.push(Frame { waiting: Waiting::Tail, ..*frame });
                Stage::NeedOperand
            }
            (Waiting::Element | Waiting::Tail, Kind::Punctuation(']')) => {
                self.stacks.frames.pop();
                let tail = self.stacks.values.pop_if(|_| frame.waiting == Waiting::Tail).unwrap_or(Term::NIL);
                Stage::primary(self.heap.list_with_tail(self.stacks.values.drain(frame.first_value..), tail))
            }
            (Waiting::Quotation, Kind::Quotation(text)) => {
                self.has_quotations = true;
                self.stacks.values.push(text);
                Stage::primary(self.close_compound(atom!("$quasi_quotation"), frame.token))
            }
            (Waiting::Entry, Kind::Punctuation(',')) => self.key()?,
            (Waiting::Entry, Kind::Punctuation('}')) => self.close_dict(frame)?,
            (Waiting::Braces, Kind::Punctuation('}')) => {
                Stage::primary(self.close_compound(atom!("{}"), frame.token))
            }
            (Waiting::Brackets, Kind::Punctuation(')')) => {
                self.stacks.frames.pop();
                self.stacks.values.pop();
                Stage::primary(term)
            }
            (Waiting::Whole, Kind::FullStop | Kind::EndOfInput) => Stage::Done(term),
            _ => return Err(self.unexpected(token)),
        })
    }

    /// Pops the top frame, and makes its values the arguments of `name`.
    fn close_compound(&mut self, name: Atom, token: usize) -> Term {
        let first = self.frame().first_value;
        self.stacks.frames.pop();
        self.note(name, self.stacks.values.len() - first, token);
        let term = self.heap.compound(name, &self.stacks.values[first..]);
        self.stacks.values.truncate(first);
        term
    }

    #[inline]
    fn note(&mut self, name: Atom, arity: usize, token: usize) {
        if let Some(occurrences) = &mut self.stacks.occurrences {
            occurrences.push((Functor::new(name, arity), self.tokens[token].span));
        }
    }
}
