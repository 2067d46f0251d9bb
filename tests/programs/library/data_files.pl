:- include('cases.inc').
:- use_module(library(csv)).
:- use_module(library(dcg/basics)).
:- use_module(library(http/json)).

with_file(Text, File, Goal) :-
    tmp_file(data, File),
    setup_call_cleanup(open(File, write, Out), write(Out, Text), close(Out)),
    call_cleanup(once(Goal), delete_file(File)).

case(Rows) :- phrase(csv(Rows), `a, b ,1,2.5\r\n"x,""y""","l\nm",,-3`).
case(Rows) :- phrase(csv(Rows, [separator(0';), strip(true), convert(false), functor(r)]), ` a ; 1 \n`).
case(Text) :- phrase(csv([row(a,'b,c',1.5,'q"')]), Codes), string_codes(Text, Codes).
case(E) :- raises(phrase(csv(_), `a,b\nc\n`), E).
case(Rows) :- with_file("n,t\r\n1,\"two\r\nlines\"\r\n", F, csv_read_file(F, Rows)).
case(Rows) :- with_file("a,1\rb,2\r", F, csv_read_file(F, Rows)).
case(Rows) :- with_file("", F, ( csv_write_file(F, [r(1,'a b'),r(2,'"')]), findall(R, csv_read_file_row(F, R, []), Rows) )).
case(S-Ts) :- with_file("a(X, X).\nb.\n", F, ( read_file_to_string(F, S, []), read_file_to_terms(F, Ts, []) )).
case(A-B) :- with_file("12 34\n", F, phrase_from_file((integer(A), blanks, integer(B), eol), F)).
case([A,B,C]) :- open_string("x\r\ny", S), maplist(read_line_to_codes(S), [A,B,C]), close(S).
case(T) :- atom_json_term('{"a": [1, -2.5e1, "x\\u0041\\n", true, null], "b": {}}', T, []).
case(T) :- atom_json_term('[null, false]', T, [null(nil), false(no)]).
case(E) :- member(Text, ['[1 2]', '{a:1}', '"a', 'tru', '', '"\\q"']), raises(atom_json_term(Text, _, []), E).
case(P-O) :- argv_options(['--size=2', a, '--dry-run', '--no-cache'], P, O).
case(written) :-
    numlist(1000000, 1000007, Ns),
    json_write(current_output, json([a="q\"</", b=[1,[2],json([])], c=json([d=[json([e=json([f=Ns])])]]), g= @(null)])),
    nl.
case(Text) :- atom_json_term(Text, json([k-[1,2], n(x)]), [as(string), width(0)]).
