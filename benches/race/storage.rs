//! Relations on disk beside SQLite, and saved environments beside their source.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::figures::{agree, quickest, time, write_lines};
use crate::process::{Outcome, plc, succeed};
use crate::report::{megabytes, table};
use crate::{Options, Result};

const FACTS: u64 = 5_000_000;
const LOOK_UPS: u64 = 200_000;

/// Each look-up is for a key that is scattered by this factor.
const STRIDE: u64 = 104_729;

pub(crate) fn measure(options: &Options, scratch: &Path) -> Result<String> {
    let mut text = String::new();
    if options.selects("storage", "relations") {
        eprintln!("measuring storage/relations");
        let title = format!("Relations on disk: {FACTS} facts, two of three arguments indexed");
        text += &table(
            &title,
            &["figure", "plc", "SQLite", "plc ÷ SQLite"],
            &relations(scratch, options.rounds)?,
        );
    }
    if options.selects("storage", "environments") {
        eprintln!("measuring storage/environments");
        let columns = ["program", "source", "environment", "source ÷ environment"];
        text += &table("Loading a saved environment", &columns, &environments(scratch, options.rounds)?);
    }
    Ok(text)
}

fn compared(figure: &str, left: &Outcome, right: &Outcome) -> Vec<String> {
    let cost = |run: &Outcome| format!("{}, {}", time(run), megabytes(run.peak_bytes));
    vec![
        figure.to_owned(),
        cost(left),
        cost(right),
        format!("{:.2}", left.elapsed.div_duration_f64(right.elapsed)),
    ]
}

/// An executable that runs `goal` in `scratch`.
fn program(scratch: &Path, goal: &str) -> Result<Command> {
    fs::write(scratch.join("storage.pl"), format!(":- dynamic account/3.\nmain :- {goal}.\n"))?;
    succeed(plc().arg("storage.pl").current_dir(scratch))?;
    let mut command = Command::new(scratch.join("storage"));
    command.current_dir(scratch);
    Ok(command)
}

fn relations(scratch: &Path, rounds: u32) -> Result<Vec<Vec<String>>> {
    succeed(Command::new("sqlite3").arg("-version")).or(Err("SQLite is missing: apt install sqlite3"))?;
    let row = |n: u64| format!("{},owner{},{}", n * 7919 % FACTS, n * 15_485_863 % FACTS, n % 1000);
    write_lines(&scratch.join("accounts.csv"), (0..FACTS).map(row))?;
    let race = |figure: &str, rounds, goal: &str, script: &[&str]| -> Result<Vec<String>> {
        let ours = quickest(&mut program(scratch, &format!("opendb('accounts.redb'), {goal}"))?, rounds)?;
        // SQLite gets a page cache of the same size.
        let mut sqlite = Command::new("sqlite3");
        sqlite.args(["accounts.sqlite", "pragma cache_size = -131072"]).args(script).current_dir(scratch);
        let theirs = quickest(&mut sqlite, rounds)?;
        agree(&ours, &theirs)?;
        Ok(compared(figure, &ours, &theirs))
    };
    let look_ups = |figure: &str, goal: &str, condition: &str| {
        let goal = format!(
            "aggregate_all(sum(Balance), (between(1, {LOOK_UPS}, N), Key is N * {STRIDE} mod {FACTS}, {goal}), Sum), writeln(Sum)"
        );
        let keys = format!("select value * {STRIDE} % {FACTS} as key from generate_series(1, {LOOK_UPS})");
        let query = format!("select sum(balance) from ({keys}) cross join account on {condition}");
        race(&format!("{LOOK_UPS} look-ups by {figure}"), rounds, &goal, &[&query])
    };
    let load = [
        "create table account(id integer, owner text, balance integer)",
        ".import --csv accounts.csv account",
        "create index by_id on account(id); create index by_owner on account(owner)",
    ];
    let first = ["select id from account where owner = 'owner4242'"];
    Ok(vec![
        race("load from CSV", 1, "loaddb(account, 'accounts.csv', yyn, 'NAN')", &load)?,
        look_ups("integer", "account(Key, _, Balance)", "id = key")?,
        look_ups(
            "atom",
            "atom_concat(owner, Key, Owner), account(_, Owner, Balance)",
            "owner = 'owner' || key",
        )?,
        race("start, open and first answer", rounds, "account(Id, owner4242, _), writeln(Id)", &first)?,
    ])
}

fn environments(scratch: &Path, rounds: u32) -> Result<Vec<Vec<String>>> {
    type Clause = fn(u64) -> String;
    let rule: Clause = |n| {
        let name = format!("step{}", n / 4);
        format!(
            "{name}([Item|Items], state(Count, {n}), Result) :-\n    Next is Count + 1,\n    \
            ( Item == stop -> append(Items, [Next], Result) ; {name}(Items, state(Next, _), Result) )."
        )
    };
    let fact: Clause = |n| format!("link(node{n}, node{}, {}).", n * 7919 % 200_000, n % 100);
    // Counting the clauses of every predicate makes an environment compile them all.
    let count = "forall(current_predicate(_, Head), predicate_property(Head, number_of_clauses(_)))";
    let actions = format!(
        "( Action == save -> consult(saved), saveenv(saved) ; Action == use -> loadenv(saved), {count} ; call(Action, saved) )"
    );
    program(scratch, &format!("current_prolog_flag(argv, Arguments), last(Arguments, Action), {actions}"))?;
    let mut rows = Vec::new();
    for (count, kind, clause) in [(50_000, "rules", rule), (200_000, "facts", fact)] {
        write_lines(&scratch.join("saved.pl"), (0..count).map(clause))?;
        let run = |action, rounds| {
            quickest(Command::new(scratch.join("storage")).arg(action).current_dir(scratch), rounds)
        };
        run("save", 1)?;
        let (source, saved) = (run("consult", rounds)?, run("loadenv", rounds)?);
        rows.push(compared(&format!("{count} {kind}"), &source, &saved));
        rows.push(compared(&format!("{count} {kind}, all used"), &source, &run("use", rounds)?));
    }
    Ok(rows)
}
