//! An executable away from the machine and the folder that it was built in.

use std::os::unix::process::CommandExt;
use std::process::Command;
use std::{fs, io};

use crate::process::{Outcome, succeed};
use crate::scratch::Scratch;

trials![
    a_static_executable_runs_in_an_empty_root,
    options_that_do_not_fit_the_output_are_refused,
    the_version_names_the_commit,
];

/// Runs the file `name` of a folder that is made the root.
fn run_as_root_of(root: &Scratch, name: &str) -> Outcome {
    let mut command = Command::new(name);
    command.current_dir(root.folder()).env_clear();
    // SAFETY: these are plain system calls, which may run between fork and exec.
    unsafe {
        command.pre_exec(|| {
            // Whoever is not root may still change the root, in a namespace of their own.
            let is_changed = libc::chroot(c".".as_ptr()) == 0
                || libc::unshare(libc::CLONE_NEWUSER) == 0 && libc::chroot(c".".as_ptr()) == 0;
            if is_changed { Ok(()) } else { Err(io::Error::last_os_error()) }
        });
    }
    succeed(&mut command).expect("this needs root, or user namespaces")
}

/// It uses what a static link could lose: unwinding, a thread, the time zone and the mathematical library.
const DEMANDING: &str = r#"
main :-
    catch(length(_, 10_000_000), error(resource_error(_), _), writeln(full)),
    catch(call_with_time_limit(0.01, (repeat, fail)), time_limit_exceeded, writeln(late)),
    stamp_date_time(86400, date(_, _, Day, _, _, _, _, _, _), local),
    Power is round(exp(Day)),
    writeln(Power).
"#;

fn a_static_executable_runs_in_an_empty_root() {
    let (sources, root) = (Scratch::with(&[("app.pl", DEMANDING)]), Scratch::new());
    let executable = root.path("app");
    let built = sources.plc(&[
        "app.pl",
        "--static",
        "--strip",
        "--stack-limit=8M",
        "-o",
        executable.to_str().unwrap(),
    ]);
    assert_eq!(built.succeeded().unwrap().stderr, "");
    drop(sources);
    assert_eq!(run_as_root_of(&root, "./app").stdout, "full\nlate\n7\n");

    let has_symbols = |bytes: Vec<u8>| bytes.windows(8).any(|name| name == b".symtab\0");
    assert!(!has_symbols(fs::read(executable).unwrap()));
}

fn options_that_do_not_fit_the_output_are_refused() {
    let scratch = Scratch::with(&[("a.pl", "main.")]);
    for (form, option) in
        [("shared", "--static"), ("obj", "--static"), ("static", "--strip"), ("shared", "-gmain")]
    {
        let refused = scratch.plc(&["a.pl", "--emit", form, option]);
        assert_eq!(refused.status.code(), Some(1));
        assert!(refused.stderr.contains(option.trim_end_matches("main")), "{}", refused.stderr);
    }
}

fn the_version_names_the_commit() {
    let mut git = Command::new("git");
    git.args(["--git-dir=.git", "rev-parse", "HEAD"]).current_dir(env!("CARGO_MANIFEST_DIR"));
    let commit = succeed(&mut git).map_or("unknown commit".to_owned(), |head| head.stdout[..9].to_owned());
    let expected = format!("plc {} ({commit})\n", env!("CARGO_PKG_VERSION"));
    assert_eq!(Scratch::new().plc(&["--version"]).stdout, expected);
}
