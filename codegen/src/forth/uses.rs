//! The Forth that a program contains: where it is, and whether its stack effects fit.

use plc_frontend::diagnostic::Diagnostic;
use plc_ir::source::{Directive, Kind, Line, SourceProgram};
use plc_ir::{Atom, AtomTable, Compound, Functor, Heap, Term, View, atom};

use super::Problem;
use super::goals::{MAX_ARITY, subterms};

/// The library module that defines the interface.
const INTERFACE: &str = "forth_interface";

/// A directive for this back end.
pub(crate) enum Declaration {
    /// `forth(Text)`: Forth source.
    Text(String),
    /// `forth_predicate(Word, Head)`.
    Predicate {
        word: String,
        head: Term,
    },
    TopLevel,
}

enum Use {
    Declared(Declaration),
    /// `forth/1` or `builtin/1`, with its text if that is known.
    Goal(Option<String>),
}

struct Found {
    what: Use,
    functor: Functor,
    line: Option<Line>,
}

fn text_of(term: Term, atoms: &AtomTable) -> Option<String> {
    match term.view() {
        View::Atom(atom) => Some(atoms.name(atom).to_owned()),
        View::Str(text) => Some(text.as_str().to_owned()),
        _ => None,
    }
}

fn is_interface(program: &mut dyn SourceProgram, module: Atom, goal: Compound) -> bool {
    let name = (program.atoms().name(goal.name()), goal.arity());
    if !matches!(name, ("forth" | "builtin", 1) | ("forth_predicate", 2) | ("forth_top_level", 0)) {
        return false;
    }
    let id = program.resolve(module, goal.functor());
    let home = program.predicate(id).module;
    program.atoms().name(home) == INTERFACE
}

pub(crate) fn declaration(program: &mut dyn SourceProgram, directive: &Directive) -> Option<Declaration> {
    let goal = directive.goal.as_callable().filter(|&goal| is_interface(program, directive.module, goal))?;
    let atoms = program.atoms();
    match atoms.name(goal.name()) {
        "forth" => text_of(goal.arg(0), atoms).map(Declaration::Text),
        "forth_predicate" => Some(Declaration::Predicate {
            word: text_of(goal.arg(0), atoms).unwrap_or_default(),
            head: goal.arg(1),
        }),
        "forth_top_level" => Some(Declaration::TopLevel),
        _ => None,
    }
}

/// The goals in a body that belong to the interface, also inside the arguments of meta-predicates.
fn find_goals(
    program: &mut dyn SourceProgram,
    module: Atom,
    body: Term,
    line: Option<Line>,
    found: &mut Vec<Found>,
) {
    let mut pending = vec![body];
    while let Some(goal) = pending.pop() {
        let Some(goal) = goal.as_callable() else { continue };
        if is_interface(program, module, goal) {
            let text = goal.args().next().and_then(|text| text_of(text, program.atoms()));
            found.push(Found { what: Use::Goal(text), functor: goal.functor(), line });
        } else if matches!(program.atoms().name(goal.name()), "," | ";" | "->" | "*->" | "\\+" | ":" | "^") {
            pending.extend(goal.args().rev());
        } else if goal.arity() > 0 {
            let id = program.resolve(module, goal.functor());
            pending.extend(program.predicate(id).meta_args.into_iter().map(|position| goal.arg(position)));
        }
    }
}

/// Directives first, in their order, since they define the words that clauses use.
fn find(program: &mut dyn SourceProgram) -> Vec<Found> {
    let names = ["forth", "builtin"].map(|name| program.atoms().intern(name));
    let mut found = Vec::new();
    for directive in program.directives() {
        let Directive { module, goal, line, .. } = directive;
        match declaration(program, &directive).zip(goal.as_callable()) {
            Some((declared, goal)) => {
                found.push(Found { what: Use::Declared(declared), functor: goal.functor(), line })
            }
            None => find_goals(program, module, goal, line, &mut found),
        }
    }
    for id in program.own_predicates() {
        let predicate = program.predicate(id);
        if predicate.rule_count > 0 && program.any_name(id, &mut |name| names.contains(&name)) {
            for (clause, line) in program.clauses(id).into_iter().zip(program.clause_lines(id)) {
                find_goals(program, predicate.module, clause.body, line, &mut found);
            }
        }
    }
    found
}

fn problem(diagnostic: Diagnostic, found: &Found, atoms: &AtomTable) -> Problem {
    let text = match &found.what {
        Use::Goal(Some(text)) => text.split(['\n', '\\', '\'']).next().unwrap_or_default().trim(),
        _ => atoms.name(found.functor.name()),
    };
    Problem { diagnostic, line: found.line, text: text.to_owned() }
}

/// An error for each use of Forth.
pub fn refuse_on_native(program: &mut dyn SourceProgram) -> Vec<Problem> {
    let found = find(program);
    let atoms = program.atoms();
    let refusal = |found: &Found| {
        let name = format!("{}/{}", atoms.name(found.functor.name()), found.functor.arity());
        let error = Diagnostic::error("native-target", format!("`{name}` works only on the Forth target"));
        problem(error.with_help("compile with --emit forth"), found, atoms)
    };
    found.iter().map(refusal).collect()
}

/// How many cells a declared predicate gives its word and takes back, or what is wrong with it.
fn signature(program: &mut dyn SourceProgram, word: &str, head: Term) -> Result<[usize; 2], &'static str> {
    let head =
        head.as_callable().filter(|_| !word.is_empty()).ok_or("this is not forth_predicate(Word, Head)")?;
    let counts = [atom!("+"), atom!("-")]
        .map(|mode| head.args().filter(|given| given.as_atom() == Some(mode)).count());
    let id = program.resolve(atom!("user"), head.functor());
    if counts[0] + counts[1] != head.arity() || head.arity() > MAX_ARITY {
        Err("each argument of a Forth predicate is `+` or `-`")
    } else if program.kind(id) != Kind::Undefined && !program.predicate(id).is_library {
        Err("a Forth predicate cannot have clauses too")
    } else {
        Ok(counts)
    }
}

/// Errors for faulty declarations, and warnings for stack effects that do not fit.
pub fn check(program: &mut dyn SourceProgram) -> Vec<Problem> {
    let found = find(program);
    if found.is_empty() {
        return Vec::new();
    }
    let (mut heap, mut items, mut problems) = (Heap::with_capacity(8 * found.len()), Vec::new(), Vec::new());
    for (found, number) in found.iter().zip(0..) {
        let (text, counts) = match &found.what {
            Use::Declared(Declaration::Text(text)) => (text, None),
            Use::Goal(Some(text)) => (text, Some([0, 0])),
            Use::Declared(Declaration::Predicate { word, head }) => match signature(program, word, *head) {
                Ok(counts) => (word, Some(counts)),
                Err(fault) => {
                    problems.push(problem(
                        Diagnostic::error("forth-predicate", fault),
                        found,
                        program.atoms(),
                    ));
                    continue;
                }
            },
            _ => continue,
        };
        let mut parts = vec![Term::small(number), program.atoms().intern(text).into()];
        parts.extend(counts.into_iter().flatten().map(|count| Term::small(count as i64)));
        items.push(
            heap.compound(program.atoms().intern(if counts.is_some() { "use" } else { "source" }), &parts),
        );
    }
    let misfits = program.ask("forth_effects", "misfits", heap.list(&items)).unwrap_or(Term::NIL);
    for [number, message] in subterms(misfits).filter_map(|misfit| misfit.args_of(atom!("-"))) {
        let atoms = program.atoms();
        if let (Some(number), Some(message)) = (number.as_small(), text_of(message, atoms)) {
            problems.push(problem(
                Diagnostic::warning("stack-effect", message),
                &found[number as usize],
                atoms,
            ));
        }
    }
    problems
}
