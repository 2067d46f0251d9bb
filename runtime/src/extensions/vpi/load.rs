//! Loading the parenthesised syntax: each rule, query and command becomes a clause or a directive.

use std::collections::VecDeque;

use plc_frontend::diagnostic::Diagnostic;
use plc_frontend::read::{ReadResult, ReadTerm};
use plc_frontend::syntax::Span;
use plc_frontend::vpi::{Item, ItemKind, Reader};
use plc_ir::{Functor, Term, atom};
use rustc_hash::FxHashMap;

use crate::core::Core;
use crate::core::Layer;
use crate::core::memory::Holder;
use crate::core::terms::{ListItems, StoredTerm};
use crate::execution::Resident;
use crate::extensions::vpi::{Malformed, Translator};
use crate::loading::syntaxes::{FileSyntax, TermReader};
use crate::machine::Machine;

/// The name of what is typed at the prompt.
pub(crate) const PROMPT_SOURCE: &str = "user.hc";

/// The note `'$vpi_declared'(Name, Command)` carries a declaration on to other files.
const DECLARED: &str = "$vpi_declared";

/// Commands that are the predicates of the same name, run without printing an answer.
const PLAIN_COMMANDS: &[&str] =
    &["echo", "help", "stackusage", "setenv", "saveenv", "loadenv", "clearenv", "nodebug"];

#[derive(Clone, Copy, PartialEq, Eq, Default)]
enum Status {
    #[default]
    Static,
    Dynamic,
    Multifile,
    /// `closepred` has ended it.
    Closed,
    /// A query makes it a database relation, so its facts must wait for that.
    Relation,
}

/// What is known of a name. Declarations give no arity, so they apply to each one that turns up.
#[derive(Default)]
struct Name {
    status: Status,
    /// With the first rule, once there is one.
    arities: Vec<(usize, Option<Span>)>,
}

pub(super) static SYNTAX: FileSyntax =
    FileSyntax { endings: &["hc"], open: |text| Box::new(VpiReader::new(text)) };

/// Set by `consult name verbose`, for the file that it loads.
#[derive(Default)]
struct EchoesNextSource(bool);

impl Holder for EchoesNextSource {}
impl Resident for EchoesNextSource {}

struct VpiReader<'a> {
    text: &'a str,
    reader: Reader<'a>,
    names: FxHashMap<Box<str>, Name>,
    /// Whether other files may have made declarations since `names` was brought up to date.
    is_stale: bool,
    /// The predicate of the latest rule, until a query or a command follows.
    current: Option<Functor>,
    has_queried: bool,
    /// Whether each item is shown as it is read.
    is_verbose: bool,
    /// Directives that come before the next item.
    queue: VecDeque<(StoredTerm, Span)>,
}

impl TermReader for VpiReader<'_> {
    fn next_term(&mut self, m: &mut Machine) -> ReadResult {
        // A request that is still there after this reader's own `consult` was for a file that failed.
        self.is_verbose |= std::mem::take(&mut m.resident::<EchoesNextSource>().0.0)
            && self.reader.offset() <= m.loader.source().start();
        loop {
            if let Some((term, span)) = self.queue.pop_front() {
                return Ok(Some(ReadTerm {
                    term: term.load(&mut m.heap),
                    variables: Vec::new(),
                    span,
                    has_dots: false,
                    has_quotations: false,
                }));
            }
            let Core { heap, program, .. } = m.core();
            let item = match self.reader.read(heap, &mut program.atoms) {
                Ok(None) => return Ok(None),
                Ok(Some(item)) => item,
                Err(error) => {
                    let problem = error.diagnostic(m.loader.source());
                    m.complain(problem);
                    // The loader decides after each term whether there are too many errors to go on.
                    return Ok(Some(self.nothing(m, error.span)));
                }
            };
            let span = item.read.span;
            m.loader.set_span(span);
            if self.is_verbose {
                let output = m.streams.user_output();
                _ = m.streams.put_text(output, &format!("{}\n", &self.text[span.start..span.end].trim_end()));
            }
            self.read_declarations(m);
            match self.translate(m, &item) {
                Ok(Some(term)) if self.queue.is_empty() => {
                    return Ok(Some(ReadTerm {
                        term,
                        variables: Vec::new(),
                        span,
                        has_dots: false,
                        has_quotations: false,
                    }));
                }
                Ok(term) => self.queue.extend(term.map(|term| (StoredTerm::new(term), span))),
                Err(problem) => {
                    m.complain(*problem);
                    return Ok(Some(self.nothing(m, span)));
                }
            }
        }
    }

    fn position(&self) -> usize {
        self.reader.offset()
    }

    fn resume_at(&mut self, offset: usize) {
        self.reader = Reader::new(self.text, offset);
    }

    fn occurrences(mut self: Box<Self>, m: &mut Machine, _module: plc_ir::Atom) -> Vec<(Functor, Span)> {
        let Core { heap, program, .. } = m.core();
        let Ok(Some(item)) = self.reader.read(heap, &mut program.atoms) else { return Vec::new() };
        let relations = item.places.iter().filter_map(|&(term, span)| {
            let (name, arguments) = term.as_cons()?;
            Some((Functor::new(name.as_atom()?, crate::core::terms::skip_list(arguments).0), span))
        });
        relations.collect()
    }
}

type Outcome<T> = std::result::Result<T, Box<Diagnostic>>;

impl<'a> VpiReader<'a> {
    pub(crate) fn new(text: &'a str) -> VpiReader<'a> {
        VpiReader {
            text,
            reader: Reader::new(text, 0),
            names: FxHashMap::default(),
            is_stale: true,
            current: None,
            has_queried: false,
            is_verbose: false,
            queue: VecDeque::new(),
        }
    }

    /// A term that the loader passes over.
    fn nothing(&self, m: &mut Machine, span: Span) -> ReadTerm {
        ReadTerm {
            term: m.atom("begin_of_file"),
            variables: Vec::new(),
            span,
            has_dots: false,
            has_quotations: false,
        }
    }

    fn translate(&mut self, m: &mut Machine, item: &Item) -> Outcome<Option<Term>> {
        if item.kind == ItemKind::Rule {
            return self.rule(m, item).map(Some);
        }
        self.current = None;
        let form = item.read.term;
        let first = form.as_cons().map_or(form, |(first, _)| first);
        let goal = match (item.kind, m.name_of(first).map(str::to_owned)) {
            (ItemKind::Line, Some(word)) => self.command(m, item, &word)?,
            (ItemKind::Query, _) if first.as_compound().is_some() || form.is_nil() => {
                Some(self.query(m, item, form)?)
            }
            _ => Some(self.short_query(m, item)?),
        };
        Ok(goal.map(|goal| m.heap.compound(atom!(":-"), &[goal])))
    }

    fn rule(&mut self, m: &mut Machine, item: &Item) -> Outcome<Term> {
        let form = item.read.term;
        if form.as_cons().is_none_or(|(head, _)| head.as_compound().is_none()) {
            let problem = Diagnostic::error("rule", "a rule starts with its head, in brackets of its own");
            return Err(problem.with_help("write a fact as `((name argument ...))`").into());
        }
        let (head, body) = self.translated(m, item, |translator| translator.rule(form))?;
        m.check_singletons(&item.read);
        let clause = m.heap.compound(atom!(":-"), &[head, body]);
        let functor = head.as_callable().expect("a head is callable").functor();
        let (is_prompt, continues) = (is_at_prompt(m), self.current == Some(functor));
        let span = item.read.span;
        let (status, first_rule) = self.mention(m, functor, span);
        let first = *first_rule.get_or_insert(span);
        self.current = Some(functor);
        let name = || m.program.atoms.name(functor.name()).to_owned();
        match status {
            Status::Closed => {
                Err(Diagnostic::error("closed", format!("`closepred` has ended the rules of `{}`", name()))
                    .into())
            }
            Status::Static if first != span && !continues && !is_prompt => {
                let problem =
                    Diagnostic::error("discontiguous", format!("the rules of `{}` are not together", name()));
                let help = format!("move them together, or declare `multifile {0}` or `dynamic {0}`", name());
                Err(problem
                    .with_related(m.loader.source().locate(first), "the first rule")
                    .with_help(help)
                    .into())
            }
            // Earlier queries run at start-up, and must not see this rule.
            _ if is_prompt || status == Status::Relation || status == Status::Dynamic && self.has_queried => {
                let goal = m.compound("assertz", &[clause]);
                Ok(m.heap.compound(atom!(":-"), &[goal]))
            }
            _ => Ok(clause),
        }
    }

    fn short_query(&mut self, m: &mut Machine, item: &Item) -> Outcome<Term> {
        let goals = m.heap.list(&[item.read.term]);
        self.query(m, item, goals)
    }

    fn query(&mut self, m: &mut Machine, item: &Item, goals: Term) -> Outcome<Term> {
        let goal = self.translated(m, item, |translator| translator.conjunction(goals))?;
        self.has_queried = true;
        for (name, arguments) in ListItems::new(goals).filter_map(Term::as_cons) {
            let relation = arguments.as_cons().and_then(|(relation, _)| m.name_of(relation));
            if let (Some("createdb" | "loaddb"), Some(relation)) = (m.name_of(name), relation) {
                self.names.entry(relation.into()).or_default().status = Status::Relation;
            }
        }
        let names = item
            .read
            .variables
            .iter()
            .map(|each| m.heap.compound(atom!("="), &[each.name.into(), each.term]));
        let names: Vec<Term> = names.collect();
        let (names, no) = (m.heap.list(&names), m.atom("no"));
        if is_at_prompt(m) {
            return Ok(m.compound("$vpi_ask", &[goal, goals, names]));
        }
        let branch = [goal, m.compound("$vpi_answer", &[goals, names])];
        let choice = [m.heap.compound(atom!("->"), &branch), m.compound("$vpi_answer", &[no, Term::NIL])];
        Ok(m.heap.compound(atom!(";"), &choice))
    }

    /// The goal of a line that starts with `word`, unless the line only declares.
    fn command(&mut self, m: &mut Machine, item: &Item, word: &str) -> Outcome<Option<Term>> {
        let arguments: Vec<Term> = ListItems::new(item.read.term).skip(1).collect();
        Ok(Some(match (word, &arguments[..]) {
            ("dynamic" | "static" | "multifile" | "closepred", _) => {
                return arguments
                    .iter()
                    .try_for_each(|&name| self.declare(m, name, word, item.read.span))
                    .map(|()| None);
            }
            ("quit", []) => {
                self.resume_at(self.text.len());
                atom!("halt").into()
            }
            ("consult", &[file] | &[file, _]) => {
                self.is_stale = true;
                match arguments.get(1).map(|&option| m.name_of(option)) {
                    None => {}
                    Some(Some("verbose")) => m.resident::<EchoesNextSource>().0.0 = true,
                    _ => {
                        return Err(Diagnostic::error(
                            "command",
                            "`consult` takes one file, and perhaps `verbose`",
                        )
                        .into());
                    }
                }
                m.compound("consult", &[file])
            }
            ("addsearchdir", _) => {
                let folders = arguments.iter().filter_map(|&folder| m.name_of(folder).map(Into::into));
                let folders: Vec<_> = folders.collect();
                m.environment.search_directories.extend(folders);
                return Ok(None);
            }
            ("list", &[name] | &[name, _])
                if name.as_atom().is_some()
                    && arguments[1..].iter().all(|number| number.as_small().is_some()) =>
            {
                let arguments = m.heap.list(&arguments);
                m.compound("$vpi_list", &[arguments])
            }
            ("debug", []) => m.atom("trace"),
            _ if PLAIN_COMMANDS.contains(&word) => m.compound(word, &arguments),
            _ => self.short_query(m, item)?,
        }))
    }

    fn declare(&mut self, m: &mut Machine, name: Term, command: &str, span: Span) -> Outcome<()> {
        let refuse = |message: String| Err(Box::new(Diagnostic::error("command", message)));
        let Some(text) = m.name_of(name).map(str::to_owned) else {
            return refuse(format!("`{command}` takes the names of predicates"));
        };
        // An arity after the name declares a predicate that only Edinburgh files mention.
        let indicator =
            text.rsplit_once('/').and_then(|(name, arity)| Some((name, arity.parse::<u8>().ok()?)));
        let text = indicator.map_or(&*text, |indicator| indicator.0);
        let (name, status) = (m.program.atoms.intern(text), status_of(command));
        let known = self.names.entry(text.into()).or_default();
        if known.status == Status::Dynamic && status != Status::Dynamic {
            return refuse(format!("`{text}` is dynamic, so `{command}` does not apply to it"));
        }
        if status == Status::Dynamic
            && known.status != status
            && known.arities.iter().any(|arity| arity.1.is_some())
        {
            return refuse(format!("`dynamic {text}` must come before the rules of `{text}`"));
        }
        known.status = status;
        for (arity, _) in known.arities.clone() {
            self.apply_status(m, Functor::new(name, arity), status, span);
        }
        if let Some((_, arity)) = indicator {
            self.mention(m, Functor::new(name, arity.into()), span);
        }
        let note = [name.into(), m.atom(command)];
        let note = m.compound(DECLARED, &note);
        m.add_note(note).or_else(|_| refuse(format!("`{text}` could not be declared")))
    }

    fn read_declarations(&mut self, m: &mut Machine) {
        if std::mem::take(&mut self.is_stale) {
            let declared = m.program.atoms.intern(DECLARED);
            for [name, command] in
                m.notes(Functor::new(declared, 2)).into_iter().filter_map(|note| note.args_of(declared))
            {
                if let Some((name, command)) = m.name_of(name).zip(m.name_of(command)) {
                    self.names.entry(name.into()).or_default().status = status_of(command);
                }
            }
        }
    }

    /// Runs a translation, and takes note of the predicates that it calls.
    fn translated<T>(
        &mut self,
        m: &mut Machine,
        item: &Item,
        translation: impl FnOnce(&mut Translator) -> std::result::Result<T, Malformed>,
    ) -> Outcome<T> {
        let mut translator = Translator::new(m);
        let result = translation(&mut translator);
        let calls = translator.calls;
        let result = result.map_err(|fault| {
            let source = m.loader.source();
            Diagnostic::error("rule", fault.explanation).at(source.locate(item.place_of(fault.culprit)))
        })?;
        for functor in calls {
            self.mention(m, functor, item.read.span);
        }
        Ok(result)
    }

    /// The status of the predicate, and its first rule. A declaration of its name now reaches it.
    fn mention(&mut self, m: &mut Machine, functor: Functor, span: Span) -> (Status, &mut Option<Span>) {
        let name = m.program.atoms.name(functor.name());
        if !self
            .names
            .get(name)
            .is_some_and(|known| known.arities.iter().any(|arity| arity.0 == functor.arity()))
        {
            let known = self.names.entry(name.into()).or_default();
            known.arities.push((functor.arity(), None));
            let status = known.status;
            self.apply_status(m, functor, status, span);
        }
        let known =
            self.names.get_mut(m.program.atoms.name(functor.name())).expect("the name was entered above");
        let arity =
            known.arities.iter_mut().find(|arity| arity.0 == functor.arity()).expect("so was the arity");
        (known.status, &mut arity.1)
    }

    fn apply_status(&mut self, m: &mut Machine, functor: Functor, status: Status, span: Span) {
        let declarations: &[&str] = match status {
            Status::Dynamic => &["dynamic", "multifile"],
            Status::Multifile => &["multifile"],
            _ => &[],
        };
        for declaration in declarations {
            let indicator = m.indicator(functor);
            let goal = m.compound(declaration, &[indicator]);
            self.enqueue(m, goal, span);
        }
    }

    fn enqueue(&mut self, m: &mut Machine, goal: Term, span: Span) {
        self.queue.push_back((StoredTerm::new(m.heap.compound(atom!(":-"), &[goal])), span));
    }
}

fn is_at_prompt(m: &mut Machine) -> bool {
    m.loader.source().name() == PROMPT_SOURCE
}

fn status_of(command: &str) -> Status {
    match command {
        "dynamic" => Status::Dynamic,
        "multifile" => Status::Multifile,
        "closepred" => Status::Closed,
        _ => Status::Static,
    }
}
