//! What can be wrong with a text.

use std::fmt;

use crate::syntax::Span;

#[derive(Clone, PartialEq, Eq, Debug)]
pub struct SyntaxError {
    pub kind: ErrorKind,
    /// Counted from the start of a text, or from where the read began in a stream.
    pub span: Span,
    /// The bracket or quote that was left open, if that explains the error.
    pub opened: Option<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum ErrorKind {
    OperatorExpected,
    TermExpected,
    PriorityClash,
    /// The standard wants brackets round an operator that is an operand.
    OperatorAsOperand,
    /// The span is where the full stop belongs.
    MissingFullStop,
    EndOfFile,
    /// The closing bracket that was due.
    MissingBracket(char),
    UnmatchedBracket(char),
    SpaceBeforeArguments,
    VariableAsFunctor,
    NoArguments,
    TooManyArguments,
    BadListTail,
    KeyExpected,
    DuplicateKey,
    UnclosedQuote(char),
    UnclosedComment,
    UnclosedQuotation,
    UndefinedEscape(char),
    BadCharacterCode,
    ControlInQuotes,
    BackQuotes,
    IllegalCharacter(char),
    TypographicQuote(char),
    IllegalNumber,
    FloatOverflow,
}

impl SyntaxError {
    pub(super) fn new(kind: ErrorKind, span: Span) -> SyntaxError {
        SyntaxError { kind, span, opened: None }
    }

    /// Where in `text` the next clause seems to start, if the reader has gone past that.
    pub fn next_clause(&self, text: &str) -> Option<usize> {
        match self.kind {
            ErrorKind::MissingFullStop => Some(self.span.end),
            ErrorKind::UnclosedQuote(_) => {
                text[self.span.end..].find(".\n").map(|stop| self.span.end + stop + 1)
            }
            _ => None,
        }
    }
}

impl ErrorKind {
    /// The argument of `syntax_error/1`.
    pub fn name(self) -> &'static str {
        use ErrorKind::*;
        match self {
            OperatorExpected | MissingFullStop | SpaceBeforeArguments | VariableAsFunctor => {
                "operator_expected"
            }
            TermExpected | NoArguments => "cannot_start_term",
            PriorityClash | OperatorAsOperand => "operator_clash",
            EndOfFile => "end_of_file",
            MissingBracket(_) => "missing_bracket",
            UnmatchedBracket(_) => "unmatched_bracket",
            TooManyArguments => "too_many_arguments",
            BadListTail => "list_rest",
            KeyExpected => "key_expected",
            DuplicateKey => "duplicate_key",
            UnclosedQuote(_) => "end_of_file_in_quoted",
            UnclosedQuotation => "end_of_file_in_quasi_quotation",
            UnclosedComment => "end_of_file_in_block_comment",
            UndefinedEscape(_) => "undefined_char_escape",
            BadCharacterCode => "illegal_character_code",
            ControlInQuotes | BackQuotes | IllegalCharacter(_) | TypographicQuote(_) => "illegal_character",
            IllegalNumber => "illegal_number",
            FloatOverflow => "float_overflow",
        }
    }

    /// How to put it right.
    pub fn help(self) -> Option<&'static str> {
        use ErrorKind::*;
        Some(match self {
            OperatorExpected => "a comma or an operator may be missing before this",
            PriorityClash => "add brackets to show the grouping",
            OperatorAsOperand => "put the operator in brackets, as in `(+)`",
            MissingFullStop => "end the clause with `.`, or continue it with `,`",
            EndOfFile => "end the clause with `.`",
            SpaceBeforeArguments => "remove the space between the name and `(`",
            VariableAsFunctor => "a name starts with a small letter; to call a variable, use call/N",
            NoArguments => "leave the brackets out",
            BadListTail => "`|` is followed by one term and `]`",
            KeyExpected => {
                "a key is an atom or a small integer; for a term in braces, put a space before `{`"
            }
            UndefinedEscape(_) => "write `\\\\` for a backslash",
            ControlInQuotes => "write an escape such as `\\t`",
            TypographicQuote('\u{201c}'..='\u{201f}') => "replace it with the plain double quote `\"`",
            TypographicQuote(_) => "replace it with the plain single quote `'`",
            _ => return None,
        })
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        use ErrorKind::*;
        let sentence = match *self {
            MissingBracket(bracket) => return write!(out, "missing `{bracket}`"),
            UnmatchedBracket(bracket) => return write!(out, "this `{bracket}` closes nothing"),
            UnclosedQuote(quote) => return write!(out, "missing closing quote ({quote})"),
            UndefinedEscape(letter) => return write!(out, "unknown escape `\\{}`", letter.escape_debug()),
            IllegalCharacter(found) => return write!(out, "illegal character U+{:04X}", found as u32),
            TypographicQuote(found) => {
                return write!(out, "typographic quote {found} (U+{:04X})", found as u32);
            }
            OperatorExpected => "operator expected",
            TermExpected => "term expected",
            PriorityClash => "operator priority clash",
            OperatorAsOperand => "an operator cannot be an operand",
            MissingFullStop => "missing full stop",
            EndOfFile => "missing full stop at the end of the input",
            SpaceBeforeArguments => "space before the arguments",
            VariableAsFunctor => "a variable cannot have arguments",
            NoArguments => "a compound term needs at least one argument",
            TooManyArguments => "too many arguments",
            BadListTail => "malformed list tail",
            KeyExpected => "`key:` expected in this dict",
            DuplicateKey => "the dict already has this key",
            UnclosedQuotation => "missing `|}` after this quasi quotation",
            UnclosedComment => "missing `*/` after this comment",
            BadCharacterCode => "this escape is not a valid character code",
            ControlInQuotes => "control character in quoted text",
            BackQuotes => "back quotes have no meaning in standard Prolog",
            IllegalNumber => "illegal number",
            FloatOverflow => "this number is too large for a float",
        };
        out.write_str(sentence)
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.kind.fmt(out)
    }
}

impl std::error::Error for SyntaxError {}
