//! Calls everything that a sandboxed program can reach, with arguments that it does not expect.
//!
//! `PLC_HOSTILE_SEEDS=0..50` runs more than the first seed.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use plc_ir::pvm::Instr;
use plc_ir::{Functor, atom};
use plc_store::Predicate;

use super::{Error, Out, Program};
use crate::interface::engine::Engine;

const CALLS_PER_PREDICATE: usize = 6;

static PANICS: AtomicUsize = AtomicUsize::new(0);

fn sandbox() -> Engine {
    let builder = Program::empty().builder().sandboxed().capture_output().memory_limit(8 << 20);
    let mut engine = builder.build().unwrap();
    engine.consult(include_str!("hostile.pl")).unwrap();
    engine.set_time_limit(Some(Duration::from_millis(30)));
    engine
}

/// The module, name and arity of every predicate of plc, the private and internal ones too.
fn predicates(engine: &Engine) -> Vec<(String, String, usize)> {
    let m = &engine.machine;
    let library = m
        .program
        .store
        .predicate_ids()
        .map(|id| m.program.store.predicate(id))
        .filter(|predicate| predicate.is_library);
    let text = |name| m.program.atoms.name(name).to_owned();
    let library =
        library.map(|found| (text(found.module), text(found.functor.name()), found.functor.arity()));
    let builtins = m.builtins.all().map(|found| ("system".into(), found.name.into(), found.arity));
    let mut all: Vec<_> = library.chain(builtins).collect();
    all.sort();
    all.dedup();
    all
}

#[test]
fn no_goal_crashes_or_panics_the_host() {
    let seeds = std::env::var("PLC_HOSTILE_SEEDS").unwrap_or("0..1".into());
    let [first, end] = <[&str; 2]>::from(seeds.split_once("..").unwrap()).map(|bound| bound.parse().unwrap());
    let (own_thread, report) = (std::thread::current().id(), std::panic::take_hook());
    std::panic::set_hook(Box::new(move |panic| {
        PANICS.fetch_add((std::thread::current().id() == own_thread).into(), Ordering::SeqCst);
        report(panic);
    }));
    let (mut faults, mut successes) = (Vec::new(), 0);
    for seed in first..end {
        let (mut random, mut engine) = (fastrand::Rng::with_seed(seed), sandbox());
        engine.set_time_limit(None);
        let kinds: usize = engine.once("kinds", (Out,)).unwrap().unwrap();
        for (turn, (module, name, arity)) in predicates(&engine).into_iter().enumerate() {
            // Some calls switch the dialect or the debugger, which would hide what the later ones do.
            if turn % 50 == 0 {
                engine = sandbox();
            }
            for _ in 0..if arity == 0 { 1 } else { CALLS_PER_PREDICATE } {
                let arguments: Vec<usize> = (0..arity).map(|_| random.usize(..kinds)).collect();
                let (context, before) = (random.usize(..4), PANICS.load(Ordering::SeqCst));
                let outcome = engine.holds("try", (context, module.as_str(), name.as_str(), &arguments));
                engine.take_output();
                successes += usize::from(outcome == Ok(true));
                let is_internal =
                    matches!(&outcome, Err(Error::Thrown { message, .. }) if message.contains("internal"));
                if is_internal || PANICS.load(Ordering::SeqCst) != before {
                    faults.push(format!("seed {seed}: try({context}, {module}, {name}, {arguments:?})"));
                    engine = sandbox();
                }
            }
        }
    }
    assert_eq!(faults, [""; 0]);
    assert!(successes > 500, "only {successes} calls got to their end");
}

#[test]
fn no_program_calls_an_internal_predicate() {
    let mut engine = sandbox();
    engine.set_time_limit(None);
    for (name, arity) in [("$catch_exit", 1), ("$write_term", 5), ("$run_woken", 1)] {
        assert_eq!(engine.once("open_routes", (name, arity, Out)), Ok(Some(Vec::<usize>::new())), "{name}");
    }
}

/// As a goal term it would be refused, for the library as for anyone.
#[test]
fn the_library_passes_no_internal_predicate_as_a_goal() {
    let mut engine = sandbox();
    let m = &mut *engine.machine;
    let mut passed = Vec::new();
    let is_code = |found: &Predicate| found.is_library && found.functor.name() != atom!("$meta_predicate");
    for id in m
        .program
        .store
        .predicate_ids()
        .filter(|&id| is_code(m.program.store.predicate(id)))
        .collect::<Vec<_>>()
    {
        for (_, block) in m.program.store.predicate(id).clauses().collect::<Vec<_>>() {
            passed.extend(block.clause().instructions().filter_map(|(_, instr)| match instr {
                Instr::Functor(functor) | Instr::LastFunctor(functor) => Some(functor),
                Instr::Const(name) => Some(Functor::new(name, 0)),
                _ => None,
            }));
        }
    }
    passed.retain(|&functor| {
        m.find_predicate(atom!("system"), functor).is_some_and(|id| m.program.store.predicate(id).is_internal)
    });
    let names: Vec<&str> = passed.iter().map(|functor| m.program.atoms.name(functor.name())).collect();
    // The queue of woken goals names this one, and is taken apart before it is called.
    assert_eq!(names, ["$unify_hooks"]);
}
