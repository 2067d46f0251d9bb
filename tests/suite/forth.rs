//! The Forth back end, on gforth and pforth.
//!
//! A program under `tests/programs` prints what it prints natively if `tests/forth/accepted.txt` names
//! it. Any other is refused with an error that says what the target lacks. Those under `tests/forth`
//! contain Forth.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use libtest_mimic::{Failed, Trial};

use crate::modes::same_output;
use crate::peers::{CLASSIC, classic_by_gplc, installed, stage_classic, without_timings};
use crate::process::{Outcome, plc, run, succeed};
use crate::programs::expected_outputs;
use crate::scratch::Scratch;

/// Programs that compile, but rely on something that only shows when they run.
const OUTSIDE_THE_SUBSET: &[(&str, &str)] = &[
    ("applications/minilang", "cyclic terms, and numbers that the target lacks"),
    ("control/internal_as_closure", "the native internals"),
    ("data_goals/", "coroutines and assignment, in goals that are data"),
    ("library/cyclic", "the native errors for cyclic terms"),
    ("limits/large_clauses", "the native errors for cyclic goals"),
    ("loading/asserted_library_name", "a library name that becomes the program's while it runs"),
    ("loading/dynamic_after_clauses", "making a compiled predicate dynamic"),
    ("loading/max_arity_flag", "the native flags"),
    ("loading/op_module_leak", "the operators of a module, while running"),
    ("loading/script_context", "the place of a directive, while running"),
    ("loading/undefined_global_hook", "exception/3"),
    ("loading/unreached_assert_hides_builtin", "a library name that an assert never takes"),
    ("loading/version_data_flag", "the native flags"),
    ("syntax/cyclic_expansion", "expand_goal/2, in a goal that is data"),
    ("syntax/grammar", "asserting rules with =>"),
    ("text/classes", "the types of characters beyond ASCII"),
    ("terms/unusual_shapes", "cyclic terms, and sharing within a term"),
];

const ACCEPTED: &str = include_str!("../forth/accepted.txt");

/// Stacks so small that the collector runs often and a runaway program soon stops.
const SMALL_STACKS: &str =
    "60000 constant heap-slots 60000 constant frame-slots 60000 constant choice-slots\n";

#[derive(Clone, Copy, Debug)]
enum System {
    Gforth,
    Pforth,
}

impl System {
    const ALL: [System; 2] = [System::Gforth, System::Pforth];

    fn command(self, scratch: &Scratch) -> Result<Command, String> {
        let (name, flags): (_, &[&str]) = match self {
            System::Gforth => ("gforth", &[]),
            System::Pforth => ("pforth", &["-q"]),
        };
        let mut command = installed(name, name)?;
        command.args(flags).arg("program.fs").current_dir(scratch.folder());
        Ok(command)
    }
}

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn compile(source: &Path, scratch: &Scratch) -> Result<Outcome, String> {
    run(plc().arg(source).args(["--emit", "forth", "-o"]).arg(scratch.path("program.fs")), "")
}

fn prints_everywhere(scratch: &Scratch, input: &str, expected: &str) -> Result<(), String> {
    System::ALL.into_iter().try_for_each(|system| {
        run(&mut system.command(scratch)?, input)?
            .succeeded()
            .and_then(|outcome| same_output(expected, &outcome.stdout))
            .map_err(|cause| format!("{system:?}: {cause}"))
    })
}

fn shrink_stacks(scratch: &Scratch) {
    scratch.write("program.fs", &(SMALL_STACKS.to_owned() + &scratch.read("program.fs")));
}

pub(crate) fn trials() -> Vec<Trial> {
    let mut trials = single::trials();
    for (name, expected) in shared_programs() {
        trials.push(Trial::test(format!("forth::programs::{name}"), move || shared(&name, &expected)));
    }
    for expected in expected_outputs(&in_project("tests/forth")) {
        let name = format!("forth::own::{}", expected.file_stem().unwrap().display());
        trials.push(Trial::test(name, move || own(&expected)));
    }
    trials.extend(
        CLASSIC.map(|(name, _)| Trial::test(format!("forth::classic::{name}"), move || classic(name))),
    );
    trials
}

/// The name and the expected output of each program that is tried on this target too.
fn shared_programs() -> impl Iterator<Item = (String, PathBuf)> {
    expected_outputs(&in_project("tests/programs")).into_iter().filter_map(|expected| {
        let name = expected.strip_prefix(in_project("tests/programs")).unwrap().with_extension("");
        let name = name.display().to_string();
        // Flags ask for strict errors or a stack limit, and a program without main/0 is a dialogue.
        let text = fs::read_to_string(expected.with_extension("pl")).unwrap_or_default();
        let is_plain = !text.starts_with("% plc:") && text.lines().any(|line| line.starts_with("main :-"));
        let is_inside = OUTSIDE_THE_SUBSET.iter().all(|(outside, _)| !name.starts_with(outside));
        (is_plain && is_inside).then_some((name, expected))
    })
}

fn shared(name: &str, expected: &Path) -> Result<(), Failed> {
    let scratch = Scratch::new();
    let compiled = compile(&expected.with_extension("pl"), &scratch)?;
    if !ACCEPTED.lines().any(|accepted| accepted == name) {
        if compiled.status.success() {
            return Err(format!("the Forth target accepts {name}: add it to tests/forth/accepted.txt").into());
        }
        let mut errors = compiled.stderr.lines().filter(|line| line.starts_with("error"));
        let is_refusal = compiled.status.code() == Some(1)
            && errors.all(|line| line.contains("the Forth target lacks"))
            && compiled.stderr.contains("-->");
        return if is_refusal { Ok(()) } else { Err(compiled.stderr.into()) };
    }
    compiled.succeeded()?;
    if name.starts_with("portable/") {
        shrink_stacks(&scratch);
    }
    let input = fs::read_to_string(expected.with_extension("in")).unwrap_or_default();
    Ok(prints_everywhere(&scratch, &input, &fs::read_to_string(expected)?)?)
}

fn own(expected: &Path) -> Result<(), Failed> {
    let scratch =
        Scratch::with(&[("blocks.fb", &format!("{:1024}{:64}{:960}", "", "from_screen(", "one)."))]);
    compile(&expected.with_extension("pl"), &scratch)?.succeeded()?;
    shrink_stacks(&scratch);
    let input = fs::read_to_string(expected.with_extension("in")).unwrap_or_default();
    Ok(prints_everywhere(&scratch, &input, &fs::read_to_string(expected)?)?)
}

fn classic(name: &str) -> Result<(), Failed> {
    let scratch = Scratch::new();
    let answer = |mut command: Command| succeed(command.arg("1")).map(|run| without_timings(&run.stdout));
    let expected = answer(Command::new(classic_by_gplc(name, scratch.folder())?))?;
    compile(&stage_classic(name, "plc", scratch.folder())?, &scratch)?.succeeded()?;
    Ok(same_output(&expected, &answer(System::Gforth.command(&scratch)?)?)?)
}

mod single {
    use super::*;

    trials![
        every_accepted_program_is_tried,
        what_the_target_lacks_is_an_error_at_its_line,
        forth_is_an_error_on_the_native_target,
        stack_effects_that_do_not_fit_are_warnings,
        exit_status_follows_the_start_goals,
        only_programs_that_ask_carry_the_top_level,
        the_machine_keeps_to_its_word_list,
        modules_keep_their_names_apart,
        shared_built_ins_keep_their_names,
        large_clauses_and_tables_load,
        the_examples_run,
    ];

    fn compiled(text: &str) -> (Scratch, Outcome) {
        let scratch = Scratch::with(&[("program.pl", text)]);
        let outcome = scratch.plc(&["program.pl", "--emit", "forth", "-o", "program.fs"]);
        (scratch, outcome)
    }

    /// Each diagnostic as its line number and its message.
    fn diagnostics(outcome: &Outcome) -> Vec<String> {
        let lines: Vec<&str> = outcome.stderr.lines().collect();
        let pairs = lines.windows(2).filter(|pair| pair[1].contains("--> "));
        let brief = |pair: &[&str]| {
            format!("{}: {}", pair[1].rsplit(':').nth(1).unwrap(), pair[0].split_once(": ").unwrap().1)
        };
        pairs.map(brief).collect()
    }

    fn every_accepted_program_is_tried() {
        let tried: Vec<String> = shared_programs().map(|(name, _)| name).collect();
        let untried: Vec<&str> =
            ACCEPTED.lines().filter(|name| !tried.iter().any(|tried| tried == name)).collect();
        assert_eq!(untried, [""; 0]);
    }

    /// Both through a name that the program builds, and beside a predicate of its own with that name.
    fn shared_built_ins_keep_their_names() {
        let (scratch, _) = compiled(
            "flag(_, _, mine).
             main :- between(1, 1, _), atom_concat(bet, ween, Name), findall(X, call(Name, 1, 3, X), Xs),
                     flag(count, _, Own), system:flag(count, Old, Old + 2), get_flag(count, New),
                     display(Xs-Own-New).",
        );
        prints_everywhere(&scratch, "", "-(-([1,2,3],mine),2)").unwrap();
    }

    fn what_the_target_lacks_is_an_error_at_its_line() {
        let (scratch, outcome) = compiled(
            ":- table path/1.\npath(a).\nmain :-\n  X = 1.5,\n  findall(Y, Y is sqrt(X), _),\n  open(f, read, _),\n  \
             random(_).\nbig(100000000000000000000).\n",
        );
        let lacks = [
            (2, "tabling"),
            (4, "floating-point numbers"),
            (5, "the arithmetic function `sqrt/1`"),
            (6, "`open/3`"),
            (7, "`random/1`"),
            (8, "big integers"),
        ];
        let expected = lacks.map(|(line, what)| format!("{line}: the Forth target lacks {what}"));
        assert_eq!(diagnostics(&outcome), expected);
        assert_eq!(outcome.status.code(), Some(1));
        assert!(!scratch.path("program.fs").exists());
    }

    fn forth_is_an_error_on_the_native_target() {
        let scratch = Scratch::with(&[
            ("uses.pl", "main :-\n  forall(true, forth(cr))."),
            ("own.pl", "forth(X) :- write(X).\nmain :- forth(mine)."),
        ]);
        for arguments in [&["uses.pl"][..], &["run", "uses.pl"]] {
            let outcome = scratch.plc(arguments);
            assert_eq!(diagnostics(&outcome), ["2: `forth/1` works only on the Forth target"]);
            assert_eq!(outcome.status.code(), Some(1));
        }
        assert_eq!(scratch.plc(&["run", "own.pl"]).stdout, "mine");
    }

    fn stack_effects_that_do_not_fit_are_warnings() {
        let (_, outcome) = compiled(
            ":- forth(': SQUARE ( n -- n ) dup * ; : some dup 0< if drop then ; : sum 0 swap 0 do i + loop ;').
             :- forth_predicate(square, fits(+, -)).
             :- forth_predicate(square, too_few(+)).
             :- forth_predicate(some, one_path(+, -)).
             :- forth_predicate('sum ?dup if 1+ else 0 then', loops(+, -)).
             :- forth_predicate(elsewhere, unknown(+)).
             main :- forth('3 square . .\" dup \" \\\\ drop'),
                     forth('1 2 +').",
        );
        let expected = [
            "3: this Forth has the stack effect ( x -- x ), where ( x -- ) is needed",
            "4: this Forth can have the stack effect ( x -- ), where ( x -- x ) is needed",
            "8: this Forth has the stack effect ( -- x ), where ( -- ) is needed",
        ];
        assert_eq!(diagnostics(&outcome), expected);
        assert!(outcome.status.success());

        let (_, outcome) = compiled(":- forth_predicate(dup, p(+, x)).");
        assert_eq!(diagnostics(&outcome), ["1: each argument of a Forth predicate is `+` or `-`"]);
    }

    fn exit_status_follows_the_start_goals() {
        for (text, status) in
            [("main :- fail.", 1), ("main :- throw(up).", 2), (":- halt(7).\n:- halt(8).", 7)]
        {
            let (scratch, _) = compiled(text);
            for system in System::ALL {
                let outcome = run(&mut system.command(&scratch).unwrap(), "").unwrap();
                assert_eq!(outcome.status.code(), Some(status), "{text} on {system:?}");
            }
        }
    }

    fn only_programs_that_ask_carry_the_top_level() {
        let text = |source| compiled(source).0.read("program.fs");
        for part in [": PROLOG ", "predicate $parse/3"] {
            assert!(text(":- forth_top_level.").contains(part));
            assert!(!text("main :- write(hello).").contains(part));
        }
    }

    fn the_machine_keeps_to_its_word_list() {
        let (scratch, _) = compiled(
            ":- forth(': unify 1 ; : frame 2 ; [defined] backtrack . [defined] pl-open .').
             main :- forth('unify frame + .').",
        );
        prints_everywhere(&scratch, "", "0 -1 3 ").unwrap();
    }

    fn modules_keep_their_names_apart() {
        let scratch = Scratch::with(&[
            (
                "m.pl",
                ":- module(m, [names/1]).\nown(inner).\nnames(L) :- L = [_], maplist(own, L), phrase(([], item), L).\nitem --> [_].",
            ),
            (
                "program.pl",
                ":- use_module(m).\nown(outer).\nlength(_, mine).\n\
                 main :- names(L), G = own(X), call(G), m:own(Y), length(a, Z), print([L, X, Y, Z]).",
            ),
        ]);
        compile(&scratch.path("program.pl"), &scratch).unwrap().succeeded().unwrap();
        prints_everywhere(&scratch, "", "[[inner],outer,inner,mine]").unwrap();
    }

    fn large_clauses_and_tables_load() {
        let each = |count, part: fn(usize) -> String| (1..=count).map(part).collect::<String>();
        let (scratch, _) = compiled(&format!(
            "{}{}list([{}end]).\nstep(N, M) :- M is N + 1.\n\
             main :- fact(1999, A), rule(299, B), list(L), length(L, C), X0 = 0, {} print([A, B, C, X300]).",
            each(2000, |n| format!("fact({n}, name{n}).\n")),
            each(300, |n| format!("rule({n}, X) :- X is -{n}.\n")),
            each(1000, |n| format!("f({n}, _), ")),
            each(300, |n| format!("step(X{}, X{n}), ", n - 1)),
        ));
        prints_everywhere(&scratch, "", "[name1999,-299,1001,300]").unwrap();
    }

    fn the_examples_run() {
        let scratch = Scratch::new();
        assert_eq!(compile(&in_project("examples/forth/greenhouse.pl"), &scratch).unwrap().stderr, "");
        prints_everywhere(&scratch, "", "open_vent water \nheat \n").unwrap();

        succeed(plc().arg(in_project("examples/forth/analyser.pl")).arg("-o").arg(scratch.path("analyser")))
            .unwrap();
        let [input, expected] = ["in", "out"]
            .map(|end| fs::read_to_string(in_project(&format!("examples/forth/analyser.{end}"))).unwrap());
        same_output(&expected, &run(&mut Command::new(scratch.path("analyser")), &input).unwrap().stdout)
            .unwrap();
    }
}
