//! The symbols of a program: what a name means in a module, where it is defined, and what is said about it.

use std::collections::HashMap;

use plc_frontend::comments::{comment_above, documentation};
use plc_frontend::syntax::Span;
use plc_ir::{Atom, Functor, atom};
use plc_runtime::{Described, Reading};

use super::{Guess, Indexer, Meaning};
use crate::lsp::index::{Kind, Module, Role, Symbol, Target, Use};
use crate::lsp::positions::Extent;

/// A head that stands in for a comment is shown only if it is no longer than this.
const MAX_HEAD_BYTES: usize = 200;

impl Indexer<'_> {
    /// What a goal in `module` calls.
    pub(super) fn predicate(&mut self, module: Atom, functor: Functor) -> Meaning {
        if let Some(meaning) = self.meanings.get(&(module, functor)) {
            return meaning.clone();
        }
        let found = self.engine.describe(module, functor);
        let kind = match (found.is_defined, found.is_library) {
            (false, _) => Kind::Undefined,
            (true, true) => Kind::Library,
            (true, false) => Kind::Own,
        };
        let modes = found.modes[..].into();
        let meaning = (self.symbol(kind, found.module, found.functor, Some(found)), modes);
        self.meanings.insert((module, functor), meaning);
        self.meanings[&(module, functor)].clone()
    }

    /// For an arithmetic function or a flag.
    pub(super) fn supplied(&mut self, kind: Kind, functor: Functor) -> usize {
        self.symbol(kind, atom!("system"), functor, None)
    }

    fn symbol(&mut self, kind: Kind, module: Atom, functor: Functor, found: Option<Described>) -> usize {
        *self.symbol_numbers.entry((kind, module, functor)).or_insert_with(|| {
            let atoms = self.engine.atoms();
            self.index.symbols.push(Symbol {
                kind,
                module: atoms.name(module).to_owned(),
                name: atoms.name(functor.name()).to_owned(),
                arity: functor.arity(),
                is_grammar: false,
                is_dynamic: found.as_ref().is_some_and(|found| found.is_dynamic),
                is_exported: found.as_ref().is_some_and(|found| found.is_exported),
                clause_count: found.as_ref().map_or(0, |found| found.clauses.len()),
                definitions: Vec::new(),
                heads: Vec::new(),
                comment: String::new(),
            });
            self.predicates.push(found);
            self.predicates.len() - 1
        })
    }

    pub(super) fn add_modules(&mut self, readings: &[Reading]) {
        let mut numbers = HashMap::new();
        let mut number_of = |indexer: &mut Indexer, module: Atom| {
            *numbers.entry(module).or_insert_with(|| {
                let (scopes, atoms) = (indexer.engine.scopes(module), indexer.engine.atoms());
                let scopes = scopes.into_iter().map(|scope| atoms.name(scope).to_owned()).collect();
                indexer.index.modules.push(Module {
                    name: atoms.name(module).into(),
                    scopes,
                    names: Vec::new(),
                });
                indexer.index.modules.len() - 1
            })
        };
        for reading in readings {
            let Some(&file) = self.file_numbers.get(&reading.file) else { continue };
            let module = number_of(self, reading.module);
            if self.index.files[file].modules.last().is_none_or(|last| last.1 != module) {
                let line = self.texts[file].lines.place(reading.start).0;
                self.index.files[file].modules.push((line, module));
            }
        }
        // A predicate whose only clause has an error, or that is only asserted, is not in the store.
        let mut names = self.engine.own_names();
        let mut is_written = vec![false; self.predicates.len()];
        for &Use(_, target, role) in self.index.files.iter().flat_map(|file| &file.uses) {
            if let (Target::Symbol(symbol), Role::Head | Role::Change) = (target, role) {
                is_written[symbol] = self.index.symbols[symbol].kind == Kind::Undefined;
            }
        }
        names
            .extend(self.meanings.iter().filter(|(_, meaning)| is_written[meaning.0]).map(|(&name, _)| name));
        for (module, functor) in names {
            let (module, symbol) = (number_of(self, module), self.predicate(module, functor).0);
            let name = self.engine.atoms().name(functor.name()).to_owned();
            self.index.modules[module].names.push((name, symbol));
        }
    }

    /// Gives a name the program's predicate with as many arguments, or else the next one with more.
    pub(super) fn settle_guesses(&mut self) {
        let (mut arities, mut listed) =
            (HashMap::<Atom, Vec<usize>>::new(), vec![false; self.predicates.len()]);
        for (name, symbol) in self.index.modules.iter().flat_map(|module| &module.names) {
            listed[*symbol] = true;
            arities
                .entry(self.engine.atoms().intern(name))
                .or_default()
                .push(self.index.symbols[*symbol].arity);
        }
        for arities in arities.values_mut() {
            arities.sort_unstable();
            arities.dedup();
        }
        for Guess { file, module, functor, name, is_loose } in std::mem::take(&mut self.guesses) {
            let larger =
                arities.get(&functor.name()).into_iter().flatten().filter(|&&arity| arity >= functor.arity());
            let meanings =
                larger.map(|&arity| (self.predicate(module, Functor::new(functor.name(), arity)).0, arity));
            let own = { meanings }.find(|&(symbol, _)| listed.get(symbol) == Some(&true));
            let (symbol, role) = match own {
                Some((symbol, arity)) if is_loose && arity == functor.arity() => (symbol, Role::Call),
                Some((symbol, _)) => (symbol, Role::Mention),
                None if is_loose => (self.predicate(module, functor).0, Role::Mention),
                None => continue,
            };
            self.add_use(file, name, Target::Symbol(symbol), role);
        }
    }

    /// The uses must be in order.
    pub(super) fn add_definitions(&mut self) {
        let mut best: Vec<Option<Role>> = vec![None; self.index.symbols.len()];
        for (file, uses) in self.index.files.iter().map(|file| &file.uses).enumerate().rev() {
            for &Use(extent, target, role) in uses.iter().filter(|each| each.2 <= Role::Change) {
                let Target::Symbol(symbol) = target else { continue };
                let definitions = &mut self.index.symbols[symbol].definitions;
                if best[symbol].is_none_or(|best| role < best) {
                    (best[symbol], *definitions) = (Some(role), vec![(file, extent)]);
                } else if best[symbol] == Some(role) && definitions.last().is_none_or(|last| last.0 != file) {
                    definitions.push((file, extent));
                }
            }
        }
        for (symbol, best) in best.into_iter().enumerate() {
            // Clauses that a hook has made are defined by the term that it was given.
            let made = self.predicates[symbol].as_ref().and_then(|found| found.clauses.first());
            let made = made.and_then(|&(file, line)| Some((*self.file_numbers.get(&file)?, line)));
            if let Some((file, line)) = made.filter(|_| best != Some(Role::Head)) {
                let start = self.texts[file].lines.place(self.texts[file].source.start_of_line(line));
                self.index.symbols[symbol].definitions = vec![(file, Extent(start, start))];
            }
        }
        self.add_comments();
    }

    fn add_comments(&mut self) {
        let mut comments = HashMap::new();
        for (file, text) in self.texts.iter().enumerate() {
            for comment in documentation(text.source.text()) {
                comments.entry((file, comment.name.clone(), comment.arity)).or_insert(comment);
            }
        }
        for (number, symbol) in self.index.symbols.iter_mut().enumerate() {
            let files = || symbol.definitions.iter().map(|&(file, _)| file);
            if let Some(comment) =
                files().find_map(|file| comments.get(&(file, symbol.name.clone(), symbol.arity)))
            {
                (symbol.heads, symbol.comment) = (comment.heads.clone(), comment.text.clone());
            } else if let Some((file, &(start, Span { start: from, end: to }))) =
                files().find_map(|file| Some((file, self.first_clauses.get(&(number, file))?)))
            {
                let text = self.texts[file].source.text();
                let head = text.get(from..to).filter(|head| head.len() <= MAX_HEAD_BYTES);
                symbol
                    .heads
                    .extend(head.filter(|head| symbol.arity == 0 || *head != symbol.name).map(str::to_owned));
                symbol.comment = comment_above(text, text.floor_char_boundary(start));
            }
        }
    }
}
