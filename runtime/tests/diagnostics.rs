//! Compiling each source in `diagnostics` must report just what its `.txt` shows.

use std::fs;
use std::path::PathBuf;

use plc_runtime::{Engine, EngineOptions, LoadOptions, LoadReport};

fn compile(files: &[PathBuf], options: LoadOptions) -> LoadReport {
    Engine::new(EngineOptions::default()).unwrap().compile_files(files, options)
}

fn check(name: &str, has_errors: bool) {
    let source = PathBuf::from(format!("tests/diagnostics/{name}"));
    let expected = fs::read_to_string(source.with_extension("txt")).unwrap();
    let report = compile(&[source], LoadOptions::default());
    let found: Vec<String> = report.diagnostics.iter().map(ToString::to_string).collect();
    assert!(found.join("\n") == expected, "{name} gave:\n{}", found.join("\n"));
    assert_eq!(report.has_errors(), has_errors);
}

#[test]
fn every_syntax_error_is_reported_in_one_run() {
    check("syntax.pl", true);
}

#[test]
fn common_slips_get_advice_that_fits() {
    check("slips.pl", true);
}

#[test]
fn warnings_do_not_stop_a_build() {
    check("warnings.pl", false);
}

#[test]
fn templates_are_checked_against_their_arguments() {
    check("templates.pl", false);
}

#[test]
fn what_has_no_effect_is_named() {
    check("unsupported.pl", false);
}

#[test]
fn bad_declarations_and_clauses_are_errors() {
    check("declarations.pl", true);
}

#[test]
fn the_parenthesised_syntax_reports_every_error() {
    check("parenthesised.hc", true);
}

/// Compiles `main.pl` of some files in a new folder, whose `lib` is a search directory.
fn messages(files: &[(&str, &[u8])]) -> (Vec<String>, usize) {
    let folder = tempfile::tempdir().unwrap();
    let library = folder.path().join("lib");
    fs::create_dir(&library).unwrap();
    for (name, bytes) in files {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    let options = LoadOptions { search_directories: vec![library], ..LoadOptions::default() };
    let report = compile(&[folder.path().join("main")], options);
    let prefix = format!("{}/", folder.path().display());
    (report.diagnostics.iter().map(|found| found.message.replace(&prefix, "")).collect(), report.files.len())
}

#[test]
fn files_are_found_in_search_directories_and_through_aliases() {
    let main = b"#!/usr/bin/env plc\n:- use_module(library(a)), ensure_loaded('b c').
        :- prolog_load_context(directory, D), asserta(user:file_search_path(top, D)).
        :- include(top(lib/d)).\nmain :- a, b, d.";
    let files: [(&str, &[u8]); 4] = [
        ("main.pl", main),
        ("lib/a.pl", b":- module(a, [a/0]). a."),
        ("lib/b c.pl", b"b."),
        ("lib/d.pl", b"d."),
    ];
    assert_eq!(messages(&files), (vec![], 4));
}

#[test]
fn files_that_refer_to_each_other_end() {
    assert_eq!(messages(&[("main.pl", b":- consult(main).")]), (vec![], 1));
    assert_eq!(messages(&[("main.pl", b":- include(main).")]).0, ["`main.pl` includes itself"]);
}

#[test]
fn a_second_file_replaces_a_predicate_with_a_warning() {
    let found = messages(&[("main.pl", b":- consult(other). a(1)."), ("other.pl", b"a(2).")]);
    assert_eq!(found.0, ["this replaces the `a/1` of other.pl"]);
}

#[test]
fn a_declared_encoding_is_honoured() {
    let latin1 = b"a('\xe9'). :- if(\\+ a('\\xe9\\')). wrong(X). :- endif.";
    assert_eq!(
        messages(&[("main.pl", latin1)]).0,
        ["this file is not valid UTF-8, so it is read as Latin-1"]
    );
    let declared = [b":- encoding(iso_latin_1). ", &latin1[..]].concat();
    assert_eq!(messages(&[("main.pl", &declared)]), (vec![], 1));
}

#[test]
fn endless_goal_expansion_is_an_error() {
    let (found, _) = messages(&[("main.pl", b"goal_expansion(g(X), g(Y)) :- Y is X+1. main :- g(1).")]);
    assert!(matches!(&found[..], [message] if message.contains("expansion")), "{found:?}");
}

#[test]
fn a_program_may_make_the_double_arrow_its_own() {
    assert_eq!(messages(&[("main.pl", b":- op(800, xfx, =>). 1 => 2. main :- 1 => _.")]), (vec![], 1));
}

#[test]
fn a_hook_that_halts_does_not_end_the_compiler() {
    let found = messages(&[("main.pl", b"term_expansion(a, _) :- halt. a.")]);
    assert_eq!(found.0, ["the program halted while it was being compiled"]);
}
