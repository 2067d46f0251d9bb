//! Finds the predicates that a program needs, gives each a name in Forth, and compiles it once.
//!
//! A predicate of `user`, a dynamic one and a built-in keep their names. Any other is `module:name`.

use std::collections::VecDeque;

use plc_frontend::diagnostic::Diagnostic;
use plc_frontend::ops::{OpTable, OpType};
use plc_ir::program::{ClauseTerms, PredId};
use plc_ir::source::{Kind, Line, SourceProgram};
use plc_ir::{Atom, Functor, Heap, atom};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Problem;
use super::embedded::Builtins;
use super::words::indicator;

/// Address space for the terms that the back end makes.
const HEAP_CELLS: usize = 1 << 25;

/// Where a clause comes from, which decides what its goals mean.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Scope {
    Program(Atom),
    /// A module of the library that every target shares.
    Library(Atom),
    /// A built-in that comes from that library, or a helper in its module. It calls none of its data,
    /// and a goal that the target lacks is an error only if it is reached.
    Shared(Atom),
    /// The built-in predicates of this target.
    Target,
}

impl Scope {
    pub(crate) fn module(self) -> Atom {
        match self {
            Scope::Program(module) | Scope::Library(module) | Scope::Shared(module) => module,
            Scope::Target => atom!("system"),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Resolved {
    Primitive,
    /// Code under this name.
    Compiled(Functor),
    /// Clauses that are kept as terms, or none at all yet: only `call/1` can reach them.
    Stored,
    /// A built-in of the native target alone.
    Missing,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Form {
    Code,
    Dynamic,
    /// A table that would take too much of the dictionary as code.
    Facts,
}

/// Static predicates with more facts than this, and no rules, are stored as data.
const MAX_COMPILED_FACTS: usize = 500;

/// A predicate to compile.
pub(crate) struct Unit {
    pub name: Functor,
    pub scope: Scope,
    pub form: Form,
    pub clauses: Vec<(ClauseTerms, Option<Line>)>,
}

/// The use of something, and how the source spells it.
#[derive(Clone)]
pub(crate) struct Mention<T> {
    pub what: T,
    pub line: Option<Line>,
    pub text: String,
}

/// A predicate that a goal built at run time might call.
pub(crate) struct Offer {
    pub module: Atom,
    pub functor: Functor,
    pub name: Functor,
}

/// What compiling a unit found.
#[derive(Default)]
pub(crate) struct Findings {
    pub calls: Vec<Mention<Functor>>,
    pub offers: Vec<Offer>,
    /// The names that have been looked at for offers.
    pub offered: FxHashSet<(Scope, Functor)>,
    /// What the target lacks, in words.
    pub missing: Vec<Mention<String>>,
}

struct Compiled {
    name: Functor,
    is_own: bool,
    text: String,
    findings: Findings,
}

pub(crate) struct Linker<'a> {
    pub program: &'a mut dyn SourceProgram,
    pub heap: Heap,
    pub builtins: Builtins,
    pub ops: OpTable,
    /// Those of the unit being compiled. Before that, those of the program as a whole.
    pub findings: Findings,
    pub problems: Vec<Problem>,
    /// Predicates that `forth_predicate/2` declares.
    pub foreign: FxHashSet<Functor>,
    pending: VecDeque<Unit>,
    queued: FxHashSet<Functor>,
    stored: FxHashMap<Functor, PredId>,
    pub made_goals: usize,
}

impl<'a> Linker<'a> {
    pub(crate) fn new(program: &'a mut dyn SourceProgram) -> Linker<'a> {
        let mut heap = Heap::with_capacity(HEAP_CELLS);
        let builtins = Builtins::load(&mut heap, program.atoms());
        let mut ops = OpTable::new(false);
        for op in program.operators() {
            ops.set(op.name, op.priority, OpType::from_name(op.kind).expect("an operator has a type"));
        }
        Linker {
            program,
            heap,
            builtins,
            ops,
            findings: Findings::default(),
            problems: Vec::new(),
            foreign: FxHashSet::default(),
            pending: VecDeque::new(),
            queued: FxHashSet::default(),
            stored: FxHashMap::default(),
            made_goals: 0,
        }
    }

    pub(crate) fn functor(&mut self, name: &str, arity: usize) -> Functor {
        Functor::new(self.program.atoms().intern(name), arity)
    }

    pub(crate) fn name(&mut self, functor: Functor) -> String {
        self.program.atoms().name(functor.name()).to_owned()
    }

    pub(crate) fn qualified(&mut self, module: Atom, functor: Functor) -> Functor {
        let name = format!("{}:{}", self.name(Functor::new(module, 0)), self.name(functor));
        self.functor(&name, functor.arity())
    }

    pub(crate) fn is_queued(&self, name: Functor) -> bool {
        self.queued.contains(&name)
    }

    pub(crate) fn queue(&mut self, unit: Unit) {
        if self.queued.insert(unit.name) {
            self.pending.push_back(unit);
        }
    }

    pub(crate) fn need(&mut self, name: Functor, line: Option<Line>, text: String) {
        self.findings.calls.push(Mention { what: name, line, text });
    }

    /// Whether `functor` in `scope` is one of the target's built-ins.
    pub(crate) fn is_builtin(&mut self, scope: Scope, functor: Functor) -> bool {
        if !self.builtins.has(functor) || scope == Scope::Target {
            return self.builtins.has(functor);
        }
        let name = self.name(functor);
        let id = self.program.resolve(scope.module(), functor);
        let is_shared = self.program.predicate(id).is_library
            && self.program.resolve(atom!("system"), functor) == id
            || self.program.kind(id) == Kind::Undefined;
        let is_visible = !name.starts_with('$') || self.builtins.common_helpers.contains(&functor);
        let is_foreign = matches!(scope, Scope::Program(_)) && self.foreign.contains(&functor);
        is_shared && is_visible && !is_foreign
    }

    /// What a goal calls. The callee is queued.
    pub(crate) fn resolve(&mut self, scope: Scope, functor: Functor) -> Resolved {
        if self.is_builtin(scope, functor) {
            return self.builtin(functor);
        }
        let id = self.program.resolve(scope.module(), functor);
        let is_own = self.program.kind(id) != Kind::Undefined && !self.program.predicate(id).is_library;
        if matches!(scope, Scope::Program(_)) && self.foreign.contains(&functor) && !is_own {
            return Resolved::Compiled(functor);
        }
        match self.program.kind(id) {
            _ if scope == Scope::Target && self.name(functor).starts_with('$') => Resolved::Stored,
            Kind::Undefined => Resolved::Stored,
            Kind::Builtin if matches!(scope, Scope::Shared(_)) => Resolved::Stored,
            Kind::Builtin => Resolved::Missing,
            _ if scope == Scope::Shared(self.program.predicate(id).module) => {
                let name = self.qualified(scope.module(), functor);
                self.include_shared(id, name)
            }
            Kind::Static | Kind::Dynamic => self.include(id),
        }
    }

    /// The name under which a built-in has code.
    fn builtin_name(&mut self, functor: Functor) -> Functor {
        let id = self.program.resolve(atom!("user"), functor);
        let is_replaced = !self.program.predicate(id).is_library && self.program.kind(id) != Kind::Undefined;
        if is_replaced || self.foreign.contains(&functor) {
            self.qualified(atom!("system"), functor)
        } else {
            functor
        }
    }

    fn builtin(&mut self, functor: Functor) -> Resolved {
        if self.builtins.primitives.contains(&functor) {
            return Resolved::Primitive;
        }
        let name = self.builtin_name(functor);
        if self.builtins.shared.contains(&functor) {
            let id = self.program.resolve(atom!("system"), functor);
            return self.include_shared(id, name);
        }
        if let Some(clauses) = self.builtins.predicates.get(&functor).filter(|_| !self.is_queued(name)) {
            let clauses = clauses.iter().map(|&clause| (clause, None)).collect();
            self.queue(Unit { name, scope: Scope::Target, form: Form::Code, clauses });
        }
        Resolved::Compiled(name)
    }

    /// Even a hook becomes code, with the clauses that the source gives it. As a dynamic predicate it
    /// would take its plain name from the program.
    fn include_shared(&mut self, id: PredId, name: Functor) -> Resolved {
        if !self.is_queued(name) {
            let predicate = self.program.predicate(id);
            let is_hook = self.program.kind(id) == Kind::Dynamic;
            let scope =
                if is_hook { Scope::Library(predicate.module) } else { Scope::Shared(predicate.module) };
            let clauses = self.program.clauses(id).into_iter().map(|clause| (clause, None)).collect();
            self.queue(Unit { name, scope, form: Form::Code, clauses });
        }
        Resolved::Compiled(name)
    }

    pub(crate) fn include(&mut self, id: PredId) -> Resolved {
        let predicate = self.program.predicate(id);
        if predicate.takes_context {
            let line = self.program.clause_lines(id).first().copied().flatten();
            self.lack("`module_transparent`".to_owned(), line, String::new());
        }
        if predicate.is_tabled {
            let line = self.program.clause_lines(id).first().copied().flatten();
            self.lack("tabling".to_owned(), line, String::new());
        }
        let (module, functor) = (predicate.module, predicate.functor);
        let is_plain = module == atom!("user") && !predicate.is_library;
        let form = match self.program.kind(id) {
            Kind::Dynamic => Form::Dynamic,
            _ if is_plain && predicate.rule_count == 0 && predicate.clause_count > MAX_COMPILED_FACTS => {
                Form::Facts
            }
            _ => Form::Code,
        };
        let name = if is_plain || form != Form::Code { functor } else { self.qualified(module, functor) };
        if (is_plain || form != Form::Code) && self.stored.insert(name, id).is_some_and(|other| other != id) {
            let what =
                format!("two predicates `{}/{}` of which one is dynamic", self.name(name), name.arity());
            let line = self.program.clause_lines(id).first().copied().flatten();
            self.findings.missing.push(Mention { what, line, text: String::new() });
        }
        if !self.is_queued(name) {
            let clauses = self.program.clauses(id).into_iter().zip(self.program.clause_lines(id)).collect();
            let scope = if predicate.is_library { Scope::Library(module) } else { Scope::Program(module) };
            self.queue(Unit { name, scope, form, clauses });
        }
        if form == Form::Code { Resolved::Compiled(name) } else { Resolved::Stored }
    }

    /// Compiles all that is queued, and gives the text of what the program can reach.
    pub(crate) fn link(mut self) -> Result<String, Vec<Problem>> {
        let whole = self.functor("$program", 0);
        let findings = std::mem::take(&mut self.findings);
        let mut units = vec![Compiled { name: whole, is_own: true, text: String::new(), findings }];
        while let Some(unit) = self.pending.pop_front() {
            let text = self.compile(&unit);
            let (is_own, findings) =
                (matches!(unit.scope, Scope::Program(_)), std::mem::take(&mut self.findings));
            units.push(Compiled { name: unit.name, is_own, text, findings });
        }
        let unavailable = unavailable(&units);
        let (reached, offers) = reach(&units, &unavailable);
        let reached =
            || units.iter().zip(&reached).filter(|(_, is_reached)| **is_reached).map(|(unit, _)| unit);
        for unit in reached().filter(|unit| unit.is_own) {
            self.report(&unit.findings, &unavailable);
        }
        if !self.problems.is_empty() {
            return Err(self.problems);
        }

        let mut text = String::new();
        let (own, library): (Vec<_>, Vec<_>) = reached().partition(|unit| unit.is_own);
        text.extend(library.into_iter().chain(own).map(|unit| unit.text.as_str()));
        let (atoms, mut seen) = (self.program.atoms(), FxHashSet::default());
        let mut imports = super::words::Words::default();
        for Offer { module, functor, name } in offers {
            if functor != name && seen.insert((module, functor)) {
                let module = super::words::operand(atoms.name(*module));
                imports.line(format!(
                    "import {module} {} {}",
                    indicator(*functor, atoms),
                    indicator(*name, atoms)
                ));
            }
        }
        Ok(text + &imports.finish())
    }

    fn report(&mut self, findings: &Findings, unavailable: &FxHashMap<Functor, &str>) {
        let direct = findings.missing.iter().map(|missing| (missing.clone(), None));
        let through_library = findings.calls.iter().filter_map(|Mention { what, line, text }| {
            let named =
                Mention { what: format!("`{text}/{}`", what.arity()), line: *line, text: text.clone() };
            Some((named, Some(format!("its definition needs {}", unavailable.get(what)?))))
        });
        for (Mention { what, line, text }, help) in direct.chain(through_library) {
            let error = Diagnostic::error("forth-target", format!("the Forth target lacks {what}"));
            self.problems.push(Problem { diagnostic: Diagnostic { help, ..error }, line, text });
        }
    }
}

/// The library predicates that cannot work on this target, each with one thing that it lacks.
fn unavailable(units: &[Compiled]) -> FxHashMap<Functor, &str> {
    let mut callers: FxHashMap<Functor, Vec<Functor>> = FxHashMap::default();
    let mut pending = VecDeque::new();
    for unit in units.iter().filter(|unit| !unit.is_own) {
        unit.findings.calls.iter().for_each(|call| callers.entry(call.what).or_default().push(unit.name));
        pending.extend(unit.findings.missing.first().map(|missing| (unit.name, missing.what.as_str())));
    }
    let mut causes = FxHashMap::default();
    while let Some((name, cause)) = pending.pop_front() {
        causes.entry(name).or_insert(cause);
        pending.extend(callers.remove(&name).into_iter().flatten().map(|caller| (caller, cause)));
    }
    causes
}

/// Which units the first one leads to, and the offers that they make.
fn reach<'u>(units: &'u [Compiled], unavailable: &FxHashMap<Functor, &str>) -> (Vec<bool>, Vec<&'u Offer>) {
    let numbers: FxHashMap<Functor, usize> = units.iter().map(|unit| unit.name).zip(0..).collect();
    let (mut reached, mut offers, mut pending) = (vec![false; units.len()], Vec::new(), vec![0]);
    while let Some(number) = pending.pop() {
        if std::mem::replace(&mut reached[number], true) {
            continue;
        }
        let findings = &units[number].findings;
        let kept = || findings.offers.iter().filter(|offer| !unavailable.contains_key(&offer.name));
        offers.extend(kept());
        let names = findings.calls.iter().map(|call| call.what).chain(kept().map(|offer| offer.name));
        pending.extend(names.filter_map(|name| numbers.get(&name)));
    }
    (reached, offers)
}
