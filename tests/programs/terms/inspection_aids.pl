% Clauses and terms as a program can inspect them.

:- use_module(library(http/json)).
:- use_module(library(yaml)).
:- use_module(library(dicts)).

goal_expansion(described(Variable, Description), Description = Name-IsSingleton) :-
    var_property(Variable, name(Name)),
    var_property(Variable, singleton(IsSingleton)).

size(box(Width, Width), Size), Width > 0 => Size is Width*Width.
size([], Size) => Size = 0.
size(Other, _), Other == f(_) => fail.

half(A, B), A > 0 => B is A/2.

plain(1).
plain(N) :- size(N, _).

pair(_, _).

:- multifile json:json_write_hook/4, json:json_dict_pairs/2.

json:json_write_hook(year(Year), Stream, _, _) :- write(Stream, Year).
json:json_dict_pairs(backwards{a:A, z:Z}, [z-Z, a-A]).

mark:attr_unify_hook(_, _).

show(Term) :- \+ \+ ( numbervars(Term, 0, _), print(Term), nl ).

is_callable(Term, Answer) :- ( callable(Term) -> Answer = yes ; Answer = no ).

main :-
    forall(( member(Head, [size(_, _), size([], _), plain(_)]), rule(Head, Rule) ), show(Rule)),
    forall(( member(Head, [size(_, _), plain(_)]), predicate_property(Head, ssu) ), show(ssu(Head))),
    listing(half/2),
    described(_Alone, First), described(First, Second), show(First/Second),
    forall(( member(Goal, [phrase(a(1), _), phrase(m:a, _, _), phrase("a", _, _), phrase((a, b), _)]),
             expand_phrase(Goal, Expanded) ),
           show(Goal-Expanded)),
    forall(call_time(member(Item, [a, b]), Time), ( dict_keys(Time, Keys), show(Item-Keys) )),
    call_time(fail, _, Result), show(Result),
    maplist(is_callable, [a, f(x), t{a:1}, 1], Answers), show(Answers),
    catch(assertz(t{a:1}), error(Refusal, _), show(Refusal)),
    mapsubterms([a, b]>>true, a{a:f(a)}, Mapped), show(Mapped),
    mapargs(=, f(), Empty), show(Empty),
    term_string(Braces, "t{{}:1}"), show(Braces),
    pair(X, Y), put_attr(X, mark, 1), put_attr(Y, mark, 1), del_attr(X, mark), put_attr(X, mark, 1),
    compare(Order, X, Y), show(Order),
    atom_json_dict(Json, _{a:f(x)}, [serialize_unknown(true), as(atom)]), show(Json),
    atom_json_dict(Hooked, backwards{a:year(1), z:2}, [as(atom)]), show(Hooked),
    print_term(t{items:[first_item, second_item], name:"n"}, [right_margin(24), tab_width(0), nl(true)]),
    fast_term_serialized(g(f()), Bytes), fast_term_serialized(Restored, Bytes), show(Restored),
    open_string("a:\t1\nb: \"x:\ty\"\n", In), yaml_read(In, Yaml), show(Yaml),
    relative_file_name(Path, '/a/d/f', '../x'), show(Path),
    crypto_data_hash(é, Hash, [hmac(key), algorithm(sha1)]), hex_bytes(Hash, [Byte|_]), show(Hash-Byte),
    phrase(prolog:translate_message(format("a~w", [b])), Lines), print_message_lines(current_output, '', Lines),
    print_message_lines(current_output, '> ', [first, nl, last, nl]).
