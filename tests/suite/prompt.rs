//! The prompt's commands for modules, earlier answers, help and editing, and what steers the debugger.

use crate::process::{Outcome, run};
use crate::scratch::Scratch;

trials![
    private_predicates_can_be_listed_spied_on_and_called,
    earlier_answers_can_be_used_again,
    help_comes_from_the_programs_comments,
    edit_opens_the_place_and_reloads,
    the_debugger_runs_to_a_throw,
    ports_can_be_unleashed_hidden_and_traced,
];

const SHOP: &str = "\
:- module(shop, [buy/1]).
:- op(700, xfx, costs).

%!  buy(+Item) is det.
%
%   Pays for Item,
%   in cash.
buy(Item) :-
    catch(throw(harmless), _, true),
    setup_call_cleanup(true, pay(Item), writeln(cleaned)).

pay(Item) :- Item costs Price, Paid is Price * 2, print(Paid), nl.

apple costs 3.
pear costs unknown.
";

fn session(input: &str) -> Outcome {
    let scratch = Scratch::with(&[("shop.pl", SHOP)]);
    run(&mut scratch.plc_command(&["repl", "shop.pl"]), input).unwrap()
}

#[track_caller]
fn assert_in_order(text: &str, phrases: &[&str]) {
    let mut rest = text;
    for phrase in phrases {
        rest = rest.split_once(phrase).unwrap_or_else(|| panic!("{phrase:?} is missing from:\n{text}")).1;
    }
}

fn private_predicates_can_be_listed_spied_on_and_called() {
    let outcome = session("listing(pay/1).\nspy(pay).\nbuy(apple).\nn\nmodule(shop).\napple costs X.\n");
    assert_in_order(&outcome.stdout, &["pay(A) :-", "Call: (3) shop:pay(apple)", "6\n", "X = 3."]);
}

fn earlier_answers_can_be_used_again() {
    let outcome = session(
        "X = 20, L = [_, b].\nY is $X + 1.\nX is $X + $Y.\nlength($L, N).\nZ = $Never.\nG = true, $G.\n",
    );
    assert_in_order(
        &outcome.stdout,
        &["Y = 21,\nX = 20.", "X = 41,\nX = 20,\nY = 21.", "N = 2", "G = true."],
    );
    assert_in_order(&outcome.stderr, &["Never", "no earlier answer has bound it"]);
}

fn help_comes_from_the_programs_comments() {
    let outcome = session("help(buy).\nhelp(shop:buy/1).\napropos(cash).\nhelp(succ_or_zero).\n");
    let entry = "buy(+Item) is det  (shop.pl)\n    Pays for Item,\n    in cash.\n";
    assert_in_order(&outcome.stdout, &[entry, entry, entry, "succ_or_zero"]);
}

fn edit_opens_the_place_and_reloads() {
    let file = "it's $(a) shop.pl";
    let editor = "echo \"$1\"; echo 'plum costs 5.' >> \"$2\"; touch -d tomorrow \"$2\"\n";
    let scratch = Scratch::with(&[(file, SHOP), ("editor.sh", editor)]);
    let mut command = scratch.plc_command(&["repl", file]);
    command.env("VISUAL", "sh editor.sh");
    let outcome = run(&mut command, "edit(pay/1).\nbuy(plum).\nedit(nowhere).\n").unwrap();
    assert_in_order(&outcome.stdout, &["+12\n", "10\n"]);
    assert_in_order(&outcome.stderr, &["reloaded", "nowhere"]);
}

fn the_debugger_runs_to_a_throw() {
    let outcome = session("trace.\nbuy(pear).\nx\nx\nv\ng\nn\n");
    let stops =
        ["Exception: (3) shop:throw(harmless)", "Exception: (4) shop:(Paid is unknown*2)  [shop.pl:12]"];
    assert_in_order(&outcome.stdout, &[stops[0], stops[1], "Price = unknown", "(1) buy(pear)", "cleaned"]);
    let outcome = session("trace.\nbuy(pear).\nx error(_,_)\nn\n");
    assert!(outcome.stdout.contains(stops[1]) && !outcome.stdout.contains(stops[0]), "{}", outcome.stdout);
}

fn ports_can_be_unleashed_hidden_and_traced() {
    let outcome =
        session("leash(-all), visible([-all, +exit]), trace.\nshop:pay(apple).\nleash(+sideways).\n");
    assert_in_order(
        &outcome.stdout,
        &["  Exit: (2) shop:costs(apple, 3)", "6\n", "  Exit: (1) shop:pay(apple)\n"],
    );
    assert!(!outcome.stdout.contains("Call:") && outcome.stderr.contains("sideways"), "{outcome:#?}");

    let outcome = session("trace(costs/2).\nbuy(apple).\ntrace(costs/2, -all).\nbuy(apple).\n");
    let reported: Vec<_> = outcome.stdout.lines().filter(|line| line.starts_with("T ")).collect();
    let expected = [
        "T Call: (4) shop:costs(apple, Price)  [shop.pl:12]",
        "T Exit: (4) shop:costs(apple, 3)  [shop.pl:12]",
    ];
    assert_eq!(reported, expected, "{outcome:#?}");
}
