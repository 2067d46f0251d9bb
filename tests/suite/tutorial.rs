//! Follows `docs/tutorial.md`: saves its listings, runs its commands, and expects what it shows.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::process::{plc, run};
use crate::scratch::Scratch;

const FOLDER_ON_THE_PAGE: &str = "/home/you/tally";

trials![commands_print_what_the_page_shows];

fn commands_print_what_the_page_shows() {
    let page = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/tutorial.md")).unwrap();
    let scratch = Scratch::new();
    let mut commands = 0;
    for block in page.split("```").skip(1).step_by(2) {
        match block.split_once('\n') {
            Some(("prolog", listing)) => {
                let name = listing.lines().next().and_then(|line| line.strip_prefix("% "));
                scratch.write(name.expect("a listing starts with the name of its file"), listing);
            }
            Some(("console", session)) => {
                let lines = session.lines().filter_map(|line| line.strip_prefix("$ "));
                let replay = lines.map(|line| {
                    commands += 1;
                    format!("$ {line}\n{}", shell(&scratch, line))
                });
                let replay: String = replay.collect();
                assert!(replay == session, "the page has\n{session}\nbut the commands give\n{replay}");
            }
            _ => panic!("a block must be `prolog` or `console`:\n{block}"),
        }
    }
    assert!(commands > 0, "the page has no commands");
}

/// What a terminal would show. The line must succeed, so one that shows a failure prints its status.
fn shell(scratch: &Scratch, line: &str) -> String {
    let plc_folder = Path::new(plc().get_program()).parent().unwrap().to_owned();
    let path = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths([plc_folder].into_iter().chain(env::split_paths(&path))).unwrap();
    let mut command = Command::new("sh");
    command.arg("-c").arg(format!("exec 2>&1; {line}"));
    command.current_dir(scratch.folder()).env("PATH", path).env("HOME", scratch.folder());
    let outcome = run(&mut command, "").unwrap();
    assert!(outcome.status.success(), "`{line}` ended with {}:\n{}", outcome.status, outcome.stdout);
    outcome.stdout.replace(scratch.folder().canonicalize().unwrap().to_str().unwrap(), FOLDER_ON_THE_PAGE)
}
