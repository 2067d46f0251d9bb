//! What plc says of the place and the callers of an error, and of a failure.

use crate::modes::Mode;
use crate::process::run;
use crate::scratch::Scratch;

trials![
    an_uncaught_error_is_quoted_in_every_mode,
    debug_gives_every_call_and_the_deepest_failure,
    the_prompt_gives_every_call,
    a_long_query_at_the_prompt_keeps_no_arguments,
    a_query_at_the_prompt_keeps_no_large_arguments,
    a_runaway_recursion_is_named_under_debug,
    a_failed_test_tells_where_it_raised,
];

/// Each directive raises an error. The comment on a line gives what is underlined there.
const FAULTS: &str = "\
item(apple, 3).
item(pear, 'n/a').
prices(Prices) :- findall(Price, item(_, Price), Prices).
:- dynamic checked/1.

add(A, B, Sum) :- Twice is A * 2,
\tSum is Twice + B.                                             % Sum is Twice + B
total([], Sum, Sum).
total([Price|Prices], Sum0, Sum) :- add(Sum0, Price, Sum1), total(Prices, Sum1, Sum).
inlined :- prices(Prices), total(Prices, 0, Sum), write(Sum).
in_term :- forall(item(_, P), (Q is 1 + 1, R is P * Q, R > 0)). % R is P * Q
in_lambda :- prices(Ps), maplist([X, Y]>>(Y is X * 2), Ps, _).  % Y is X * 2
in_library :- prices(Prices), sum_list(Prices, _).              % sum_list(Prices, _)
undefined :- nl, missing('é', 1).                               % missing('é', 1)
checked(X) :- must_be(integer, X).                              % must_be(integer, X)
cheap --> [_], { item(_, Price), Price > 5 }.                   % Price > 5
twin(1) :- atom_length(_, 1). twin(2) :- atom_length(_, 2).     % atom_length(_, 2)
matched(N), N > 0 => true.                                      % N > 0
thrown :- throw(oops).                                          % throw(oops)
deep(0) :- succ(_, _).                                          % succ(_, _)
deep(N) :- N > 0, M is N - 1, deep(M), nl.

:- inlined.
:- in_term.
:- in_lambda.
:- in_library.
:- undefined.
:- checked(a).
:- phrase(cheap, [a]).
:- twin(2).
:- matched(a).
:- setup_call_cleanup(true, thrown, catch(throw(other), _, true)).
:- catch(deep(20), Error, throw(Error)).
";

/// The line and the text of each place that is underlined.
fn underlined(report: &str) -> Vec<(usize, String)> {
    let lines: Vec<&str> = report.lines().collect();
    let quotation = |pair: &[&str]| {
        let (number, _) = pair[0].split_once(" | ")?;
        let marked = pair[0].chars().zip(pair[1].chars()).filter(|&(_, mark)| mark == '^');
        Some((number.trim().parse().ok()?, marked.map(|(character, _)| character).collect()))
    };
    lines.windows(2).filter_map(quotation).collect()
}

fn callers(report: &str) -> Vec<&str> {
    report.lines().filter_map(|line| line.strip_prefix("  in ")).collect()
}

fn an_uncaught_error_is_quoted_in_every_mode() {
    let commented = |(line, text): (usize, &str)| Some((line, text.split_once("% ")?.1.to_owned()));
    let expected: Vec<_> = (1..).zip(FAULTS.lines()).filter_map(commented).collect();
    for mode in [Mode::O0, Mode::O2, Mode::Jit, Mode::Interpreter] {
        let scratch = Scratch::new();
        let source = scratch.write("faults.pl", &format!("\u{feff}{}", FAULTS.replace('\n', "\r\n")));
        let mut command = mode.prepare(&source, &[], &scratch).unwrap();
        if matches!(mode, Mode::O0 | Mode::O2) {
            scratch.write("faults.pl", "% An executable does not look here.\n");
        }
        let outcome = run(&mut command, "").unwrap();
        let report = &outcome.stderr[outcome.stderr.find("error: ").unwrap()..];
        assert_eq!((outcome.status.code(), underlined(report)), (Some(2), expected.clone()), "{report}");

        let (callers, at) = (callers(report), |line| format!("at {}:{line}", source.display()));
        let first =
            [format!("add/3 {}", at(7)), format!("total/3 {}", at(9)), format!("inlined/0 {}", at(10))];
        assert_eq!(callers[..3], first, "{report}");
        assert_eq!(callers[callers.len() - 2], format!("deep/1 {}, 20 times", at(21)), "{report}");
    }
}

const ORDERS: &str = "\
price(apple, 3).
price(pear, 'n/a').
total([], 0).
total([Item|Items], Sum) :- price(Item, Price), total(Items, Rest), add(Price, Rest, Sum).
add(A, B, Sum) :- Sum is A + B.
order(Items) :- \\+ unwanted(Items), member(Limit, [1, 99]), Limit > 5, total(Items, _).
unwanted([_|Items]) :- unwanted(Items).
main :- order([apple, pear]).
count(0) :- !.
count(N) :- M is N - 1, count(M).
";

const WHOLE_CHAIN: [&str; 5] = [
    "add/3 at orders.pl:5: _ is 'n/a'+0",
    "total/2 at orders.pl:4: add('n/a', 0, _)",
    "total/2 at orders.pl:4: total([pear], _)",
    "order/1 at orders.pl:6: total([apple, pear], _)",
    "main/0 at orders.pl:8: order([apple, pear])",
];

fn debug_gives_every_call_and_the_deepest_failure() {
    let scratch = Scratch::with(&[("orders.pl", ORDERS)]);
    assert!(scratch.plc(&["orders.pl", "--debug"]).status.success());
    let outcome = scratch.execute("orders", &[]);
    assert_eq!(
        (outcome.status.code(), callers(&outcome.stderr)),
        (Some(2), WHOLE_CHAIN.into()),
        "{outcome:#?}"
    );

    // The failures of `unwanted/1` lie deeper, but the clause gets past them.
    let goal = "order([apple, plum, apple, apple, apple])";
    let outcome = scratch.plc(&["run", "orders.pl", "--debug", "-g", goal]);
    assert_eq!(outcome.status.code(), Some(1));
    assert!(outcome.stderr.contains("the deepest goal that failed is price(plum, _)"), "{}", outcome.stderr);
    assert_eq!(underlined(&outcome.stderr), [(4, "price(Item, Price)".to_owned())]);
    assert_eq!(callers(&outcome.stderr).len(), 3, "{}", outcome.stderr);
}

fn the_prompt_gives_every_call() {
    let scratch = Scratch::with(&[("orders.pl", ORDERS)]);
    for input in ["main.\n", "count(60000).\nmain.\n", "debug.\nmain.\n"] {
        let outcome = run(&mut scratch.plc_command(&["repl", "orders.pl"]), input).unwrap();
        assert_eq!(callers(&outcome.stderr), WHOLE_CHAIN, "{input}{}", outcome.stderr);
        assert_eq!(underlined(&outcome.stderr), [(5, "Sum is A + B".to_owned())]);
    }
}

fn a_long_query_at_the_prompt_keeps_no_arguments() {
    let program = "\
main :- fill(1000000, _).
fill(0, _) :- !, succ(_, _).
fill(N, [f(N, N, N)|Rest]) :- M is N - 1, call(fill, M, Rest).
";
    let scratch = Scratch::with(&[("fill.pl", program)]);
    let arguments = ["repl", "fill.pl", "--interpret", "--stack-limit", "32M"];
    let outcome = run(&mut scratch.plc_command(&arguments), "main.\n").unwrap();
    assert_eq!(underlined(&outcome.stderr), [(2, "succ(_, _)".to_owned())], "{}", outcome.stderr);
}

fn a_query_at_the_prompt_keeps_no_large_arguments() {
    let program = "\
pass(0, _) :- !.
pass(N, _) :- functor(Large, f, 50000), M is N - 1, pass(M, Large).
";
    let scratch = Scratch::with(&[("pass.pl", program)]);
    let arguments = ["repl", "pass.pl", "--interpret", "--stack-limit", "16M"];
    let outcome = run(&mut scratch.plc_command(&arguments), "pass(200, _).\n").unwrap();
    assert_eq!((outcome.stdout.trim(), &*outcome.stderr), ("true.", ""));
}

fn a_runaway_recursion_is_named_under_debug() {
    let scratch = Scratch::with(&[("deep.pl", "main :- deep(_).\ndeep(f(X)) :- deep(X), deep(X).\n")]);
    let outcome = scratch.plc(&["run", "deep.pl", "--debug", "--stack-limit", "2M"]);
    assert!(outcome.stderr.starts_with("error: deep/1: out of resources"), "{}", outcome.stderr);
}

fn a_failed_test_tells_where_it_raised() {
    let tests = ":- begin_tests(orders).\ntest(mixed) :- total([pear], 1).\n:- end_tests(orders).\n";
    let scratch = Scratch::with(&[("orders.pl", ORDERS), ("orders.plt", tests)]);
    let outcome = scratch.plc(&["test", "orders.pl"]);
    assert_eq!(outcome.status.code(), Some(1));
    assert_eq!(underlined(&outcome.stdout), [(5, "Sum is A + B".to_owned())], "{outcome:#?}");
}
