//! `profile/1` and `plc run --profile`.

use crate::scratch::Scratch;

trials![
    time_goes_to_the_programs_own_predicates,
    flame_graphs_keep_names_as_text,
    profile_ends_as_its_goal_does,
    only_a_program_that_profiles_carries_the_profiler,
];

/// Each of the three parts runs for a tenth of a second of processor time, however fast the machine is.
const PARTS: &str = "\
main :- spend(computing), spend(sorting), spend(stored), nl.
spend(Part) :- End is cputime + 0.1, repeat, part(Part), cputime >= End, !.
part(computing) :- fib(20, _).
part(sorting) :- sorting(Length), Length > 0.
part(stored) :- count(20000).
fib(N, F) :- N < 2, !, F = N.
fib(N, F) :- A is N - 1, B is N - 2, fib(A, X), fib(B, Y), F is X + Y.
sorting(Length) :- numlist(1, 20000, L), reverse(L, R), msort(R, S), length(S, Length).
:- dynamic count/1.
count(0) :- !.
count(N) :- M is N - 1, count(M).
";

/// The shares of self and total time in the row of a predicate, and its place.
#[track_caller]
fn row<'t>(table: &'t str, predicate: &str) -> (f64, f64, &'t str) {
    let mut rows = table.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
    let row = rows
        .find(|row| row.get(6) == Some(&predicate))
        .unwrap_or_else(|| panic!("no {predicate} in {table}"));
    let share = |text: &str| text.trim_end_matches('%').parse().unwrap();
    (share(row[2]), share(row[5]), row[7])
}

fn time_goes_to_the_programs_own_predicates() {
    let scratch = Scratch::with(&[("parts.pl", PARTS)]);
    assert!(scratch.plc(&["parts.pl", "-g", "profile(main)"]).status.success());
    let compiled = scratch.execute("parts", &[]).stdout;
    let interpreted = scratch.plc(&["run", "parts.pl", "--interpret", "--profile"]).stderr;
    for table in [&compiled, &interpreted] {
        for (predicate, line) in [("fib/2", 6), ("sorting/1", 8), ("count/1", 10)] {
            let (own, total, place) = row(table, predicate);
            assert!(
                (10.0..60.0).contains(&own) && total >= own && place == format!("parts.pl:{line}"),
                "{table}"
            );
        }
        let (own, total, _) = row(table, "main/0");
        assert!(own < 10.0 && total > 85.0, "{table}");
        assert!(table.contains("count/1 is interpreted: it is dynamic"), "{table}");
    }
    assert!(!compiled.contains("fib/2 is interpreted"), "{compiled}");
    assert!(interpreted.contains("fib/2 is interpreted: no native code"), "{interpreted}");
}

fn flame_graphs_keep_names_as_text() {
    let program = "\
main :- '<b>&;\\n'(0.05), halt(3).
'<b>&;\\n'(Time) :- End is cputime + Time, repeat, numlist(1, 9999, _), cputime >= End, !.
check :- load_xml('flame.svg', Tree, []), sub_term(element(title, _, [Title]), Tree), writeln(Title), fail.
check.
";
    let scratch = Scratch::with(&[("odd.pl", program)]);
    for file in ["--profile=flame.svg", "--profile=flame.txt"] {
        assert_eq!(scratch.plc(&["run", "odd.pl", file]).status.code(), Some(3));
    }
    let name = "'<b>&\u{ff1b}\\n'/1 (odd.pl:2)";
    let stacks = scratch.read("flame.txt");
    assert!(stacks.lines().any(|line| line.starts_with(&format!("main/0 (odd.pl:1);{name} "))), "{stacks}");
    let titles = scratch.plc(&["run", "odd.pl", "--interpret", "-g", "check"]);
    assert!(titles.stdout.lines().any(|title| title.starts_with(name)), "{titles:#?}");
}

fn profile_ends_as_its_goal_does() {
    let program = "\
quietly(Goal) :- catch(( with_output_to(string(_), Goal) -> print(Goal) ; print(failed) ), error(E, _), print(E)), nl.
main :- forall(member(Goal, [profile(member(_, [a, b])), profile(fail), profile(succ(a, _)), profile(profile(true)),
                             profile(true, [time(wall)]), profile(true, [flame_graph('out.svg')])]), quietly(Goal)).
";
    let scratch = Scratch::with(&[("ends.pl", program)]);
    assert!(scratch.plc(&["ends.pl", "-O", "0"]).status.success());
    let outcome = scratch.execute("ends", &[]);
    let expected = [
        "profile(member(a,[a,b]))",
        "failed",
        "type_error(integer,a)",
        "permission_error(start,feature,profiler)",
        "domain_error(profile_option,time(wall))",
        "permission_error(draw,flame_graph,'out.svg')",
    ];
    assert_eq!(outcome.stdout.lines().collect::<Vec<_>>(), expected, "{}", outcome.stderr);
}

fn only_a_program_that_profiles_carries_the_profiler() {
    let scratch = Scratch::with(&[("plain.pl", "main :- atom_length(hello, N), print(N).")]);
    assert!(scratch.plc(&["plain.pl"]).status.success());
    let bytes = std::fs::read(scratch.path("plain")).unwrap();
    let text = String::from_utf8_lossy(&bytes);
    assert!(text.contains("run_steps"), "the runtime's symbols are missing");
    assert!(!text.contains("on_tick") && !text.contains("inferno"));
}
