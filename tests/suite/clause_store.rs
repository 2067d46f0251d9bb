//! The clause store's memory, and images.

use plc_runtime::{Engine, EngineOptions, LoadOptions};

use crate::modes::Mode;
use crate::process::succeed;
use crate::scratch::Scratch;

trials![
    erased_clauses_are_freed_under_an_open_call,
    compiled_predicates_change_by_loading_and_not_by_assert,
    engines_on_threads_share_an_image,
    foreign_images_are_refused,
];

/// 500 MB of clauses pass through a predicate that a call has open, each erasing itself as it runs.
fn erased_clauses_are_freed_under_an_open_call() {
    let scratch = Scratch::new();
    let program = "
        :- dynamic job/1.
        job(first).
        job(second).
        main :-
            numlist(1, 20, Steps), foldl([_, Half, Whole]>>string_concat(Half, Half, Whole), Steps, \"x\", Text),
            job(Open),
            forall(between(1, 250, N), (assertz((job(N) :- retract((job(N) :- _)), string(Text))), job(N))),
            writeln(Open), Open == second.";
    let source = scratch.write("jobs.pl", program);
    for mode in [Mode::O2, Mode::Interpreter] {
        let outcome = succeed(&mut mode.prepare(&source, &[], &scratch).unwrap()).unwrap();
        assert_eq!(outcome.stdout, "first\nsecond\n");
        assert!(outcome.peak_bytes < 250_000_000, "{mode:?} used {} bytes", outcome.peak_bytes);
    }
}

fn compiled_predicates_change_by_loading_and_not_by_assert() {
    let scratch = Scratch::with(&[("more.pl", "colour(blue).")]);
    let program = "colour(red).
        main :- catch(assertz(colour(green)), error(Error, _), (print(Error), nl)),
            atom_concat(mo, re, File), consult(File), forall(colour(C), writeln(C)).";
    let outcome =
        succeed(&mut Mode::O2.prepare(&scratch.write("main.pl", program), &[], &scratch).unwrap()).unwrap();
    assert_eq!(outcome.stdout, "permission_error(modify,static_procedure,colour/1)\nblue\n");
    assert!(outcome.stderr.contains("replaces") && outcome.stderr.contains("colour/1"), "{}", outcome.stderr);
}

fn image_of(program: &str) -> Vec<u8> {
    let (scratch, mut engine) = (Scratch::new(), Engine::new(EngineOptions::default()).unwrap());
    assert!(
        !engine.compile_files(&[scratch.write("program.pl", program)], LoadOptions::default()).has_errors()
    );
    engine.snapshot()
}

/// Each engine changes the table, through its ready indexes, and sees none of the others' changes.
fn engines_on_threads_share_an_image() {
    let facts: String =
        (0..2000).map(|n| format!("link({n}, to({}), {}).\n", n * 7 % 2000, n % 10)).collect();
    let image: &[u8] = image_of(&format!(
        ":- dynamic link/3.\n{facts}
        main :- findall(A, link(A, to(21), _), [3]), retract(link(3, _, _)), asserta(link(x, to(28), 4)),
            \\+ link(_, to(21), _), findall(A, link(A, to(28), _), [x, 4]), aggregate_all(count, link(_, _, 4), 201)."
    ))
    .leak();
    // SAFETY: the bytes are a snapshot.
    let run =
        move || unsafe { Engine::from_image(image, EngineOptions::default()) }.unwrap().run_main(Vec::new());
    assert_eq!([(); 4].map(|()| std::thread::spawn(run)).map(|thread| thread.join().unwrap()), [0; 4]);
}

fn foreign_images_are_refused() {
    let good = image_of("main.");
    let other_fingerprint = [&good[..8], &[!good[8]], &good[9..]].concat();
    for (bytes, cause) in [
        (other_fingerprint, "another version"),
        (good[..good.len() / 2].to_vec(), "incomplete"),
        (vec![0; 4096], "not a program"),
    ] {
        // SAFETY: each is a snapshot, or has a header that is refused.
        let refusal = unsafe { Engine::from_image(bytes.leak(), EngineOptions::default()) }.err().unwrap();
        assert!(refusal.to_string().contains(cause), "{refusal}");
    }
}
