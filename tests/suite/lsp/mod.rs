//! `plc lsp`, by its protocol and under Neovim. Lines and columns count from zero here.

mod client;

use std::process::Command;
use std::{env, fs};

use serde_json::{Value, json};

use crate::process::{plc, run};
use crate::scratch::Scratch;
use client::{Client, range, texts};

trials![
    neovim_works_as_the_manual_sets_it_up,
    names_are_followed_across_modules,
    a_name_means_what_its_place_makes_it,
    a_plain_file_is_seen_in_the_program_that_loads_it,
    columns_are_utf16_whatever_the_line_ends_and_encodings,
    broken_text_keeps_what_can_be_understood,
    every_prefix_of_a_text_gets_answers,
    unsaved_buffers_are_what_other_files_load,
    files_keep_the_names_that_the_editor_gave,
    completion_knows_what_is_being_typed,
    hooks_run_but_cannot_touch_the_outside,
    endless_hooks_are_stopped,
    the_protocol_is_kept_when_the_editor_is_wrong,
];

const SHAPES: &str = "\
:- module(shapes, [area/2, op(700, xfx, fits), fits/2]).

%!  area(+Shape, -Area) is det.
%
%   Area is that of Shape, in ```units```.
area(square(Side), Area) :- times(Side, Side, Area).
area(box(W, H), Area) :- times(W, H, Area).

A fits B :- area(A, X), area(B, Y), X =< max(Y, 0).

% Multiplies.
times(A, B, C) :- C is A * B.
";

const MAIN: &str = "\
:- use_module(lib/shapes).

main :-
    maplist(area, [square(2)], Areas),
    square(1) fits square(2),
    times(Areas).

times(Areas) :- shapes:times(1, 2, _), print(Areas).
";

const PROJECT: &[(&str, &str)] = &[("main.pl", MAIN), ("lib/shapes.pl", SHAPES)];

fn neovim_works_as_the_manual_sets_it_up() {
    let page = include_str!("../../../docs/editors.md");
    let set_up =
        page.split("```").find_map(|block| block.strip_prefix("lua\n")).expect("the page has a set-up");
    let scratch = Scratch::with(
        &[PROJECT, &[("init.lua", set_up), ("session.lua", include_str!("session.lua"))]].concat(),
    );
    let plc_folder = std::path::Path::new(plc().get_program()).parent().unwrap().to_owned();
    let path =
        env::join_paths([plc_folder].into_iter().chain(env::split_paths(&env::var_os("PATH").unwrap())));
    let mut command = Command::new("nvim");
    command.args([
        "--headless",
        "-n",
        "-i",
        "NONE",
        "-u",
        "init.lua",
        "main.pl",
        "-c",
        "luafile session.lua",
    ]);
    command
        .current_dir(scratch.folder())
        .env_clear()
        .env("PATH", path.unwrap())
        .env("HOME", scratch.folder());
    let outcome = run(command.env("LANG", "C.UTF-8"), "").unwrap();
    let expected = "\
        problem: undefined at aera\n\
        mended\n\
        hover: area(+Shape, -Area) is det\n\
        completion: area\n\
        references: shapes.pl:1 shapes.pl:6 shapes.pl:7 shapes.pl:9 shapes.pl:9 main.pl:4 main.pl:9\n\
        symbols: main/0 times/1 extra/1\n\
        definition: shapes.pl:6\n";
    assert_eq!((outcome.stdout.as_str(), outcome.status.code()), (expected, Some(0)), "{}", outcome.stderr);
}

fn names_are_followed_across_modules() {
    let others = [
        (
            "lib/shapes.plt",
            ":- begin_tests(shapes).\ntest(one, setup(times(1, 1, _))) :- area(square(1), 1).\n:- end_tests(shapes).\n",
        ),
        ("renamed.pl", ":- use_module(lib/shapes, [area/2 as size]).\ngo :- size(_, _).\n"),
        ("unrelated.pl", "area(_, _).\nmain :- area(1, 2).\n"),
    ];
    let mut client = Client::spawn(Scratch::with(&[PROJECT, &others].concat()), &[]);
    client.initialize(json!({"textDocument": {"hover": {"contentFormat": ["markdown"]}}}));
    client.open("main.pl");
    client.expect_problems("main.pl", &[]);
    for (cursor, place) in [
        ("maplist(ar‸ea", "lib/shapes.pl 5:0-4"),
        ("‸fits", "lib/shapes.pl 8:2-6"),
        ("times‸(Areas).", "main.pl 7:0-5"),
        ("shapes:‸times", "lib/shapes.pl 11:0-5"),
        ("sha‸pes:", "lib/shapes.pl 0:0-0"),
        ("(li‸b/", "lib/shapes.pl 0:0-0"),
        ("times(Are‸as).", "main.pl 3:31-36"),
    ] {
        assert_eq!(client.places("definition", "main.pl", cursor), [place], "{cursor}");
    }
    assert!(client.places("definition", "main.pl", "map‸list").is_empty());

    let in_module =
        ["0:19-23", "5:0-4", "6:0-4", "8:12-16", "8:24-28"].map(|place| format!("lib/shapes.pl {place}"));
    let outside = ["lib/shapes.plt 1:36-40", "main.pl 3:12-16", "renamed.pl 0:27-31", "renamed.pl 1:6-10"];
    assert_eq!(
        client.places("references", "main.pl", "‸area"),
        [&in_module[..], &outside.map(String::from)].concat()
    );
    let mut calls = client.place("main.pl", "shapes:‸times");
    calls["context"]["includeDeclaration"] = false.into();
    assert_eq!(client.request("textDocument/references", calls).as_array().unwrap().len(), 4);
    assert_eq!(client.ask("documentHighlight", "main.pl", "print(‸Areas").as_array().unwrap().len(), 2);

    let comment =
        "````text\nArea is that of Shape, in ```units```.\n\nshapes:area/2, exported, 2 clauses\n````";
    assert_eq!(
        client.hover("main.pl", "‸area"),
        format!("```prolog\narea(+Shape, -Area) is det\n```\n{comment}")
    );
    assert!(client.hover("main.pl", "shapes:‸times").contains("times(A, B, C)\n```\n```text\nMultiplies."));
    assert!(client.hover("main.pl", "‸maplist").contains("library(apply)"));
    client.open("lib/shapes.pl");
    assert!(client.hover("lib/shapes.pl", "‸max").contains("arithmetic function"));

    assert_eq!(client.outline("lib/shapes.pl"), ["shapes", "area/2", "fits/2", "times/3"]);
    assert_eq!(client.outline("lib/shapes.plt"), ["shapes", "test(one)"]);
    let found = client.request("workspace/symbol", json!({"query": "TIME"}));
    assert_eq!(texts(&found, "name"), ["times/3", "times/1"]);
}

fn a_name_means_what_its_place_makes_it() {
    let text = "\
:- dynamic seen/1.
:- meta_predicate twice(1, ?).
:- table path/2.
twice(Goal, X) :- call(Goal, X), call(Goal, X).
step(_).
step(_, _).
path(A, B) :- step(A, B).
words --> [a], word, { step(1) }, call(step).
word --> \"b\".
size(X), X > 0 => assertz(seen(X)), assertz(noted(X)).
main :- twice(step, 1), phrase(words, _), maplist([X]>>step(X, 2), []), setof(Y, Z^path(Y, Z), _),
    noted(_), Later = step(3), Later, format(\"~w\", []), missing, missing.
";
    let mut client = Client::start(
        &[("a.pl", text), ("b.hc", "(assert ((kin ?x) if (sib ?x)))\n(assert ((sib a)))\n")],
        &[],
    );
    client.open("a.pl");
    client.expect_problems("a.pl", &["11:38-44 format", "11:56-63 undefined", "11:65-72 undefined"]);
    for (cursor, place) in [
        ("twice(‸step", "4:0-4"),
        (">>‸step", "5:0-4"),
        ("{ ‸step", "4:0-4"),
        ("call(‸step)", "5:0-4"),
        ("= ‸step", "4:0-4"),
        ("phrase(‸words", "7:0-5"),
        (", ‸word,", "8:0-4"),
        ("^‸path", "6:0-4"),
        ("table ‸path", "6:0-4"),
        ("assertz(‸seen", "0:11-15"),
        ("‸noted(_)", "9:44-49"),
    ] {
        assert_eq!(client.places("definition", "a.pl", cursor), [format!("a.pl {place}")], "{cursor}");
    }
    assert_eq!(
        client.places("references", "a.pl", "‸step(_)."),
        ["a.pl 4:0-4", "a.pl 7:23-27", "a.pl 10:14-18"]
    );
    assert_eq!(
        client.outline("a.pl"),
        ["twice/2", "step/1", "step/2", "path/2", "words//0", "word//0", "size/1", "main/0"]
    );
    client.open("b.hc");
    assert_eq!(client.places("definition", "b.hc", "if (‸sib"), ["b.hc 1:10-13"]);
}

fn a_plain_file_is_seen_in_the_program_that_loads_it() {
    let files = [
        ("app.pl", ":- module(app, []).\n:- op(200, xfy, ~>).\n:- ensure_loaded(parts/all).\nhelper.\n"),
        ("parts/all.pl", ":- include(rules).\n"),
        ("parts/rules.pl", "rule(a ~> b) :- helper.\n"),
        ("one.pl", "first :- second.\n"),
        ("two.pl", "second.\n"),
    ];
    let mut client = Client::start(&files, &["one.pl", "two.pl"]);
    for (name, cursor, place) in
        [("parts/rules.pl", "‸helper", "app.pl 3:0-6"), ("one.pl", "‸second", "two.pl 0:0-6")]
    {
        client.open(name);
        client.expect_problems(name, &[]);
        assert_eq!(client.places("definition", name, cursor), [place]);
    }
}

fn columns_are_utf16_whatever_the_line_ends_and_encodings() {
    let mut client = Client::start(&[], &[]);
    fs::write(client.scratch.path("bom.pl"), "\u{feff}'é😀'. marked.\r\n").unwrap();
    fs::write(client.scratch.path("latin.pl"), b":- encoding(iso_latin_1).\n'\xe9'. latin.\n").unwrap();
    let text = "a('😀é', Lone) :- b.¶:- [bom, latin].¶¶/*\t😀 */ b :- marked, latin, nowhere.¶";
    for (start, ending) in [("", "\n"), ("", "\r\n"), ("", "\r"), ("\u{feff}", "\r\n")] {
        client.type_in("a.pl", &(start.to_owned() + &text.replace('¶', ending)));
        let singleton = if start.is_empty() { "0:9-13 singleton" } else { "0:10-14 singleton" };
        client.expect_problems("a.pl", &[singleton, "3:29-36 undefined"]);
        assert_eq!(client.places("definition", "a.pl", ":- ‸b."), ["a.pl 3:9-10"]);
        assert_eq!(client.places("definition", "a.pl", "marked‸"), ["bom.pl 0:7-13"]);
    }
    assert_eq!(client.places("definition", "a.pl", "‸latin, "), ["latin.pl 1:5-10"]);
    // The editor has decoded this one already.
    client.type_in("latin.pl", ":- encoding(iso_latin_1).\n'éé'. latin.\n");
    assert_eq!(client.places("definition", "a.pl", "‸latin, "), ["latin.pl 1:6-11"]);

    client.type_in("a.pl", "a :- '😀' = x, b.\r\n");
    let at = |line, character| json!({"line": line, "character": character});
    let changes = json!([
        {"range": {"start": at(0, 15), "end": at(0, 16)}, "text": "cc"},
        {"range": {"start": at(7, 0), "end": at(9, 9)}, "text": "cc."},
    ]);
    client.change("a.pl", changes, "a :- '😀' = x, cc.\r\ncc.");
    assert_eq!(client.places("references", "a.pl", "‸cc"), ["a.pl 0:15-17", "a.pl 1:0-2"]);
}

fn broken_text_keeps_what_can_be_understood() {
    let mut client = Client::start(PROJECT, &[]);
    client.open("main.pl");
    client.type_in(
        "lib/shapes.pl",
        &SHAPES.replace("area(A, X), ", "area(A, X) times(1, 2, ").replace("Side, Area).", "Side, Area)"),
    );
    client.expect_problems("lib/shapes.pl", &["5:51-51 syntax", "8:23-28 syntax"]);
    assert_eq!(client.places("definition", "main.pl", "‸area"), ["lib/shapes.pl 5:0-4"]);
    assert_eq!(client.places("definition", "lib/shapes.pl", "‸area(A, X)"), ["lib/shapes.pl 5:0-4"]);
    assert_eq!(client.places("definition", "lib/shapes.pl", "‸times(Side"), ["lib/shapes.pl 11:0-5"]);
    assert_eq!(client.completions("lib/shapes.pl", "tim‸es(1")[0], "times/3");
    client.type_in("lib/shapes.pl", SHAPES);
    client.expect_problems("lib/shapes.pl", &[]);

    let deep = format!("deep :- {}true{}.\n", "\\+ (".repeat(5000), ")".repeat(5000));
    client.type_in("main.pl", &format!("{deep}\0\u{1b} ` 0'"));
    assert_eq!(client.outline("main.pl"), ["deep/0"]);
}

fn every_prefix_of_a_text_gets_answers() {
    let text = ":- module(m, [a//1]).\n%! a(é)//\na('x\\n😀') --> \"s\", {_{k: 0'a} = [_|T], m:b(T)}. /* c */ {|s||q|}.";
    let mut client = Client::start(&[], &[]);
    for (end, _) in text.char_indices().step_by(3) {
        client.type_in("a.pl", &text[..end]);
        for method in ["hover", "references", "completion"] {
            client.ask(method, "a.pl", &format!("{}‸", &text[..end]));
        }
        assert!(
            client.problems("a.pl").iter().all(|problem| !problem.ends_with("limit")),
            "{}",
            &text[..end]
        );
    }
}

fn unsaved_buffers_are_what_other_files_load() {
    let mut client = Client::start(
        &[
            ("main.pl", ":- use_module(new/'../lib'), use_module(sub/fresh).\nmain :- old, fresh.\n"),
            ("new/x", ""),
        ],
        &[],
    );
    client.scratch.write("lib.pl", ":- module(lib, [old/0]).\nold :- Lone.\n");
    client.open("main.pl");
    client.expect_problems("main.pl", &["0:0-51 missing-file"]);
    client.expect_problems("lib.pl", &["1:7-11 singleton"]);

    // Neither this file nor its folder exists.
    client.type_in("sub/fresh.pl", ":- module(fresh, [fresh/0]).\nfresh.\n");
    assert_eq!(client.places("definition", "main.pl", ", ‸fresh"), ["sub/fresh.pl 1:0-5"]);
    assert!(client.problems("main.pl").is_empty());
    client.type_in("lib.pl", ":- module(lib, []).\n");
    client.outline("main.pl");
    assert_eq!(client.problems("main.pl"), ["1:8-11 undefined"]);

    client.close("lib.pl");
    assert_eq!(client.places("definition", "main.pl", "‸old"), ["lib.pl 1:0-3"]);
    client.scratch.write("lib.pl", ":- module(lib, [old/0]).\n\nold.\n");
    assert_eq!(client.places("definition", "main.pl", "‸old"), ["lib.pl 2:0-3"]);
    assert!(client.problems("main.pl").is_empty());
}

fn files_keep_the_names_that_the_editor_gave() {
    let scratch = Scratch::with(&[("real/é #1%/a b.pl", "there.\n")]);
    std::os::unix::fs::symlink("real", scratch.path("link")).unwrap();
    let mut client = Client::spawn(scratch, &[]);
    client.root += "link/";
    client.initialize(json!({}));
    let name = "%c3%a9%20%231%25/m%61in.pl";
    client.type_in(name, ":- ['a b'].\nmain :- there, Lone.\n");
    client.expect_problems(name, &["1:15-19 singleton"]);
    assert_eq!(
        client.places("references", name, "‸there"),
        ["%C3%A9%20%231%25/a%20b.pl 0:0-5".into(), format!("{name} 1:8-13")]
    );
    client.type_in("untitled:Untitled-1", "a :- b.\nb.\n");
    assert_eq!(client.places("definition", "untitled:Untitled-1", "‸b"), ["untitled:Untitled-1 1:0-1"]);
}

fn completion_knows_what_is_being_typed() {
    let mut client = Client::spawn(Scratch::with(PROJECT), &[]);
    client.initialize(json!({"textDocument": {"completion": {"completionItem": {"snippetSupport": true}}}}));
    let text = ":- use_module(lib/shapes), use_module(library(aggr)).\narena(Other, Other).\n\
                go(Total, Top) :- '😀', are , T, shapes:ti, tim, \"are\", 0'\", msor, % are\n set_prolog_flag(double_q";
    client.type_in("a.pl", text);
    client.outline("a.pl");
    assert_eq!(client.completions("a.pl", "are‸ ,"), ["area/2", "arena/2"]);
    let first = &client.ask("completion", "a.pl", "are‸ ,")["items"][0]["textEdit"];
    assert_eq!(
        (range(&first["range"]), &first["newText"]),
        ("2:24-27".into(), &json!("area(${1:Shape}, ${2:Area})"))
    );
    assert_eq!(client.completions("a.pl", " T‸,"), ["Total", "Top"]);
    assert_eq!(client.completions("a.pl", "shapes:ti‸"), ["times/3"]);
    assert!(!client.completions("a.pl", " tim‸").contains(&"times/3".into()), "it is private");
    assert_eq!(client.completions("a.pl", "msor‸"), ["msort/2"]);
    assert_eq!(client.completions("a.pl", "aggr‸"), ["aggregate"]);
    assert_eq!(client.completions("a.pl", "double_q‸"), ["double_quotes"]);
    for in_text in ["\"are‸\"", "% are‸"] {
        assert_eq!(client.ask("completion", "a.pl", in_text), Value::Null);
    }
}

fn hooks_run_but_cannot_touch_the_outside() {
    let mut client = Client::start(&[("secret", "hidden.\n"), ("lib/there.pl", "there.\n")], &[]);
    let text = "\
:- prolog_load_context(directory, Here), atom_concat(Here, '/lib', Lib), asserta(user:file_search_path(own, Lib)).
:- open(by_directive, write, _), delete_file(secret).
:- initialization(shell('touch by_start')).
:- ensure_loaded(own(there)).
term_expansion(make(Name), Name) :- writeln(noise).
make(made).
main :- made, there.
";
    client.type_in("a.pl", text);
    assert_eq!(client.places("definition", "a.pl", "‸made, "), ["a.pl 5:0-0"]);
    assert_eq!(client.places("definition", "a.pl", ", ‸there"), ["lib/there.pl 0:0-5"]);
    for (goal, code) in [
        ("open(by_hook, write, _)", "outside"),
        ("catch(shell('touch by_shell'), _, true)", "outside"),
        ("process_create(path(touch), [by_process], [])", "sandbox"),
        ("read(_)", "outside"),
        ("see(secret), read(X), throw(X)", "sandbox"),
        ("getenv('HOME', X), throw(X)", "sandbox"),
    ] {
        client.type_in("b.pl", &format!("term_expansion(x, _) :- {goal}.\nx.\nafter(Lone).\n"));
        client.expect_problems("b.pl", &[&format!("1:0-2 {code}"), "2:6-10 singleton"]);
        assert!(!client.messages("b.pl").contains("hidden"));
    }
    let mut names: Vec<_> =
        fs::read_dir(client.scratch.folder()).unwrap().map(|each| each.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(names, ["lib", "secret"]);
}

fn endless_hooks_are_stopped() {
    let mut client = Client::start(&[], &["--budget", "5000"]);
    let text = "loop :- loop.\n:- loop.\n:- if(loop).\n:- endif.\nterm_expansion(_, _) :- loop.\na.\nb(Lone) :- a.\n";
    client.type_in("a.pl", text);
    client.outline("a.pl");
    let problems = client.problems("a.pl");
    assert!(
        ["2:0-12 sandbox", "5:0-2 sandbox", "6:2-6 singleton"]
            .iter()
            .all(|each| problems.contains(&each.to_string())),
        "{problems:?}"
    );
    assert_eq!(client.places("definition", "a.pl", ":- ‸a."), ["a.pl 5:0-1"]);

    // The budget cannot see a wait. Its request can be cancelled, and the next text is taken at once.
    let waiting = "term_expansion(x, _) :- sleep(1000).\nx.\n";
    client.type_in("a.pl", waiting);
    let id = client.send("textDocument/hover", client.place("a.pl", "‸sleep"));
    client.notify("$/cancelRequest", json!({"id": id}));
    assert_eq!(client.response(id)["error"]["code"], -32800);
    client.type_in("a.pl", "fine.\n");
    client.expect_problems("a.pl", &[]);

    let mut client = Client::start(&[], &["--time-limit", "1"]);
    client.type_in("a.pl", waiting);
    client.expect_problems("a.pl", &["0:0-0 limit"]);
    assert!(client.messages("a.pl").contains("has not ended after 1 s"));
}

fn the_protocol_is_kept_when_the_editor_is_wrong() {
    let mut client = Client::spawn(Scratch::new(), &["--stdio"]);
    assert_eq!(client.error_of("textDocument/hover", json!({})), -32002);
    client.initialize(json!({}));
    client.send_bytes("{not json");
    client.notify("textDocument/didOpen", json!({"textDocument": 7}));
    assert_eq!(client.error_of("textDocument/hover", json!({})), -32602);
    assert_eq!(client.error_of("textDocument/rename", json!({})), -32601);
    client.type_in("a.pl", "a.");
    for name in ["a.pl", "never/opened.pl"] {
        let far =
            json!({"textDocument": {"uri": client.uri(name)}, "position": {"line": 99, "character": 99}});
        assert_eq!(client.request("textDocument/definition", far), Value::Null);
    }
    assert_eq!(client.request("shutdown", Value::Null), Value::Null);
    assert_eq!(client.error_of("textDocument/hover", json!({})), -32600);
    assert_eq!(client.exit(), Some(0));
    assert_eq!(Client::start(&[], &[]).exit(), Some(1), "there was no shutdown");
}
