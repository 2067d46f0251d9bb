:- module(error,
          [ instantiation_error/1, uninstantiation_error/1, type_error/2, domain_error/2,
            existence_error/2, existence_error/3, permission_error/3, representation_error/1,
            resource_error/1, syntax_error/1, must_be/2, is_of_type/2
          ]).

% A program adds a type with clauses for error:has_type(Type, Term).
:- dynamic has_type/2.
:- multifile has_type/2.

%! instantiation_error(@Term): Raises the error for a Term that is not bound enough.
instantiation_error(_) :-
    throw(error(instantiation_error, _)).

%! uninstantiation_error(@Term): Raises the error for a Term that should be unbound.
uninstantiation_error(Term) :-
    throw(error(uninstantiation_error(Term), _)).

%! type_error(+Type, @Term): Raises the error for a Term that is not of Type.
type_error(Type, Term) :-
    throw(error(type_error(Type, Term), _)).

%! domain_error(+Domain, @Term): Raises the error for a Term outside Domain.
domain_error(Domain, Term) :-
    throw(error(domain_error(Domain, Term), _)).

%! existence_error(+Kind, @Term): Raises the error for a Term that names nothing of that Kind.
existence_error(Kind, Term) :-
    throw(error(existence_error(Kind, Term), _)).

%! existence_error(+Kind, @Term, @Place): Raises the error for a Term that is missing from Place.
existence_error(Kind, Term, Place) :-
    throw(error(existence_error(Kind, Term, Place), _)).

%! permission_error(+Action, +Kind, @Term): Raises the error for an Action that Term does not allow.
permission_error(Action, Kind, Term) :-
    throw(error(permission_error(Action, Kind, Term), _)).

%! representation_error(+Limit): Raises the error for a value beyond the implementation's Limit.
representation_error(Limit) :-
    throw(error(representation_error(Limit), _)).

%! resource_error(+Resource): Raises the error for an exhausted Resource.
resource_error(Resource) :-
    throw(error(resource_error(Resource), _)).

%! syntax_error(+Cause): Raises a syntax error.
syntax_error(Cause) :-
    throw(error(syntax_error(Cause), _)).

%! must_be(+Type, @Term): Raises the fitting error unless Term is of Type.
must_be(Type, Term) :-
    (   is_of_type(Type, Term)
    ->  true
    ;   reject(Type, Term)
    ).

reject(var, Term) :- !,
    uninstantiation_error(Term).
reject(acyclic, Term) :- !,
    domain_error(acyclic_term, Term).
reject(cyclic, Term) :- !,
    domain_error(cyclic_term, Term).
reject(Type, Term) :-
    element_type(Type, Element), !,
    (   is_list(Term)
    ->  member(Member, Term),
        \+ is_of_type(Element, Member), !,
        reject(Element, Member)
    ;   reject_list(list(Element), Term)
    ).
reject(Type, Term) :-
    memberchk(Type, [list, proper_list, list_or_partial_list]), !,
    reject_list(list, Term).
reject(Type, Term) :-
    (   var(Term)
    ;   memberchk(Type, [ground, text, rational, oneof(_)]),
        \+ ground(Term)
    ), !,
    instantiation_error(Term).
reject(Type, Term) :-
    type_error(Type, Term).

element_type(list(Type), Type).
element_type(list_of(Type), Type).
element_type(chars, char).
element_type(codes, code).

reject_list(Type, Term) :-
    (   is_open_list(Term)
    ->  instantiation_error(Term)
    ;   type_error(Type, Term)
    ).

is_open_list(Term) :-
    '$skip_list'(_, Term, Tail),
    var(Tail).

%! is_of_type(+Type, @Term): Term is of Type, such as integer, nonneg, between(L, H), oneof(List) or list(Type).
is_of_type(Type, Term) :-
    (   var(Type)
    ->  instantiation_error(Type)
    ;   satisfies(Type, Term)
    ->  true
    ;   has_type(Type, Term)
    ->  true
    ;   \+ is_type(Type),
        existence_error(type, Type)
    ).

satisfies(any, _).
satisfies(acyclic, X) :- acyclic_term(X).
satisfies(atom, X) :- atom(X).
satisfies(atomic, X) :- atomic(X).
satisfies(between(Low, High), X) :- is_between(Low, High, X).
satisfies(boolean, X) :- ( X == true ; X == false ).
satisfies(dict, X) :- is_dict(X).
satisfies(callable, X) :- callable(X).
satisfies(char, X) :- atom(X), atom_length(X, 1).
satisfies(chars, X) :- satisfies(list(char), X).
satisfies(code, X) :- integer(X), X >= 0, X =< 0x10ffff.
satisfies(codes, X) :- satisfies(list(code), X).
satisfies(compound, X) :- compound(X).
satisfies(constant, X) :- atomic(X).
satisfies(cyclic, X) :- \+ acyclic_term(X).
satisfies(float, X) :- float(X).
satisfies(ground, X) :- ground(X).
satisfies(integer, X) :- integer(X).
satisfies(list, X) :- is_list(X).
satisfies(list(Type), X) :- is_list(X), all_of_type(X, Type).
satisfies(list_of(Type), X) :- satisfies(list(Type), X).
satisfies(list_or_partial_list, X) :- ( is_list(X) ; is_open_list(X) ).
satisfies(negative_integer, X) :- integer(X), X < 0.
satisfies(nonneg, X) :- integer(X), X >= 0.
satisfies(nonvar, X) :- nonvar(X).
satisfies(number, X) :- number(X).
satisfies(oneof(Values), X) :- ground(X), \+ \+ memberchk(X, Values).
satisfies(pair, X) :- nonvar(X), X = _-_.
satisfies(positive_integer, X) :- integer(X), X > 0.
satisfies(proper_list, X) :- is_list(X).
satisfies(rational, X) :- rational(X).
satisfies(stream, X) :- is_stream(X).
satisfies(string, X) :- string(X).
satisfies(symbol, X) :- atom(X).
satisfies(text, X) :- ( atom(X) ; string(X) ; satisfies(chars, X) ; satisfies(codes, X) ).
satisfies(type, X) :- nonvar(X), is_type(X).
satisfies(var, X) :- var(X).

is_type(Type) :-
    (   memberchk(Type,
                  [ any, acyclic, atom, atomic, between(_, _), boolean, callable, char, chars, dict,
                    code, codes, compound, constant, cyclic, float, ground, integer, list,
                    list(_), list_of(_), list_or_partial_list, negative_integer, nonneg, nonvar,
                    number, oneof(_), pair, positive_integer, proper_list, rational, stream,
                    string, symbol, text, type, var
                  ])
    ->  true
    ;   \+ \+ clause(has_type(Type, _), _)
    ).

% Only a float bound admits numbers other than integers.
is_between(Low, High, X) :-
    (   ( float(Low) ; float(High) )
    ->  number(X)
    ;   integer(X)
    ),
    X >= Low,
    (   ( High == infinite ; High == inf )
    ->  true
    ;   X =< High
    ).

all_of_type([], _).
all_of_type([X|Xs], Type) :-
    is_of_type(Type, X),
    all_of_type(Xs, Type).
