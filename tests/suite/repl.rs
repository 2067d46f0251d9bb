//! `plc repl`, on a pseudo-terminal and with piped input.

use crate::process::{Outcome, run};
use crate::scratch::Scratch;
use crate::terminal::Terminal;

trials![
    answers_come_one_key_at_a_time,
    queries_span_lines_and_can_be_cancelled,
    history_lasts_between_sessions,
    tab_completes_predicates_and_files,
    control_c_stops_a_tight_native_loop,
    clauses_can_be_typed_in,
    large_files_show_progress,
    piped_input_gets_plain_answers,
    tables_can_be_undefined_traced_and_reloaded,
    quit_on_error_ends_at_the_first_error,
    make_reloads_what_has_changed,
    reloading_replaces_compiled_and_running_code,
    memory_stays_level_over_many_reloads,
    echo_writes_a_transcript,
    environments_are_loaded_named_and_saved,
    parenthesised_syntax_can_be_typed,
];

const CONTROL_C: &str = "\x03";
const CONTROL_D: &str = "\x04";
const UP: &str = "\x1b[A";

/// Runs a goal until it has native code.
const HEAT: &str = "heat(Goal) :- repeat, \\+ \\+ Goal, predicate_property(Goal, native), !.\n";

fn piped(scratch: &Scratch, arguments: &[&str], input: &str) -> Outcome {
    run(&mut scratch.plc_command(&[&["repl"], arguments].concat()), input).unwrap()
}

/// The lines of the standard output that are not empty.
fn answers(outcome: &Outcome) -> Vec<&str> {
    assert_eq!(outcome.status.code(), Some(0), "{outcome:#?}");
    outcome.stdout.lines().filter(|line| !line.is_empty()).collect()
}

fn answers_come_one_key_at_a_time() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::start(scratch.plc_command(&[]));
    terminal.expect("halt.");
    terminal.ask("member(X, [one, 'Two', three]).");
    terminal.expect("X = one ");
    terminal.press_when_asked(";");
    terminal.expect("X = 'Two' ");
    terminal.press_when_asked(" ");
    terminal.expect("X = three.");
    terminal.ask("between(1, inf, N).");
    terminal.expect("N = 1 ");
    terminal.press_when_asked("\r");
    terminal.ask("lenght([], _).");
    terminal.expect("length/2");
    terminal.expect("?- ");
    terminal.press(CONTROL_D);
    assert_eq!(terminal.status(), Some(0));
}

fn queries_span_lines_and_can_be_cancelled() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::start(scratch.plc_command(&["repl", "-q"]));
    assert!(!terminal.expect("?- ").contains("plc"), "no banner");
    terminal.press("Lost = (\r");
    terminal.expect("|    ");
    terminal.press(CONTROL_C);
    terminal.ask("X is 6 *");
    terminal.expect("|    ");
    terminal.press("7.\r");
    terminal.expect("X = 42.");
    terminal.ask("halt(3).");
    assert_eq!(terminal.status(), Some(3));
}

fn history_lasts_between_sessions() {
    let scratch = Scratch::new();
    for query in ["X is 111 * 11.", UP] {
        let mut terminal = Terminal::start(scratch.plc_command(&["repl"]));
        terminal.ask(query);
        terminal.expect("X = 1221.");
    }
}

fn tab_completes_predicates_and_files() {
    let scratch = Scratch::with(&[("zoo/quaggas.pl", "quagga_count(7)."), ("my notes.txt", "")]);
    let mut terminal = Terminal::start(scratch.plc_command(&["repl"]));
    for (typed, answer) in [
        ("[zoo/qu\t].", "true."),
        ("quag\t(N).", "N = 7."),
        ("upcase_a\t(a, A).", "A = 'A'."),
        ("F = 'my n\t'.", "F = 'my notes.txt'."),
    ] {
        terminal.ask(typed);
        terminal.expect(&format!("\n{answer}"));
    }
}

fn control_c_stops_a_tight_native_loop() {
    let scratch = Scratch::with(&[("spin.pl", &format!("{HEAT}spin(N) :- ( N == 0 -> true ; spin(N) ).\n"))]);
    let mut terminal = Terminal::start(scratch.plc_command(&["repl", "spin.pl"]));
    terminal.ask("heat(spin(0)), writeln(started), spin(1).");
    terminal.expect("\nstarted");
    terminal.press(CONTROL_C);
    terminal.expect("(a)bort");
    terminal.press_when_asked("c");
    terminal.expect("\n");
    terminal.press(CONTROL_C);
    terminal.expect("(a)bort");
    terminal.press_when_asked("a");
    terminal.expect("aborted");
    terminal.ask("X is 1 + 1.");
    terminal.expect("X = 2.");
}

fn clauses_can_be_typed_in() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::start(scratch.plc_command(&["repl"]));
    terminal.ask("[user].");
    terminal.expect("|: ");
    terminal.press(&format!("likes(ann, tea).\r{CONTROL_D}"));
    terminal.ask("likes(ann, What).");
    terminal.expect("What = tea.");
}

fn large_files_show_progress() {
    let padding = " ".repeat(2000);
    let facts: String = (0..2500).map(|number| format!("fact({number}).{padding}\n")).collect();
    let scratch = Scratch::with(&[("facts.pl", &facts)]);
    let mut terminal = Terminal::start(scratch.plc_command(&["check", "facts.pl"]));
    terminal.expect("loading facts.pl");
    assert_eq!(terminal.status(), Some(0));
    assert_eq!(scratch.plc(&["check", "facts.pl"]).stderr, "");
}

fn piped_input_gets_plain_answers() {
    let scratch = Scratch::with(&[("lib/colours.pl", "colour(red).\n")]);
    let outcome = piped(&scratch, &[], "oops(.\naddsearchdir(lib).\n[colours].\ncolour(C).\nstackusage.\n");
    assert_eq!(answers(&outcome)[..3], ["true.", "true.", "C = red."]);
    assert!(
        outcome.stdout.contains("1,073,741,824 bytes") && outcome.stderr.contains("syntax"),
        "{outcome:#?}"
    );
    assert!(!outcome.stdout.contains('\x1b') && !outcome.stderr.contains('\x1b'));
}

fn tables_can_be_undefined_traced_and_reloaded() {
    let source =
        ":- table p/0, n/1.\np :- tnot(p).\nn(0).\nn(N) :- below(M), M < 3, N is M + 1.\nbelow(N) :- n(N).\n";
    let scratch = Scratch::with(&[("tables.pl", source)]);
    let count = "aggregate_all(count, n(_), Count).\n";
    let input = format!("p.\nspy(halt/1).\n{count}nodebug.\n[tables].\n{count}");
    let outcome = piped(&scratch, &["tables.pl"], &input);
    let answers = answers(&outcome);
    assert!(answers.contains(&"p.") && outcome.stdout.contains("tnot(p)"), "{outcome:#?}");
    assert_eq!(answers.iter().filter(|line| line.ends_with("Count = 4.")).count(), 2, "{outcome:#?}");

    let traced = piped(&scratch, &["tables.pl"], &format!("leash(-all).\ntrace, {count}"));
    let shown = format!("{}{}", traced.stdout, traced.stderr);
    assert!(shown.contains("Exit: (3) below(2)  [tables.pl:4]") && shown.contains("Count = 4."), "{shown}");
    assert!(!shown.contains('$'), "{shown}");

    let retried = piped(&scratch, &["tables.pl"], &format!("trace, {count}{}r\nn\n", "c\n".repeat(6)));
    assert!(
        retried.stdout.contains("cannot start again") && retried.stdout.contains("Count = 4."),
        "{retried:#?}"
    );
}

fn quit_on_error_ends_at_the_first_error() {
    let scratch = Scratch::with(&[("bad.pl", "a :- (.\n")]);
    for (file, query) in [(None, "absent."), (None, "a b."), (None, "[bad]."), (Some("bad.pl"), "true.")] {
        let arguments = Vec::from_iter(file.into_iter().chain(["--quit-on-error"]));
        let outcome = piped(&scratch, &arguments, &format!("fail.\n{query}\nwriteln(later).\n"));
        assert_eq!(outcome.status.code(), Some(1), "{query}");
        assert!(!outcome.stdout.contains("later") && outcome.stderr.contains("error"), "{outcome:#?}");
    }
}

fn make_reloads_what_has_changed() {
    let scratch = Scratch::with(&[
        ("top.pl", ":- use_module(inner).\n:- include(part).\n"),
        ("inner.pl", ":- module(inner, [size/1]).\n:- ensure_loaded(plain).\nsize(S) :- private(S).\n"),
        ("plain.pl", "private(1).\n"),
        ("part.pl", "colour(red).\n"),
    ]);
    let mut terminal = Terminal::start(scratch.plc_command(&["repl", "top.pl"]));
    terminal.ask("make, size(S), colour(C).");
    assert!(!terminal.expect("S = 1,\r\nC = red.").contains("reloaded"));
    scratch.write("plain.pl", "private(2).\n");
    scratch.write("part.pl", "colour(blue).\n");
    terminal.ask("make, size(S), colour(C).");
    assert_eq!(terminal.expect("S = 2,\r\nC = blue.").matches("reloaded").count(), 2);
    scratch.write("inner.pl", ":- module(inner, [size/1, added/1]).\nsize(3).\nadded(4).\n");
    terminal.ask("make, size(S), added(A).");
    terminal.expect("S = 3,\r\nA = 4.");
}

fn reloading_replaces_compiled_and_running_code() {
    let user = "scaled(X, Y) :- factor(F), Y is X * F.\n\
                keep :- nb_linkval(kept, constant([1, 2.5, \"three\"])).\n\
                last_of(L, X) :- last(L, X).\n\
                switch(Y, Swap, Z) :- scaled(1, Y), ( Swap == yes -> swap ; true ), scaled(1, Z).\n\
                swap :- unload_file(three), consult(two).\n";
    let scratch = Scratch::with(&[
        ("user_file.pl", &[HEAT, user].concat()),
        ("two.pl", "factor(2)."),
        ("three.pl", "factor(3)."),
    ]);
    let queries = [
        ("heat(keep), keep, heat(scaled(1, _)), scaled(5, Y).", "Y = 10."),
        ("unload_file(two), [three], scaled(5, Y).", "Y = 15."),
        ("[user_file], heat(scaled(1, _)), nb_getval(kept, K).", "K = constant([1, 2.5, \"three\"])."),
        ("heat(switch(_, no, _)), switch(_Y, yes, _Z), Both = _Y-_Z.", "Both = 3-2."),
        ("heat(last_of([a], _)), assertz(last(_, mine)), last_of([a], X).", "X = mine."),
    ];
    let input = queries.map(|(query, _)| query).join("\n");
    let outcome = piped(&scratch, &["user_file.pl", "two.pl"], &input);
    assert_eq!(answers(&outcome), queries.map(|(_, answer)| answer), "{}", outcome.stderr);
}

fn memory_stays_level_over_many_reloads() {
    let rules: String =
        (0..5).map(|n| format!("rule({n}, [a, b|T], X) :- length(T, N), X is N + {n}.\n")).collect();
    let reloading = r#"
        reload(Count) :- forall(between(1, Count, N), ( [rules], use(N) )).
        use(N) :- Goal = rule(3, [a, b], 3), ( N mod 100 =:= 0 -> heat(Goal) ; Goal ).
        fields(File, Separator, Fields) :- read_file_to_string(File, Text, []), split_string(Text, Separator, "", Fields).
        report :-
            fields('/proc/self/statm', " ", [_, Pages|_]),
            fields('/proc/self/maps', " ", Words),
            aggregate_all(count, member("r-xp", Words), Executable),
            format("~s ~d ", [Pages, Executable]).
    "#;
    let scratch = Scratch::with(&[("rules.pl", &rules), ("reloading.pl", &[HEAT, reloading].concat())]);
    let outcome = piped(&scratch, &["reloading.pl"], "reload(300), report, reload(1000), report.");
    let numbers: Vec<u64> = outcome.stdout.split(' ').filter_map(|word| word.parse().ok()).collect();
    let [pages, mappings, later_pages, later_mappings] = numbers[..] else { panic!("{outcome:?}") };
    assert!(later_pages < pages + 1500, "{pages} pages grew to {later_pages}");
    // Ten more units have been compiled and dropped, beside a few that stay.
    assert!(later_mappings < mappings + 7, "{mappings} pieces of code grew to {later_mappings}");
}

fn echo_writes_a_transcript() {
    let scratch = Scratch::new();
    piped(
        &scratch,
        &[],
        "A = 1.\necho(log).\nB = 2.\nformat(user_error, \"oh~n\", []).\necho(off).\nC = 3.\n",
    );
    let expected =
        "true.\n\n?- B = 2.\nB = 2.\n\n?- format(user_error, \"oh~n\", []).\noh\ntrue.\n\n?- echo(off).\n";
    assert_eq!(scratch.read("log.ech"), expected);
}

fn environments_are_loaded_named_and_saved() {
    let scratch = Scratch::with(&[("start.pl", "beginExecution :- writeln(begun).\n"), ("saved/.keep", "")]);
    let first = piped(&scratch, &["start.pl"], "assertz(visits(1)), setenv('saved/work').\n");
    assert_eq!(answers(&first), ["begun", "true."]);

    let mut terminal = Terminal::start(scratch.plc_command(&["repl", "-I", "saved", "work.env"]));
    terminal.expect("begun");
    terminal.expect("work ?- ");
    terminal.press("assertz(visits(2)), halt.\r");
    assert_eq!(terminal.status(), Some(0));
    let last = piped(&scratch, &["saved/work.env"], "findall(N, visits(N), Ns).\n");
    assert_eq!(answers(&last), ["begun", "Ns = [1, 2]."]);
}

fn parenthesised_syntax_can_be_typed() {
    let outcome = piped(
        &Scratch::new(),
        &["--syntax", "vpi"],
        "(assert ((likes Ann\n Tea)))\n(likes Ann ?what)\nquit\n",
    );
    assert!(answers(&outcome).concat().contains("(likes Ann Tea)"), "{outcome:#?}");
}
