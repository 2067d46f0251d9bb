//! Writing terms.

use plc_frontend::ops::{ARGUMENT_PRIORITY, MAX_PRIORITY};
use plc_frontend::ops::OpTable;
use plc_frontend::syntax::starts_variable;
use plc_frontend::write::{self, WriteOptions};
use plc_ir::{Atom, Term, View, atom};

use super::builtins;
use crate::core::options::Verdict;
use crate::core::error::Result;
use crate::io::format::{self, Locale, Sink};
use crate::machine::Machine;
use crate::io::streams::{Port, StreamId, Unit};
use crate::core::terms::{ListItems, is_acyclic};
use crate::core::text::Style;
use crate::core::Layer;
use crate::io::Io;

builtins! {
    /// (@Term) Writes Term to the current output, with operators and without quotes.
    iso Det "write" fn write(m, term) { write_plain(m, None, term).map(|_| true) }

    /// (+Stream, @Term) Writes Term to Stream, with operators and without quotes.
    iso Det "write" fn write_to(m, stream, term) { write_plain(m, Some(stream), term).map(|_| true) }

    /// (@Term) Writes Term and a newline to the current output.
    ext Det "writeln" fn writeln(m, term) {
        let id = write_plain(m, None, term)?;
        m.put_text(id, "\n").map(|()| true)
    }

    /// (+Stream, @Term) Writes Term and a newline to Stream.
    ext Det "writeln" fn writeln_to(m, stream, term) {
        let id = write_plain(m, Some(stream), term)?;
        m.put_text(id, "\n").map(|()| true)
    }

    /// (@Term) Writes Term to the current output so that it can be read back.
    iso Det "writeq" fn writeq(m, term) { write_with(m, None, |m, widest, text| push_quoted(m, term, widest, text)) }

    /// (+Stream, @Term) Writes Term to Stream so that it can be read back.
    iso Det "writeq" fn writeq_to(m, stream, term) {
        write_with(m, Some(stream), |m, widest, text| push_quoted(m, term, widest, text))
    }

    /// (@Term) Writes Term to the current output, quoted and without operators.
    iso Det "write_canonical" fn write_canonical(m, term) { write_with(m, None, |m, widest, text| m.push_canonical(term, widest, text)) }

    /// (+Stream, @Term) Writes Term to Stream, quoted and without operators.
    iso Det "write_canonical" fn write_canonical_to(m, stream, term) {
        write_with(m, Some(stream), |m, widest, text| m.push_canonical(term, widest, text))
    }

    /// (+Arity, +Stream, @Term, +Options, ?Portrayed) Fails if a hook needs the Subterm=Text list Portrayed first.
    lib Det "$write_term" fn write_term(m, arity, stream, term, options, portrayed) {
        let arity = m.want_natural(arity)?;
        m.on_behalf_of("write_term", arity, |m| {
            let stream = (arity == 3).then_some(stream);
            let id = m.want_output(stream, Unit::Character)?;
            let options = m.strip_module(atom!("user"), options)?.1;
            let mut request = Request::parse(m, options, WriteOptions::default())?;
            request.check(m, term)?;
            if request.is_partial && let Port::Output(output) = &m.streams.get(id).port {
                request.options.is_operand = request.options.priority < ARGUMENT_PRIORITY;
                request.options.after = output.last_character();
            }
            if portrayed.is_var() && (request.has_portray_goal || request.portrays && m.has_portray()) {
                return Ok(false);
            }
            let pairs = ListItems::new(portrayed).filter_map(|pair| pair.args_of(atom!("=")));
            for [subterm, text] in pairs {
                let text = m.text_of(text)?;
                request.options.variable_names.push((subterm.deref(), m.program.atoms.intern(&text)));
            }
            write_with(m, stream, |m, widest, text| {
                request.options.widest_encoded = widest;
                request.push(m, term, text)
            })
        })
    }

    /// (+Arity, +Sink, +Format, +Arguments, +Answers, -Goals) Formats, unless the output of Goals is needed first.
    lib Det "$format" [FillsSink(1)] fn format(m, arity, sink, template, arguments, answers, goals) {
        let arity = m.want_natural(arity)?;
        m.on_behalf_of("format", arity, |m| {
            let sink = if arity == 3 { Sink::want(m, sink)? } else { Sink::Stream(m.want_output(None, Unit::Character)?) };
            let mut pending = Vec::new();
            let is_delivered = format::format(m, sink, template, arguments, answers, &mut pending)?;
            let pending = m.heap.list(&pending);
            Ok(is_delivered && m.unify(goals, pending))
        })
    }

    /// (+Point, +Separator, +Groups, +Repeats) Says how ~:d and ~:f write numbers. Groups lists positive sizes.
    lib Det "$set_number_style" [Touches(Outside::Process)] fn set_number_style(m, point, separator, groups, repeats) {
        let (decimal_point, separator) = (Some(m.text_of(point)?), m.text_of(separator)?);
        let groups = m.want_list(groups)?.into_iter().map(|size| Ok(m.want_natural(size)?.max(1))).collect::<Result<_>>()?;
        m.locale = Locale { decimal_point, separator, groups, repeats: m.boolean_of(repeats) == Some(true) };
        Ok(true)
    }

    /// () print/1 has no hook to ask, and its usual options.
    lib Det "$prints_plainly" fn prints_plainly(m) { Ok(m.prints_plainly()) }

    /// (+Error, -String) String says in words what the exception Error means.
    lib Det "$describe_error" fn describe_error(m, error, string) {
        let sentence = m.describe_error(error);
        let made = m.heap.string(&sentence);
        Ok(m.unify(string, made))
    }
}

#[inline]
fn write_plain(m: &mut Machine, stream: Option<Term>, term: Term) -> Result<StreamId> {
    let id = m.want_output(stream, Unit::Character)?;
    let result = match term.view() {
        View::Atom(name) => {
            let Io { core, streams, .. } = &mut m.io;
            streams.put_text(id, core.program.atoms.name(name))
        }
        View::Str(string) => m.streams.put_text(id, string.as_str()),
        View::Int(value) => m.streams.put_text(id, itoa::Buffer::new().format(value)),
        _ => m.with_buffer(|m, text| {
            m.push_term(term, Style::Plain, text);
            m.streams.put_text(id, text)
        }),
    };
    m.check_written(id, result).map(|()| id)
}

fn push_quoted(m: &Machine, term: Term, widest_encoded: char, text: &mut String) {
    let options = m.write_options(WriteOptions { widest_encoded, unicode_escapes: false, ..WriteOptions::quoted() });
    write::write_term(text, term, &m.program.atoms, &m.program.ops, &options);
}

/// `push` is told the highest character that the stream can encode.
#[inline]
fn write_with(m: &mut Machine, stream: Option<Term>, push: impl FnOnce(&mut Machine, char, &mut String)) -> Result<bool> {
    let id = m.want_output(stream, Unit::Character)?;
    let widest = m.streams.get(id).encoding().widest();
    m.with_buffer(|m, text| {
        push(m, widest, text);
        m.put_text(id, text).map(|()| true)
    })
}

/// The options of `write_term/3`.
#[derive(Default)]
pub(super) struct Request {
    options: WriteOptions,
    portrays: bool,
    has_portray_goal: bool,
    shows_attributes: bool,
    is_partial: bool,
    refuses_cycles: bool,
    adds_full_stop: bool,
    adds_newline: bool,
    ops: Option<std::sync::Arc<OpTable>>,
}

impl Request {
    pub(crate) fn parse(m: &mut Machine, list: Term, defaults: WriteOptions) -> Result<Request> {
        let mut request = Request { options: m.write_options(defaults), ..Request::default() };
        request.options.brace_terms = (!m.flags.iso).then_some(true);
        let Request { options, portrays, has_portray_goal, shows_attributes, is_partial, refuses_cycles, adds_full_stop, adds_newline, ops } =
            &mut request;
        m.for_each_option(list, "write_option", |m, name, value| {
            let (truth, count) = (m.boolean_of(value), value.as_small());
            Ok(match name {
                "quoted" => Verdict::store(&mut options.quoted, truth),
                "ignore_ops" => Verdict::store(&mut options.ignore_ops, truth),
                "numbervars" => Verdict::store(&mut options.numbervars, truth),
                "$named_variables" => Verdict::store(&mut options.named_variables, truth),
                "variable_names" => Verdict::store(&mut options.variable_names, variable_names(m, value)?),
                "max_depth" => Verdict::store(&mut options.max_depth, count.and_then(|depth| depth.try_into().ok())),
                "priority" => {
                    let priority = count.and_then(|priority| priority.try_into().ok());
                    Verdict::store(&mut options.priority, priority.filter(|&priority| priority <= MAX_PRIORITY))
                }
                "spacing" => {
                    let is_spaced = m.choice_of(value, &[("standard", false), ("next_argument", true)]);
                    Verdict::store(&mut options.space_arguments, is_spaced)
                }
                "portray" | "portrayed" => Verdict::store(portrays, truth),
                "portray_goal" if !m.flags.iso => {
                    m.want_callable(value)?;
                    Verdict::store(has_portray_goal, Some(true))
                }
                "no_lists" => Verdict::only_if(truth == Some(false)),
                "dotlists" if !m.flags.iso => Verdict::store(&mut options.dot_lists, truth),
                "brace_terms" if !m.flags.iso => Verdict::store(&mut options.brace_terms, truth.map(Some)),
                "character_escapes" if !m.flags.iso => Verdict::store(&mut options.character_escapes, truth),
                "back_quotes" if !m.flags.iso => {
                    Verdict::store(&mut options.string_quote, m.name_of(value).map(|kind| if kind == "string" { '`' } else { '"' }))
                }
                "partial" if !m.flags.iso => Verdict::store(is_partial, truth),
                "cycles" if !m.flags.iso => Verdict::store(refuses_cycles, truth.map(|allows| !allows)),
                "attributes" if !m.flags.iso => {
                    Verdict::store(shows_attributes, m.name_of(value).map(|how| how != "ignore"))
                }
                "fullstop" => Verdict::store(adds_full_stop, truth),
                "module" if !m.flags.iso => {
                    let module = m.want_atom(value)?;
                    Verdict::store(ops, Some(Some(m.operators_of(module))))
                }
                "quote_non_ascii" if !m.flags.iso => {
                    Verdict::store(&mut options.widest_bare, truth.map(|quotes| if quotes { '\x7f' } else { char::MAX }))
                }
                "character_escapes_unicode" if !m.flags.iso => Verdict::store(&mut options.unicode_escapes, truth),
                "nl" => Verdict::store(adds_newline, truth),
                _ => Verdict::Unknown,
            })
        })?;
        Ok(request)
    }

    /// Refuses a term that cannot be written as the options ask.
    pub(crate) fn check(&self, m: &mut Machine, term: Term) -> Result<()> {
        if self.shows_attributes && !m.attributed_variables(term).is_empty() {
            let culprit = m.atom("attributes");
            let error = m.domain_error("write_option", culprit);
            return Err(m.explained(error, "plc cannot write attributes; copy_term/3 gives them as goals"));
        }
        if self.refuses_cycles && self.options.max_depth == 0 && !is_acyclic(term) {
            return Err(m.domain_error("cyclic_term", term));
        }
        Ok(())
    }

    pub(crate) fn push(&self, m: &Machine, term: Term, text: &mut String) {
        write::write_term(text, term, &m.program.atoms, self.ops.as_ref().unwrap_or(&m.program.ops), &self.options);
        if self.adds_full_stop {
            text.push_str(if text.ends_with(plc_frontend::syntax::is_symbol) { " ." } else { "." });
        }
        if self.adds_newline || self.adds_full_stop {
            text.push(if self.adds_newline { '\n' } else { ' ' });
        }
    }
}

/// The variables of a `Name=Variable` list with their names, or `None` if it is malformed.
fn variable_names(m: &mut Machine, list: Term) -> Result<Option<Vec<(Term, Atom)>>> {
    let mut names = Vec::new();
    let mut items = ListItems::new(list);
    let mut is_partial = false;
    for item in items.by_ref() {
        match item.args_of(atom!("=")).map(|[name, value]| (name.view(), value.deref())) {
            Some((View::Atom(name), _)) if !m.flags.iso && !m.program.atoms.name(name).starts_with(starts_variable) => {
                return Err(m.domain_error("variable_name", name.into()));
            }
            Some((View::Atom(name), value)) if value.is_var() => names.push((value, name)),
            Some((View::Atom(_), _)) => {}
            Some((View::Var(_), _)) => is_partial = true,
            Some(_) if !m.flags.iso => return Err(m.type_error("atom", item.as_compound().map_or(item, |pair| pair.arg(0)))),
            None if item.is_var() => is_partial = true,
            _ => return Ok(None),
        }
    }
    if items.rest().is_var() || is_partial && items.rest().is_nil() {
        return Err(m.instantiation_error());
    }
    Ok(items.rest().is_nil().then_some(names))
}
