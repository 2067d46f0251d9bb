//! A whole predicate: compiled clauses with their index, or stored ones.

use plc_frontend::write::{WriteOptions, write_term};
use plc_ir::program::ClauseTerms;
use plc_ir::{Functor, Term, View, atom, pvm};
use rustc_hash::FxHashMap;

use super::clause;
use super::goals::{MAX_ARITY, Site, subterms, variables};
use super::link::{Form, Linker, Scope, Unit};
use super::words::{Words, indicator, operand};

/// Each chain repeats the clauses that fit any key. With more repeats than this for each clause of
/// the predicate, it gets no index.
const MAX_REPEATS: usize = 16;
/// How deep into a clause its comment goes.
const COMMENT_DEPTH: usize = 14;

impl Linker<'_> {
    pub(crate) fn compile(&mut self, unit: &Unit) -> String {
        let mut words = Words::default();
        let name = indicator(unit.name, self.program.atoms());
        let definer = match unit.form {
            Form::Code => "predicate",
            Form::Dynamic => "dynamic",
            Form::Facts => "facts",
        };
        words.line(format!("{definer} {name}"));
        for &(terms, line) in &unit.clauses {
            let site = Site { scope: unit.scope, line, head: terms.head };
            self.check_constants(terms.head, line);
            self.check_constants(terms.body, line);
            if unit.name.arity() > MAX_ARITY {
                self.lack(format!("predicates with more than {MAX_ARITY} arguments"), line, String::new());
            }
            let head = terms.head.as_compound().filter(|_| unit.form != Form::Facts);
            head.into_iter().flat_map(|head| head.args()).for_each(|data| self.offer_names(data, unit.scope));
            let body = self.rewrite_body(terms.body, site);
            let kept = if unit.form == Form::Code { body } else { terms.body };
            let arguments = terms.head.as_compound().into_iter().flat_map(|head| head.args());
            arguments.chain([kept]).for_each(|data| self.check_compounds(data, line));
            match unit.form {
                _ if !self.findings.missing.is_empty() => {}
                Form::Code => self.compile_clause(terms, body, site, &mut words),
                Form::Dynamic | Form::Facts => self.store_clause(terms, unit.scope, &mut words),
            }
        }
        if unit.form == Form::Code {
            self.index(unit, &mut words);
        }
        words.finish() + "\n"
    }

    fn compile_clause(&mut self, source: ClauseTerms, body: Term, site: Site, words: &mut Words) {
        if matches!(site.scope, Scope::Program(_)) {
            words.comment(&self.show_clause(source));
        }
        match plc_frontend::pvm::compile(atom!("user"), source.head, body) {
            Ok(code) => {
                clause::emit(pvm::Clause::from_words(&code), self.program.atoms(), &self.builtins, words)
            }
            Err(_) => self.lack("room for a clause of this size".to_owned(), site.line, String::new()),
        }
    }

    fn store_clause(&mut self, ClauseTerms { head, mut body }: ClauseTerms, scope: Scope, words: &mut Words) {
        if body.as_atom() != Some(atom!("true")) {
            self.offer_names(body, scope);
            if scope.module() != atom!("user") {
                body = self.heap.compound(atom!(":"), &[scope.module().into(), body]);
            }
        }
        self.store(head, body, words);
    }

    pub(crate) fn store(&mut self, head: Term, body: Term, words: &mut Words) {
        let (mut numbers, mut parts) = (FxHashMap::default(), Vec::new());
        let atoms = self.program.atoms();
        for term in subterms(head).chain(subterms(body)) {
            parts.push(match term.view() {
                View::Var(variable) => {
                    let next = numbers.len() + 1;
                    format!("d.var {}", numbers.entry(variable).or_insert(next))
                }
                View::Compound(compound) => format!("d.functor {}", indicator(compound.functor(), atoms)),
                _ => format!("d.{}", constant(term, atoms)),
            });
        }
        words.line(format!("store {} {} end-store", numbers.len(), parts.join(" ")));
    }

    fn index(&mut self, unit: &Unit, words: &mut Words) {
        let atoms = self.program.atoms();
        let keys = unit.clauses.iter().map(|(clause, _)| {
            let first = clause.head.as_compound().map(|head| head.arg(0)).filter(|first| !first.is_var())?;
            Some(match first.as_compound().map(|compound| compound.functor()) {
                Some(Functor::LIST) => "list".to_owned(),
                Some(functor) => format!("functor {}", indicator(functor, atoms)),
                None => constant(first, atoms),
            })
        });
        let (mut open, mut chains, mut places) = (Vec::new(), Vec::new(), FxHashMap::default());
        for (key, number) in keys.zip(1usize..) {
            let Some(key) = key else {
                open.push(number);
                continue;
            };
            let place = *places.entry(key.clone()).or_insert(chains.len());
            if place == chains.len() {
                chains.push((key, Vec::new()));
            }
            chains[place].1.push(number);
        }
        let count = unit.clauses.len();
        if count < 2 || chains.is_empty() || chains.len() * open.len() > MAX_REPEATS * count {
            return words.line("try-all end-predicate");
        }
        let tries =
            |numbers: &[usize]| numbers.iter().map(|number| format!("try {number} ")).collect::<String>();
        words.line("try-all if-unbound");
        for (key, mut numbers) in chains {
            numbers.extend(&open);
            numbers.sort_unstable();
            words.line(format!("{}if-{key}", tries(&numbers)));
        }
        words.line(format!("{}end-predicate", tries(&open)));
    }

    pub(crate) fn show(&mut self, term: Term, options: &WriteOptions) -> String {
        let mut text = String::new();
        write_term(&mut text, term, self.program.atoms(), &self.ops, options);
        text
    }

    fn show_clause(&mut self, ClauseTerms { head, body }: ClauseTerms) -> String {
        let is_fact = body.as_atom() == Some(atom!("true"));
        let clause = if is_fact { head } else { self.heap.compound(atom!(":-"), &[head, body]) };
        let names = variables(clause).into_iter().zip(0u32..).map(|(variable, number)| {
            let letter = char::from(b'A' + (number % 26) as u8);
            let name = if number < 26 { letter.to_string() } else { format!("{letter}{}", number / 26) };
            (variable, self.program.atoms().intern(&name))
        });
        let options = WriteOptions {
            variable_names: names.collect(),
            max_depth: COMMENT_DEPTH,
            space_arguments: true,
            space_operators: true,
            ..WriteOptions::quoted()
        };
        self.show(clause, &options) + "."
    }
}

/// The end of the word for a constant, and its operand.
fn constant(term: Term, atoms: &plc_ir::AtomTable) -> String {
    match term.view() {
        View::Atom(atom) => format!("const {}", operand(atoms.name(atom))),
        View::Int(value) => format!("int {value}"),
        View::Str(text) => format!("string {}", operand(text.as_str())),
        // An error has been noted, so this text is never used.
        _ => "unsupported".to_owned(),
    }
}
