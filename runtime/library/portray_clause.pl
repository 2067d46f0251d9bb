:- module(portray_clause, [portray_clause/1, portray_clause/2, portray_clause/3, listing/2]).

:- meta_predicate listing(:, +).

%! portray_clause(@Clause): Writes Clause as source text, with a goal on each line and letters for variables.
portray_clause(Clause) :-
    current_output(Stream),
    portray_clause(Stream, Clause, []).

%! portray_clause(+Stream, @Clause): As portray_clause/1, to Stream.
portray_clause(Stream, Clause) :-
    portray_clause(Stream, Clause, []).

%! portray_clause(+Stream, @Clause, +Options): As portray_clause/2, with variable_names(Bindings), indent(Columns), quoted(Boolean) and spacing(Spacing).
portray_clause(Stream, Clause, Options) :-
    option(variable_names(Bindings), Options, []),
    option(indent(Indent), Options, 0),
    option(quoted(Quoted), Options, true),
    option(spacing(Spacing), Options, next_argument),
    must_be(nonneg, Indent),
    Style = [quoted(Quoted), numbervars(true), '$named_variables'(true), spacing(Spacing)],
    \+ \+ (   named(Clause, Bindings, Named),
              with_output_to(string(Text), ( tab(Indent), write_clause(Named, Style, Indent) )),
              write(Stream, Text)
          ).

%! listing(:What, +Options): As listing/1. The source is not kept, so the only options are variable_names(generated) and source(false).
listing(What, Options) :-
    must_be(list, Options),
    forall(( member(Option, Options), \+ memberchk(Option, [variable_names(generated), source(false)]) ),
           domain_error(listing_option, Option)),
    listing(What).

% Named is a copy of Term with a name for each variable. A cyclic term becomes @(Skeleton, Equations).
named(Term, Bindings, Named) :-
    copy_term_nat(Term-Bindings, Copy-Names),
    maplist(give_name, Names),
    (   acyclic_term(Copy)
    ->  Named = Copy
    ;   term_factorized(Copy, Skeleton, Equations),
        foldl(name_cycle, Equations, 1, _),
        Named = @(Skeleton, Equations)
    ),
    term_singletons(Named, Singletons),
    maplist(=('$VAR'('_')), Singletons),
    numbervars(Named, 0, _).

name_cycle('$VAR'(Name) = _, Number, Next) :-
    atom_concat('S_', Number, Name),
    Next is Number + 1.

give_name(Name = Variable) :-
    ignore(Variable = '$VAR'(Name)).

write_clause(Clause, Style, Indent) :-
    (   Clause = (Head :- Body),
        Body == true
    ->  last_term(Head, Style)
    ;   rule(Clause, Head, Neck, Body)
    ->  operand(Head, Style, 1199),
        format(" ~w", [Neck]),
        Inner is Indent + 4,
        new_line(Inner),
        last_body(Body, Style, Inner)
    ;   Clause = (:- module(Name, [Export|Exports]))
    ->  format(":- module(~W,", [Name, Style]),
        Inner is Indent + 10,
        new_line(Inner),
        write('[ '),
        elements(Export, Exports, Style, Inner),
        write(').\n')
    ;   ( Clause = (:- Body), Neck = (:-) ; Clause = (?- Body), Neck = (?-) )
    ->  format("~w ", [Neck]),
        Inner is Indent + 3,
        last_body(Body, Style, Inner)
    ;   ( is_control_goal(Clause) ; Clause = {_} ; holds_control(Clause, _) )
    ->  last_body(Clause, Style, Indent)
    ;   last_term(Clause, Style)
    ).

last_body(Body, Style, Indent) :-
    body(Body, Style, Indent),
    write('.\n').

rule((Head :- Body), Head, :-, Body).
rule((Head --> Body), Head, -->, Body).
rule((Head => Body), Head, =>, Body).

% A style is a list of options for write_term/2.
plain(Term, Style, Priority) :-
    write_term(Term, [priority(Priority)|Style]).

operand(Term, Style, Priority) :-
    (   atom(Term),
        '$is_operator'(Term)
    ->  format("(~q)", [Term])
    ;   plain(Term, Style, Priority)
    ).

last_term(Term, Style) :-
    write_term(Term, [fullstop(true), nl(true)|Style]).

new_line(Indent) :-
    nl,
    tab(Indent).

branch((Left ; Right), Left, ';   ', Right).
branch((Left -> Right), Left, '->  ', Right).
branch((Left *-> Right), Left, '*-> ', Right).

body(Goal, Style, Indent) :-
    (   Goal = (First, Second)
    ->  body(First, Style, Indent),
        write(','),
        new_line(Indent),
        body(Second, Style, Indent)
    ;   branch(Goal, _, _, _)
    ->  write('(   '),
        branches(Goal, 1100, Style, Indent),
        new_line(Indent),
        write(')')
    ;   Goal = (\+ Negated)
    ->  write('\\+ '),
        Inner is Indent + 3,
        enclosed(Negated, Style, Inner)
    ;   Goal = {Inside}
    ->  bracketed('{ ', Inside, '}', Style, Indent)
    ;   goal(Goal, Style, Indent)
    ).

% Writes the branches that bind at least as tightly as Priority within one pair of brackets.
branches(Goal, Priority, Style, Indent) :-
    (   branch(Goal, Left, Joint, Right),
        ( Goal = (_ ; _) -> Own = 1100 ; Own = 1050 ),
        Own =< Priority
    ->  Tighter is Own - 1,
        branches(Left, Tighter, Style, Indent),
        new_line(Indent),
        write(Joint),
        branches(Right, Own, Style, Indent)
    ;   Inner is Indent + 4,
        body(Goal, Style, Inner)
    ).

enclosed(Goal, Style, Indent) :-
    (   Goal = (_, _)
    ->  bracketed('( ', Goal, ')', Style, Indent)
    ;   body(Goal, Style, Indent)
    ).

bracketed(Open, Goal, Close, Style, Indent) :-
    write(Open),
    Inner is Indent + 2,
    body(Goal, Style, Inner),
    new_line(Indent),
    write(Close).

goal(Goal, Style, Indent) :-
    (   holds_control(Goal, Kinds)
    ->  one_per_line(Goal, Kinds, Style, Indent)
    ;   ( Goal = [_|_] ; atom(Goal) )
    ->  operand(Goal, Style, 999)
    ;   wrapped(Goal, Style, Indent)
    ).

% An argument that Goal calls is a control construct.
holds_control(Goal, Kinds) :-
    is_canonical(Goal),
    Goal =.. [_|Arguments],
    once(( member(Some, Arguments), is_control_goal(Some) )),
    goal_arguments(Goal, Kinds),
    pairs_keys_values(Pairs, Kinds, Arguments),
    member(0-Argument, Pairs),
    is_control_goal(Argument).

goal_arguments(Goal, Kinds) :-
    predicate_property(user:Goal, meta_predicate(Spec)),
    !,
    Spec =.. [_|Kinds].

% A compound that is written as name(Argument, ...).
is_canonical(Term) :-
    compound(Term),
    Term \= [_|_],
    Term \= {_},
    Term \= '$VAR'(_),
    \+ is_dict(Term),
    compound_name_arity(Term, Name, Arity),
    Arity > 0,
    \+ ( Arity =< 2, '$is_operator'(Name) ).

wrapped(Term, Style, Indent) :-
    (   compound(Term),
        write_length(Term, Length, []),
        Indent + Length > 78,
        (   is_canonical(Term)
        ->  one_per_line(Term, _, Style, Indent)
        ;   is_dict(Term)
        ->  dict_lines(Term, Style, Indent, new_line, value_line(Style))
        ;   Term = [First|Rest],
            write('[ '),
            elements(First, Rest, Style, Indent)
        )
    ->  true
    ;   plain(Term, Style, 999)
    ).

one_per_line(Term, Kinds, Style, Indent) :-
    Term =.. [Name|Arguments],
    format(string(Opening), "~q(", [Name]),
    write(Opening),
    string_length(Opening, Length),
    Inner is Indent + Length,
    arguments(Arguments, Kinds, Style, Inner),
    write(')').

arguments([Argument|Arguments], [Kind|Kinds], Style, Indent) :-
    (   Kind == 0
    ->  enclosed(Argument, Style, Indent)
    ;   wrapped(Argument, Style, Indent)
    ),
    (   Arguments == []
    ->  true
    ;   write(','),
        new_line(Indent),
        arguments(Arguments, Kinds, Style, Indent)
    ).

elements(Element, Rest, Style, Indent) :-
    Inner is Indent + 2,
    wrapped(Element, Style, Inner),
    (   Rest = [Next|Later]
    ->  write(','),
        new_line(Inner),
        elements(Next, Later, Style, Indent)
    ;   (   Rest == []
        ->  true
        ;   new_line(Indent),
            write('| '),
            wrapped(Rest, Style, Inner)
        ),
        new_line(Indent),
        write(']')
    ).

value_line(Style, Value, Indent) :-
    wrapped(Value, Style, Indent).

:- meta_predicate dict_lines(+, +, +, 1, 2).

% A dict with an entry on each line. NewLine and WriteValue are told the column.
dict_lines(Dict, Style, Indent, NewLine, WriteValue) :-
    dict_pairs(Dict, Tag, [Pair|Pairs]),
    write_counting(Tag, Style, Indent, Brace),
    write('{ '),
    Inner is Brace + 2,
    entry_lines(Pairs, Pair, Style, Inner, NewLine, WriteValue),
    call(NewLine, Brace),
    write('}').

entry_lines(Pairs, Key-Value, Style, Indent, NewLine, WriteValue) :-
    write_counting(Key, Style, Indent, Colon),
    with_output_to(string(Start), write_term(Value, [max_depth(3), priority(999)|Style])),
    ( sub_atom(Start, 0, 1, _, First), char_type(First, prolog_symbol) -> Joint = ': ' ; Joint = (:) ),
    write_counting(Joint, [], Colon, Column),
    call(WriteValue, Value, Column),
    (   Pairs = [Next|Later]
    ->  write(','),
        call(NewLine, Indent),
        entry_lines(Later, Next, Style, Indent, NewLine, WriteValue)
    ;   true
    ).

write_counting(Term, Style, Before, After) :-
    write_term(Term, Style),
    write_length(Term, Length, Style),
    After is Before + Length.
