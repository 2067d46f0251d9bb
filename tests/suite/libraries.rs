//! `--emit shared` and `--emit static`, called from C and from Python.

use std::fs;
use std::process::Command;

use crate::peers::installed;
use crate::process::{on_target, succeed};
use crate::scratch::Scratch;

trials![
    two_shared_libraries_serve_c_cleanly_under_valgrind,
    two_static_libraries_serve_c,
    the_examples_in_c_and_python_run,
    a_header_is_named_after_its_library_and_replaces_only_its_like,
];

const STRICT: [&str; 5] = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"];

fn in_project(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

fn compile_c(scratch: &Scratch, sources: &[&str], libraries: &[&str]) {
    let mut compiler = Command::new(std::env::var_os("PLC_CC").unwrap_or("cc".into()));
    compiler.args(STRICT).args(sources.iter().map(|source| in_project(source)));
    compiler.args(["-I.", "-L.", "-Wl,-rpath,$ORIGIN", "-o", "host"]).args(libraries);
    succeed(compiler.current_dir(scratch.folder())).unwrap();
}

/// The program `host`, linked with two libraries of this form.
fn test_program(form: &str, flags: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    for source in ["tests/c/rules.pl", "tests/c/other.pl"] {
        scratch.plc(&[&in_project(source), "--emit", form]).succeeded().unwrap();
    }
    let libraries = [&["-lrules", "-lother", "-pthread"], flags].concat();
    compile_c(&scratch, &["tests/c/interface.c", "tests/c/callbacks.c"], &libraries);
    scratch
}

fn two_shared_libraries_serve_c_cleanly_under_valgrind() {
    let scratch = test_program("shared", &[]);
    let mut valgrind = installed("valgrind", "valgrind").unwrap();
    valgrind.args(["--error-exitcode=9", "--leak-check=full", "--fair-sched=yes", "--quiet"]);
    assert_eq!(succeed(valgrind.arg(scratch.path("host"))).unwrap().stdout, "passed\n");

    let exported =
        succeed(Command::new("nm").args(["-D", "--defined-only"]).arg(scratch.path("librules.so")));
    let header = scratch.read("rules.h");
    for name in exported.unwrap().stdout.lines().filter_map(|line| line.rsplit(' ').next()) {
        assert!(header.contains(name), "{name} is exported, and not in the header");
    }
}

fn two_static_libraries_serve_c() {
    let scratch = test_program("static", &["-lm", "-Wl,--gc-sections"]);
    assert_eq!(succeed(&mut on_target(&scratch.path("host"))).unwrap().stdout, "passed\n");
}

fn the_examples_in_c_and_python_run() {
    const ROUTES: &str = "ayr bath cork 9\nayr cork 12\n";
    let scratch = Scratch::new();
    scratch.plc(&[&in_project("examples/c/routes.pl"), "--emit", "shared", "--strip"]).succeeded().unwrap();
    compile_c(&scratch, &["examples/c/routes.c"], &["-lroutes"]);
    assert_eq!(scratch.execute("host", &[]).succeeded().unwrap().stdout, ROUTES);

    let python = |script: &str, arguments: &[&str]| {
        let mut python = installed("python3", "python3").unwrap();
        python.arg("-B").arg(in_project(script)).args(arguments).current_dir(scratch.folder());
        succeed(python.env("PYTHONPATH", in_project("examples/python"))).unwrap().stdout
    };
    let printed = python("examples/python/routes.py", &["libroutes.so"]);
    assert_eq!(printed, format!("{ROUTES}with bath flooded: [['ayr', 'cork'], 12]\n"));
    fs::copy(scratch.path("libroutes.so"), scratch.path("libtwin.so")).unwrap();
    python("tests/c/binding.py", &[]);
}

fn a_header_is_named_after_its_library_and_replaces_only_its_like() {
    let scratch = Scratch::with(&[("a.pl", "a."), ("a.h", "int mine;"), ("out/keep", "")]);
    let refused = scratch.plc(&["a.pl", "--emit", "static"]);
    assert!(refused.stderr.contains("would overwrite a.h"), "{}", refused.stderr);
    assert_eq!((scratch.read("a.h").as_str(), scratch.path("liba.a").exists()), ("int mine;", false));
    for _ in 0..2 {
        scratch.plc(&["a.pl", "-O0", "--emit", "static", "-o", "out/libmy; rules.a"]).succeeded().unwrap();
    }
    assert!(scratch.read("out/my; rules.h").ends_with(" plc_program_my__rules;\n"));
}
