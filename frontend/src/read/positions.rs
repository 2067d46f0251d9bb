//! Where the subterms and the comments of a term stand in its text, as `read_term/3` reports them.

use plc_ir::{AtomTable, Heap, Term, atom};

use super::Reader;
use super::lexer::{Kind, Token};
use super::number::negate;
use super::parser::{Frame, Parser, Stage, Waiting};
use crate::ops::OpTable;
use crate::syntax::{Span, SyntaxFlags};

pub struct Layout {
    /// The value of `subterm_positions/1`, in characters.
    pub positions: Term,
    /// In bytes. Line comments that follow each other from the first column count as one.
    pub comments: Vec<Span>,
}

/// Reads the first term of `text` again, for its layout. `base` characters come before the text.
pub fn layout_of(
    text: &str,
    base: usize,
    heap: &mut Heap,
    atoms: &mut AtomTable,
    ops: &OpTable,
    flags: &SyntaxFlags,
) -> Layout {
    let mut reader = Reader { needs_full_stop: false, ..Reader::new(text, 0) };
    reader.stacks.finished = Some(Vec::new());
    let is_read = matches!(reader.read(heap, atoms, ops, flags), Ok(Some(_)));
    let (mut comments, mut offsets, mut byte, mut count) = (Vec::new(), Vec::new(), 0, base);
    for &Token { span, .. } in &reader.tokens {
        find_comments(text, Span { start: byte, end: span.start }, &mut comments);
        let start = count + text[byte..span.start].chars().count();
        (byte, count) = (span.end, start + text[span.start..span.end].chars().count());
        offsets.push([start, count].map(|offset| Term::small(offset as i64)));
    }
    let mut builder = Builder { heap, atoms, tokens: &reader.tokens, offsets, made: Vec::new() };
    reader.stacks.finished.iter().flatten().filter(|_| is_read).for_each(|subterm| builder.add(subterm));
    let positions = builder.made.pop().map_or_else(|| builder.range(0, 0), |whole| whole.position);
    Layout { positions, comments }
}

/// `gap` holds nothing but white space and comments.
fn find_comments(text: &str, mut gap: Span, comments: &mut Vec<Span>) {
    while let Some(skipped) = text[gap.start..gap.end].find(['%', '/']) {
        let start = gap.start + skipped;
        let rest = &text[start..gap.end];
        let length = match rest.strip_prefix("/*") {
            Some(inside) => inside.find("*/").map(|end| end + "/**/".len()),
            None => {
                rest.match_indices('\n').map(|(end, _)| end).find(|end| !rest[end + 1..].starts_with('%'))
            }
        };
        gap.start = start + length.unwrap_or(rest.len());
        comments.push(Span { start, end: gap.start });
    }
}

/// The state of the parser before a step.
pub(super) struct Moment {
    next: usize,
    depth: usize,
    frame: Option<Frame>,
    has_operand: bool,
}

/// A subterm, as the step that ended it shows it. The numbers are those of tokens.
pub(super) struct Finished {
    pub term: Term,
    pub form: Form,
    /// Its operator or opening bracket, or its first token if it has no parts.
    pub token: usize,
    pub last: usize,
}

pub(super) enum Form {
    Leaf,
    Postfix,
    Closed(Waiting),
}

impl Parser<'_> {
    #[cold]
    pub(super) fn moment(&self, stage: &Stage) -> Moment {
        let (frames, has_operand) = (&self.stacks.frames, matches!(stage, Stage::Have(_)));
        Moment { next: self.next, depth: frames.len(), frame: frames.last().copied(), has_operand }
    }

    #[cold]
    pub(super) fn note_finished(&mut self, before: Moment, term: Term) {
        let (form, token) = match before.frame.filter(|_| self.stacks.frames.len() < before.depth) {
            Some(frame) => (Form::Closed(frame.waiting), frame.token),
            None => (if before.has_operand { Form::Postfix } else { Form::Leaf }, before.next),
        };
        let finished = Finished { term, form, token, last: self.next - 1 };
        self.stacks.finished.get_or_insert_default().push(finished);
    }
}

/// A subterm that is not yet part of another, with its first and last token.
struct Made {
    position: Term,
    first: usize,
    last: usize,
}

struct Builder<'a> {
    heap: &'a mut Heap,
    atoms: &'a mut AtomTable,
    tokens: &'a [Token],
    /// Where each token starts and ends.
    offsets: Vec<[Term; 2]>,
    made: Vec<Made>,
}

impl Builder<'_> {
    fn add(&mut self, &Finished { term, ref form, token, last }: &Finished) {
        let has_left = matches!(form, Form::Postfix | Form::Closed(Waiting::Infix(..)));
        let inner = self.made.partition_point(|made| made.first < token);
        let parts = self.made.split_off(inner - usize::from(has_left));
        let mut positions: Vec<Term> = parts.iter().map(|part| part.position).collect();
        let first = match form {
            Form::Closed(Waiting::Argument(_)) => self.start_of_name(token - 1),
            Form::Closed(Waiting::Entry) => token - 1,
            _ if has_left => parts[0].first,
            _ => token,
        };
        let (name, details) = match (form, self.tokens[token].kind) {
            (Form::Leaf, Kind::Text(_)) => ("string_position", vec![]),
            (Form::Leaf, _)
                if token == last
                    || term.as_atom().is_some()
                    || matches!(self.tokens[last].kind, Kind::Number(_)) =>
            {
                ("-", vec![])
            }
            (Form::Leaf, _) if self.tokens[last].kind == Kind::Punctuation(')') => {
                ("term_position", self.named(first, last - 2, &[]))
            }
            (Form::Leaf, _) => ("dict_position", self.named(first, first, &[])),
            (Form::Closed(Waiting::Entry), _) => {
                let befores = [token].into_iter().chain(parts.iter().map(|part| part.last + 1));
                let entries: Vec<Term> =
                    befores.zip(&parts).map(|(before, value)| self.entry(before + 1, value)).collect();
                ("dict_position", self.named(first, first, &entries))
            }
            (Form::Closed(Waiting::Brackets), _) => ("parentheses_term_position", positions),
            (Form::Closed(Waiting::Braces), _) => ("brace_term_position", positions),
            (Form::Closed(waiting @ (Waiting::Element | Waiting::Tail)), _) => {
                let tail = positions.pop_if(|_| *waiting == Waiting::Tail);
                let tail = tail.unwrap_or_else(|| self.atoms.intern("none").into());
                ("list_position", vec![self.heap.list(&positions), tail])
            }
            (Form::Closed(Waiting::Argument(_)), _) => {
                ("term_position", self.named(first, token - 1, &positions))
            }
            _ => ("term_position", self.named(token, token, &positions)),
        };
        let position = self.spanning(name, first, last, &details);
        self.made.push(Made { position, first, last });
    }

    /// The names `[]` and `{}` are two tokens.
    fn start_of_name(&self, last: usize) -> usize {
        last - usize::from(matches!(self.tokens[last].kind, Kind::Punctuation(_)))
    }

    /// Where a name starts and ends, and the list of what belongs to it.
    fn named(&mut self, first: usize, last: usize, parts: &[Term]) -> Vec<Term> {
        vec![self.offsets[first][0], self.offsets[last][1], self.heap.list(parts)]
    }

    fn entry(&mut self, first: usize, value: &Made) -> Term {
        let colon = value.first - 1;
        let key = match self.tokens[colon - 1].kind {
            Kind::Name(name) | Kind::QuotedName(name) => name.into(),
            Kind::Number(number) if first < colon - 1 => negate(number, self.heap),
            Kind::Number(key) | Kind::Text(key) => key,
            _ => atom!("[]").into(),
        };
        let [start, end] = self.offsets[colon];
        let details = [start, end, key, self.range(first, colon - 1), value.position];
        self.spanning("key_value_position", first, value.last, &details)
    }

    fn range(&mut self, first: usize, last: usize) -> Term {
        self.spanning("-", first, last, &[])
    }

    fn spanning(&mut self, name: &str, first: usize, last: usize, details: &[Term]) -> Term {
        let ends = [self.offsets[first][0], self.offsets[last][1]];
        self.heap.compound(self.atoms.intern(name), &[&ends, details].concat())
    }
}
