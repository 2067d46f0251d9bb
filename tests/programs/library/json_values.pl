% Values that JSON and Prolog spell alike, and those that JSON cannot hold.
:- include('cases.inc').

case(Term-Again) :-
    member(Text, ['{"a":"[]"}', '{"[]":[]}', '["[]", [], "", "null"]', '[]']),
    atom_json_term(Text, Term, []),
    atom_json_term(Again, Term, [as(string)]).
case(Outcome-Truth) :-
    member(Expression, [inf, -inf, nan]),
    Float is Expression,
    raises(json_write(current_output, [1, Float]), Outcome),
    holds(is_json_term(Float), Truth).
case(Outcome) :- raises(atom_json_term('1e999', _, []), Outcome).
