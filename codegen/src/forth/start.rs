//! What a program needs as a whole: its own predicates, its initial state and its directives.

use std::collections::BTreeSet;

use plc_frontend::syntax;
use plc_ir::program::ClauseTerms;
use plc_ir::source::Directive;
use plc_ir::{Term, atom};

use super::link::{Form, Linker, Offer, Resolved, Scope, Unit};
use super::uses::{Declaration, declaration};
use super::words::{Words, indicator};

/// The predicates that the machine calls by name.
const CALLED_BY_MACHINE: &[(&str, usize)] =
    &[("$start", 1), ("$call", 2), ("$interpret", 1), ("$write_for_forth", 1)];
/// The dynamic predicates in which the built-ins keep their state.
const STATE: &str =
    "dynamic $op/4  dynamic $flag/2  dynamic $global/2  dynamic $counter/2  dynamic $wide_class/2";

pub(crate) struct Start {
    /// Operators, flags and classes of characters.
    pub state: String,
    /// The end of the file, outside the machine's word list.
    pub directives: String,
    pub has_top_level: bool,
}

pub(crate) fn prepare(linker: &mut Linker) -> Start {
    let directives = linker.program.directives();
    let declarations: Vec<_> =
        directives.iter().map(|directive| declaration(linker.program, directive)).collect();
    for (declaration, directive) in declarations.iter().zip(&directives) {
        if let Some(Declaration::Predicate { word, head }) = declaration {
            declare_foreign(linker, word, *head, directive);
        }
    }
    include_own_predicates(linker);
    CALLED_BY_MACHINE.iter().for_each(|&(name, arity)| include_builtin(linker, name, arity));

    let (mut text, mut has_goal, mut has_top_level) = (String::new(), false, false);
    for (declaration, directive) in declarations.into_iter().zip(directives) {
        match declaration {
            Some(Declaration::Text(forth)) => text += &format!("{}\n", forth.trim_matches('\n')),
            Some(Declaration::TopLevel) => has_top_level = true,
            Some(Declaration::Predicate { .. }) => {}
            None => {
                let scope = Scope::Program(directive.module);
                let head = linker.make_predicate(directive.goal, &[], scope, directive.line);
                let name = head.as_callable().expect("a head is callable").functor();
                text += &format!("(pl-start) {}\n", indicator(name, linker.program.atoms()));
                has_goal |= !directive.is_setting;
            }
        }
    }
    if has_top_level {
        include_top_level(linker);
    } else if has_goal {
        text += "(pl-finish)\n";
    }
    Start { state: state(linker), directives: text, has_top_level }
}

fn include_own_predicates(linker: &mut Linker) {
    for id in linker.program.own_predicates() {
        let predicate = linker.program.predicate(id);
        let functor = predicate.functor;
        let name = if let Resolved::Compiled(name) = linker.include(id) { name } else { functor };
        linker.need(name, None, String::new());
        for module in [predicate.module, atom!("user")] {
            if linker.program.resolve(module, functor) == id {
                linker.findings.offers.push(Offer { module, functor, name });
            }
        }
    }
}

fn include_builtin(linker: &mut Linker, name: &str, arity: usize) {
    let functor = linker.functor(name, arity);
    linker.resolve(Scope::Target, functor);
    linker.need(functor, None, name.to_owned());
}

fn include_top_level(linker: &mut Linker) {
    include_builtin(linker, "$top_level", 0);
    let user = Scope::Program(atom!("user"));
    let offers = linker.functor("$top_level_offers", 1);
    linker.offer_names(linker.builtins.predicates[&offers][0].head, user);
    let mut all: Vec<_> = linker.builtins.predicates.keys().chain(&linker.builtins.shared).copied().collect();
    all.sort_unstable();
    for functor in all {
        if !linker.name(functor).starts_with('$') {
            linker.offer(user, functor);
        }
    }
}

/// Defines `head` as a call of a Forth word. A faulty declaration has been reported by `check`.
fn declare_foreign(linker: &mut Linker, word: &str, modes: Term, directive: &Directive) {
    let Some(modes) = modes.as_callable() else { return };
    let name = modes.functor();
    let args: Vec<Term> = modes.args().map(|_| linker.heap.var()).collect();
    let [inputs, outputs] = [atom!("+"), atom!("-")].map(|mode| {
        let chosen = modes.args().zip(&args).filter(|(given, _)| given.as_atom() == Some(mode));
        chosen.map(|(_, &argument)| argument).collect::<Vec<Term>>()
    });
    let parts = [
        linker.functor(word, 0).name().into(),
        linker.heap.list(&inputs),
        Term::small(outputs.len() as i64),
        linker.heap.list(&outputs),
    ];
    let call = linker.functor("$forth_word", 4);
    let clause = ClauseTerms { head: linker.term(name, &args), body: linker.term(call, &parts) };
    linker.foreign.insert(name);
    linker.queue(Unit {
        name,
        scope: Scope::Target,
        form: Form::Code,
        clauses: vec![(clause, directive.line)],
    });
    linker.need(name, directive.line, String::new());
}

fn state(linker: &mut Linker) -> String {
    let mut words = Words::default();
    words.line(STATE);
    let mut fact = |linker: &mut Linker, name: &str, args: &[Term]| {
        let functor = linker.functor(name, args.len());
        let head = linker.term(functor, args);
        linker.store(head, atom!("true").into(), &mut words);
    };
    for op in linker.program.operators() {
        let fixity = match op.kind.len() {
            3 => "infix",
            _ if op.kind.starts_with('f') => "prefix",
            _ => "postfix",
        };
        let [fixity, kind] = [fixity, op.kind].map(|name| linker.functor(name, 0).name().into());
        fact(linker, "$op", &[op.name.into(), fixity, Term::small(op.priority.into()), kind]);
    }
    let atoms = &*linker.program.atoms();
    let wide: BTreeSet<char> =
        atoms.iter().flat_map(|atom| atoms.name(atom).chars()).filter(|c| !c.is_ascii()).collect();
    for character in wide.into_iter().filter(|&character| !syntax::starts_name(character)) {
        let class = match character {
            _ if syntax::starts_variable(character) => "upper",
            _ if syntax::is_alphanumeric(character) => continue,
            _ => "other",
        };
        let class = linker.functor(class, 0).name().into();
        fact(linker, "$wide_class", &[Term::small(character as i64), class]);
    }
    for flag in [["double_quotes", linker.program.double_quotes()], ["unknown", "error"]] {
        let flag = flag.map(|name| linker.functor(name, 0).name().into());
        fact(linker, "$flag", &flag);
    }
    words.finish() + "\n"
}
