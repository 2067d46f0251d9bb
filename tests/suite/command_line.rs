//! The command line, and what an executable does around its program.

use std::fs;
use std::process::Command;

use crate::modes::Mode;
use crate::process::{Outcome, run};
use crate::scratch::Scratch;

trials![
    an_output_that_is_a_link_stays_one,
    executable_is_named_after_the_first_file,
    executable_carries_only_the_libraries_it_reaches,
    start_goals_run_in_order,
    exit_status_tells_how_the_program_ended,
    every_argument_belongs_to_the_program,
    program_without_a_start_goal_offers_a_top_level,
    errors_are_all_reported_and_keep_the_old_output,
    warnings_do_not_stop_a_build,
    diagnostics_come_as_json,
    output_never_replaces_a_source,
    unusable_files_are_named,
    missing_linker_says_what_to_install,
    text_forms_go_to_standard_output_or_a_file,
    objects_can_be_made_for_another_processor,
    include_folders_are_searched,
    stack_limit_is_built_in_and_can_be_overridden,
    plunit_tests_set_the_exit_status,
    examples_do_what_they_say,
];

const HELLO: &str = "main :- greet(world).\ngreet(Who) :- format(\"hello ~w~n\", [Who]).\n";

#[track_caller]
fn assert_prints(outcome: Outcome, expected: &str) {
    assert_eq!((outcome.status.code(), outcome.stdout.as_str()), (Some(0), expected), "{}", outcome.stderr);
}

#[track_caller]
fn assert_says(outcome: &Outcome, status: i32, phrases: &[&str]) {
    assert_eq!(outcome.status.code(), Some(status), "{outcome:#?}");
    let said = [outcome.stdout.as_str(), &outcome.stderr].concat();
    for phrase in phrases {
        assert!(said.contains(phrase), "{phrase:?} is missing from:\n{said}");
    }
}

/// What the program does as an executable, through the JIT, and in the interpreter.
fn in_each_mode(text: &str, flags: &[&str], arguments: &[&str], input: &str) -> [Outcome; 3] {
    let scratch = Scratch::new();
    let source = scratch.write("program.pl", text);
    [Mode::O2, Mode::Jit, Mode::Interpreter]
        .map(|mode| run(mode.prepare(&source, flags, &scratch).unwrap().args(arguments), input).unwrap())
}

fn executable_is_named_after_the_first_file() {
    let scratch = Scratch::with(&[("src/my app.pl", "main :- other."), ("other.pl", "other :- write(hi).")]);
    assert_prints(scratch.plc(&["src/my app.pl", "other.pl"]), "");
    fs::remove_dir_all(scratch.path("src")).unwrap();
    assert_prints(scratch.execute("my app", &[]), "hi");
    assert_eq!(fs::read_dir(scratch.folder()).unwrap().count(), 2, "no temporary file is left");
}

fn executable_carries_only_the_libraries_it_reaches() {
    let matching = "main :- re_match(\"a+\", baa), write(yes).";
    let scratch = Scratch::with(&[("hello.pl", HELLO), ("matching.pl", matching)]);
    for (name, output, is_carried) in [("hello", "hello world\n", false), ("matching", "yes", true)] {
        assert_prints(scratch.plc(&[&format!("{name}.pl")]), "");
        assert_prints(scratch.execute(name, &[]), output);
        let bytes = fs::read(scratch.path(name)).unwrap();
        let has = |text: &str| bytes.windows(text.len()).any(|window| window == text.as_bytes());
        assert_eq!(has("unmatched closing parenthesis"), is_carried, "{name}");
    }
}

fn start_goals_run_in_order() {
    let text = ":- initialization(write(b)).\n:- write(a).\nmain :- write(never).\ngo :- write(c).\n";
    for outcome in in_each_mode(text, &["-g", "go, write(d)"], &[], "") {
        assert_prints(outcome, "abcd");
    }
}

fn exit_status_tells_how_the_program_ended() {
    let text = "main :- current_prolog_flag(argv, Args), last(Args, How), end(How).\n\
                end(well).\nend(halt) :- write(bye), halt(7).\nend(error) :- atom_length(_, _).\n";
    for (how, status, phrase) in
        [("well", 0, ""), ("fail", 1, "main"), ("halt", 7, "bye"), ("error", 2, "instantiated")]
    {
        for outcome in in_each_mode(text, &[], &[how], "") {
            assert_says(&outcome, status, &[phrase]);
        }
    }
}

fn every_argument_belongs_to_the_program() {
    let text = ":- initialization(main, main).\nmain :- current_prolog_flag(argv, Args), print(Args).\n";
    for outcome in in_each_mode(text, &[], &["--help", "-g", "two words", "--"], "") {
        assert_prints(outcome, "['--help','-g','two words',--]");
    }
}

fn program_without_a_start_goal_offers_a_top_level() {
    for outcome in in_each_mode("double(X, Y) :- Y is 2 * X.\n", &[], &[], "double(21, Answer).\n") {
        assert_says(&outcome, 0, &["Answer = 42"]);
    }
}

fn errors_are_all_reported_and_keep_the_old_output() {
    let scratch = Scratch::with(&[("bad.pl", "a :- (b.\nfine.\nc :- d e.\n"), ("bad", "old")]);
    for arguments in [&["bad.pl"][..], &["check", "bad.pl"], &["run", "bad.pl"], &["test", "bad.pl"]] {
        assert_says(&scratch.plc(arguments), 1, &["bad.pl:1:", "a :- (b.", "bad.pl:3:8", "c :- d e."]);
    }
    assert_eq!(scratch.read("bad"), "old");
}

fn warnings_do_not_stop_a_build() {
    let scratch = Scratch::with(&[("warn.pl", "main :- write(ok).\nunused(Lonely).\n")]);
    assert_says(&scratch.plc(&["check", "warn.pl"]), 0, &["warning", "Lonely"]);
    assert!(!scratch.path("warn").exists());
    assert_says(&scratch.plc(&["warn.pl"]), 0, &["warning", "Lonely"]);
    assert_prints(scratch.execute("warn", &[]), "ok");
}

fn diagnostics_come_as_json() {
    let scratch = Scratch::with(&[("bad.pl", "a(Lonely).\nb :- c d.\n")]);
    let outcome = scratch.plc(&["check", "--message-format", "json", "bad.pl"]);
    assert_says(&outcome, 1, &["\"warning\"", "\"error\"", "\"bad.pl\""]);
    assert_eq!(outcome.stderr.lines().count(), 2);
    assert!(outcome.stderr.lines().all(|line| line.starts_with('{') && line.ends_with('}')));
}

fn output_never_replaces_a_source() {
    let scratch = Scratch::with(&[("top.pl", ":- include(part).\n"), ("part.pl", HELLO), ("bare", HELLO)]);
    std::os::unix::fs::symlink("part.pl", scratch.path("alias")).unwrap();
    for output in ["top.pl", "./part.pl", "alias"] {
        assert_says(&scratch.plc(&["top.pl", "-o", output]), 1, &["would overwrite"]);
    }
    assert_says(&scratch.plc(&["bare"]), 1, &["would overwrite", "-o"]);
    assert_eq!([scratch.read("part.pl"), scratch.read("bare")], [HELLO; 2]);
}

fn unusable_files_are_named() {
    let scratch = Scratch::with(&[("hello.pl", HELLO), ("folder/file", "")]);
    assert_says(&scratch.plc(&["absent.pl"]), 1, &["absent.pl"]);
    assert_says(&scratch.plc(&["hello.pl", "-o", "no/such/place"]), 1, &["cannot write no/such/place"]);
    assert_says(&scratch.plc(&["hello.pl", "-o", "folder"]), 1, &["cannot write folder"]);
    assert_says(&scratch.plc(&["hello.pl", "-g", "greet("]), 1, &["greet("]);
}

fn missing_linker_says_what_to_install() {
    let scratch = Scratch::with(&[("hello.pl", HELLO)]);
    let without_tools =
        |arguments| run(scratch.plc_command(arguments).env("PATH", scratch.folder()), "").unwrap();
    assert_says(&without_tools(&["hello.pl"]), 1, &["`cc` is not installed", "apt install gcc"]);
    assert_prints(without_tools(&["run", "hello.pl"]), "hello world\n");
}

fn text_forms_go_to_standard_output_or_a_file() {
    let scratch =
        Scratch::with(&[("count.pl", "main :- count(3).\ncount(0).\ncount(N) :- M is N - 1, count(M).\n")]);
    for form in ["pvm", "wam", "clif", "asm", "forth"] {
        let printed = scratch.plc(&["count.pl", "--emit", form]);
        assert_says(&printed, 0, &["count/1"]);
        assert_prints(scratch.plc(&["count.pl", "--emit", form, "-o", "form.txt"]), "");
        assert_eq!(scratch.read("form.txt"), printed.stdout, "{form}");
    }
}

fn objects_can_be_made_for_another_processor() {
    const ELF_MACHINE_OFFSET: usize = 18;
    let scratch = Scratch::with(&[("hello.pl", HELLO)]);
    for (target, machine) in [("x86_64-unknown-linux-gnu", 62), ("aarch64-unknown-linux-gnu", 183)] {
        assert_prints(scratch.plc(&["hello.pl", "--emit", "obj", "--target", target]), "");
        let object = fs::read(scratch.path("hello.o")).unwrap();
        assert_eq!((&object[..4], object[ELF_MACHINE_OFFSET]), (&b"\x7fELF"[..], machine));
    }
    for target in
        ["abacus", "aarch64_be-unknown-linux-gnu", "x86_64-unknown-linux-gnux32", "x86_64-apple-darwin"]
    {
        assert_says(&scratch.plc(&["hello.pl", "--emit", "obj", "--target", target]), 1, &[target]);
    }
    assert_says(&scratch.plc(&["hello.pl", "--target", "s390x-unknown-linux-gnu"]), 1, &["--emit obj"]);
}

fn include_folders_are_searched() {
    let greeter = ":- module(greeter, [greet/0]).\ngreet :- write(hi).\n";
    let scratch = Scratch::with(&[
        ("app.pl", ":- use_module(greeter).\nmain :- greet.\n"),
        ("lib/greeter.pl", greeter),
    ]);
    assert_says(&scratch.plc(&["check", "app.pl"]), 1, &["greeter", "app.pl:1:"]);
    assert_prints(scratch.plc(&["run", "-I", "lib", "app.pl"]), "hi");
}

fn stack_limit_is_built_in_and_can_be_overridden() {
    let text =
        "main :- catch((length(L, 2000000), last(L, end)), error(resource_error(_), _), write(full)).\n";
    for outcome in in_each_mode(text, &["--stack-limit", "4M"], &[], "") {
        assert_prints(outcome, "full");
    }
    let scratch = Scratch::with(&[("big.pl", text)]);
    assert_prints(scratch.plc(&["big.pl", "--stack-limit", "4M"]), "");
    assert_prints(run(Command::new(scratch.path("big")).env("PLC_STACK_LIMIT", "1G"), "").unwrap(), "");
    assert_says(&scratch.plc(&["big.pl", "--stack-limit", "lots"]), 2, &["lots"]);
}

fn plunit_tests_set_the_exit_status() {
    let tests = |expected| {
        format!(":- begin_tests(sums).\ntest(twice, Y == {expected}) :- twice(2, Y).\n:- end_tests(sums).\n")
    };
    let scratch = Scratch::with(&[
        ("sums.pl", "main :- halt(9).\ntwice(X, Y) :- Y is 2 * X.\n"),
        ("sums.plt", &tests(4)),
    ]);
    for files in [&["sums.pl"][..], &["sums.plt"], &["sums.pl", "sums.plt"]] {
        assert_says(&scratch.plc(&[&["test"], files].concat()), 0, &["1 passed"]);
    }
    scratch.write("sums.plt", &tests(5));
    assert_says(&scratch.plc(&["test", "sums.pl"]), 1, &["twice", "1 failed"]);
}

fn examples_do_what_they_say() {
    let scratch = Scratch::new();
    let path = |name| format!("{}/examples/{name}.pl", env!("CARGO_MANIFEST_DIR"));
    for (name, input, ending) in [
        ("hello", "", "Hello, world!\n"),
        ("queens", "", "92 solutions\n"),
        ("send_more_money", "", "9567 + 1085 = 10652\n"),
        ("word_count", "To be, or\nto", "     2 to\n     1 be\n     1 or\n"),
        ("calculator", "2 ^ (35 + 35) - 1\n1/0\n", "1180591620717411303423\nzero_divisor\n"),
    ] {
        let outcome = run(&mut scratch.plc_command(&["run", &path(name)]), input).unwrap();
        assert!(outcome.stdout.ends_with(ending) && outcome.stderr.is_empty(), "{name}: {outcome:#?}");
    }
    assert_says(&scratch.plc(&["test", &path("calculator")]), 0, &["5 passed"]);
}

fn an_output_that_is_a_link_stays_one() {
    let scratch = Scratch::with(&[("app.pl", "main :- write(new).\n"), ("real", "old")]);
    std::os::unix::fs::symlink("real", scratch.path("link")).unwrap();
    assert!(scratch.plc(&["app.pl", "-o", "link"]).status.success());
    assert!(scratch.path("link").is_symlink());
    assert_eq!(scratch.execute("real", &[]).stdout, "new");
}
