//! Engines at sizes and under interrupts that whole-program tests cannot reach.

use std::collections::VecDeque;
use std::sync::mpsc;
use std::time::Duration;

use plc_runtime::{Console, Engine, EngineOptions, Input, Prompted};

/// Types its lines and keys in order, and then ends the input.
struct Script {
    lines: VecDeque<Input<String>>,
    keys: VecDeque<char>,
    /// Told of each key that is asked for.
    asked: Option<mpsc::Sender<()>>,
}

impl Console for Script {
    fn read_line(&mut self, _prompt: &str) -> Input<String> {
        self.lines.pop_front().unwrap_or(Input::Ended)
    }

    fn read_key(&mut self) -> Input<char> {
        self.asked.iter().for_each(|asked| _ = asked.send(()));
        self.keys.pop_front().map_or(Input::Ended, Input::Given)
    }

    fn remember(&mut self, _query: &str) {}
}

impl Script {
    fn new(lines: &[&str], keys: &str) -> Script {
        let line = |&line: &&str| if line == "^C" { Input::Cancelled } else { Input::Given(line.to_owned()) };
        Script { lines: lines.iter().map(line).collect(), keys: keys.chars().collect(), asked: None }
    }

    fn engine(self) -> Engine {
        let mut engine = Engine::new(EngineOptions::default()).unwrap();
        engine.set_console(Box::new(self));
        engine
    }
}

/// The status with which a query halts, after `clauses` have been asserted.
fn halt_status(clauses: &str, query: &str) -> Prompted {
    Script::new(&[&format!("maplist(assertz, [{clauses}]), {query}.")], "").engine().answer_query("")
}

#[test]
fn deep_terms_and_bodies_are_asserted_and_called() {
    let clauses = "(nest(0, _, T, T) :- !),
                   (nest(N, F, T, R) :- U =.. [F, T, true], M is N - 1, nest(M, F, U, R))";
    let query = "nest(100000, f, _, T), assertz(p(T)), p(A), p(A), assertz((q(X) :- X = T)), q(B), A =@= B,
                 nest(100000, ',', true, G), G, assertz((r :- G)), r,
                 nest(100000, ;, true, H), H, halt(7)";
    assert_eq!(halt_status(clauses, query), Prompted::Halted(7));
}

#[test]
fn deterministic_loops_leave_nothing_on_the_stacks() {
    let program = "assertz((loop(0) :- !)),
                   assertz((loop(N) :- catch(M is N - 1, _, true), call_cleanup(true, true), call((true, loop(M)))))";
    let mut engine = Engine::new(EngineOptions { stack_limit: Some(1 << 20), ..Default::default() }).unwrap();
    engine.set_console(Box::new(Script::new(&[&format!("{program}, loop(100000), halt(7).")], "")));
    assert_eq!(engine.answer_query(""), Prompted::Halted(7));
}

#[test]
fn a_cancelled_line_drops_the_unfinished_query() {
    let mut engine = Script::new(&["halt(", "^C", "halt(", "3)."], "").engine();
    assert_eq!(engine.answer_query(""), Prompted::Halted(3));
}

#[test]
fn an_interrupt_offers_to_continue_debug_or_abort() {
    let (asked, answers) = mpsc::channel();
    let lines = ["repeat, fail.", "repeat, atom(1).", "abort", "notrace, halt(5)."];
    let mut engine = Script { asked: Some(asked), ..Script::new(&lines, "cad") }.engine();
    let interrupter = engine.interrupter();
    let user = std::thread::spawn(move || {
        for _ in 0..3 {
            // An interrupt that comes between two queries is dropped, so press again.
            while answers.recv_timeout(Duration::from_millis(200)) == Err(mpsc::RecvTimeoutError::Timeout) {
                interrupter.interrupt();
            }
        }
    });
    assert_eq!(engine.answer_query(""), Prompted::Error);
    assert_eq!(engine.answer_query(""), Prompted::Error);
    user.join().unwrap();
    // The last query stops at its call of halt/1 only if notrace/0 has not worked.
    assert_eq!(engine.answer_query(""), Prompted::Halted(5));
}
