//! An executable away from the machine and the folder that it was built in.

use std::os::unix::process::CommandExt;
use std::process::Command;
use std::{fs, io};

use crate::modes::Mode;
use crate::process::{Outcome, run, succeed};
use crate::scratch::Scratch;

trials![
    a_static_executable_runs_in_an_empty_root,
    resources_travel_with_the_program,
    a_build_says_which_resources_it_lacks,
    a_build_says_that_a_path_from_a_source_will_not_travel,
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
    writeln(Power),
    current_prolog_flag(executable, Executable),
    writeln(Executable),
    open_resource(motto, In),
    copy_stream_data(In, user_output).

resource(motto, 'motto.txt').
"#;

fn a_static_executable_runs_in_an_empty_root() {
    let (sources, root) =
        (Scratch::with(&[("app.pl", DEMANDING), ("motto.txt", "travel light")]), Scratch::new());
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
    assert_eq!(run_as_root_of(&root, "./app").stdout, "full\nlate\n7\n/app\ntravel light");

    let has_symbols = |bytes: Vec<u8>| bytes.windows(8).any(|name| name == b".symtab\0");
    assert!(!has_symbols(fs::read(executable).unwrap()));
}

const RESOURCES: &str = r#"
:- use_module(part).
:- prolog_load_context(directory, Here), asserta(user:file_search_path(app, Here)).

resource(beside, 'data/a.txt').
resource(aliased, app('data/b.bin')).
resource(beside, 'data/sub/c.txt').
resource(Name, File) :- member(Name, [empty]), atom_concat('data/', Name, File).
resource(tree, data, [include('*.txt'), exclude('.*')]).
resource(old, text, 'data/sub/c.txt').

show(Name, Options) :-
    catch(( open_resource(Name, In, Options), read_string(In, _, Text), close(In), print(Text) ),
          error(Error, _), print(Error)),
    nl.

main :-
    forall(member(Name, [beside, empty, tree/'sub/c.txt', 'tree/b.bin', 'tree/.d.txt', old, part:own, part:old, own]),
           show(Name, [])),
    show(beside, [encoding(iso_latin_1), bom(false)]),
    open_resource(aliased, In, [type(binary)]),
    seek(In, 16383, bof, _), get_byte(In, First), get_byte(In, Second),
    seek(In, 0, bof, _), read_stream_to_codes(In, Bytes), length(Bytes, Count), sum_list(Bytes, Sum),
    print([First, Second, Count, Sum]), nl.

addressed :-
    read_file_to_string('res://part:own', Text, []), size_file('res://aliased', Size),
    ( exists_file('res://nothing') -> true ; print(Text-Size) ).
"#;

fn resources_travel_with_the_program() {
    const EXPECTED: &str = "\"h\u{e9}\"\n\"\"\n\"c\"\nexistence_error(resource,'tree/b.bin')\n\
        existence_error(resource,'tree/.d.txt')\n\"c\"\n\"c\"\n\"c\"\nexistence_error(resource,own)\n\
        \"\u{ef}\u{bb}\u{bf}h\u{c3}\u{a9}\"\n[255,0,32771,4177920]\n";
    let sources = Scratch::with(&[
        ("app.pl", RESOURCES),
        ("part.pl", ":- module(part, []).\nresource(own, 'data/sub/c.txt').\n"),
        ("data/a.txt", "\u{feff}h\u{e9}"),
        ("data/sub/c.txt", "c"),
        ("data/.d.txt", "hidden"),
        ("data/empty", ""),
    ]);
    let every_byte = (0..=u8::MAX).cycle().take(2 << 14);
    fs::write(sources.path("data/b.bin"), Vec::from_iter(every_byte.chain([0; 3]))).unwrap();
    std::os::unix::fs::symlink("..", sources.path("data/sub/up")).unwrap();
    let (source, elsewhere) = (sources.path("app.pl"), Scratch::new());
    let printed = |command: &mut Command| {
        let outcome = succeed(command).unwrap();
        assert_eq!(outcome.stderr, "");
        outcome.stdout
    };

    // The prompt compiles nothing in, and reads the files.
    let mut prompt = elsewhere.plc_command(&["repl", "-q", source.to_str().unwrap()]);
    let at_prompt = run(&mut prompt, "main.\n").unwrap().stdout;
    assert!(at_prompt.starts_with(EXPECTED), "{at_prompt}");
    let (flags, expected) = (["-g", "main, addressed"], format!("{EXPECTED}\"c\"-32771"));
    for mode in [Mode::Jit, Mode::Interpreter] {
        assert_eq!(printed(&mut mode.prepare(&source, &flags, &elsewhere).unwrap()), expected);
    }
    let mut executable = Mode::O2.prepare(&source, &flags, &elsewhere).unwrap();
    drop(sources);
    assert_eq!(printed(&mut executable), expected);
}

fn a_build_says_which_resources_it_lacks() {
    let scratch = Scratch::with(&[
        ("late.pl", "main :- open_resource(log, _).\nresource(log, 'log.txt').\n"),
        (
            "rule.pl",
            "main :- open_resource(a, _).\nresource(Name, File) :- atom_concat(Name, '.txt', File).\n",
        ),
        (
            "other.pl",
            "resource(wood, 3).\nopen_resource(Kind, N) :- resource(Kind, N).\nmain :- open_resource(_, _).\n",
        ),
    ]);
    let said = |file| scratch.plc(&["check", file]).succeeded().unwrap().stderr;
    let missing = said("late.pl");
    assert!(
        missing.contains("`resource(log,'log.txt')` is not compiled in") && missing.contains("late.pl:2"),
        "{missing}"
    );
    assert!(said("rule.pl").contains("the resources cannot be listed"));
    assert_eq!(said("other.pl"), "");

    scratch.write("log.txt", "precious");
    assert!(scratch.plc(&["late.pl", "-o", "log.txt"]).stderr.contains("would overwrite"));
}

fn a_build_says_that_a_path_from_a_source_will_not_travel() {
    const READ: &str = "main :- place(P), read_file_to_string(P, Text, []), write(Text).";
    const FOLDER: &str =
        ":- prolog_load_context(directory, D), atom_concat(D, '/a.txt', P), assertz(place(P)).";
    const FILE: &str =
        "place(P) :- source_file(main, F), file_directory_name(F, D), atom_concat(D, '/a.txt', P).";
    for (first, second, is_warned) in [
        (FOLDER, READ, true),
        (FILE, READ, true),
        (":- absolute_file_name('a.txt', P), assertz(place(P)).", READ, true),
        (
            "term_expansion(here, place(D)) :- prolog_load_context(directory, D).",
            "here. main :- place(D), directory_files(D, _).",
            true,
        ),
        (FOLDER, "main :- place(P), format(\"~w~n\", [P]), print_message(silent, P), read(_).", false),
        (FOLDER, "resource(a, 'a.pl'). main :- open_resource(a, _).", false),
        ("place(P) :- absolute_file_name('a.txt', P).", READ, false),
        (":- source_location(F, _), assertz(place(F)).", "main :- open('a.txt', read, _).", false),
        (format!(":- catch(style_check(-source_path), _, true).\n{FOLDER}").as_str(), READ, false),
        (
            format!(":- style_check(-source_path).\n{FILE}\n:- style_check(+source_path).").as_str(),
            READ,
            false,
        ),
        (format!("{FOLDER}\n:- style_check(-source_path).").as_str(), READ, true),
    ] {
        let scratch = Scratch::with(&[("a.pl", &format!(":- dynamic place/1.\n{first}\n{second}\n"))]);
        let said = scratch.plc(&["check", "a.pl"]).succeeded().unwrap().stderr;
        let has_warning =
            said.contains("folder of a source") && said.contains("a.pl:2") && said.contains("a use of files");
        assert!(if is_warned { has_warning } else { said.is_empty() }, "{first}\n{second}\n{said}");
    }

    let scratch = Scratch::with(&[("a.pl", &format!("{FILE}\n{READ}\n"))]);
    let built = scratch.plc(&["a.pl", "--deny-warnings"]);
    assert!(built.stderr.contains("folder of a source") && !scratch.path("a").exists(), "{}", built.stderr);
    // What runs in place has its sources.
    assert_eq!(scratch.plc(&["run", "a.pl", "-gtrue", "--deny-warnings"]).succeeded().unwrap().stderr, "");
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
