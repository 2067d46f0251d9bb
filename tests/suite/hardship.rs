//! Programs whose process is short of memory, or is told to end.

use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Command;
use std::time::Duration;

use crate::process::{Outcome, run};
use crate::scratch::Scratch;

trials![
    every_runaway_is_caught_in_a_small_address_space,
    plc_itself_works_in_a_small_address_space,
    a_failed_allocation_ends_with_a_status_and_keeps_the_output,
    a_signal_does_not_lose_output,
    large_clauses_are_refused_in_a_small_address_space,
    output_waits_for_a_pipe_that_does_not_block,
];

fn within_kilobytes(kilobytes: u32, scratch: &Scratch, command: &[&str]) -> Outcome {
    let script = format!("ulimit -v {kilobytes} && exec \"$@\"");
    run(Command::new("sh").args(["-c", &script, "sh"]).args(command).current_dir(scratch.folder()), "")
        .unwrap()
}

fn every_runaway_is_caught_in_a_small_address_space() {
    let text = r#"
        runaway(recursion) :- deep(0).
        runaway(atoms) :- hoard_atoms(0, []).
        runaway(clauses) :- between(1, inf, N), assertz(fact(N)), fail.
        runaway(streams) :- repeat, open_string("text", _), fail.
        runaway(text) :- format(atom(Long), "~*c", [1000, 0'a]), doubled(60, f, Long, Term), term_to_atom(Term, _).
        runaway(goal) :- doubled(60, ',', true, Goal), call(Goal).
        runaway(line) :- open('/dev/zero', read, In), read_line_to_string(In, _).
        runaway(peek) :- open('/dev/zero', read, In), peek_string(In, 100000000000, _).
        runaway(term) :- open('/dev/zero', read, In), read(In, _).

        deep(N) :- M is N + 1, deep(M), print(M).
        hoard_atoms(N, Atoms) :- format(atom(A), "~d~*c", [N, 1000, 0'a]), M is N + 1, hoard_atoms(M, [A|Atoms]), print(Atoms).
        doubled(0, _, Term, Term) :- !.
        doubled(N, Name, Leaf, Term) :- M is N - 1, Pair =.. [Name, Leaf, Leaf], doubled(M, Name, Pair, Term).

        main :-
            current_prolog_flag(argv, Arguments), last(Arguments, Kind),
            catch(runaway(Kind), error(resource_error(_), _), write(caught)),
            numlist(1, 1000, List), sum_list(List, Sum), write(Sum).
    "#;
    let scratch = Scratch::with(&[("runaway.pl", text)]);
    scratch.plc(&["runaway.pl"]).succeeded().unwrap();
    for kind in ["recursion", "atoms", "clauses", "streams", "text", "goal", "line", "peek", "term"] {
        let outcome = within_kilobytes(150_000, &scratch, &["./runaway", kind]);
        assert_eq!(
            (outcome.status.code(), &*outcome.stdout),
            (Some(0), "caught500500"),
            "{kind}: {outcome:?}"
        );
    }
}

fn plc_itself_works_in_a_small_address_space() {
    let scratch = Scratch::with(&[("hello.pl", "main :- write(hello).")]);
    // The compiler's engine takes half. The rest must hold an unoptimised plc, mimalloc's 128 MB and a second engine.
    let outcome = within_kilobytes(500_000, &scratch, &[env!("CARGO_BIN_EXE_plc"), "run", "hello.pl"]);
    assert_eq!(outcome.succeeded().unwrap().stdout, "hello");
}

fn a_failed_allocation_ends_with_a_status_and_keeps_the_output() {
    let text = r#"main :- write(kept), format(atom(Text), "~*c", [1000000, 0'a]), repeat, open_string(Text, _), fail."#;
    let scratch = Scratch::with(&[("greedy.pl", text)]);
    scratch.plc(&["greedy.pl"]).succeeded().unwrap();
    let outcome = within_kilobytes(150_000, &scratch, &["./greedy"]);
    assert_eq!((outcome.status.code(), &*outcome.stdout), (Some(2), "kept"), "{outcome:?}");
    assert!(outcome.stderr.contains("memory allocation"), "{outcome:?}");
}

fn a_signal_does_not_lose_output() {
    let text = r#"
        wait(busy) :- repeat, fail.
        wait(asleep) :- sleep(100), write(late).
        wait(shell) :- shell('sleep 1'), write(late).
        main :-
            current_prolog_flag(argv, Arguments), last(Arguments, How),
            current_prolog_flag(pid, Own), format(atom(Kill), "(sleep 0.5; kill ~d) &", [Own]), shell(Kill),
            open(file, write, Out), write(Out, kept), write(shown), wait(How).
    "#;
    let scratch = Scratch::with(&[("waiting.pl", text)]);
    scratch.plc(&["waiting.pl"]).succeeded().unwrap();
    for how in ["busy", "asleep", "shell"] {
        let outcome = scratch.execute("waiting", &[how]);
        assert_eq!((outcome.status.signal(), &*outcome.stdout), (Some(libc::SIGTERM), "shown"), "{how}");
        assert_eq!(scratch.read("file"), "kept", "{how}");
    }
    let mut first_process = Command::new(scratch.path("waiting"));
    let outcome =
        run(deaf_to_itself(&mut first_process).arg("busy").current_dir(scratch.folder()), "").unwrap();
    assert_eq!((outcome.status.code(), &*outcome.stdout), (Some(128 + libc::SIGTERM), "shown"));
}

/// Makes a signal that the process raises do nothing, as for process 1 of a container. A real one
/// would need the right to make namespaces.
fn deaf_to_itself(command: &mut Command) -> &mut Command {
    let step = |code: u32, jf, k| libc::sock_filter { code: code as u16, jt: 0, jf, k };
    let mut filter = [
        step(libc::BPF_LD | libc::BPF_W | libc::BPF_ABS, 0, 0),
        step(libc::BPF_JMP | libc::BPF_JEQ | libc::BPF_K, 1, libc::SYS_tgkill as u32),
        step(libc::BPF_RET | libc::BPF_K, 0, libc::SECCOMP_RET_ERRNO),
        step(libc::BPF_RET | libc::BPF_K, 0, libc::SECCOMP_RET_ALLOW),
    ];
    // SAFETY: `prctl` is a plain system call, so it may run between fork and exec. It copies the filter.
    unsafe {
        command.pre_exec(move || {
            let program = libc::sock_fprog { len: filter.len() as u16, filter: filter.as_mut_ptr() };
            let is_set = libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1u64, 0u64, 0u64, 0u64) == 0
                && libc::prctl(libc::PR_SET_SECCOMP, u64::from(libc::SECCOMP_MODE_FILTER), &program) == 0;
            if is_set { Ok(()) } else { Err(std::io::Error::last_os_error()) }
        })
    }
}

fn large_clauses_are_refused_in_a_small_address_space() {
    let text = "fill(Size) :- numlist(1, Size, List), between(1, inf, N), assertz(fact(N, List)), fail.
                main :- forall(member(Size, [10, 1000, 100000]),
                               catch(fill(Size), error(resource_error(_), _), ( retractall(fact(_, _)), write(caught) ))).";
    let scratch = Scratch::with(&[("clauses.pl", text)]);
    scratch.plc(&["clauses.pl"]).succeeded().unwrap();
    let outcome = within_kilobytes(150_000, &scratch, &["./clauses"]);
    assert_eq!(outcome.succeeded().unwrap().stdout, "caught".repeat(3));
}

fn output_waits_for_a_pipe_that_does_not_block() {
    let scratch = Scratch::with(&[("long.pl", "main :- forall(between(1, 300000, _), write(abcdefghij)).")]);
    scratch.plc(&["long.pl"]).succeeded().unwrap();
    let (mut ours, theirs) = UnixStream::pair().unwrap();
    theirs.set_nonblocking(true).unwrap();
    let mut child = Command::new(scratch.path("long")).stdout(OwnedFd::from(theirs)).spawn().unwrap();
    std::thread::sleep(Duration::from_millis(300));
    assert_eq!(std::io::copy(&mut ours, &mut std::io::sink()).unwrap(), 3_000_000);
    assert!(child.wait().unwrap().success());
}
