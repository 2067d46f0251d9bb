//! What the JIT compiles by itself, and what a change to the program then drops.

use std::path::Path;
use std::process::Command;

use crate::modes::STRESS_JIT;
use crate::process::succeed;
use crate::scratch::Scratch;

trials![
    hot_code_becomes_native_and_follows_changes,
    an_executable_carries_the_jit_only_if_asked,
    options_that_cannot_go_with_the_jit_are_refused,
];

fn scratch() -> Scratch {
    let program = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/jit/changes.pl");
    Scratch::with(&[("changes.pl", &std::fs::read_to_string(program).unwrap())])
}

const REPORT: &str = "\
what an earlier phase ran: interpreted
consulted code: native
a library predicate behind a computed goal: native
after reloading another file: native
after reloading its own: 3
dynamic rules: native
a call that had begun: [1,2,3]
the next call: [1,3,4]
a loop that changes what it calls: 90
a hidden library predicate: mine
";

fn hot_code_becomes_native_and_follows_changes() {
    let outcome = succeed(scratch().plc_command(&["run", "changes.pl"]).env_remove(STRESS_JIT)).unwrap();
    assert_eq!(outcome.stdout, REPORT, "{}", outcome.stderr);
}

fn an_executable_carries_the_jit_only_if_asked() {
    let scratch = scratch();
    scratch.plc(&["changes.pl", "--with-jit"]).succeeded().unwrap();
    succeed(Command::new("strip").arg(scratch.path("changes"))).unwrap();
    let outcome = scratch.execute("changes", &["--help"]).succeeded().unwrap();
    assert_eq!(outcome.stdout, REPORT, "{}", outcome.stderr);

    scratch.plc(&["changes.pl", "-o", "plain"]).succeeded().unwrap();
    let symbols = succeed(Command::new("nm").arg(scratch.path("plain"))).unwrap().stdout;
    assert!(symbols.contains("plc_main") && !symbols.contains("cranelift"));
}

fn options_that_cannot_go_with_the_jit_are_refused() {
    for option in ["--static", "--strip", "--emit=obj"] {
        let outcome = scratch().plc(&["changes.pl", "--with-jit", option]);
        assert!(!outcome.status.success() && outcome.stderr.contains("--with-jit"), "{outcome:?}");
    }
}
