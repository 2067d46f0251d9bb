//! What outlasts a program: saved environments and relations on disk.

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use crate::modes::Mode;
use crate::process::{limit_time, run, succeed};
use crate::scratch::Scratch;

trials![
    environment_restores_a_program,
    environment_of_the_first_format_still_loads,
    unusable_environment_is_refused_with_its_cause,
    full_disk_keeps_the_earlier_environment,
    compiled_program_reloads_its_own_state,
    rows_load_as_people_save_them,
    options_settle_what_a_spreadsheet_leaves_open,
    bad_row_is_placed_and_changes_nothing,
    database_outlasts_kills,
    database_outlasts_a_full_disk,
    database_of_the_first_format_still_opens,
    unusable_database_is_refused_with_its_cause,
    closed_standard_streams_spare_the_database,
    read_only_database_answers_queries,
    other_redb_format_is_not_damage,
    database_errors_are_sentences,
    documented_example_runs_twice,
    only_programs_with_relations_link_them,
];

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");

/// `try/1` says in words what went wrong, and lets the program go on.
const PRELUDE: &str =
    "try(Goal) :- catch(Goal, error(Formal, Context), format('~q ~w~n', [Formal, Context])).
show(Goal) :- forall(Goal, (\\+ \\+ (numbervars(Goal, 0, _), print(Goal)), nl)).\n";

fn command(scratch: &Scratch, goal: &str) -> Command {
    scratch.write("prelude.pl", PRELUDE);
    scratch.plc_command(&["run", "--interpret", "prelude.pl", "-g", goal])
}

#[track_caller]
fn output_of(scratch: &Scratch, goal: &str) -> String {
    succeed(&mut command(scratch, goal)).unwrap().stdout
}

#[track_caller]
fn assert_mentions(output: &str, phrases: &[&str]) {
    assert!(phrases.iter().all(|phrase| output.contains(phrase)), "{phrases:?} are not all in:\n{output}");
}

/// A limit on the size of files stands in for a full disk.
fn limit_files(command: &mut Command, bytes: u64) -> &mut Command {
    // SAFETY: `setrlimit` and `signal` are async-signal-safe, so they may run between fork and exec.
    unsafe {
        command.pre_exec(move || {
            libc::setrlimit(libc::RLIMIT_FSIZE, &libc::rlimit { rlim_cur: bytes, rlim_max: bytes });
            libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
            Ok(())
        })
    }
}

fn fixture_report() -> String {
    fs::read_to_string(format!("{FIXTURES}/shop.out")).unwrap()
}

fn environment_restores_a_program() {
    let scratch = Scratch::new();
    output_of(&scratch, &format!("consult('{FIXTURES}/shop'), setenv(saved), saveenv"));
    assert_eq!(output_of(&scratch, "assertz(stock(stale, 1)), loadenv(saved), report"), fixture_report());
    assert_eq!(output_of(&scratch, "loadenv(saved), clearenv, show(current_predicate(stock/_))"), "");
}

/// `shop.env` was saved from `shop.pl` in format 1, and must never be made again.
fn environment_of_the_first_format_still_loads() {
    assert_eq!(output_of(&Scratch::new(), &format!("loadenv('{FIXTURES}/shop'), report")), fixture_report());
}

fn unusable_environment_is_refused_with_its_cause() {
    let (scratch, good) = (Scratch::new(), fs::read(format!("{FIXTURES}/shop.env")).unwrap());
    let with_byte = |at: usize, byte| [&good[..at], &[byte], &good[at + 1..]].concat();
    for (bytes, cause) in [
        (b"main.".to_vec(), "not a saved environment"),
        (good[..good.len() / 2].to_vec(), "incomplete"),
        (with_byte(100, !good[100]), "checksum"),
        (with_byte(8, 2), "newer plc"),
    ] {
        fs::write(scratch.path("bad.env"), bytes).unwrap();
        let output = output_of(&scratch, "assertz(kept(1)), try(loadenv(bad)), show(kept(_))");
        assert_mentions(&output, &["bad.env", cause, "kept(1)"]);
    }
}

fn full_disk_keeps_the_earlier_environment() {
    let scratch = Scratch::new();
    output_of(&scratch, "assertz(n(0)), saveenv(work)");
    let goal = "forall(between(1, 5000, N), assertz(n(N))), try(saveenv(work))";
    assert_mentions(
        &succeed(limit_files(&mut command(&scratch, goal), 8192)).unwrap().stdout,
        &["too large"],
    );
    assert_eq!(output_of(&scratch, "loadenv(work), show(n(_))"), "n(0)\n");
    assert_eq!(fs::read_dir(scratch.folder()).unwrap().count(), 2, "no draft is left");
}

fn compiled_program_reloads_its_own_state() {
    let scratch = Scratch::new();
    let program =
        ":- dynamic runs/1.\nruns(0).\nmain :- catch(loadenv(state), error(existence_error(_, _), _), true),
        retract(runs(N)), M is N + 1, assertz(runs(M)), saveenv(state), print(M).";
    let mut counter = Mode::O2.prepare(&scratch.write("counter.pl", program), &[], &scratch).unwrap();
    assert_eq!([(); 2].map(|()| succeed(&mut counter).unwrap().stdout), ["1", "2"]);

    let other = scratch.write("other.pl", "main :- loadenv(state).");
    let outcome = run(&mut Mode::Jit.prepare(&other, &[], &scratch).unwrap(), "").unwrap();
    assert_mentions(&outcome.stderr, &["compiled", "main/0"]);
}

fn rows_load_as_people_save_them() {
    let scratch = Scratch::with(&[
        ("plain.csv", "\"Ely, St Mary\",2.5,[a]\nZürich,-7,[]\n"),
        (
            "excel.csv",
            "\u{feff}Towns;;\r\nname;size;tags;\r\n;;\r\nEly, St Mary;2,5;[a];\r\n\r\n Zürich ;-7;[]",
        ),
        ("mac.csv", "Ely, St Mary;2.5;[a]\rZürich;-7;[]\r"),
        ("terms.db", "; towns\n\"Ely, St Mary\" 2.5\r\n   (a\n)\n\nZürich -7 nil"),
    ]);
    let wide = "\u{feff}name\tsize\ttags\nEly, St Mary\t2.5\t[a]\nZürich\t-7\t[]\n".encode_utf16();
    fs::write(scratch.path("wide.tsv"), wide.flat_map(u16::to_le_bytes).collect::<Vec<_>>()).unwrap();
    fs::write(scratch.path("windows.csv"), b"sep=|\r\nEly, St Mary|2.5|[a]\r\nZ\xfcrich|-7|[]\r\n").unwrap();
    for file in ["plain.csv", "excel.csv", "mac.csv", "wide.tsv", "windows.csv", "terms"] {
        let output = output_of(&scratch, &format!("loaddb(t, '{file}', yyn, 'AxL'), show(t(_, _, _))"));
        assert_eq!(output, "t('Ely, St Mary',2.5,[a])\nt('Zürich',-7,[])\n", "{file}");
    }
    let twice = "loaddb(t, terms, yyn), loaddb(t, terms, yyn), show(t(_, -7, _))";
    assert_eq!(output_of(&scratch, twice), "t('Zürich',-7,[])\n".repeat(2));
}

fn options_settle_what_a_spreadsheet_leaves_open() {
    let scratch = Scratch::with(&[("t.csv", "'=A1;20,574\r\"two\nlines\";1.200\r")]);
    for (options, rows) in [
        ("decimal(comma)", "t('=A1',20.574)\nt('two\\nlines',1200)\n"),
        ("decimal(point), guard_formulas(false)", "t('\\'=A1',20574)\nt('two\\nlines',1.2)\n"),
    ] {
        let goal = format!("loaddb(t, 't.csv', yn, 'AN', [{options}]), show(t(_, _))");
        assert_eq!(output_of(&scratch, &goal), rows);
    }
}

/// `orders.redb` is in format 1, and must never be made again.
fn database_of_the_first_format_still_opens() {
    let scratch = Scratch::new();
    fs::copy(format!("{FIXTURES}/orders.redb"), scratch.path("orders.redb")).unwrap();
    let answers = |goal: &str| output_of(&scratch, &format!("opendb('orders.redb'), {goal}"));
    let all = "order(0,crème)\norder(1,[tea,A,A])\norder(100000000000000000000,2.5)\norder(A,\"open\")\n";
    assert_eq!(answers("show(order(_, _))"), all);
    assert_eq!(answers("show(order(1, _))"), "order(1,[tea,A,A])\norder(1,\"open\")\n");
    assert_eq!(answers("show(order(_, 'crème'))"), "order(0,crème)\n");
    assert_eq!(answers("assertz(order(2, new)), show(order(2, new))"), "order(2,new)\n");
}

fn bad_row_is_placed_and_changes_nothing() {
    let scratch = Scratch::new();
    for (file, text, place, cause) in [
        ("a.db", "x 1\ny\n  two\n", "a.db:3:3", "expected a number"),
        ("b.db", "x 1\ny 2 3\n", "b.db:2:5", "expected 2 arguments"),
        ("c.db", "x 1\ny (2\n", "c.db:2:3", "missing `)`"),
        ("d.csv", "\"x\nx\",1\r\n\r\ny,two\r\n", "d.csv:4:2", "expected a number"),
        ("e.csv", "x,1\n\ny", "e.csv:3:2", "expected 2 columns"),
        ("f.csv", "x;2,5\ny;1.200\n", "f.csv:2:2", "may mark thousands"),
        ("g.csv", "x;59.2\ry;20,574\r", "g.csv:2:2", "may mark thousands"),
        ("h.csv", "x,1\n\"y,2\nz,3\n", "h.csv:2:1", "never closed"),
        ("i.csv", "x;1;2\n", "i.csv:1:2", "the separator seems to be `;`"),
        ("j.csv", "x,1\ny,\"1,200\"\n", "j.csv:2:2", "give the option decimal(point)"),
    ] {
        scratch.write(file, text);
        let goal = format!("opendb(store), createdb(r, yn), loaddb(r, '{file}', yn, 'AN')");
        assert_mentions(&run(&mut command(&scratch, &goal), "").unwrap().stderr, &[place, cause]);
    }
    assert_eq!(output_of(&scratch, "opendb(store), show(r(_, _))"), "");
}

/// Commits pairs of rows for ever, and prints each number once it is committed.
const WRITER: &str = "opendb(store), createdb(pair, yn), aggregate_all(count, pair(_, left), Done), First is Done + 1,
    between(First, inf, N), length(Padding, 500), maplist(=(N), Padding),
    db_transaction((assertz(pair(N, left)), assertz(pair(N, right(Padding))))), print(N), nl, flush_output, fail";

fn start_writer(scratch: &Scratch, commits: usize) -> (Child, usize) {
    let mut child = limit_time(&mut command(scratch, WRITER)).stdout(Stdio::piped()).spawn().unwrap();
    let line = BufReader::new(child.stdout.as_mut().unwrap()).lines().nth(commits).unwrap();
    (child, line.unwrap().parse().unwrap())
}

/// Checks the file and that no pair is split, and returns how many there are.
fn whole_pairs(scratch: &Scratch) -> usize {
    let goal = "opendb(store), checkdb, aggregate_all(count, pair(_, left), N),
        aggregate_all(count, pair(_, right(_)), N), forall(between(1, N, Key), pair(Key, right(_))), print(N)";
    output_of(scratch, goal).parse().unwrap()
}

fn database_outlasts_kills() {
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(9));
    for _ in 0..8 {
        let (mut writer, reported) = start_writer(&scratch, random.usize(..4));
        std::thread::sleep(std::time::Duration::from_micros(random.u64(..5000)));
        writer.kill().and_then(|()| writer.wait()).unwrap();
        assert!(whole_pairs(&scratch) >= reported);
    }
}

fn database_outlasts_a_full_disk() {
    let scratch = Scratch::new();
    let outcome = run(limit_files(&mut command(&scratch, WRITER), 400_000), "").unwrap();
    assert_mentions(&outcome.stderr, &["too large"]);
    assert_eq!(whole_pairs(&scratch), outcome.stdout.lines().count());
    assert!(whole_pairs(&scratch) > 0);
}

fn unusable_database_is_refused_with_its_cause() {
    let scratch = Scratch::with(&[("text", "not a database at all")]);
    let (mut writer, _) = start_writer(&scratch, 0);
    assert_mentions(&output_of(&scratch, "try(opendb(store))"), &["locked", "another program"]);
    writer.kill().and_then(|()| writer.wait()).unwrap();

    assert_mentions(&output_of(&scratch, "try(opendb(text))"), &["damaged"]);
    assert_eq!(scratch.read("text"), "not a database at all");

    output_of(&scratch, "opendb(small), createdb(r), assertz(r(needle))");
    let mut bytes = fs::read(scratch.path("small")).unwrap();
    let places: Vec<usize> = (0..bytes.len()).filter(|&at| bytes[at..].starts_with(b"needle")).collect();
    places.into_iter().for_each(|at| bytes[at] = b'N');
    fs::write(scratch.path("small"), bytes).unwrap();
    assert_mentions(&output_of(&scratch, "try(opendb(small))"), &["damaged"]);
}

fn closed_standard_streams_spare_the_database() {
    let program = ":- dynamic r/1.\nmain :- opendb(store), createdb(r/1), assertz(r(1)),
        forall(member(Out, [user_output, user_error]), catch((format(Out, '~`xt~500|', []), flush_output(Out)), _, true)).";
    let scratch = Scratch::with(&[("program.pl", program)]);
    scratch.plc(&["program.pl"]).succeeded().unwrap();
    for closed in ["", ">&-", "2>&-", "<&- >&- 2>&-"] {
        run(
            Command::new("sh").args(["-c", &format!("./program {closed}")]).current_dir(scratch.folder()),
            "",
        )
        .unwrap();
    }
    assert_eq!(output_of(&scratch, "opendb(store), checkdb, show(r(_))"), "r(1)\n".repeat(4));
}

/// Makes the permissions of files hold even for root.
fn unprivileged(command: &mut Command) -> &mut Command {
    const CAP_DAC_OVERRIDE: libc::c_ulong = 1;
    // SAFETY: `prctl` is a plain system call, so it may run between fork and exec.
    unsafe {
        command.pre_exec(|| {
            // It fails for any other user, who lacks the capability anyway.
            libc::prctl(libc::PR_CAPBSET_DROP, CAP_DAC_OVERRIDE);
            Ok(())
        })
    }
}

fn read_only_database_answers_queries() {
    let scratch = Scratch::new();
    let set_mode =
        |mode| fs::set_permissions(scratch.path("store"), fs::Permissions::from_mode(mode)).unwrap();
    let reading = |goal: &str| succeed(unprivileged(&mut command(&scratch, goal))).unwrap().stdout;
    let (mut writer, _) = start_writer(&scratch, 0);
    set_mode(0o444);
    assert_mentions(&reading("try(opendb(store))"), &["locked"]);
    writer.kill().and_then(|()| writer.wait()).unwrap();

    let before = fs::read(scratch.path("store")).unwrap();
    let queries = "opendb(store), createdb(pair, yn), checkdb, db_transaction(show(pair(1, left)))";
    assert_eq!(reading(queries), "pair(1,left)\n");
    for change in ["assertz(pair(0, 0))", "retract(pair(1, _))", "retractall(pair(_, _))", "createdb(new/1)"]
    {
        let output = reading(&format!("opendb(store), try({change}), show(pair(1, left))"));
        assert_mentions(&output, &["database_error(read_only)", "pair(1,left)"]);
    }
    assert!(fs::read(scratch.path("store")).unwrap() == before);

    let mut reader = command(&scratch, "opendb(store), nl, flush_output, sleep(100)");
    let mut reader = limit_time(unprivileged(&mut reader)).stdout(Stdio::piped()).spawn().unwrap();
    BufReader::new(reader.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
    assert_eq!(reading(queries), "pair(1,left)\n", "readers share the file");
    set_mode(0o644);
    assert_mentions(&output_of(&scratch, "try(opendb(store))"), &["locked"]);
    reader.kill().and_then(|()| reader.wait()).unwrap();
}

fn other_redb_format_is_not_damage() {
    let scratch = Scratch::new();
    // The first byte of each of the two commits in the header.
    for (versions, cause) in [([4, 4], "format"), ([2, 2], "format"), ([7, 3], "damaged")] {
        let mut bytes = fs::read(format!("{FIXTURES}/orders.redb")).unwrap();
        [bytes[64], bytes[192]] = versions;
        fs::write(scratch.path("store"), &bytes).unwrap();
        assert_mentions(&output_of(&scratch, "try(opendb(store))"), &[&format!("database_error({cause})")]);
        assert!(fs::read(scratch.path("store")).unwrap() == bytes);
    }
}

fn manual() -> String {
    fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/database.md")).unwrap()
}

fn database_errors_are_sentences() {
    let (scratch, manual) = (Scratch::with(&[("text", "no database")]), manual());
    let rows = manual.lines().filter_map(|line| line.strip_prefix("| `database_error(")?.split_once(')'));
    let causes: Vec<&str> = rows.map(|(cause, _)| cause).collect();
    let goal = format!(
        "forall(member(C, [{}]), print_message(error, error(database_error(C), _)))",
        causes.join(",")
    );
    let printed = run(&mut command(&scratch, &goal), "").unwrap().stderr;
    assert!(causes.len() > 8 && printed.lines().count() >= causes.len(), "{printed}");
    assert!(!printed.contains("database_error") && !printed.contains("database error"), "{printed}");
    let printed = run(&mut command(&scratch, "opendb(text)"), "").unwrap().stderr;
    assert_mentions(&printed, &["error: the database is damaged (the file does not start"]);
}

fn documented_example_runs_twice() {
    let manual = manual();
    let example = manual.split("```").nth(1).unwrap().strip_prefix("prolog").unwrap();
    let scratch =
        Scratch::with(&[("towns.pl", example), ("towns.csv", "ely,cambridgeshire,1\nbath,somerset,2\n")]);
    for mode in [Mode::O2, Mode::Interpreter] {
        let mut towns = mode.prepare(&scratch.path("towns.pl"), &[], &scratch).unwrap();
        assert_eq!([(); 2].map(|()| succeed(&mut towns).unwrap().stdout), ["ely 20,574\n"; 2]);
        fs::remove_file(scratch.path("towns.redb")).unwrap();
    }
}

fn only_programs_with_relations_link_them() {
    for (text, has_relations) in
        [("main :- assertz(r(1)), r(1).", false), ("main :- createdb(r), assertz(r(1)), r(1).", true)]
    {
        let scratch = Scratch::with(&[("program.pl", text)]);
        scratch.plc(&["program.pl"]).succeeded().unwrap();
        scratch.execute("program", &[]).succeeded().unwrap();
        let executable = fs::read(scratch.path("program")).unwrap();
        assert_eq!(executable.windows(13).any(|bytes| bytes == b"plc relations"), has_relations);
    }
}
