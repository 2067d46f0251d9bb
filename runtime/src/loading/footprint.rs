//! What a goal may read and change, as the declared effects of the built-ins that it reaches show.

use std::path::Path;

use plc_ir::effects::{Effect, Outside, State};
use plc_ir::{Atom, Functor, Term, atom};
use plc_store::specs::{self, Parts};
use rustc_hash::FxHashSet;

use crate::core::flags::Flags;
use crate::core::terms::{is_acyclic, unfolds_within};
use crate::machine::Machine;

/// One predicate, global variable, flag or operator, or any that a module can name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Part {
    pub state: State,
    pub module: Atom,
    pub name: Option<Atom>,
    /// Of a predicate. It is only for warnings: parts that differ in nothing else count as one.
    pub arity: Option<usize>,
}

impl Part {
    pub(crate) fn predicate(module: Atom, functor: Functor) -> Part {
        Part { state: State::Clauses, module, name: Some(functor.name()), arity: Some(functor.arity()) }
    }

    /// Any part of a state.
    pub(crate) fn any(state: State) -> Part {
        Part { state, module: atom!("user"), name: None, arity: None }
    }

    pub(crate) fn functor(self) -> Option<Functor> {
        Some(Functor::new(self.name?, self.arity?))
    }

    /// What an argument names. One that is not known yet stands for anything.
    pub(crate) fn named_by(state: State, module: Atom, argument: Option<Term>) -> Vec<Part> {
        let any = Part {
            state: if state == State::Predicates { State::Clauses } else { state },
            module,
            name: None,
            arity: None,
        };
        let Some(argument) = argument.filter(|_| state != State::Streams) else { return vec![any] };
        let by_name =
            |module, term: Term| Part { module, name: term.as_callable().map(|term| term.name()), ..any };
        let (module, mut term) = without_modules(module, argument);
        match state {
            State::Clauses => {
                if let Some([head, _]) = term.args_of(atom!(":-")).or_else(|| term.args_of(atom!("=>"))) {
                    term = head.args_of(atom!(",")).map_or(head, |[head, _guard]| head);
                }
                let (module, head) = without_modules(module, term);
                vec![
                    Parts::of_clause(module, head)
                        .map_or(Part { module, ..any }, |parts| Part::predicate(module, parts.functor)),
                ]
            }
            State::Predicates | State::Operator => {
                const MAX_CELLS: usize = 1 << 20;
                let is_walkable = is_acyclic(term) && unfolds_within(term, MAX_CELLS);
                let members = if is_walkable { specs::members(module, term).ok() } else { None };
                let part = |(module, member): (Atom, Term)| match specs::indicator(module, member) {
                    Ok((module, functor)) if state == State::Predicates => Part::predicate(module, functor),
                    _ => by_name(module, member.args_of(atom!("/")).map_or(member, |[name, _]| name)),
                };
                members.map_or(vec![any], |members| members.into_iter().map(part).collect())
            }
            _ => vec![by_name(module, term)],
        }
    }
}

/// A module that is not known yet is taken to be the one around it.
pub(super) fn without_modules(mut module: Atom, mut term: Term) -> (Atom, Term) {
    const MAX_MODULES: usize = 64;
    for _ in 0..MAX_MODULES {
        let Some([qualifier, inner]) = term.args_of(atom!(":")) else { break };
        (module, term) = (qualifier.as_atom().unwrap_or(module), inner);
    }
    (module, term.deref())
}

#[derive(Clone, Default)]
pub(super) struct PartSet {
    named: FxHashSet<(State, Atom)>,
    /// By the module that does not say which it means.
    unnamed: FxHashSet<(State, Atom)>,
}

impl PartSet {
    pub(crate) fn insert(&mut self, part: Part) {
        match part.name {
            Some(name) => self.named.insert((part.state, name)),
            None => self.unnamed.insert((part.state, part.module)),
        };
    }

    pub(crate) fn add(&mut self, other: &PartSet) {
        self.named.extend(&other.named);
        self.unnamed.extend(&other.unnamed);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.named.is_empty() && self.unnamed.is_empty()
    }

    pub(crate) fn names(&self, part: Part) -> bool {
        match part.name {
            Some(name) => self.named.contains(&(part.state, name)),
            None => self.named.iter().any(|&(state, _)| state == part.state),
        }
    }

    /// Whether it may be among those that go unnamed. Only predicates belong to a module.
    pub(crate) fn covers(&self, part: Part) -> bool {
        self.unnamed
            .iter()
            .any(|&(state, module)| state == part.state && (state != State::Clauses || module == part.module))
    }

    pub(crate) fn has_unnamed(&self, state: State) -> bool {
        self.unnamed.iter().any(|part| part.0 == state)
    }

    pub(crate) fn may_have(&self, state: State) -> bool {
        self.named.iter().chain(&self.unnamed).any(|part| part.0 == state)
    }

    pub(crate) fn names_in(&self, state: State) -> impl Iterator<Item = Atom> {
        self.named.iter().filter(move |part| part.0 == state).map(|part| part.1)
    }

    pub(crate) fn without_unnamed(&self) -> PartSet {
        PartSet { named: self.named.clone(), unnamed: FxHashSet::default() }
    }
}

#[derive(Clone, Default)]
pub(super) struct Footprint {
    pub reads: PartSet,
    pub changes: PartSet,
    /// The predicates that it may create.
    pub defines: FxHashSet<Part>,
    /// The static predicates that it may change.
    pub redefines: FxHashSet<Part>,
    pub steers: bool,
    pub loads: bool,
    pub reads_terms: bool,
    pub makes_names: bool,
    /// Whether it may make a goal from a name that its text does not show, or add arguments to one.
    pub builds_goals: bool,
    pub mutates: bool,
    pub constrains: bool,
    pub suspends: bool,
    /// See [`Powers`](plc_ir::program::Powers).
    pub gives_turn: bool,
    pub runs_data: bool,
    /// Whether it may change files, or the folder in which they are looked for.
    pub changes_outside: bool,
    /// Whether it calls a goal that its text does not show.
    pub calls_unknown: bool,
    /// Whether it calls a predicate that is not defined so far.
    pub is_incomplete: bool,
    /// Whether it names and sets a flag that native code does not look at.
    pub needs_interpreter: bool,
}

impl Footprint {
    pub(crate) fn add(&mut self, other: &Footprint) {
        self.reads.add(&other.reads);
        self.changes.add(&other.changes);
        self.defines.extend(&other.defines);
        self.redefines.extend(&other.redefines);
        self.steers |= other.steers;
        self.loads |= other.loads;
        self.reads_terms |= other.reads_terms;
        self.makes_names |= other.makes_names;
        self.builds_goals |= other.builds_goals;
        self.mutates |= other.mutates;
        self.constrains |= other.constrains;
        self.suspends |= other.suspends;
        self.gives_turn |= other.gives_turn;
        self.runs_data |= other.runs_data;
        self.changes_outside |= other.changes_outside;
        self.calls_unknown |= other.calls_unknown;
        self.is_incomplete |= other.is_incomplete;
        self.needs_interpreter |= other.needs_interpreter;
    }

    /// `argument` gives those of the built-in's arguments that are known.
    pub(crate) fn add_effect(
        &mut self,
        m: &Machine,
        effect: Effect,
        module: Atom,
        argument: &dyn Fn(usize) -> Option<Term>,
    ) {
        let parts = |state, position| Part::named_by(state, module, argument(position));
        match effect {
            Effect::Reads(state, position) => {
                for part in parts(state, position) {
                    let is_given =
                        |flag| Flags::depends_on_run(m.program.atoms.name(flag)) == Some(Outside::Arguments);
                    self.makes_names |= state == State::Flag && part.name.is_none_or(is_given);
                    self.reads.insert(part);
                }
            }
            Effect::Changes(state, position) => {
                for part in parts(state, position) {
                    self.steers |= m.is_read_by_loader(part);
                    self.changes_outside |= state == State::File;
                    if let (State::Flag, Some(flag)) = (state, part.name) {
                        let value = argument(position + 1).and_then(|value| m.name_of(value));
                        self.needs_interpreter |=
                            Flags::rules_out_native_code(m.program.atoms.name(flag), value);
                    }
                    self.changes.insert(part);
                }
            }
            Effect::Defines => self.defines.extend(parts(State::Clauses, 0)),
            Effect::Redefines => self.redefines.extend(parts(State::Predicates, 0)),
            Effect::Steers => self.steers = true,
            Effect::Loads => self.loads = true,
            Effect::ReadsTerms => self.reads_terms = true,
            Effect::Mutates | Effect::SeesIdentity => self.mutates = true,
            Effect::OpensFile if argument(1).and_then(|mode| m.name_of(mode)) == Some("read") => {}
            Effect::OpensFile => self.add_effect(m, Effect::Changes(State::File, 0), module, argument),
            Effect::Touches(Outside::Changes) => self.changes_outside = true,
            Effect::MakesNames => self.makes_names = true,
            Effect::FillsSink(position) => {
                self.makes_names |= argument(position)
                    .is_none_or(|sink| sink.is_var() || sink.args_of::<1>(atom!("atom")).is_some());
            }
            Effect::MakesStructure(position) => {
                let name =
                    argument(position).map(|name| name.as_cons().map_or(name, |(head, _)| head.deref()));
                self.builds_goals |= name.is_none_or(Term::is_var);
            }
            Effect::Constrains => self.constrains = true,
            Effect::Suspends => self.suspends = true,
            Effect::ReadsGoals => (self.runs_data, self.reads_terms) = (true, true),
            Effect::Asserts
            | Effect::ClosesScope
            | Effect::Continues
            | Effect::Erases
            | Effect::SeesChoices
            | Effect::Leaves
            | Effect::Declares
            | Effect::Touches(_) => {}
        }
    }
}

pub(super) const EXPANSION_HOOKS: [Atom; 2] = [atom!("term_expansion"), atom!("goal_expansion")];

pub(super) const LOAD_HOOK: Atom = atom!("prolog_load_file");

/// The tables that say where sources are.
pub(super) const SEARCH_PATHS: [Atom; 2] = [atom!("file_search_path"), atom!("library_directory")];

impl Machine {
    /// Whether one of the files among `parts` may be this one. Folders are left aside, since they depend on the run.
    pub(super) fn names_file(&self, parts: &PartSet, file: &Path) -> bool {
        parts
            .names_in(State::File)
            .any(|name| Path::new(self.program.atoms.name(name)).file_name() == file.file_name())
    }

    /// Whether the loader itself looks at this part.
    pub(super) fn is_read_by_loader(&self, part: Part) -> bool {
        match (part.state, part.name) {
            (State::Clauses, Some(name)) => {
                EXPANSION_HOOKS.contains(&name) || name == LOAD_HOOK || SEARCH_PATHS.contains(&name)
            }
            (State::Flag, Some(name)) => {
                super::directives::LOADING_FLAGS.contains(&self.program.atoms.name(name))
            }
            _ => false,
        }
    }
}
