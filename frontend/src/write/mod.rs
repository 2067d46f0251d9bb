//! The writer. It keeps its own stack, so terms may nest to any depth or be cyclic.

mod atomic;
mod cycles;
mod writer;

use plc_ir::{Atom, AtomTable, Term};

pub use atomic::{format_float, needs_quotes, write_quoted};

use crate::ops::{MAX_PRIORITY, OpTable};
use writer::Writer;

#[derive(Clone, Debug)]
pub struct WriteOptions {
    pub quoted: bool,
    pub ignore_ops: bool,
    /// Whether to write `{}(Term)` as `{Term}`. By default that goes with operators.
    pub brace_terms: Option<bool>,
    /// Write a list cell as `.(Head,Tail)`.
    pub dot_lists: bool,
    /// Without this, only the quote and the backslash are doubled.
    pub character_escapes: bool,
    pub string_quote: char,
    /// The term is the operand of an operator, so an atom that is an operator gets brackets.
    pub is_operand: bool,
    /// The character that the text will follow, from which its first token has to stand apart.
    pub after: Option<char>,
    /// Write `'$VAR'(N)` as a variable name.
    pub numbervars: bool,
    /// Likewise `'$VAR'('Name')`, even when following the standard.
    pub named_variables: bool,
    /// Follow the standard where it differs: `- (1)`, octal escapes, and `'.'(H,T)` under `ignore_ops`.
    pub iso: bool,
    /// Write a rational as `1/3`, rather than as `1r3`.
    pub natural_rationals: bool,
    /// Abbreviate below this depth. Zero means no limit.
    pub max_depth: usize,
    /// With `max_depth`, also abbreviate after this many subterms.
    pub max_nodes: usize,
    /// Beyond this length of the text, unwind as a full heap does. Shared subterms can make it vast.
    pub max_bytes: usize,
    /// Put a space after the commas between arguments and list elements.
    pub space_arguments: bool,
    /// Put spaces round `:-`, `->` and the other operators from priority 700 up, as listings do.
    pub space_operators: bool,
    /// The priority of the context. A term of a higher one gets brackets.
    pub priority: u16,
    /// Names to write, unquoted, for variables. Any other subterm may be named too, by its word.
    pub variable_names: Vec<(Term, Atom)>,
    /// Any other variable is named after its distance from this address, the base of its heap.
    pub variable_base: usize,
    /// When quoting, an atom with a character above this one gets quotes too.
    pub widest_bare: char,
    /// In quotes, a character above this one is escaped, since the stream has no bytes for it.
    pub widest_encoded: char,
    /// Escape those as `\uXXXX`, rather than as `\xXX\`.
    pub unicode_escapes: bool,
}

impl Default for WriteOptions {
    fn default() -> WriteOptions {
        WriteOptions {
            quoted: false,
            ignore_ops: false,
            brace_terms: None,
            dot_lists: false,
            character_escapes: true,
            string_quote: '"',
            is_operand: false,
            after: None,
            numbervars: false,
            named_variables: false,
            iso: false,
            natural_rationals: false,
            max_depth: 0,
            max_nodes: usize::MAX,
            max_bytes: usize::MAX,
            space_arguments: false,
            space_operators: false,
            priority: MAX_PRIORITY,
            variable_names: Vec::new(),
            widest_bare: char::MAX,
            widest_encoded: char::MAX,
            unicode_escapes: true,
            variable_base: 0,
        }
    }
}

impl WriteOptions {
    /// As `write/1`.
    pub fn plain() -> WriteOptions {
        WriteOptions { numbervars: true, ..WriteOptions::default() }
    }

    /// As `writeq/1`.
    pub fn quoted() -> WriteOptions {
        WriteOptions { quoted: true, ..WriteOptions::plain() }
    }

    /// As `write_canonical/1`.
    pub fn canonical() -> WriteOptions {
        WriteOptions { quoted: true, ignore_ops: true, ..WriteOptions::default() }
    }
}

/// Appends the text of `term`. A cyclic term is written as `@(Template, [S_1=Value, ...])`.
pub fn write_term(out: &mut String, term: Term, atoms: &AtomTable, ops: &OpTable, options: &WriteOptions) {
    let start = out.len();
    if Writer::new(out, atoms, ops, options).write(term).is_err() {
        out.truncate(start);
        Writer::new(out, atoms, ops, options).write_cyclic(term);
    }
}
