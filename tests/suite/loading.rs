//! What a build may do with a program's directives, and what it has to leave to the run.

use std::fs;
use std::process::Command;

use crate::modes::Mode;
use crate::process::{Outcome, run};
use crate::scratch::{Scratch, assert_ends};

trials![
    the_outside_is_read_by_the_run,
    a_build_changes_nothing_outside,
    a_build_is_repeatable,
    a_directive_that_never_ends_waits,
    a_dependence_on_a_waiting_directive_names_both_places,
    a_hook_that_reads_the_outside_draws_a_warning,
    a_hook_may_not_change_the_outside,
    failures_and_errors_are_reported_by_the_run,
    a_program_without_hooks_sees_all_its_clauses,
    computed_loads_are_compiled_in,
    a_computed_load_may_wait_for_its_file,
    a_search_path_from_the_environment_still_finds_sources,
    a_moved_executable_lends_its_modules_to_plugins,
    style_checks_reach_loaded_files,
    a_change_that_running_code_cannot_follow_is_refused,
    module_syntax_is_saved_with_an_environment,
    nothing_overtakes_a_waiting_directive,
    saved_state_comes_from_the_run,
    a_load_that_waits_keeps_its_place,
    a_source_that_a_directive_writes_is_loaded_after_it,
    a_waiting_change_to_the_syntax_draws_a_warning,
    a_hook_that_comes_too_late_draws_a_warning,
    directives_keep_their_turn,
    a_goal_that_is_data_may_change_the_program,
];

/// Makes the load need every directive above it.
const CONDITION: &str = ":- if(true).\n:- endif.\n";

#[track_caller]
fn assert_mentions(outcome: &Outcome, phrases: &[&str]) {
    for phrase in phrases {
        assert!(outcome.stderr.contains(phrase), "{phrase:?} is missing from:\n{}", outcome.stderr);
    }
}

/// Builds `app.pl`, of which the compiler must have nothing to say.
#[track_caller]
fn build_quietly(scratch: &Scratch) {
    let built = scratch.plc(&["app.pl"]);
    assert_ends(&built, 0, "");
    assert_eq!(built.stderr, "");
}

fn app(scratch: &Scratch) -> Command {
    let mut command = Command::new(scratch.path("app"));
    command.current_dir(scratch.folder());
    command
}

fn the_outside_is_read_by_the_run() {
    let text = ":- current_prolog_flag(argv, Arguments), writeln(Arguments).
                :- catch(getenv('PLACE', Place), _, Place = hidden), writeln(Place).
                :- read(Term), writeln(Term).
                :- read_file_to_terms('data.txt', Terms, []), writeln(Terms).
                :- exists_file('new.txt') -> writeln(there) ; writeln(absent).
                :- get_time(Now), time_file('new.txt', Made), ( Now >= Made -> writeln(later) ; writeln(earlier) ).
                :- X is random(1 << 60), format(user_error, '~d', [X]).\n";
    let scratch = Scratch::with(&[("app.pl", &[text, CONDITION].concat()), ("data.txt", "build.")]);
    assert_ends(&run(scratch.plc_command(&["app.pl"]).env("PLACE", "build"), "build.").unwrap(), 0, "");
    scratch.write("data.txt", "run.");
    scratch.write("new.txt", "");
    let [first, second] =
        [(); 2].map(|()| run(app(&scratch).arg("run").env("PLACE", "run"), "run.\n").unwrap());
    assert_ends(&first, 0, "[run]\nrun\nrun\n[run]\nthere\nlater\n");
    assert_ne!(first.stderr, second.stderr);
}

fn a_build_changes_nothing_outside() {
    let text = ":- open(written, write, Out), close(Out).\n:- shell('touch touched').\n:- delete_file(kept).
                :- make_directory(made).\n:- tell(told), write(x), told.\n:- write(bye), halt(3).\n";
    let scratch = Scratch::with(&[("app.pl", &[text, CONDITION].concat()), ("kept", "")]);
    build_quietly(&scratch);
    assert_eq!(fs::read_dir(scratch.folder()).unwrap().count(), 3);
    assert_ends(&scratch.execute("app", &[]), 3, "bye");
    assert!(["written", "touched", "made", "told"].iter().all(|name| scratch.path(name).exists()));
    assert!(!scratch.path("kept").exists());
}

fn a_build_is_repeatable() {
    let text =
        ":- nb_setval(a, 1), nb_setval(b, 2), flag(c, _, 3), assertz(d(_), R), recordz(e, R), print(f(_)).
                :- get_time(T), assertz(started(T)).
                term_expansion(lucky, lucky(N)) :- N is random(1000000).\nlucky.\nmain.\n";
    let scratch = Scratch::with(&[("app.pl", text)]);
    let [first, second] = [(); 2].map(|()| {
        assert_ends(&scratch.plc(&["app.pl", "--emit", "obj"]), 0, "");
        fs::read(scratch.path("app.o")).unwrap()
    });
    assert!(first == second);
}

fn a_directive_that_never_ends_waits() {
    let scratch =
        Scratch::with(&[("app.pl", &[":- write(start), halt.\n:- repeat, fail.\n", CONDITION].concat())]);
    build_quietly(&scratch);
    assert_ends(&scratch.execute("app", &[]), 0, "start");
}

fn a_dependence_on_a_waiting_directive_names_both_places() {
    let text = ":- dynamic level/1, other/1.
:- getenv('HOME', Home), assertz(level(Home)).
:- if(other(_)).
:- elif(level(_)).
:- endif.
term_expansion(independent, []) :- \\+ other(_).
term_expansion(dependent, []) :- \\+ level(_).
independent.
dependent.\n";
    let outcome = Scratch::with(&[("app.pl", text)]).plc(&["check", "app.pl"]);
    assert_ends(&outcome, 0, "");
    assert_mentions(
        &outcome,
        &["2 | :- getenv", "uses the environment", "app.pl:4:", "7 | term_expansion", "app.pl:9:"],
    );
    assert_eq!(outcome.stderr.matches("warning:").count(), 2, "{}", outcome.stderr);
}

fn a_hook_that_reads_the_outside_draws_a_warning() {
    let text = "term_expansion(table, Facts) :- read_file_to_terms('rows.txt', Facts, []).\ntable.
                :- if(getenv('NOWHERE_SET', _)).\nrow(wrong).\n:- endif.\nmain :- forall(row(X), print(X)).\n";
    let scratch = Scratch::with(&[("app.pl", text), ("rows.txt", "row(1). row(2).")]);
    assert_mentions(
        &scratch.plc(&["app.pl"]),
        &["reads a file", "app.pl:2:", "uses the environment", "app.pl:3:"],
    );
    assert_ends(&scratch.execute("app", &[]), 0, "12");
}

fn a_hook_may_not_change_the_outside() {
    let scratch =
        Scratch::with(&[("app.pl", "term_expansion(log, []) :- catch(tell(log), _, true).\nlog.\n")]);
    let outcome = scratch.plc(&["app.pl"]);
    assert_ends(&outcome, 1, "");
    assert_mentions(&outcome, &["changes files", "1 | term_expansion", "app.pl:2:"]);
    assert!(!scratch.path("log").exists());
}

fn failures_and_errors_are_reported_by_the_run() {
    let text = ":- member(X, [1, 2]), assertz(n(X)), fail.\n:- atom_length(_, _).\n:- if(n(2)).\nmain :- write(seen).\n:- endif.\n";
    let scratch = Scratch::with(&[("app.pl", text)]);
    build_quietly(&scratch);
    let outcome = scratch.execute("app", &[]);
    assert_ends(&outcome, 2, "seen");
    assert_mentions(&outcome, &["the goal failed: member(", "app.pl:1", "instantiated", "app.pl:2"]);
}

fn a_program_without_hooks_sees_all_its_clauses() {
    let text = ":- dynamic count/1.\n:- main.\nmain :- retract(count(N)), findall(X, p(X), Xs), print(N-Xs).\ncount(0).\np(1).\n";
    for ending in ["", CONDITION] {
        let scratch = Scratch::with(&[("app.pl", &[text, ending].concat())]);
        build_quietly(&scratch);
        assert_ends(&scratch.execute("app", &[]), 0, "0-[1]");
    }
}

fn computed_loads_are_compiled_in() {
    let text =
        ":- module(host, []).\n:- op(700, xfx, likes).\n:- dynamic backend/1.\n:- assertz(backend(fast)).
                :- backend(Name), atom_concat('parts/', Name, File), consult(File), ready.
                :- consult('parts/plugin_*.pl').\n:- load_files(parts/guest, [module(host)]).
                main :- forall(( fact(X) ; plugin(X) ; X = (a <~> b) ), ( write_canonical(X), nl )).\n";
    for mode in Mode::ALL {
        let scratch = Scratch::with(&[
            ("parts/fast.pl", ":- op(700, xfx, <~>).\n:- initialization(assertz(ready))."),
            ("parts/plugin_a.pl", ":- multifile plugin/1.\nplugin(a)."),
            ("parts/plugin_b.pl", ":- multifile plugin/1.\nplugin(b)."),
            ("parts/guest.pl", ":- module(guest, []).\nfact(ann likes tea)."),
        ]);
        let source = scratch.write("app.pl", text);
        let mut command = mode.prepare(&source, &[], &scratch).unwrap();
        if matches!(mode, Mode::O0 | Mode::O2) {
            fs::remove_dir_all(scratch.path("parts")).unwrap();
        }
        assert_ends(&run(&mut command, "").unwrap(), 0, "likes(ann,tea)\na\nb\n<~>(a,b)\n");
    }
}

fn a_computed_load_may_wait_for_its_file() {
    let scratch = Scratch::with(&[(
        "app.pl",
        ":- atom_concat(set, tings, File), consult(File), call(File, X), print(X).\n",
    )]);
    build_quietly(&scratch);
    scratch.write("settings.pl", "settings(late).");
    assert_ends(&scratch.execute("app", &[]), 0, "late");
}

fn a_search_path_from_the_environment_still_finds_sources() {
    let text = ":- getenv('HOME', Home), assertz(user:file_search_path(home, Home)).
                :- use_module(home(one)), consult('$HOME/two'), consult('~/three').\nmain :- one, two, three.\n";
    let one = ":- module(one, [one/0]).\none :- write(1).";
    let scratch = Scratch::with(&[
        ("app.pl", text),
        ("one.pl", one),
        ("two.pl", "two :- write(2)."),
        ("three.pl", "three :- write(3)."),
    ]);
    assert_mentions(&scratch.plc(&["app.pl"]), &["warning", "uses the environment", "app.pl:1:"]);
    assert_ends(&scratch.execute("app", &[]), 0, "123");
}

fn a_moved_executable_lends_its_modules_to_plugins() {
    let greet = ":- module(greet, [greet/1]).\n:- write(once).\ngreet(hello).\n";
    let main = ":- use_module(library(greet), []).\n:- initialization(main).\nmain :- consult(plugin), call(plugin:go).\n";
    let built = Scratch::with(&[("app.pl", main), ("lib/greet.pl", greet)]);
    assert_ends(&built.plc(&["app.pl", "-I", "lib"]), 0, "");
    for (name, has_copy) in [("library(greet)", false), ("lib/greet", false), ("lib/greet", true)] {
        let plugin = format!(":- module(plugin, []).\n:- use_module({name}).\ngo :- greet(X), write(X).\n");
        let moved = Scratch::with(&[("plugin.pl", &plugin)]);
        has_copy.then(|| moved.write("lib/greet.pl", greet));
        assert_ends(&run(app(&built).current_dir(moved.folder()), "").unwrap(), 0, "oncehello");
        _ = fs::remove_dir_all(built.path("lib"));
    }
}

fn style_checks_reach_loaded_files() {
    let scratch = Scratch::with(&[
        ("app.pl", ":- consult(lax).\na(Reported).\n"),
        ("lax.pl", ":- style_check(-singleton), no_style_check(discontiguous).\n:- consult(inner).\n"),
        ("inner.pl", "b(Lonely).\nc.\nb(_).\n"),
    ]);
    let outcome = scratch.plc(&["check", "app.pl"]);
    assert_mentions(&outcome, &["Reported"]);
    assert_eq!(outcome.stderr.matches("warning:").count(), 1, "{}", outcome.stderr);
}

fn a_change_that_running_code_cannot_follow_is_refused() {
    let text =
        "main :- atom_concat(la, st, Name), Fact =.. [Name, a, b], assertz(Fact), last(a, X), print(X).\n";
    let scratch = Scratch::with(&[("app.pl", text)]);
    build_quietly(&scratch);
    let outcome = scratch.execute("app", &[]);
    assert_ends(&outcome, 2, "");
    assert_mentions(&outcome, &["last/2", "declare it dynamic"]);
}

fn module_syntax_is_saved_with_an_environment() {
    let text =
        ":- op(700, xfx, units:per), set_prolog_flag(units:double_quotes, atom).\n:- saveenv(state).\n";
    let scratch = Scratch::with(&[("save.pl", text)]);
    assert_ends(&scratch.plc(&["run", "save.pl"]), 0, "");
    let query = "term_string(_Term, 'a per \"b\"', [module(units)]), writeq(_Term), nl, halt.\n";
    let outcome = run(&mut scratch.plc_command(&["repl", "-q", "state.env"]), query).unwrap();
    assert!(outcome.stdout.contains("per(a,b)\n"), "{outcome:#?}");
}

fn nothing_overtakes_a_waiting_directive() {
    let cases = [
        (":- tell(f).\n:- write(x).\n:- told.\n:- write(after).", "after"),
        (":- see('app.pl').\n:- seen.\n:- read(X), write(X).", "end_of_file"),
        (":- open_null_stream(S), set_output(S).\n:- set_output(user_output).\n:- write(loud).", "loud"),
        (":- getenv('HOME', _), set_prolog_flag(prefer_rationals, true).\n:- X is 1/3, write(X).", "1r3"),
        (":- getenv('HOME', _), op(700, xfx, zz).\n:- writeq(zz(a, b)).", "a zz b"),
        (":- getenv('HOME', _), assertz((portray(s(_)) :- write(run))).\n:- print(s(1)).", "run"),
        (
            ":- nb_setval(g, f(0)).\n:- getenv('HOME', _), nb_getval(g, T), nb_setarg(1, T, 1).\n:- nb_getval(g, T), print(T).",
            "f(1)",
        ),
        (":- getenv('HOME', _), write(abc).\n:- format('d~t~6|e').", "abcd  e"),
        (
            ":- dynamic d/1.\n:- table t/1.\nd(1).\nt(X) :- d(X).\n:- t(_).\n:- assertz(d(2)).\nmain :- forall(t(X), write(X)).",
            "1",
        ),
    ];
    for (text, expected) in cases {
        let scratch = Scratch::with(&[("app.pl", &[text, "\n", CONDITION].concat())]);
        build_quietly(&scratch);
        assert_ends(&scratch.execute("app", &[]), 0, expected);
    }
}

fn saved_state_comes_from_the_run() {
    let main = "main :- retract(score(Old)), New is Old + 1, assertz(score(New)), write(New),
                        tell('state.pl'), listing(score/1), told.\n";
    for start in [
        "restore :- consult('state.pl').\n:- restore.\n",
        ":- catch(consult(state), _, assertz(score(0))).\n",
    ] {
        let scratch = Scratch::with(&[
            ("app.pl", &[start, main].concat()),
            ("state.pl", ":- dynamic score/1.\nscore(0).\n"),
        ]);
        build_quietly(&scratch);
        ["1", "2"].into_iter().for_each(|score| assert_ends(&scratch.execute("app", &[]), 0, score));
    }
}

fn a_load_that_waits_keeps_its_place() {
    let text = ":- multifile rule/1.\nrule(first).\nsize(default).
                :- exists_file('local.pl') -> consult(local) ; true.
                rule(last).\ncolour(default).
                main :- findall(X, ( rule(X) ; size(X) ; colour(X) ), Xs), print(Xs).\n";
    let local = ":- multifile rule/1.\nrule(local).\nsize(local).\ncolour(local).\n";
    for mode in Mode::ALL {
        let scratch = Scratch::with(&[("local.pl", local)]);
        let mut command = mode.prepare(&scratch.write("app.pl", text), &[], &scratch).unwrap();
        assert_ends(&run(&mut command, "").unwrap(), 0, "[first,local,last,local,default]");
    }
}

fn a_source_that_a_directive_writes_is_loaded_after_it() {
    let text =
        ":- tell('made.pl'), portray_clause(made(new)), told.\n:- consult(made).\n:- made(X), write(X).\n";
    for files in [&[("app.pl", text)][..], &[("app.pl", text), ("made.pl", "made(stale).")]] {
        let scratch = Scratch::with(files);
        assert_mentions(&scratch.plc(&["app.pl"]), &["this load waits", "app.pl:2:"]);
        assert_ends(&scratch.execute("app", &[]), 0, "new");
    }
}

fn a_waiting_change_to_the_syntax_draws_a_warning() {
    for change in ["set_prolog_flag(double_quotes, codes)", "assertz(term_expansion(a, b))"] {
        let text = format!(":- getenv('HOME', _), {change}.\ntext(\"a\").\n");
        let outcome = Scratch::with(&[("app.pl", &text)]).plc(&["check", "app.pl"]);
        assert_mentions(&outcome, &["may depend on a directive that waits", "1 | :- getenv", "app.pl:2:"]);
    }
}

fn a_hook_that_comes_too_late_draws_a_warning() {
    let scratch = Scratch::with(&[
        ("app.pl", ":- exists_file('hooks.pl') -> consult(hooks) ; true.\nold.\n"),
        ("hooks.pl", "term_expansion(old, new).\n"),
    ]);
    assert_mentions(&scratch.plc(&["run", "app.pl"]), &["app.pl:1 were compiled without", "hooks.pl:1"]);
}

fn directives_keep_their_turn() {
    let cases = [
        (":- consult(a).\n:- v(X), write(X).\n:- consult(b).\n:- v(X), write(X).", "ab"),
        (":- initialization(write(2), program).\n:- initialization(write(1)).", "12"),
        (":- initialization(write(never), prepare_state).\n:- write(1).", "1"),
        ("main :- catch(consult(throws), Ball, write(Ball)).", "up"),
        (":- write(1).\n:- main.\n:- op(700, xfx, is_a).\nmain :- writeq(a is_a b).", "1a is_a b"),
    ];
    for (text, expected) in cases {
        let parts = [("a.pl", "v(a)."), ("b.pl", "v(b)."), ("throws.pl", ":- throw(up).\n:- write(never).")];
        let scratch = Scratch::with(&parts);
        scratch.write("app.pl", text);
        assert_ends(&scratch.plc(&["run", "app.pl"]), 0, expected);
    }
}

fn a_goal_that_is_data_may_change_the_program() {
    let main = "v(a).\nmain :- v(Old), forall(step(Goal), Goal), findall(X, v(X), New), print(Old-New).\n";
    for (steps, expected) in [
        ("step(dynamic(v/1)).\nstep(assertz(v(b))).", "a-[a,b]"),
        ("step(Goal) :- term_to_atom(Goal, 'consult(b)').", "a-[b]"),
    ] {
        let scratch = Scratch::with(&[("app.pl", &[main, steps].concat()), ("b.pl", "v(b).")]);
        assert_ends(&scratch.plc(&["run", "app.pl"]), 0, expected);
    }
}
