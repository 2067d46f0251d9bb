% Dicts, functional notation, and compound terms without arguments.

:- use_module(library(http/json)).
:- meta_predicate show(0, ?).

point:M.scaled(F) := point{x:X, y:Y} :- X is M.x*F, Y is M.y*F.
point:M.norm() := sqrt(M.x**2 + M.y**2).

name_of(Person, Person.name).
older(P, P.put(age, Age)) :- Age is P.age + 1.
sign(D, Sign), D.n < 0 => Sign = D.put(sign, minus).
sign(D, Sign) => Sign = D.put(_{sign:plus}).
field(D) --> [D.k].

:- dynamic stored/1.
shape(f(), empty).
shape(f, atom).
shape(f(_), one).
shape(g(h(), i()), nested).

greet() :- writeln(hello).

show(Goal, Result) :-
    catch(( Goal -> Shown = Result ; Shown = no ), error(Error, _), Shown = Error),
    \+ \+ ( numbervars(Shown, 0, _), print(Shown) ),
    nl.

total(0, D, D) :- !.
total(N, D0, D) :- M is N - 1, Sum is D0.sum + N, total(M, D0.put(sum, Sum), D).

notation :-
    P = point{y:4, x:3},
    print(P.scaled(2)), nl,
    Norm is P.norm(), print(Norm), nl,
    show(name_of(_{name:ann}, N), N),
    show(older(p{age:1}, O), O),
    show(sign(t{n: -1}, S1), S1),
    show(sign(t{n:1}, S2), S2),
    show(phrase(field(_{k:v}), L), L),
    D = t{a:t{b:t{c:1}}, 1:one},
    show(A = D.a.b.c, A),
    show(B = D.get(a/b), B),
    show(C = D.get(z), C),
    show(E = D.get(z, none), E),
    show(F = D.put(a/z/y, 2), F),
    show(G = D.z, G),
    show(H = D.1, H),
    show(I = [a=1].a, I),
    show((Text = "no", J = Text.a), J),
    show(( findall(K-V, V = P.K, KVs0), msort(KVs0, KVs) ), KVs),
    Rows = [_{k:1, v:a}, _{k:2, v:b}],
    forall(member(Row, Rows), writeln(Row.v)),
    show(setof(X, R^( member(R, Rows), X = R.k ), Xs), Xs),
    show(maplist(plus(P.x), [1, 2], Ys), Ys),
    ( \+ P.x = 4, P.y == 4 -> writeln(P.x) ; writeln(P.nothing) ),
    show(total(1000, s{sum:0}, T), T).

built_ins :-
    show(dict_pairs(A, t, [b-1, a-2, 3-c]), A),
    show(dict_pairs(t{z:1, y:2}, Tag, Pairs), Tag-Pairs),
    show(dict_pairs(_, t, [a-1, a-2]), _),
    show(dict_create(B, t, [a=1, b-2, c(3), d:4]), B),
    show(get_dict(f(x), a{}, _), _),
    show(get_dict(a, foo, _), _),
    show(put_dict([a=1, z=2], t{m:0, z:0}, C), C),
    show(del_dict(a, t{a:1, b:2}, V, D), V-D),
    show(select_dict(_{a:X}, t{a:1, b:2}, E), X-E),
    show(_{a:Y} :< t{a:1, b:2}, Y),
    show(_{c:_} :< t{a:1}, _),
    show(T{a:Z, c:3} >:< t{a:1, b:2}, T-Z),
    show(t{a:1, b:W} = t{b:2, a:1}, W),
    show(( F = t{a:1}, ( b_set_dict(a, F, 2), fail ; true ) ), F),
    show(( G = t{a:1}, ( nb_set_dict(a, G, f(2)), fail ; true ) ), G),
    show(sort(k, @>=, [t{k:1}, t{k:3}, t{k:2}], H), H),
    findall(K-N, ( between(1, 100, N), atom_concat(k, N, K) ), KNs),
    dict_pairs(Big, big, KNs),
    show(( put_dict(k50x, Big, new, Bigger), dict_size(Bigger, Size) ), Size),
    show(( get_dict(k77, Big, I), \+ get_dict(k0, Big, _) ), I),
    show(( assertz(stored(t{b:1, a:"s"})), stored(J) ), J),
    show(term_to_atom(M, 't{\'A b\':(a:-b), -1:x, c: -1}'), M),
    show(( option(a(O), _{a:1}), option(b(P), _{a:1}, 2), merge_options([a(3)], t{a:1, b:1}, Q) ), O-P-Q),
    write_term('A b', _{quoted:true}), nl,
    show(must_be(dict, 1), _),
    show(dicts_to_compounds([t{a:1}, t{b:2}], [a, b], dict_fill(null), R), R),
    show(dicts_join(k, [t{k:1, a:1}, t{k:2}], [t{k:1, b:1}], S), S),
    show(dicts_slice([a], [t{a:1, b:2}], U), U).

json :-
    show(atom_json_dict('{"b":[1,true,null],"a":"x","7":{"07":1}}', A, []), A),
    show(atom_json_dict('{"type":"t","v":"x"}', B, [tag(type), value_string_as(atom)]), B),
    json_write_dict(current_output, _{a:"x", b:[1, true, null], c:_{d:2.5}}, [width(0)]), nl,
    json_write_dict(current_output, t{a:x}, [tag(type)]), nl.

empty_compounds :-
    greet(), call(greet()),
    forall(member(T, [f(), f, f(1), g(h(), i())]), ( shape(T, S), print(T-S), nl )),
    show(( compound_name_arguments(A, f, []), compound(A), A == f(), A \= f ), A),
    show(compound_name_arity(B, f, 0), B),
    show(compound_name_arity(f(), N, Count), N/Count),
    show(msort([a(1), f(), z, b()], C), C),
    show(( copy_term(x(f(), _, g()), D), findall(D, true, [E]) ), E),
    show(( assertz(stored(p(q()))), clause(stored(p(F)), true) ), F),
    show(arg(_, f(), _), _),
    show(G is pi(), G).

main :- notation, built_ins, json, empty_compounds.
