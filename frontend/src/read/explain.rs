//! Names the likeliest slip behind a token that the parser cannot use.

use super::lexer::Kind;
use super::parser::{Parser, Waiting};
use super::{ErrorKind, SyntaxError};
use crate::syntax::Span;

impl Parser<'_> {
    #[cold]
    pub(super) fn error(&self, kind: ErrorKind, token: usize) -> SyntaxError {
        let error = SyntaxError::new(kind, self.tokens[token].span);
        match self.runaway_quote(token) {
            Some((quote, opening)) => SyntaxError::new(ErrorKind::UnclosedQuote(quote), opening),
            None if kind == ErrorKind::PriorityClash => self.missing_full_stop(token).unwrap_or(error),
            None => error,
        }
    }

    /// The token stands where a term should start.
    #[cold]
    pub(super) fn missing_term(&self, token: usize) -> SyntaxError {
        let kind = match self.kind(token) {
            Kind::EndOfInput if self.open_bracket().is_some() => return self.unexpected(token),
            Kind::EndOfInput => return self.end_of_input(),
            Kind::Punctuation(')')
                if self.stacks.frames.last().is_some_and(|frame| {
                    matches!(frame.waiting, Waiting::Argument(_)) && frame.token + 1 == token
                }) =>
            {
                ErrorKind::NoArguments
            }
            _ => ErrorKind::TermExpected,
        };
        self.error(kind, token)
    }

    /// The token follows a finished term, and neither continues nor closes it.
    #[cold]
    pub(super) fn unexpected(&self, token: usize) -> SyntaxError {
        let open = self.open_bracket();
        let is_attached = self.is_attached(token);
        let kind = match (self.kind(token - 1), self.kind(token), open) {
            (
                _,
                Kind::FullStop | Kind::EndOfInput | Kind::Punctuation(')' | ']' | '}'),
                Some((due, opened)),
            ) => {
                let mut error = self.error(ErrorKind::MissingBracket(due), token);
                if self.kind(token) == Kind::EndOfInput && error.span == self.tokens[token].span {
                    error.span = self.end_of_input().span;
                }
                let is_about_bracket = error.kind == ErrorKind::MissingBracket(due);
                return SyntaxError { opened: is_about_bracket.then_some(opened), ..error };
            }
            (_, Kind::Punctuation(bracket @ (')' | ']' | '}')), None) => ErrorKind::UnmatchedBracket(bracket),
            (_, Kind::Punctuation(',' | '|'), Some((']', _))) => ErrorKind::BadListTail,
            (Kind::Variable(_), Kind::Punctuation('('), _) if is_attached => ErrorKind::VariableAsFunctor,
            (Kind::Name(_) | Kind::QuotedName(_), Kind::Punctuation('('), _) => {
                ErrorKind::SpaceBeforeArguments
            }
            _ => ErrorKind::OperatorExpected,
        };
        match self.error(kind, token) {
            error if error.kind == ErrorKind::OperatorExpected => {
                self.missing_full_stop(token).unwrap_or(error)
            }
            error => error,
        }
    }

    #[cold]
    pub(super) fn end_of_input(&self) -> SyntaxError {
        let last = self.tokens.iter().rev().nth(1).map_or(0, |token| token.span.end);
        SyntaxError::new(ErrorKind::EndOfFile, Span::at(last))
    }

    /// The closing character and the place of the innermost open bracket.
    fn open_bracket(&self) -> Option<(char, Span)> {
        self.stacks.frames.iter().rev().find_map(|frame| {
            let due = match frame.waiting {
                Waiting::Brackets | Waiting::Argument(_) => ')',
                Waiting::Element | Waiting::Tail => ']',
                Waiting::Braces | Waiting::Entry | Waiting::Quotation => '}',
                Waiting::Whole | Waiting::Prefix(..) | Waiting::Infix(..) => return None,
            };
            Some((due, self.tokens[frame.token].span))
        })
    }

    /// A token in the first column, outside any bracket, most likely starts the next clause.
    fn missing_full_stop(&self, token: usize) -> Option<SyntaxError> {
        let starts_line = self.text[..self.tokens[token].span.start].ends_with('\n');
        (token > 0 && starts_line && self.open_bracket().is_none())
            .then(|| SyntaxError::new(ErrorKind::MissingFullStop, Span::at(self.tokens[token - 1].span.end)))
    }

    /// Quoted text that spans lines just before an error has probably lost its closing quote.
    fn runaway_quote(&self, token: usize) -> Option<(char, Span)> {
        let previous = self.tokens[token.checked_sub(1)?];
        let written = &self.text[previous.span.start..previous.span.end];
        let quote = written.chars().next()?;
        let is_quoted = matches!(previous.kind, Kind::QuotedName(_) | Kind::Text(_));
        let opening = Span { end: previous.span.start + quote.len_utf8(), ..previous.span };
        (is_quoted && written.contains(".\n")).then_some((quote, opening))
    }
}
