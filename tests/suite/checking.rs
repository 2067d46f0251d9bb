//! `plc check`, `plc test` and the warnings at the prompt; what plc prints for shells and for `man`.

use std::process::Command;

use crate::process::run;
use crate::scratch::{Scratch, assert_ends};

trials![
    warnings_can_be_denied,
    the_prompt_and_make_warn_of_undefined_predicates,
    each_test_file_of_a_folder_is_a_program,
    tests_that_do_not_end_are_no_success,
    coverage_counts_the_clauses_as_they_are_written,
    bash_completes_the_arguments,
    the_manual_page_has_every_command,
];

fn unit(name: &str, tests: &str) -> String {
    format!(":- begin_tests({name}).\n{tests}\n:- end_tests({name}).\n")
}

fn warnings_can_be_denied() {
    let scratch =
        Scratch::with(&[("warn.pl", "main :- write(ran).\nunused(Lonely).\n"), ("clean.pl", "main.\n")]);
    for command in [&[][..], &["check"], &["run"], &["test"]] {
        let outcome = scratch.plc(&[command, &["--deny-warnings", "warn.pl"]].concat());
        assert_ends(&outcome, 1, "");
        assert!(
            outcome.stderr.contains("Lonely") && outcome.stderr.contains("is 1 warning"),
            "{}",
            outcome.stderr
        );
    }
    assert!(!scratch.path("warn").exists());
    assert_ends(&scratch.plc(&["check", "--deny-warnings", "clean.pl"]), 0, "");
}

fn the_prompt_and_make_warn_of_undefined_predicates() {
    let scratch = Scratch::with(&[
        ("a.pl", ":- ensure_loaded(b).\nmain :- early, later, assertz(noted(1)), noted(_).\nlater.\n"),
        ("b.pl", "other :- later.\n"),
        ("next.pl", "early.\n\nother :- format(\"~w\"), writenl(x).\n"),
    ]);
    let input = "rename_file('next.pl', 'b.pl'), set_time_file('b.pl', _, [modified(1)]), make.\n";
    let outcome = run(&mut scratch.plc_command(&["repl", "--quit-on-error", "a.pl"]), input).unwrap();
    let said: Vec<&str> =
        outcome.stderr.lines().filter(|line| line.starts_with("warning") || line.contains("-->")).collect();
    let expected = [
        "warning: undefined predicate `early/0`",
        " --> a.pl:2:9",
        "warning: undefined predicate `writenl/1`",
        " --> b.pl:3:24",
        "warning: in this `format/1`, the template takes 1 argument, and is given 0",
        " --> b.pl:3:10",
    ];
    assert_eq!((said, outcome.status.code()), (expected.into(), Some(0)), "{}", outcome.stderr);
}

fn each_test_file_of_a_folder_is_a_program() {
    let wandering = "test(wanders) :- working_directory(_, '/').\ntest(own) :- value(a).";
    let scratch = Scratch::with(&[
        ("a.pl", &format!("value(a).\n{}", unit("a", wandering))),
        ("deep/b.pl", "value(b).\n"),
        (
            "deep/b.plt",
            &unit("b", "test(own) :- value(b).\ntest('it\\'s') :- fail.\ntest(later, blocked(no))."),
        ),
        ("deep/c.pl", &format!("\u{feff}:- ['../a'].\r\n{}", unit("c", "test(loaded) :- value(a)."))),
        ("script.pl", "% :- begin_tests(no).\n:- halt(9).\n"),
        (".hidden/d.plt", "broken("),
        ("empty/notes.txt", ""),
    ]);
    let place = scratch.path("deep/b.plt").canonicalize().unwrap();
    let outcome = scratch.plc(&["test", "--interpret"]);
    let expected = format!(
        "a.pl\n2 passed, 0 failed\ndeep/b.plt\n{}:3: test b:'it\\'s' failed: its body failed\n1 skipped\n\
         1 passed, 1 failed\ndeep/c.pl\n1 passed, 0 failed\n\n3 files: 4 passed, 1 failed, 1 skipped\n",
        place.display()
    );
    assert_ends(&outcome, 1, &expected);
    assert_eq!(outcome.stderr, "");

    let filtered = scratch.plc(&["test", ".", "--interpret", "--filter", "own", "--filter", "c:"]);
    assert!(
        filtered.status.success() && filtered.stdout.ends_with("3 files: 3 passed, 0 failed\n"),
        "{filtered:?}"
    );
    assert!(
        scratch
            .plc(&["test", "deep/b", "--interpret", "--filter", "'s"])
            .stdout
            .ends_with("\n0 passed, 1 failed\n")
    );
    for (arguments, message) in
        [(&["a.pl", "--filter", "]), halt."][..], "no test has"), (&["empty"], "no tests in empty")]
    {
        let outcome = scratch.plc(&[&["test", "--interpret"], arguments].concat());
        assert!(outcome.status.code() == Some(1) && outcome.stderr.contains(message), "{outcome:?}");
    }
}

fn tests_that_do_not_end_are_no_success() {
    let scratch = Scratch::with(&[
        ("a.plt", "broken(.\n"),
        ("b.plt", &unit("b", "test(quits) :- halt.\ntest(never) :- fail.")),
        ("c.plt", &unit("c", "test(fine).")),
    ]);
    let outcome = scratch.plc(&["test", "--interpret"]);
    let summary = "3 files: 1 passed, 0 failed; 2 could not be run to the end";
    assert_ends(&outcome, 1, &format!("a.plt\nb.plt\nc.plt\n1 passed, 0 failed\n\n{summary}\n"));
    assert!(
        outcome.stderr.contains("a.plt:1:") && outcome.stderr.contains("ended before its tests"),
        "{outcome:?}"
    );

    let twins =
        Scratch::with(&[("a.plt", &unit("u", "test(t) :- fail.")), ("b.plt", &unit("u", "test(t)."))]);
    let outcome = twins.plc(&["test", "--interpret", "a.plt", "b.plt"]);
    assert!(outcome.status.code() == Some(1) && outcome.stderr.contains("already defined in"), "{outcome:?}");
}

fn coverage_counts_the_clauses_as_they_are_written() {
    let source = "\
:- module(lib, [size/2, fib/2, sign/2, greeting//0, colour/1]).
size([], 0).
size([_|T], N) :- size(T, M), N is M + 1.
size(other, _) :- fail.
:- table fib/2.
fib(0, 0).
fib(1, 1).
fib(N, F) :- N > 1, A is N - 1, B is N - 2, fib(A, X), fib(B, Y), F is X + Y.
fib(none, none).
sign(0, S) => S = zero.
sign(N, S), N > 0 => S = plus.
sign(_, S) => S = minus.
greeting --> [hi].
:- dynamic colour/1.
colour(red). colour(blue).
'un,used'.
:- if(fail).
left_out.
:- endif.
";
    let tests = "test(size) :- size([a, b], 2).\ntest(fib, nondet) :- fib(1, 1), \\+ fib(0, 5), fib(2, _).\n\
                 test(sign) :- sign(-1, minus), sign(-2, minus).\ntest(plain) :- clause(colour(blue), true), colour(red).";
    let other = format!(
        ":- use_module(lib).\n{}",
        unit("more", "test(more) :- size([], 0), phrase(greeting, [hi]).")
    );
    let scratch = Scratch::with(&[("lib.pl", source), ("lib.plt", &unit("lib", tests)), ("more.pl", &other)]);
    let outcome = scratch.plc(&["test", "--lcov", "lcov.info"]);
    let table = "\
File    Clauses  Entered  Share  Lines not entered
lib.pl       14        8    57%  4, 9-11, 15-16
Total        14        8    57%
";
    assert!(
        outcome.status.success() && outcome.stdout.ends_with(table),
        "{}{}",
        outcome.stdout,
        outcome.stderr
    );
    let lcov = scratch.read("lcov.info");
    let head = format!("TN:\nSF:{}\n", scratch.path("lib.pl").canonicalize().unwrap().display());
    assert!(lcov.starts_with(&head) && lcov.ends_with("LF:13\nLH:8\nend_of_record\n"), "{lcov}");
    for record in [
        "FN:13,greeting//0",
        "FN:16,'un\\x2c\\used'/0",
        "FNDA:4,size/2",
        "FNH:5",
        "BRDA:15,0,0,1",
        "BRDA:15,0,1,0",
        "DA:2,2",
        "DA:3,2",
        "DA:4,0",
        "DA:10,0",
        "DA:12,2",
    ] {
        assert!(lcov.lines().any(|line| line == record), "{record} is missing from:\n{lcov}");
    }
    assert_eq!(scratch.plc(&["test", "lib.pl", "--lcov", "lib.pl"]).status.code(), Some(1));
    assert_eq!(scratch.read("lib.pl"), source);
}

fn bash_completes_the_arguments() {
    let scratch = Scratch::new();
    scratch.write("plc.bash", &scratch.plc(&["completions", "bash"]).stdout);
    let script = "source plc.bash; COMP_WORDS=(plc test --cov); COMP_CWORD=2; _plc plc --cov test; echo ${COMPREPLY[@]}";
    assert_ends(
        &run(Command::new("bash").args(["-c", script]).current_dir(scratch.folder()), "").unwrap(),
        0,
        "--coverage\n",
    );
    for shell in ["zsh", "fish"] {
        assert!(scratch.plc(&["completions", shell]).stdout.contains("deny-warnings"), "{shell}");
    }
    assert_eq!(scratch.plc(&["completions", "csh"]).status.code(), Some(2));
}

fn the_manual_page_has_every_command() {
    let scratch = Scratch::new();
    let page = scratch.plc(&["man"]).stdout;
    let shown = run(Command::new("groff").args(["-man", "-ww", "-Tascii", "-P-cbou"]), &page).unwrap();
    assert_eq!(shown.stderr, "");
    let words = Vec::from_iter(shown.stdout.split_whitespace()).join(" ");
    for phrase in ["PLC(1)", "PLC RUN", "plc test [", "--coverage", "PLC LSP", "--emit", "EXIT STATUS"] {
        assert!(words.contains(phrase), "{phrase} is missing from:\n{}", shown.stdout);
    }
    assert!(!shown.stdout.contains("worker"));
}
