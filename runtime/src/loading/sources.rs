//! Keeps the text of the program's rules, and finds a goal in it.
//!
//! Each stretch of rules is a note `'$source_text'(File, Name, FirstLine, Text)`, so an executable can quote a goal
//! wherever it runs, and whatever has become of the file. The text is read again only for a report.

use plc_frontend::diagnostic::Location;
use plc_frontend::read::{Reader, layout_of};
use plc_frontend::source::Source;
use plc_frontend::syntax::Span;
use plc_ir::code_map::Mention;
use plc_ir::small_sort::SmallSort;
use plc_ir::{Atom, Compound, Functor, Term, View, atom, functor};

use super::Input;
use crate::core::error::Result;
use crate::core::{Core, Layer};
use crate::execution::backtrace::{Caller, Clause};
use crate::machine::Machine;

/// Rules that are no further apart than this many bytes share a note.
const SMALL_GAP: usize = 160;

impl Input {
    /// The term being loaded has given a rule.
    pub(super) fn note_rule(&mut self) {
        match self.rules.last_mut() {
            Some(last) if self.span.start <= last.end + SMALL_GAP => last.end = last.end.max(self.span.end),
            _ => self.rules.push(self.span),
        }
    }
}

/// Whole lines of a file.
struct Excerpt {
    source: Source,
    lines_before: usize,
}

/// A subterm as it was read, with its `subterm_positions`.
#[derive(Clone, Copy)]
struct Written {
    term: Term,
    position: Term,
}

/// A goal of a body, with the functor that it is called with.
type Goal = (Functor, Written);

impl Machine {
    /// For the input that has been read to its end.
    pub(super) fn keep_source_text(&mut self) -> Result<()> {
        let input = self.loader.input();
        let (file, source, rules) = (input.file, input.source.clone(), std::mem::take(&mut input.rules));
        let pattern = self.source_text_note(file);
        self.remove_notes(pattern);
        // SWI-Prolog's own text is not for executables to carry.
        for span in rules.into_iter().filter(|_| !self.loader.is_in_borrowed_file()).collect::<Vec<_>>() {
            let (line, text) = whole_lines(&source, span);
            // A text that the heap has no room for is done without.
            if text.len() < self.heap.free_cells() {
                let [name, text] = [source.name(), text].map(|text| self.heap.string(text));
                let fields = [file.into(), name, Term::small(line as i64), text];
                let note = self.heap.compound(atom!("$source_text"), &fields);
                self.add_note(note)?;
            }
        }
        Ok(())
    }

    fn source_text_note(&mut self, file: Atom) -> Term {
        let fields = [file.into(), self.heap.var(), self.heap.var(), self.heap.var()];
        self.heap.compound(atom!("$source_text"), &fields)
    }

    /// What messages call a file, given its full name.
    pub(crate) fn name_of_source(&mut self, file: Atom) -> String {
        let pattern = self.source_text_note(file);
        let name =
            self.notes_like(pattern).first().and_then(|note| match note.as_compound()?.arg(1).view() {
                View::Str(name) => Some(name.as_str().to_owned()),
                _ => None,
            });
        name.unwrap_or_else(|| self.program.atoms.name(file).to_owned())
    }

    /// The stretch of rules that has a line, from that line on.
    fn excerpt(&mut self, file: Atom, line: usize) -> Option<Excerpt> {
        let from_line = |name: &str, first: usize, text: &str| {
            let skipped: usize =
                text.split_inclusive('\n').take(line.checked_sub(first)?).map(str::len).sum();
            let rest = Some(&text[skipped..]).filter(|rest| !rest.is_empty())?;
            Some(Excerpt { source: Source::from_text(name, rest.to_owned()), lines_before: line - 1 })
        };
        let mut inputs = self.loader.units.iter().flat_map(|unit| &unit.inputs);
        if let Some(input) = inputs.rfind(|input| input.file == file) {
            return from_line(input.source.name(), 1, input.source.text());
        }
        let pattern = self.source_text_note(file);
        self.notes_like(pattern).into_iter().find_map(|note| {
            let [_, name, first, text] = note.args_of(atom!("$source_text"))?;
            let (View::Str(name), View::Str(text)) = (name.view(), text.view()) else { return None };
            from_line(name.as_str(), first.as_small()? as usize, text.as_str())
        })
    }

    /// The file and the line of a caller's clause, and how many clauses of its predicate come before it on that line.
    pub(crate) fn start_of_clause(&self, caller: &Caller) -> Option<(plc_store::Source, usize)> {
        let clauses = || self.program.store.predicate(caller.predicate).clauses();
        let number = match caller.clause {
            Some(Clause::Number(number)) => number as usize,
            Some(Clause::Slot(slot)) => clauses().position(|(own, _)| own == slot)?,
            None => 0,
        };
        let source = clauses().nth(number)?.1.source()?;
        Some((source, clauses().take(number).filter(|(_, block)| block.source() == Some(source)).count()))
    }

    /// Where a caller's goal is written, or else its clause. With no text, the column is zero.
    pub(crate) fn locate_caller(&mut self, caller: &Caller) -> Option<Location> {
        let (start, earlier) = self.start_of_clause(caller)?;
        let locate = |m: &mut Machine| {
            let Excerpt { source, lines_before } = m.excerpt(start.file, start.line as usize)?;
            let span = m.span_of_goal(&source, caller, earlier).or_else(|| m.span_of_name(&source, caller));
            // The text of `user` is that of its latest load only.
            let span =
                span.or_else(|| (start.file != atom!("user")).then(|| Span::at(source.start_of_line(1))))?;
            let location = source.locate(span);
            Some(Location { line: location.line + lines_before, ..location })
        };
        // SAFETY: a location holds no term.
        let location = unsafe { self.with_scratch_heap(locate) };
        Some(location.unwrap_or_else(|| {
            let (file, line) = (self.name_of_source(start.file), start.line as usize);
            Location {
                file,
                line,
                column: 0,
                length: 0,
                text_before: String::new(),
                text_from: String::new(),
            }
        }))
    }

    /// For a syntax that has no positions of subterms.
    fn span_of_name(&mut self, source: &Source, caller: &Caller) -> Option<Span> {
        let module = self.program.store.predicate(caller.predicate).module;
        let mut names = self.loader.reader(source.name(), source.text()).occurrences(self, module);
        names.retain(|&(functor, _)| Some(functor) == caller.goal.functor());
        names.small_sort_by_key(|(_, span)| span.start);
        caller.goal.among(&names).map(|&(_, span)| span)
    }

    fn span_of_goal(&mut self, source: &Source, caller: &Caller, earlier: usize) -> Option<Span> {
        let predicate = self.program.store.predicate(caller.predicate);
        let (module, name) = (predicate.module, predicate.functor.name());
        let clauses = self.clauses_on_first_line(source, module);
        let is_named = |clause: &&(Written, Vec<Goal>)| {
            clause.0.term.as_callable().is_some_and(|head| head.name() == name)
        };
        // Expansion may have given the clause another head.
        let expanded =
            || clauses.iter().find(|(_, goals)| !goals.is_empty()).filter(|_| source.name() != "user");
        let (head, goals) = clauses.iter().filter(is_named).nth(earlier).or_else(expanded)?;
        let namesakes: Vec<_> = goals.iter().filter(|goal| Some(goal.0) == caller.goal.functor()).collect();
        let found = caller.goal.among(&namesakes).map_or(*head, |&&(_, goal)| {
            caller.inner.iter().find_map(|&inner| goal.find_called(inner)).unwrap_or(goal)
        });
        let [start, end] = [0, 1].map(|side| {
            let characters = found.bare_position()?.arg(side).as_small()? as usize;
            source
                .text()
                .char_indices()
                .map(|(offset, _)| offset)
                .chain([source.text().len()])
                .nth(characters)
        });
        Some(Span { start: start?, end: end? })
    }

    /// The head and the goals of each. The line may begin with the end of another.
    fn clauses_on_first_line(&mut self, source: &Source, module: Atom) -> Vec<(Written, Vec<Goal>)> {
        let (syntax, text) = (self.syntax_of(module), source.text());
        let Core { heap, program, .. } = self.core();
        let (mut reader, mut clauses) = (Reader::new(text, 0).taking_quasi_quotations(), Vec::new());
        while source.line(reader.offset()) == 1 {
            match reader.read(heap, &mut program.atoms, &syntax.ops, &syntax.flags) {
                Ok(Some(read)) if source.line(read.span.start) == 1 => {
                    let (own, before) = (&text[read.span.start..read.span.end], &text[..read.span.start]);
                    let layout = layout_of(
                        own,
                        before.chars().count(),
                        heap,
                        &mut program.atoms,
                        &syntax.ops,
                        &syntax.flags,
                    );
                    clauses.push(Written { term: read.term, position: layout.positions }.head_and_goals());
                }
                Err(_) if reader.offset() < text.len() => {}
                _ => break,
            }
        }
        clauses
    }
}

fn whole_lines(source: &Source, span: Span) -> (usize, &str) {
    let text = source.text();
    let start = text[..span.start].rfind('\n').map_or(0, |end| end + 1);
    let end = text[span.end..].find('\n').map_or(text.len(), |end| span.end + end);
    (source.line(start), &text[start..end])
}

impl Written {
    /// Its position, inside any brackets.
    fn bare_position(self) -> Option<Compound> {
        let mut position = self.position.as_compound()?;
        while position.name() == atom!("parentheses_term_position") {
            position = position.arg(2).as_compound()?;
        }
        Some(position)
    }

    /// Its arguments, unless it is a list or a dict.
    fn parts(self) -> Vec<Written> {
        let positions = match self.bare_position() {
            Some(position) if position.name() == atom!("brace_term_position") => vec![position.arg(2)],
            Some(position) if position.name() == atom!("term_position") => {
                let cells = std::iter::successors(position.arg(4).as_cons(), |(_, rest)| rest.as_cons());
                cells.map(|(first, _)| first).collect()
            }
            _ => Vec::new(),
        };
        let arguments = self.term.as_compound().into_iter().flat_map(Compound::args);
        arguments.zip(positions).map(|(term, position)| Written { term, position }).collect()
    }

    fn functor(self) -> Option<Functor> {
        self.term.as_callable().map(Compound::functor)
    }

    fn head_and_goals(self) -> (Written, Vec<Goal>) {
        let parts = self.parts();
        match (self.functor().map(Functor::name), &parts[..]) {
            (Some(name), &[_, clause]) if name == atom!(":") => clause.head_and_goals(),
            (Some(neck), &[left, body]) if [atom!(":-"), atom!("=>"), atom!("-->")].contains(&neck) => {
                let (head, guard) = match left.parts()[..] {
                    [head, guard] if left.functor() == Some(functor!(",", 2)) => (head, Some(guard)),
                    _ => (left, None),
                };
                let mut goals = Vec::new();
                guard
                    .filter(|_| neck == atom!("=>"))
                    .into_iter()
                    .for_each(|guard| guard.add_goals(0, &mut goals));
                body.add_goals(if neck == atom!("-->") { 2 } else { 0 }, &mut goals);
                (head.head_and_goals().0, goals)
            }
            _ => (self, Vec::new()),
        }
    }

    /// In a grammar rule each goal has two `extra` arguments.
    fn add_goals(self, extra: usize, goals: &mut Vec<Goal>) {
        const CONSTRUCTS: [Functor; 6] = [
            functor!(",", 2),
            functor!(";", 2),
            functor!("|", 2),
            functor!("->", 2),
            functor!("*->", 2),
            functor!("\\+", 1),
        ];
        let mut pending = vec![(self, extra)];
        while let Some((goal, extra)) = pending.pop() {
            match (goal.functor(), &goal.parts()[..]) {
                (Some(functor), parts) if CONSTRUCTS.contains(&functor) => {
                    pending.extend(parts.iter().rev().map(|&part| (part, extra)))
                }
                (Some(functor), &[inner]) if functor == functor!("{}", 1) && extra > 0 => {
                    pending.push((inner, 0))
                }
                (Some(functor), &[module, inner])
                    if functor == functor!(":", 2)
                        && module.term.as_atom().and(inner.functor()).is_some() =>
                {
                    pending.push((inner, extra))
                }
                (Some(functor), _) => {
                    goals.push((Functor::new(functor.name(), functor.arity() + extra), goal))
                }
                (None, _) => {
                    goals.push((if extra == 0 { functor!("call", 1) } else { functor!("phrase", 3) }, goal))
                }
            }
        }
    }

    /// The subterm that is called as `goal`. A closure is written with fewer arguments.
    fn find_called(self, goal: Mention) -> Option<Written> {
        let (wanted, mut pending, mut namesakes) = (goal.functor()?, self.parts(), Vec::new());
        pending.reverse();
        while let Some(part) = pending.pop() {
            let functor =
                part.functor().filter(|own| own.name() == wanted.name() && own.arity() <= wanted.arity());
            namesakes.extend(functor.map(|_| part));
            pending.extend(part.parts().into_iter().rev());
        }
        if namesakes.iter().any(|part| part.functor() == Some(wanted)) {
            namesakes.retain(|part| part.functor() == Some(wanted));
        }
        goal.among(&namesakes).copied()
    }
}
