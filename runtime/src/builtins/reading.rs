//! Reading terms, from streams and from text.

use plc_frontend::read::{Layout, ReadTerm, Reader, Variable, layout_of};
use plc_frontend::syntax::Quotes;
use plc_frontend::write::WriteOptions;
use plc_ir::{Atom, Term, atom};

use super::builtins;
use crate::core::options::Verdict;
use super::stream_properties::position_term;
use super::writing::Request;
use crate::core::error::{Exception, Result};
use crate::machine::Machine;
use crate::io::streams::Unit;
use crate::io::streams::{Position, StreamTerm};
use crate::core::text::{Syntax, TextKind};
use crate::core::{Core, Layer};

// Each may call the parser of a quasi quotation. Its twin, with a `$`, serves compiled code in a program that has none.
builtins! {
    /// (-Term) Reads a term and its full stop from the current input, or end_of_file.
    iso Reentrant "read" [ReadsTerms] fn read(m, term) { read_stream(m, None, term, Term::NIL, Parsers::Run) }

    /// (+Stream, -Term) Reads a term and its full stop from Stream, or end_of_file.
    iso Reentrant "read" [ReadsTerms] fn read_from(m, stream, term) { read_stream(m, Some(stream), term, Term::NIL, Parsers::Run) }

    /// (-Term, +Options) Reads from the current input; see read_term/3.
    iso Reentrant "read_term" [ReadsTerms] fn read_term(m, term, options) { read_stream(m, None, term, options, Parsers::Run) }

    /// (+Stream, -Term, +Options) Reads a term, with variables/1, variable_names/1, singletons/1, subterm_positions/1, comments/1, quasi_quotations/1 and more.
    iso Reentrant "read_term" [ReadsTerms] fn read_term_from(m, stream, term, options) {
        read_stream(m, Some(stream), term, options, Parsers::Run)
    }

    /// (+Text, -Term, +Options) Reads Term from Text, with the options of read_term/3.
    ext Reentrant "read_term_from_atom" [ReadsTerms] fn read_term_from_atom(m, text, term, options) {
        read_text(m, text, term, options, Parsers::Run)
    }

    /// (+Text, -Term, -Bindings) Reads Term from Text; Bindings are its Name=Variable pairs.
    ext Reentrant "atom_to_term" [ReadsTerms] fn atom_to_term(m, text, term, bindings) {
        read_with_names(m, text, term, bindings, Parsers::Run)
    }

    /// (?Term, ?Atom) Atom is the quoted text of Term; a bound Atom is read.
    ext Reentrant "term_to_atom" [ReadsTerms] fn term_to_atom(m, term, atom) {
        convert(m, term, atom, TextKind::Atom, Term::NIL, Parsers::Run)
    }

    /// (?Term, ?String) String is the quoted text of Term; a bound String is read.
    ext Reentrant "term_string" [ReadsTerms] fn term_string(m, term, string) {
        convert(m, term, string, TextKind::String, Term::NIL, Parsers::Run)
    }

    /// (?Term, ?String, +Options) As term_string/2, with options for writing or reading.
    ext Reentrant "term_string" [ReadsTerms] fn term_string_with(m, term, string, options) {
        convert(m, term, string, TextKind::String, options, Parsers::Run)
    }

    /// (-Term) The twin of read/1.
    lib Det "$read" [ReadsTerms] fn plain_read(m, term) { read_stream(m, None, term, Term::NIL, Parsers::Absent) }

    /// (+Stream, -Term) The twin of read/2.
    lib Det "$read" [ReadsTerms] fn plain_read_from(m, stream, term) { read_stream(m, Some(stream), term, Term::NIL, Parsers::Absent) }

    /// (-Term, +Options) The twin of read_term/2.
    lib Det "$read_term" [ReadsTerms] fn plain_read_term(m, term, options) { read_stream(m, None, term, options, Parsers::Absent) }

    /// (+Stream, -Term, +Options) The twin of read_term/3.
    lib Det "$read_term" [ReadsTerms] fn plain_read_term_from(m, stream, term, options) {
        read_stream(m, Some(stream), term, options, Parsers::Absent)
    }

    /// (+Text, -Term, +Options) The twin of read_term_from_atom/3.
    lib Det "$read_term_from_atom" [ReadsTerms] fn plain_read_term_from_atom(m, text, term, options) {
        read_text(m, text, term, options, Parsers::Absent)
    }

    /// (+Text, -Term, -Bindings) The twin of atom_to_term/3.
    lib Det "$atom_to_term" [ReadsTerms] fn plain_atom_to_term(m, text, term, bindings) {
        read_with_names(m, text, term, bindings, Parsers::Absent)
    }

    /// (?Term, ?Atom) The twin of term_to_atom/2.
    lib Det "$term_to_atom" [ReadsTerms] fn plain_term_to_atom(m, term, atom) {
        convert(m, term, atom, TextKind::Atom, Term::NIL, Parsers::Absent)
    }

    /// (?Term, ?String) The twin of term_string/2.
    lib Det "$term_string" [ReadsTerms] fn plain_term_string(m, term, string) {
        convert(m, term, string, TextKind::String, Term::NIL, Parsers::Absent)
    }

    /// (?Term, ?String, +Options) The twin of term_string/3.
    lib Det "$term_string" [ReadsTerms] fn plain_term_string_with(m, term, string, options) {
        convert(m, term, string, TextKind::String, options, Parsers::Absent)
    }
}

/// Whether the parsers of quasi quotations, which are in Prolog, may be called.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Parsers {
    Run,
    Absent,
}

fn convert(m: &mut Machine, term: Term, text: Term, kind: TextKind, options: Term, parsers: Parsers) -> Result<bool> {
    if !text.is_var() {
        return read_text(m, text, term, options, parsers);
    }
    let defaults = WriteOptions { quoted: true, ..WriteOptions::default() };
    let request = Request::parse(m, options, defaults)?;
    request.check(m, term)?;
    Ok(m.with_buffer(|m, written| {
        request.push(m, term, written);
        m.unify_text(text, kind, written)
    }))
}

fn read_with_names(m: &mut Machine, text: Term, target: Term, bindings: Term, parsers: Parsers) -> Result<bool> {
    let option = m.compound("variable_names", &[bindings]);
    let options = m.heap.list(&[option]);
    read_text(m, text, target, options, parsers)
}

fn read_text(m: &mut Machine, text: Term, target: Term, options: Term, parsers: Parsers) -> Result<bool> {
    let text = if text.is_nil() { "[]".into() } else { m.text_of(text)? };
    let query = Query::parse(m, options)?;
    let read = m.parse_text_by(Reader::new(&text, 0).taking_quasi_quotations(), &text, query.syntax.as_ref());
    read.and_then(|read| query.answer(m, target, read.as_ref(), None, &text, parsers))
        .or_else(|error| query.recover(m, error).map(|_| false))
}

fn read_stream(m: &mut Machine, stream: Option<Term>, target: Term, options: Term, parsers: Parsers) -> Result<bool> {
    let id = m.want_input(stream, Unit::Character)?;
    let query = Query::parse(m, options)?;
    loop {
        match m.read_stream_term(id, query.syntax.as_ref()) {
            // A parser may have moved the terms of the query, so after its error there is no second try.
            Ok(taken) => {
                let answered = query.answer(m, target, taken.read.as_ref(), Some(&taken), &taken.text, parsers);
                return answered.or_else(|error| query.recover(m, error).map(|_| false));
            }
            Err(error) => {
                if !query.recover(m, error)? {
                    return Ok(false);
                }
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Wanted {
    Variables,
    VariableNames,
    Singletons,
    SingletonWarning,
    Position,
    SubtermPositions,
    Comments,
    Quotations,
}

#[derive(Clone, Copy, PartialEq, Eq, Default)]
enum OnSyntaxError {
    #[default]
    Raise,
    ReportAndFail,
    Fail,
    ReportAndContinue,
}

/// The options of `read_term/3`.
#[derive(Default)]
struct Query {
    wanted: Vec<(Wanted, Term)>,
    /// It is absent where that of `user` applies as it is.
    syntax: Option<Syntax>,
    /// The same.
    module: Option<Atom>,
    on_syntax_error: OnSyntaxError,
}

impl Query {
    fn parse(m: &mut Machine, options: Term) -> Result<Query> {
        const REACTIONS: &[(&str, OnSyntaxError)] = &[
            ("error", OnSyntaxError::Raise),
            ("fail", OnSyntaxError::ReportAndFail),
            ("quiet", OnSyntaxError::Fail),
            ("dec10", OnSyntaxError::ReportAndContinue),
        ];
        let (mut query, mut module) = (Query::default(), m.loader.source_module());
        let (mut double_quotes, mut back_quotes, mut escapes) = (None, None, None);
        m.for_each_option(options, "read_option", |m, name, value| {
            let wanted = match name {
                "variables" => Wanted::Variables,
                "variable_names" => Wanted::VariableNames,
                "singletons" if m.name_of(value) == Some("warning") => Wanted::SingletonWarning,
                "quasi_quotations" if !m.flags.iso => Wanted::Quotations,
                "singletons" => Wanted::Singletons,
                "term_position" => Wanted::Position,
                "syntax_errors" => return Ok(Verdict::store(&mut query.on_syntax_error, m.choice_of(value, REACTIONS))),
                "module" if !m.flags.iso => return Ok(Verdict::store(&mut module, Some(m.want_atom(value)?))),
                "double_quotes" | "back_quotes" => {
                    let quotes = if name == "back_quotes" { &mut back_quotes } else { &mut double_quotes };
                    return Ok(Verdict::store(quotes, m.name_of(value).and_then(Quotes::from_name).map(Some)));
                }
                "character_escapes" => return Ok(Verdict::store(&mut escapes, m.boolean_of(value).map(Some))),
                "var_prefix" | "dotlists" | "cycles" | "backquoted_string" => {
                    return Ok(Verdict::only_if(m.boolean_of(value) == Some(false)));
                }
                "subterm_positions" => Wanted::SubtermPositions,
                "comments" => Wanted::Comments,
                _ => return Ok(Verdict::Unknown),
            };
            query.wanted.push((wanted, value));
            Ok(Verdict::Taken)
        })?;
        if module != atom!("user") || double_quotes.or(back_quotes).is_some() || escapes.is_some() {
            query.module = Some(module);
            let flags = &mut query.syntax.insert(m.syntax_of(module)).flags;
            flags.double_quotes = double_quotes.unwrap_or(flags.double_quotes);
            flags.back_quotes = back_quotes.unwrap_or(flags.back_quotes);
            flags.character_escapes = escapes.unwrap_or(flags.character_escapes);
        }
        Ok(query)
    }

    fn answer(&self, m: &mut Machine, target: Term, read: Option<&ReadTerm>, taken: Option<&StreamTerm>, text: &str, parsers: Parsers) -> Result<bool> {
        let mut term = read.map_or(atom!("end_of_file").into(), |read| read.term);
        let variables = read.map_or(&[][..], |read| &read.variables);
        let mut quotations = Vec::new();
        // The variables that stand for quotations are not among them.
        let wants_variables = self.wanted.iter().any(|(wanted, _)| matches!(wanted, Wanted::Variables));
        let written = if wants_variables { crate::core::terms::variables(term) } else { Vec::new() };
        if read.is_some_and(|read| read.has_quotations) {
            let names = bindings(m, variables.iter());
            (term, quotations) = m.take_quotations(term, names)?;
        }
        let mut answers = Vec::new();
        for &(wanted, target) in &self.wanted {
            let answer = match wanted {
                Wanted::Variables => m.heap.list(&written),
                Wanted::VariableNames => bindings(m, variables.iter()),
                Wanted::Singletons => {
                    bindings(m, variables.iter().filter(|each| each.occurrences == 1))
                }
                Wanted::SingletonWarning => {
                    warn_of_singletons(m, variables);
                    continue;
                }
                Wanted::Position => {
                    let (position, offset) = taken.map(StreamTerm::start).unwrap_or_default();
                    position_term(m, position, offset)
                }
                Wanted::SubtermPositions => self.layout(m, text, taken).positions,
                Wanted::Comments => self.comments(m, text, taken),
                Wanted::Quotations => m.heap.list(&std::mem::take(&mut quotations)),
            };
            answers.push((target, answer));
        }
        if quotations.is_empty() {
            return Ok(m.unify(target, term) && answers.into_iter().all(|(target, answer)| m.unify(target, answer)));
        }
        let module = self.module.unwrap_or(atom!("user"));
        if parsers == Parsers::Absent || !m.parses_quotations() {
            return Err(m.unknown_quotation(module, quotations[0]));
        }
        let (targets, answers): (Vec<Term>, Vec<Term>) = [(target, term)].into_iter().chain(answers).unzip();
        let arguments = [module.into(), m.heap.list(&quotations), m.heap.list(&targets), m.heap.list(&answers)];
        let goal = m.compound("$parse_quotations", &arguments);
        m.solve_once(goal)
    }

    fn layout(&self, m: &mut Machine, text: &str, taken: Option<&StreamTerm>) -> Layout {
        let Core { heap, program, flags, .. } = m.core();
        let (ops, flags) = self.syntax.as_ref().map_or((&program.ops, &flags.syntax), |syntax| (&syntax.ops, &syntax.flags));
        let base = taken.map_or(0, |taken| taken.before.characters as usize);
        layout_of(text, base, heap, &mut program.atoms, ops, flags)
    }

    /// `Position-String` for each comment. In a text that is no stream's, the first line has the number 0.
    fn comments(&self, m: &mut Machine, text: &str, taken: Option<&StreamTerm>) -> Term {
        let mut position = taken.map_or(Position { line: 0, ..Position::default() }, |taken| taken.before);
        let (mut passed, mut pairs) = (0, Vec::new());
        for span in self.layout(m, text, taken).comments {
            position.advance_over(&text.as_bytes()[std::mem::replace(&mut passed, span.start)..span.start]);
            let pair = [position_term(m, position, 0), m.heap.string(&text[span.start..span.end])];
            pairs.push(m.heap.compound(atom!("-"), &pair));
        }
        m.heap.list(&pairs)
    }

    /// Passes `error` on, or says whether to read again.
    fn recover(&self, m: &mut Machine, error: Exception) -> Result<bool> {
        let Exception::Ball(ball) = error else { return Err(error) };
        let formal = ball.args_of(atom!("error")).and_then(|[formal, _]| formal.args_of::<1>(atom!("syntax_error")));
        if formal.is_none() || self.on_syntax_error == OnSyntaxError::Raise {
            return Err(error);
        }
        if self.on_syntax_error != OnSyntaxError::Fail {
            let message = format!("error: {}\n", m.describe_error(ball));
            m.report(&message);
        }
        Ok(self.on_syntax_error == OnSyntaxError::ReportAndContinue)
    }
}

fn warn_of_singletons(m: &mut Machine, variables: &[Variable]) {
    let names = variables.iter().filter(|each| each.occurrences == 1).map(|each| m.program.atoms.name(each.name));
    let names: Vec<&str> = names.filter(|name| !name.starts_with('_')).collect();
    if !names.is_empty() {
        let warning = format!("warning: singleton variables: {}\n", names.join(", "));
        m.report(&warning);
    }
}

fn bindings<'a>(m: &mut Machine, variables: impl Iterator<Item = &'a Variable>) -> Term {
    let pairs: Vec<Term> = variables.map(|each| m.heap.compound(atom!("="), &[each.name.into(), each.term])).collect();
    m.heap.list(&pairs)
}
