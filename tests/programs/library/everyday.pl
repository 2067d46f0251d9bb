% The small libraries and built-ins.
:- include('cases.inc').
:- use_module(library(charsio)).
:- use_module(library(dcg/basics)).
:- use_module(library(dialect/hprolog), [empty_ds/1, put_ds/4, get_ds/3, split_at/4, sublist/2, bounded_sublist/3,
                                         substitute_eq/4, or_list/2]).

:- discontiguous case/1.

reading(Text, Goal) :-
    open_string(Text, In),
    current_input(Old),
    setup_call_cleanup(set_input(In), once(Goal), set_input(Old)).

shown(Goal, Lines) :-
    with_output_to(string(Text), Goal),
    split_string(Text, "\n", "", Lines).

printed(Term, Options, Lines) :- shown(( current_output(Out), print_term(Term, [output(Out)|Options]) ), Lines).

case([A,B,C]) :- format_to_chars("~w", [ab], A), with_output_to_chars(write(c), B), write_to_chars(d, C).
case(L) :- atom_to_chars(a, L, T), number_to_chars(1, T, U), with_output_to_chars(write(S, b), S, U, []).
case(L) :- write_term_to_codes('A', L, T, [quoted(true)]), format_to_codes("~d", [1], T, []).
case(W) :- reading("take 3 apples\n", readln(W)).
case(W) :- reading("Hello, World's 3.5 a_b -2 x1 1x .5 end.\nnext", readln(W)).
case([A-B,C-D,E-F]) :- reading("a. b\n\nlast", ( readln(A, B), readln(C, D), readln(E, F) )).
case(W-L) :- reading("Hello\nWide-World. b", readln(W, L, `.`, `-`, lowercase)).

case(V-P-S) :- empty_ds(D0), put_ds(k, D0, v, D), get_ds(k, D, V), split_at(1, [a,b], P, S).
case(T) :- holds(split_at(3, [a], _, _), T).
case(L) :- findall(S, sublist(S, [a,b,c]), L).
case(L) :- findall(S, bounded_sublist(S, [a,b,c], 2), L).
case(L-B) :- substitute_eq(a, [a,_,b], z, L), or_list([1,4], B).
case([S,M,F,R]) :- substring(hello, 2, 3, S), merge_set([a,c], [a,b], M), sformat(F, "a~~"), 'C'([a|b], _, R).
case(L) :- shown(displayq(['A'+b]), L).
case(O) :- unknown(O, O).
case(P-I) :- oset_power([a,b,c], P), oset_dint([[a,b],[b,c]], I).
case(L) :- findall(O-C, is_paren(O, C), L).
case(L) :- free_variables(Y^f(X, Y, Z, \+ g(_), setof(A, h(A, B), C)), Z, [], L), X-B-C = x-b-c.
case(L) :- findall(X, reduced(X, member(X, [a,a,b,c,a]), [size_limit(2)]), L).
case(T) :- getrand(S), random(A), setrand(S), random(B), holds(A == B, T).

case(L) :- findall(N, ( member(S, [one_two, 'OneTwo', oneTwo, style(true, false, -)]), restyle_identifier(S, aBigThing_x2, N) ), L).
case(L) :- findall(D, ( member(O, [helo, hallo, hlelo, hello, world]), dwim_match(hello, O, D) ), L).
case(A-B) :- dwim_match(exists_file, existsFile, A), dwim_match(exists_file, file_exists, B).
case(L-H) :- member(N, [1, 1.5]), bounded_number(L, H, N).
case(M-B-E) :- member(F, [12.0, -0.1, 0.0]), float_parts(F, M, B, E).
case(A-B) :- blob(a, A), current_output(S), blob(S, B).
case(T) :- holds(wildcard_match("A*", abc, [case_sensitive(false)]), T).
case(T) :- size_abstract_term(1, f(g(h(a)), g(b)), T).
case(T-H) :- term_hash(f(a), 1, 100, A), term_hash(f(_), 1, 100, B), holds(A == B, T), term_hash(f(_), 2, 100, H).
case(S) :- duplicate_term(g(a), X), term_size(f(X, X, h(b, c), 1), S).
case(S-E) :- duplicate_term(g(a), X), '$factorize_term'(f(X, g(a), h(X)), Found, Equations), copy_term(Found-Equations, S-E).
case(L) :- findall(G, body_term_calls((a, \+ b ; maplist(d, [])), G), L).
case(P-T) :- format_spec("a~2:d~`-t~*c", P), format_types("~a~2f~*c~W~n", T).
case(R) :- member(V-F, ["9.0.0"-[rational], "99.1"-[], "8.2.0"-[nothing]]), raises(require_prolog_version(V, F), R).
case(L-K) :- predicate_label(user:foo/1, L), predicate_sort_key(m:foo/1, K).
case(L) :- debug(one), nodebug(two), findall(T-B, ( member(T, [one, two]), debugging(T, B) ), L).
case(O-T) :- cli_parse_debug_options([debug('a(b)'), n(1)], O), holds(debugging(a(b)), T).
case(S) :- open_string("abcdef", In), with_output_to(string(S), ( current_output(Out), copy_stream_data(In, Out, 4) )).
case(S) :- with_output_to(string(S), ( write(a), write(user_error, b) ), [capture([user_error])]).
case(C) :- open_any(string("ab"), read, S, Close, []), get_char(S, C), close_any(Close).
case(L) :- assertz(original(1)), copy_predicate_clauses(original/1, copied/1), findall(X, clause(copied(X), _), L).
case(X-T) :- in_temporary_module(M, assertz(local(1)), call(local(X))), holds(current_predicate(M:local/1), T).
case(P-T) :-
    push_operators([op(200, xfy, near)]), current_op(P, _, near),
    pop_operators, holds(current_op(_, _, near), T).
case(Copy) :- fast_term_serialized(f(X, X, "s", 'A', 1.5, [_]), S), fast_term_serialized(Copy, S).
case(T) :- X = f(X), fast_term_serialized(X, S), fast_term_serialized(Y, S), holds(X == Y, T).
case([Again, V, Sorted]) :-
    trie_new(T), trie_insert(T, f(_, _), 1), trie_insert(T, f(X, X), 2), holds(trie_insert(T, f(_, _), 1), Again),
    trie_update(T, g, 3), trie_update(T, g, 4), trie_lookup(T, f(Y, Y), V), trie_delete(T, f(_, _), _),
    findall(W, trie_gen(T, _, W), Values), msort(Values, Sorted), trie_destroy(T).

case(L) :- tokenize_atom('Hello, it''s 3.5 -2 a_b x1 1x', L).
case(L) :- atom_to_stem_list('Caresses, ponies agreed: hopping, filing, relational generalizations controlling 2 caf\xE9\s', L).

case(E) :- member(P, ['', f, foob, fooba, foobar]), base32(P, E), base32(Q, E), Q == P.
case(T) :- holds(base32(_, 'N!SWY3DP'), T).
case(E-P) :- base64_encoded("\xE9\?>", E, []), base64_encoded(P0, E, []), string_codes(P0, P).
case(E) :- base64_encoded("\xE9\?>~", E, [charset(url), padding(false), as(atom), encoding(iso_latin_1)]).
case(L-B) :- phrase(base64(`ab`), L), phrase(base64(B), L).
case(P-T) :- uuid(U, [version(4)]), uuid_property(U, P), uuid(V, [version(4)]), holds(U == V, T).
case(T) :- set_random(seed(1)), uuid(U), set_random(seed(1)), uuid(V), holds(U == V, T).

case(C) :- member(U, ['http://u:p@h:80/a/b?x=1#f', 'a/b', 'mailto:a@b', '//h', '?q', '/a:b']), uri_components(U, C), uri_components(V, C), V == U.
case(C) :- member(A, ['u:p@h:80', h, 'u@h']), uri_authority_components(A, C), uri_authority_components(B, C), A == B.
case(E) :- member(C, [query_value, fragment, path, segment]), uri_encoded(C, 'a b+&/:;=?#\x20AC\', E).
case(L) :- member(C, [query_value, path]), uri_encoded(C, V, 'a+b%20%C3%A9%zz%F0%9F%98%80'), atom_codes(V, L).
case(Q-L) :- uri_query_components(Q, [a=b, c-'d e', f(1)]), uri_query_components('a=&c=d+e;f=%41', L).
case(R) :- raises(uri_query_components('a=b&c', _), R).
case(U) :- member(R, [g, '../../../g', '?y', '#s', '', '//g', 'g:h', '.', '../..', '/./g']), uri_resolve(R, 'http://a/b/c/d;p?q#z', U).
case(N) :- uri_normalized('HTTP://EX.com:80/a/./b/../%7ec%c3%a9 x?q=%41%26#%46', N).
case(L) :- include(uri_is_global, ['http://a', 'a:b', 'ab:c', '/a', 'a b:c'], L).
case(U-F) :- uri_file_name(U, '/a b/c#'), uri_file_name(U, F).

in_locale(Options, Format, Arguments, Text) :-
    current_locale(Old),
    locale_create(New, default, Options),
    setup_call_cleanup(set_locale(New), format(atom(Text), Format, Arguments), set_locale(Old)).

case(T) :- in_locale([thousands_sep('.'), decimal_point(','), grouping([2, repeat(3)])], "~:d ~2:d ~2:f ~2f", [-123456789, 123456789, 1234567.891, 0.5], T).
case(T) :- in_locale([thousands_sep(' '), grouping([2, 1])], "~:d ~:d", [123456789, 12], T).
case(R) :- member(G, [locale_create(_, nope, []), locale_create(_, default, [grouping([a])]), setlocale(foo, _, _)]), raises(G, R).
case(T) :- format(atom(T), "~2E ~2f", [10, -1r1000]).

m:(who :- write(m)).
who :- write(user).
peek_two(A, B), Back --> [A, B], { Back = [A, B] }.

case(A-B) :- m:format(atom(A), "~@", [who]), format(atom(B), "~@", [who]).
case(A-B-Rest) :- phrase(peek_two(A, B), [x,y,z], Rest).
case(M) :- current_prolog_flag(max_arity, M).
case(L) :- term_string(_, "pair(Left, _Right, Twice, Twice, _)", [singletons(Pairs)]), findall(N, member(N=_, Pairs), L).
case(S) :- member(G, [call(_, _), call(_, _, _, _, _)]), predicate_property(G, meta_predicate(S)).

case(L) :-
    member(C, [(p(1), q(2)), \+ p(1), {a, b}, (?- a, b), forall(a, (b, c)), (:- module(a, [b/1, c/2]))]),
    shown(portray_clause(C), L).
case(L) :- X = f(X), shown(portray_clause(X), L).
case(L) :- shown(( current_output(S), portray_clause(S, (a('A', X) :- b(X)), [indent(2), quoted(false), spacing(standard)]) ), L).
case(L) :-
    member(Options, [[], [right_margin(12)], [right_margin(12), indent_arguments(2)], [right_margin(12), indent_arguments(false)],
                     [fullstop(true), nl(true)]]),
    printed(foo('A', [bbbb, cccc, X, X], "s"), Options, L).
case(L) :- printed(long_name_here(key = [aaaaaaaa, bbbbbbbb]), [right_margin(30)], L).
case(L) :- portray_text(true), shown(print(f(`hello`, `ab`, [1,2,3])), L), portray_text(false).

prices(Places) --> eos, !, { Places = [] }.
prices(Places) --> integer(_), "\n", !, prices(Places).
prices([Line:Column:Count|Places]) -->
    lazy_list_location(file(_, Line, Column, _)), lazy_list_character_count(Count), string_without(`\n`, _), "\n", prices(Places).

case([Places, Link, Plain, Runs, Time, Members]) :-
    tmp_file(shelf, Folder),
    make_directory(Folder),
    maplist(directory_file_path(Folder), [prices, link, loop], [File, Linked, Loop]),
    open(File, write, Out), format(Out, "12~nfree~n7~nnone~n", []), close(Out),
    phrase_from_file(prices(Places), File),
    link_file(prices, Linked, symbolic),
    read_link(Linked, Link, Target), Target == File,
    holds(read_link(File, _, _), Plain),
    chmod(File, +ux), holds(access_file(File, execute), Runs),
    set_time_file(File, [], [modified(1000)]), time_file(File, Time),
    link_file('.', Loop, symbolic),
    aggregate_all(count, directory_member(Folder, _, [recursive(true), follow_links(false)]), Members),
    forall(directory_member(Folder, Path, [recursive(true)]), \+ sub_atom(Path, _, _, _, 'loop/loop/')),
    delete_directory_and_contents(Folder).
