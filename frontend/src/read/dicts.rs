//! The syntax of dicts: `Tag{key: Value}` and `Dict.key`.

use plc_ir::dict::{self, DOT, DOT_PRIORITY, Entry};
use plc_ir::{Atom, Term, atom};

use super::lexer::Kind;
use super::number::negate;
use super::parser::{Frame, Parser, Stage, Waiting};
use super::{ErrorKind, SyntaxError};
use crate::ops::{Fixity, Op, OpType};
use crate::syntax;

impl Parser<'_> {
    /// Whether the token is the tag of a dict.
    #[inline]
    pub(super) fn opens_dict(&self, tag: usize) -> bool {
        self.kind(tag + 1) == Kind::Punctuation('{')
            && !self.iso
            && self.is_attached(tag + 1)
            && !self.is_prefix_of_braces(tag)
    }

    /// `\+{Goal}` is a negation, as it is in the standard, and so is any prefix operator before what
    /// cannot be a dict.
    #[cold]
    fn is_prefix_of_braces(&self, token: usize) -> bool {
        let Kind::Name(name) = self.kind(token) else { return false };
        let may_be_dict =
            self.kind(token + 2) == Kind::Punctuation('}') || self.kind(token + 3) == Kind::Name(atom!(":"));
        self.roles(token).get(Fixity::Prefix).is_some()
            && !(may_be_dict && self.atoms.name(name).starts_with(syntax::starts_name))
    }

    pub(super) fn open_dict(&mut self, tag: Term) -> Result<Stage, SyntaxError> {
        self.next += 1;
        if self.eat('}') {
            return Ok(Stage::primary(dict::build(self.heap, tag, [])));
        }
        self.open(Waiting::Entry, self.next - 1);
        self.stacks.values.push(tag);
        self.key()
    }

    /// Takes a key and its colon.
    pub(super) fn key(&mut self) -> Result<Stage, SyntaxError> {
        let token = self.next;
        let (key, length) = match (self.number_after_sign(token), self.kind(token)) {
            (Some(number), _) => (negate(number, self.heap), 2),
            (_, Kind::Name(name) | Kind::QuotedName(name)) => (name.into(), 1),
            (_, Kind::Number(key) | Kind::Text(key)) => (key, 1),
            (_, Kind::Punctuation('[')) if self.kind(token + 1) == Kind::Punctuation(']') => (Term::NIL, 2),
            (_, Kind::Punctuation('{')) if self.kind(token + 1) == Kind::Punctuation('}') => {
                (atom!("{}").into(), 2)
            }
            _ => return Err(self.error(ErrorKind::KeyExpected, token)),
        };
        if !dict::is_key(key) || self.kind(token + length) != Kind::Name(atom!(":")) {
            return Err(self.error(ErrorKind::KeyExpected, token));
        }
        self.next += length + 1;
        self.stacks.values.push(key);
        Ok(Stage::NeedOperand)
    }

    pub(super) fn close_dict(&mut self, frame: &Frame) -> Result<Stage, SyntaxError> {
        let (&tag, parts) =
            self.stacks.values[frame.first_value..].split_first().expect("the tag comes first");
        let mut entries: Vec<Entry> = parts.chunks(2).map(|pair| (pair[0], pair[1])).collect();
        if let Err(key) = dict::sort(&mut entries, self.atoms) {
            let is_key = |&token: &usize| match self.kind(token) {
                Kind::Name(name) | Kind::QuotedName(name) => key == name.into(),
                kind => kind == Kind::Number(key),
            };
            let place = (frame.token..self.next)
                .filter(is_key)
                .rfind(|token| self.kind(token + 1) == Kind::Name(atom!(":")));
            return Err(self.error(ErrorKind::DuplicateKey, place.unwrap_or(frame.token)));
        }
        self.stacks.frames.pop();
        self.stacks.values.truncate(frame.first_value);
        Ok(Stage::primary(dict::build(self.heap, tag, entries)))
    }

    /// A bare `.` between two terms, unless the program has made that an operator of its own.
    #[inline]
    pub(super) fn dot_operator(&self) -> Option<(Atom, Op)> {
        let is_dot = self.kind(self.next) == Kind::Name(atom!(".")) && !self.iso;
        is_dot.then_some((DOT.name(), Op { priority: DOT_PRIORITY, kind: OpType::Yfx }))
    }
}
