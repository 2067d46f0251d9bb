//! `--with-swi`: the libraries that are taken from an installed SWI-Prolog.

use std::fs;

use crate::peers::swipl;
use crate::process::{Outcome, run, succeed};
use crate::scratch::Scratch;

trials![
    application_libraries,
    markup_libraries,
    solvers,
    constraint_handling_rules,
    an_executable_needs_no_swi_prolog,
    the_prompt_autoloads,
    foreign_code_is_named,
    a_missing_swi_prolog_is_an_error,
];

/// A small stand-in for the home folder of SWI-Prolog.
const HOME: [(&str, &str); 7] = [
    (
        "swi/library/INDEX.pl",
        "index((greet), 1, greeting, greeting).\nindex((shout), 2, loud, loud).\nindex((spare), 1, lists, lists).",
    ),
    (
        "swi/library/greeting.pl",
        ":- module(greeting, [greet/1]).
         :- autoload(library(lists), [last/2, spare/1]).
         :- autoload(library(broken), [mend/0]).
         :- initialization(nb_setval(greeting, hello)).
         greet(Names) :- nb_getval(greeting, Word), last(Names, Name), spare(End), writeln(Word-Name-End).
         unreached(Singleton) :- mend, undefined.",
    ),
    ("swi/library/loud.pl", ":- module(loud, [shout/2]).\nshout(Word, Loud) :- upcase_atom(Word, Loud)."),
    ("swi/library/lists.pl", ":- module(lists, [last/2, spare/1]).\nlast(_, borrowed).\nspare(!)."),
    ("swi/library/broken.pl", ":- module(broken, [mend/0]).\nmend.\nnot a term.\nnor is this."),
    ("swi/library/wires.pl", ":- module(wires, [send/1]).\n:- use_foreign_library(foreign(copper))."),
    ("main.pl", "filter(shout).\nmain :- filter(Filter), call(Filter, ann, Name), greet([bob, Name])."),
];

#[track_caller]
fn assert_prints(outcome: &Outcome, expected: &str) {
    assert_eq!((outcome.status.code(), &*outcome.stdout, &*outcome.stderr), (Some(0), expected, ""));
}

/// A program of `tests/borrowing` prints what it does under swipl.
fn compare_with_swipl(name: &str, mode: &[&str]) {
    let (scratch, source) =
        (Scratch::new(), format!("{}/tests/borrowing/{name}.pl", env!("CARGO_MANIFEST_DIR")));
    let expected = succeed(swipl().unwrap().arg(&source).current_dir(scratch.folder())).unwrap().stdout;
    assert!(!expected.is_empty());
    assert_prints(&scratch.plc(&[&["run", "--with-swi", &source], mode].concat()), &expected);
}

fn application_libraries() {
    compare_with_swipl("applications", &["--interpret"]);
}

fn markup_libraries() {
    compare_with_swipl("pages", &["--interpret"]);
}

fn solvers() {
    compare_with_swipl("solvers", &["--interpret"]);
}

fn constraint_handling_rules() {
    compare_with_swipl("rules", &["-O", "2"]);
}

fn an_executable_needs_no_swi_prolog() {
    let scratch = Scratch::with(&HOME);
    assert_prints(&scratch.plc(&["--with-swi=swi", "main.pl"]), "");
    fs::remove_dir_all(scratch.path("swi")).unwrap();
    assert_prints(&scratch.execute("main", &[]), "hello-ANN-!\n");
}

fn the_prompt_autoloads() {
    let scratch = Scratch::with(&HOME);
    let outcome = run(&mut scratch.plc_command(&["repl", "--with-swi=swi"]), "greet([ann]).\n").unwrap();
    assert!(outcome.stdout.contains("hello-ann-!") && outcome.stderr.is_empty(), "{outcome:?}");
}

fn foreign_code_is_named() {
    let scratch = Scratch::with(&HOME);
    scratch.write(
        "main.pl",
        ":- use_module(library(wires)).\n:- use_module(library(broken)).\nmain :- mend, send(1).",
    );
    let outcome = scratch.plc(&["run", "--interpret", "--with-swi=swi", "main.pl"]);
    for part in [
        "warning: SWI-Prolog's `library(wires)` needs the foreign code `copper`",
        "warning: plc cannot load all of this file of SWI-Prolog: syntax error",
        "unknown procedure wires:send/1 (plc cannot load the foreign code `copper`)",
    ] {
        assert_eq!(outcome.stderr.matches(part).count(), 1, "{part}\n{}", outcome.stderr);
    }
    assert_eq!(outcome.status.code(), Some(2));
}

fn a_missing_swi_prolog_is_an_error() {
    let scratch = Scratch::with(&HOME);
    let elsewhere = scratch.plc(&["check", "--with-swi=.", "main.pl"]);
    let nowhere =
        run(scratch.plc_command(&["check", "--with-swi", "main.pl"]).env("PATH", "swi"), "").unwrap();
    for (outcome, message) in [(elsewhere, "`.` is no SWI-Prolog home"), (nowhere, "cannot find SWI-Prolog")]
    {
        assert!(outcome.status.code() == Some(1) && outcome.stderr.contains(message), "{outcome:?}");
    }
}
