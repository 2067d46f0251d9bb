use std::time::Duration;

use plc_runtime::{Engine, Error, Out, Slice, program};

use crate::{atom, engine, seen};

const MOMENT: Duration = Duration::from_micros(200);

#[test]
fn no_program_outlasts_its_time_limit() {
    let mut engine = program!("rules").builder().time_limit(Duration::from_millis(20)).build().unwrap();
    for goal in ["spin", "stubborn", "stubborn_cleanup"] {
        assert_eq!(engine.holds(goal, ()), Err(Error::OutOfTime), "{goal}");
    }
    assert_eq!(engine.holds("sleep", (1000,)), Err(Error::OutOfTime));
    assert_eq!(engine.holds("fib", (100, Out)), Err(Error::OutOfTime));
    assert_eq!(engine.consult(":- spin."), Err(Error::OutOfTime));
    engine.set_time_limit(None);
    assert_eq!(engine.once("fib", (25, Out)), Ok(Some(75025)));
}

#[test]
fn another_thread_cancels_the_open_query_only() {
    let mut engine = engine();
    let canceller = engine.canceller();
    canceller.cancel();
    assert_eq!(engine.once("fib", (20, Out)), Ok(Some(6765)));
    let mut query = engine.query::<()>("stubborn", ());
    let thread = std::thread::spawn(move || canceller.cancel());
    assert_eq!(query.next(), Some(Err(Error::Cancelled)));
    drop(query);
    thread.join().unwrap();
    assert_eq!(engine.once("fib", (20, Out)), Ok(Some(6765)));
}

#[test]
fn running_out_of_memory_is_an_error() {
    let mut engine = program!("rules").builder().memory_limit(4 << 20).build().unwrap();
    assert!(engine.holds("grow", ((),)).unwrap_err().to_string().contains("grow/1"));
    assert!(matches!(engine.holds("is_list", (vec![1; 2_000_000],)), Err(Error::Thrown { .. })));
    assert_eq!(engine.once("nested_sum", (100, Out)), Ok(Some(5050)));
}

#[test]
fn a_query_pauses_and_goes_on() {
    let mut engine = engine();
    let mut query = engine.query::<u64>("nested_sum", (6000, Out));
    let slices: Vec<Slice<u64>> =
        std::iter::from_fn(|| Some(query.next_within(MOMENT).unwrap()).filter(|slice| *slice != Slice::Done))
            .collect();
    assert_eq!((slices.first(), slices.last()), (Some(&Slice::Paused), Some(&Slice::Solution(18_003_000))));
    drop(query);

    let mut query = engine.query::<u64>("nested_sum", (6000, Out));
    query.next_within(MOMENT).unwrap();
    assert_eq!(query.next(), Some(Ok(18_003_000)));
}

#[test]
fn a_paused_query_can_be_dropped_or_leaked() {
    let mut engine = engine();
    let mut query = engine.query::<()>("stubborn_cleanup", ());
    assert_eq!([(); 50].map(|()| query.next_within(MOMENT)).last(), Some(&Ok(Slice::Paused)));
    drop(query);
    assert_eq!(seen(&mut engine), [atom("cleanup")]);

    let mut query = engine.query::<()>("spin", ());
    assert_eq!(query.next_within(MOMENT), Ok(Slice::Paused));
    std::mem::forget(query);
    assert!(engine.holds("true", ()).unwrap_err().to_string().contains("leaked"));
}

#[test]
fn a_sandbox_denies_the_host_however_it_is_asked() {
    let mut engine = program!("rules").builder().sandboxed().capture_output().build().unwrap();
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/prolog/other.pl");
    let goals = [
        format!("open('{file}', read, _)"),
        format!("consult('{file}')"),
        format!("['{file}']"),
        format!("use_module('{file}')"),
        format!("see('{file}')"),
        format!("exists_file('{file}')"),
        format!("read_file_to_string('{file}', _, [])"),
        format!("loadenv('{file}')"),
        "directory_files('.', _)".into(),
        "atom_concat(she, ll, Name), call(Name, true)".into(),
        "getenv('PATH', _)".into(),
        "set_prolog_flag(sandboxed, false)".into(),
    ];
    for (number, goal) in goals.iter().enumerate() {
        let name = format!("denied{number}");
        engine
            .consult(&format!(
                "{name} :- catch((({goal}), fail), error(permission_error(_, _, _), _), true)."
            ))
            .unwrap();
        assert_eq!(engine.holds(&name, ()), Ok(true), "{goal}");
    }
    assert!(matches!(engine.consult(&format!(":- include('{file}').")), Err(Error::Load(_))));
    assert_eq!(engine.once("read", (Out,)), Ok(Some(atom("end_of_file"))));
    engine.holds("format", ("~a and ~d~n", ("one", 2))).unwrap();
    assert_eq!((engine.take_output(), engine.take_output()), ("one and 2\n".into(), String::new()));
}

#[test]
fn a_sleep_in_a_set_up_or_a_clean_up_ends_with_the_query() {
    let mut engine = program!("rules").builder().time_limit(Duration::from_millis(20)).build().unwrap();
    engine
        .consult(
            "early :- setup_call_cleanup(sleep(1000), true, true). late :- call_cleanup(spin, sleep(1000)).",
        )
        .unwrap();
    for goal in ["early", "late"] {
        assert_eq!(engine.holds(goal, ()), Err(Error::OutOfTime), "{goal}");
    }
}

#[test]
fn a_sandbox_counts_all_that_a_program_holds() {
    let holders = [
        "assertz(fact(N, Text))",
        "open_string(Text, _)",
        "atom_concat(Text, N, Name), nb_setval(Name, 1)",
        "atom_concat(flag, N, Name), set_prolog_flag(Name, f(Text))",
        "Big is N << 50000, set_flag(N, Big)",
        "atom_concat(module, N, Name), op(700, xfx, Name:is_a)",
        "atom_concat(name, N, Name), catch(Name, error(existence_error(_, _), _), true)",
        "recordz(key, Text)",
    ];
    for (holder, handling) in
        holders.into_iter().flat_map(|holder| [(holder, "Goal"), (holder, "catch(Goal, _, true)")])
    {
        let mut engine = program!("rules").builder().sandboxed().memory_limit(2 << 20).build().unwrap();
        let text = format!(
            "step(Goal) :- {handling}, nop.  nop.
             hoard :- format(string(Text), '~*c', [5000, 0'a]), between(1, 200000, N), step(({holder})), fail."
        );
        engine.consult(&format!(":- style_check(-singleton). {text}")).unwrap();
        assert_out_of_resources(engine.holds("hoard", ()), holder);
    }
}

fn sandbox(text: &str) -> Engine {
    let mut engine = program!("rules").builder().sandboxed().memory_limit(2 << 20).build().unwrap();
    engine.consult(text).unwrap();
    engine
}

fn assert_out_of_resources(outcome: Result<bool, Error>, goal: &str) {
    let is_refused =
        matches!(&outcome, Err(Error::Thrown { ball, .. }) if format!("{ball:?}").contains("resource_error"));
    assert!(is_refused, "{goal}: {outcome:?}");
}

#[test]
fn a_sandbox_counts_captures_and_aliases() {
    let mut engine = sandbox(
        "captures :- format(atom(Text), '~*c', [200000, 0'a]), nest(40, Text).
         nest(0, _) :- !.
         nest(N, Text) :- M is N - 1, with_output_to(string(_), ( write(Text), nest(M, Text) )).
         aliases :- forall(between(1, 30000, N), ( atom_concat(a, N, Name), set_stream(user_output, alias(Name)) )).",
    );
    for goal in ["captures", "aliases"] {
        assert_out_of_resources(engine.holds(goal, ()), goal);
    }
}

/// Makes a few cells that stand for a huge tree.
const DOUBLED: &str = "
    doubled(Name, Leaf, Term) :- doubled(40, Name, Leaf, Term).
    doubled(0, _, Term, Term) :- !.
    doubled(N, Name, Leaf, Term) :- M is N - 1, Pair =.. [Name, Leaf, Leaf], doubled(M, Name, Pair, Term).";

#[test]
fn a_term_with_shared_parts_is_not_unfolded_beyond_the_limit() {
    for goal in [
        "doubled(+, 1, T), _ is T",
        "doubled(+, _, T), #=(T, 1)",
        r"doubled(#/\, _, T), #\(T)",
        r"doubled(\/, 1, T), in(_, T)",
        "doubled(',', a/1, T), dynamic(T)",
        "doubled(',', a/1, T), import(T)",
        "doubled('.', [], T), T",
        "doubled(',', true, T), assertz((head, T => true))",
    ] {
        assert_out_of_resources(sandbox(&format!("{DOUBLED} go :- {goal}.")).holds("go", ()), goal);
    }
}

#[test]
fn a_long_built_in_ends_with_either_time_limit_or_is_refused() {
    let mut engine = sandbox(
        "match :- format(atom(Text), '~*c', [200000, 0'a]), atom_concat(*, Text, Pattern), wildcard_match(Pattern, Text).
         own :- catch(( call_with_time_limit(0.05, match), fail ), time_limit_exceeded, true).
         power :- X is 7 ** 20000, _ is powm(X, X, X + 2).",
    );
    assert_eq!(engine.holds("own", ()), Ok(true));
    assert_out_of_resources(engine.holds("power", ()), "power");
    engine.set_time_limit(Some(Duration::from_millis(50)));
    assert_eq!(engine.holds("match", ()), Err(Error::OutOfTime));
}

#[test]
fn a_sandbox_gets_back_what_is_retracted() {
    let mut engine = program!("rules").builder().sandboxed().memory_limit(2 << 20).build().unwrap();
    let text = "fill :- catch((between(1, inf, N), assertz(fact(N)), fail), error(resource_error(_), _), retractall(fact(_))).";
    engine.consult(text).unwrap();
    assert_eq!([(); 3].map(|()| engine.holds("fill", ())), [Ok(true), Ok(true), Ok(true)]);
    assert_eq!(engine.once("nested_sum", (100, Out)), Ok(Some(5050)));
}

#[test]
fn a_rust_predicate_has_its_stack_under_any_limit() {
    fn descend(kilobytes: u32) -> u8 {
        let frame = std::hint::black_box([1u8; 1000]);
        if kilobytes == 0 { 0 } else { descend(kilobytes - 1) | std::hint::black_box(&frame)[999] }
    }
    let mut engine = program!("rules").builder().memory_limit(1 << 20).build().unwrap();
    engine.define("double", 2, |call| call.unify(1, descend(3000))).unwrap();
    assert_eq!(engine.once("doubles", (vec![0, 0], Out)), Ok(Some(vec![1, 1])));
}

#[test]
fn a_guard_lies_below_the_stack_of_a_rust_predicate() {
    let mut engine = program!("rules").builder().memory_limit(1 << 20).build().unwrap();
    let room_above_guard = |call: &mut plc_runtime::Call| {
        let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
        let here = &raw const maps as usize;
        let end = |line: &str| usize::from_str_radix(line.split(['-', ' ']).nth(1).unwrap(), 16).unwrap();
        let below = maps.lines().take_while(|line| end(line) < here).last().unwrap();
        assert!(below.contains(" ---p "), "{below}");
        call.unify(0, here - end(below))
    };
    engine.define("room", 1, room_above_guard).unwrap();
    let room: usize = engine.once("room", (Out,)).unwrap().unwrap();
    assert!((8 << 20..16 << 20).contains(&room), "{room}");
}
