//! The routes by which a program reaches coroutines, constraints and assignment.
//!
//! The optimiser looks at the whole program, and one plain mention of `dif/2` makes it careful
//! everywhere. So a program takes one route for all such calls, and most routes hide the name.

use super::program::Support;
use super::values::Values;

/// What a grammar may mark with `@`.
const HIDEABLE: [(&str, usize); 13] = [
    ("freeze", 2),
    ("dif", 2),
    ("when", 2),
    ("put_attr", 3),
    ("setarg", 3),
    ("nb_setarg", 3),
    ("nb_linkarg", 3),
    ("in", 2),
    ("label", 1),
    ("element", 3),
    ("all_different", 1),
    ("sum", 3),
    ("global_cardinality", 2),
];

/// Each defines `HEAD` to do `GOAL`. `STUB` is the name of the one; `NAME`, or `FRONT` and `BACK`, that
/// of the other.
const ROUTES: [&str; 9] = [
    "HEAD :- atom_concat('FRONT', 'BACK', Name), Goal =.. [Name, ARGUMENTS], call(Goal).",
    "HEAD :- atom_string(Name, \"NAME\"), call(Name, ARGUMENTS).",
    "HEAD :- term_to_atom([ARGUMENTS]-Goal, '[ARGUMENTS]-GOAL'), call(Goal).",
    "HEAD :- atom_to_term('GOAL', Goal, Bindings), maplist(arg(2), Bindings, [ARGUMENTS]), Goal.",
    "HEAD :- term_string(Goal, \"GOAL\"), Goal =.. [_, ARGUMENTS], Goal.",
    ":- dynamic STUB_rule/ARITY.\nHEAD :- functor(Old, STUB_rule, ARITY), retractall(Old),
    open_string(\"STUB_rule(ARGUMENTS) :- GOAL.\", In), read(In, Rule), close(In), assertz(Rule),
    STUB_rule(ARGUMENTS).",
    ":- dynamic STUB_rule/ARITY.\nHEAD :- functor(Old, STUB_rule, ARITY), retractall(Old),
    atom_concat('FRONT', 'BACK', Name), length(Formals, ARITY), Body =.. [Name|Formals],
    Head =.. [STUB_rule|Formals], assertz((Head :- Body)), STUB_rule(ARGUMENTS).",
    ":- dynamic STUB_name/1.\nHEAD :- atom_concat('FRONT', 'BACK', Built), asserta(STUB_name(Built)),
    once(retract(STUB_name(Name))), call(Name, ARGUMENTS).",
    "HEAD :- open_string(\"STUB_rule(ARGUMENTS) :- GOAL.\", In), load_files(STUB_file, [stream(In)]),
    close(In), STUB_rule(ARGUMENTS).",
];

/// The name is in plain view, but in a clause that is not compiled.
const INTERPRETED: &str = ":- dynamic STUB/ARITY.\nHEAD :- GOAL.";

/// With no definition, the calls are written plainly.
pub(crate) struct Route(Option<&'static str>);

impl Route {
    pub(crate) fn choose(values: &mut Values) -> Self {
        Self(match values.rng.u32(..10) {
            0..5 => None,
            5 => Some(INTERPRETED),
            _ => Some(values.pick(&ROUTES)),
        })
    }

    /// Makes the calls that are marked with `@` take this route.
    pub(crate) fn direct(&self, text: &str) -> String {
        let prefix = if self.0.is_some() { "via_" } else { "" };
        HIDEABLE.iter().fold(text.to_owned(), |text, (name, _)| {
            text.replace(&format!("@{name}("), &format!("{prefix}{name}("))
        })
    }

    pub(crate) fn support(&self) -> Vec<Support> {
        self.0.iter().flat_map(|route| HIDEABLE.map(|(name, arity)| stub(route, name, arity))).collect()
    }
}

fn stub(route: &str, name: &str, arity: usize) -> Support {
    let stub = format!("via_{name}");
    let (front, back) = name.split_at(1);
    let words = [
        ("HEAD", "STUB(ARGUMENTS)"),
        ("GOAL", "NAME(ARGUMENTS)"),
        ("STUB", &stub),
        ("NAME", name),
        ("FRONT", front),
        ("BACK", back),
        ("ARITY", &arity.to_string()),
        ("ARGUMENTS", &["A", "B", "C"][..arity].join(", ")),
    ];
    let text = words.iter().fold(route.to_owned(), |text, (word, meaning)| text.replace(word, meaning));
    Support { name: stub, text }
}
