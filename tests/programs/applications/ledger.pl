/** <module> A double-entry ledger: parse, check, report. */
:- module(ledger, [main/0]).
:- use_module(library(lists), [member/2, sum_list/2]).
:- use_module(library(apply)).
:- use_module(ledger/journal).
:- use_module(ledger/report, [print_balances/1, print_register/2 as register]).

:- multifile prolog:message//1.
prolog:message(unbalanced(Title, Off)) --> ['~w is off by ~2d'-[Title, Off]].

text("2024-01-05 Opening balance\n  assets:bank  1,500.00\n  equity  -1,500.00\n\c
      2024-01-09 Groceries & more\n  expenses:food  42.15\n  assets:bank\n\c
      2024-02-01 Rent\n  expenses:home:rent  800.00\n  assets:bank  -800.00\n\c
      2024-02-03 Typo\n  expenses:food  10.00\n  assets:bank  -1.00\n").

main :-
    text(Text),
    parse_journal(Text, Entries),
    partition(balanced, Entries, Good, Bad),
    forall(member(entry(_, Title, Postings), Bad),
           (   aggregate_all(sum(A), member(_ := A, Postings), Off),
               phrase(prolog:message(unbalanced(Title, Off)), Lines),
               print_message_lines(current_output, 'ledger: ', Lines)
           )),
    print_balances(Good),
    register([assets, bank], Good),
    catch(parse_journal("2024-13 oops\n", _), error(Formal, _), (print(Formal), nl)).

balanced(entry(_, _, Postings)) :-
    maplist([_ := A, A]>>true, Postings, Amounts),
    sum_list(Amounts, 0).
