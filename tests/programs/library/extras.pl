:- include('cases.inc').
:- use_module(library(base64)).
:- use_module(library(codesio)).
:- use_module(library(ctypes)).
:- use_module(library(filesex)).

touch(Directory, Name) :-
    directory_file_path(Directory, Name, Path),
    file_directory_name(Path, Parent),
    make_directory_path(Parent),
    open(Path, write, Out),
    close(Out).

case(L) :- findnsols(2, X, between(1, 5, X), L).
case(L) :- findnsols(2, X, ( member(X, [1,2,3]), X < 3 ), L).
case(E) :- member(Text, [a, ab, 'abc>>?']), base64(Text, E), base64(Text2, E), Text2 == Text.
case(E-D) :- base64url('a>>?', E), base64url(D, E).
case(Bytes-Text) :- string_bytes("\u20ACa", Bytes, utf8), string_bytes(Text, [0,97], utf16be).
case(T) :- variant_sha1(f(A,A,_), H), holds(variant_sha1(f(B,B,_), H), T).
case(T) :- variant_sha1(f(A,A), H), holds(variant_sha1(f(_,_), H), T).
case(S) :- swritef(S, '%w and %d\\n|%5L|%5R|%r', [a+b,'C',x,y,-,3]).
case(T) :- format_to_codes("~q.", [f('A')], Codes), read_from_codes(Codes, T).
case(U-T) :- upper_lower(U, 0'a), holds(is_digit(0'7), T).
case(M) :- context_module(M).
case(M) :- elsewhere:context_module(M).
case(S-D) :- parse_time('2024-W10-3', S), day_of_the_year(date(2024,3,6), D).
case(Names) :-
    tmp_file(tree, Root),
    maplist(touch(Root), ['from/a.pl', 'from/sub/b.pl', 'from/sub/c.txt']),
    maplist(directory_file_path(Root), [from, to, x], [From, To, Beside]),
    copy_directory(From, To),
    findall(Name,
            ( directory_member(To, Path, [recursive(true), extensions([pl])]), relative_file_name(Path, Beside, Name) ),
            Found),
    msort(Found, Names),
    delete_directory_contents(Root),
    delete_directory(Root).
