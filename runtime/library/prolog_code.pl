:- module(prolog_code,
          [ comma_list/2, semicolon_list/2, mkconj/3, mkdisj/3, extend_goal/3, pi_head/2,
            head_name_arity/3, most_general_goal/2, is_control_goal/1, is_predicate_indicator/1,
            predicate_label/2, predicate_sort_key/2, body_term_calls/2
          ]).

:- meta_predicate body_term_calls(:, -).

:- loops([unchain(@,?,?,?), extend_goal(@,?,?), pi_head(@,@), called(@,?,?)]).

%! comma_list(?Conjunction, ?Goals): Goals lists the parts of Conjunction.
comma_list(Conjunction, Goals) :-
    operands(',', Conjunction, Goals).

%! semicolon_list(?Disjunction, ?Goals): Goals lists the branches of Disjunction.
semicolon_list(Disjunction, Goals) :-
    operands(;, Disjunction, Goals).

operands(Operator, Term, Operands) :-
    (   var(Term),
        is_list(Operands)
    ->  Operands = [First|Others],
        chain(Others, First, Operator, Term)
    ;   unchain(Term, Operator, Operands, [])
    ).

chain([], Last, _, Last).
chain([Next|Others], First, Operator, Term) :-
    Term =.. [Operator, First, Rest],
    chain(Others, Next, Operator, Rest).

unchain(Term, Operator, Operands, Rest) :-
    (   compound(Term),
        Term =.. [Operator, Left, Right]
    ->  unchain(Left, Operator, Operands, Middle),
        unchain(Right, Operator, Middle, Rest)
    ;   Operands = [Term|Rest]
    ).

%! mkconj(?A, ?B, -Conjunction): Conjunction is (A, B), leaving out true.
mkconj(A, B, Conjunction) :-
    join(true, A, B, (A, B), Conjunction).

%! mkdisj(?A, ?B, -Disjunction): Disjunction is (A ; B), leaving out false.
mkdisj(A, B, Disjunction) :-
    join(false, A, B, (A ; B), Disjunction).

join(Neutral, A, B, Both, Joined) :-
    (   A == Neutral
    ->  Joined = B
    ;   B == Neutral
    ->  Joined = A
    ;   Joined = Both
    ).

%! extend_goal(+Closure, +Extra, -Goal): Goal is Closure with the list of Extra arguments added.
extend_goal(Closure, Extra, Goal) :-
    (   var(Closure)
    ->  Goal =.. [call, Closure|Extra]
    ;   Closure = Module:Plain
    ->  Goal = Module:Extended,
        extend_goal(Plain, Extra, Extended)
    ;   Closure =.. Parts,
        append(Parts, Extra, All),
        Goal =.. All
    ).

%! pi_head(?Indicator, ?Head): Head is a goal for the predicate Name/Arity or Name//Arity.
pi_head(Indicator, Head) :-
    (   ( nonvar(Indicator), Indicator = _:_ ; nonvar(Head), Head = _:_ )
    ->  Indicator = Module:Plain,
        Head = Module:Goal,
        pi_head(Plain, Goal)
    ;   Indicator = Name/Arity
    ->  functor(Head, Name, Arity)
    ;   Indicator = Name//Visible
    ->  Arity is Visible + 2,
        functor(Head, Name, Arity)
    ;   type_error(predicate_indicator, Indicator)
    ).

%! head_name_arity(?Head, ?Name, ?Arity): As functor/3, for a head that may have a module.
head_name_arity(Head, Name, Arity) :-
    (   ( nonvar(Head), Head = _:_ ; nonvar(Name), Name = _:_ )
    ->  Head = Module:Goal,
        Name = Module:Plain,
        functor(Goal, Plain, Arity)
    ;   functor(Head, Name, Arity)
    ).

%! most_general_goal(+Goal, -General): General is Goal with fresh variables for arguments.
most_general_goal(Goal, General) :-
    pi_head(Indicator, Goal),
    pi_head(Indicator, General).

%! is_control_goal(@Goal): Goal is a conjunction, disjunction, condition or negation.
is_control_goal(Goal) :-
    nonvar(Goal),
    memberchk(Goal, [(_, _), (_ ; _), (_ -> _), (_ *-> _), \+ _]).

%! is_predicate_indicator(@Term): Term is Name/Arity or Name//Arity, with or without a module.
is_predicate_indicator(Term) :-
    ground(Term),
    ( Term = Module:Plain -> atom(Module) ; Plain = Term ),
    ( Plain = Name/Arity -> true ; Plain = Name//Arity ),
    atom(Name),
    is_of_type(nonneg, Arity).

%! predicate_label(+Indicator, -Label): The atom Label spells Indicator, without the module user or system.
predicate_label(Indicator, Label) :-
    must_be(ground, Indicator),
    ( ( Indicator = user:Shown ; Indicator = system:Shown ) -> true ; Shown = Indicator ),
    format(atom(Label), "~w", [Shown]).

%! predicate_sort_key(+Indicator, -Key): Key is the name of the predicate.
predicate_sort_key(Indicator, Key) :-
    strip_module(Indicator, _, Plain),
    ( Plain = Key/_ -> true ; Plain = Key//_ ).

%! body_term_calls(:Body, -Goal): Goal is Body, or a goal that it calls through the arguments of meta-predicates.
body_term_calls(Qualified, Goal) :-
    strip_module(Qualified, Module, Body),
    called(Body, Module, Owner:Plain),
    ( Owner == Module -> Goal = Plain ; Goal = Owner:Plain ).

called(Body, Outer, Found) :-
    strip_module(Outer:Body, Module, Goal),
    (   Found = Module:Goal
    ;   compound(Goal),
        predicate_property(Module:Goal, meta_predicate(Modes)),
        arg(Position, Modes, Mode),
        arg(Position, Goal, Argument),
        argument_goal(Mode, Argument, Inner),
        called(Inner, Module, Found)
    ).

argument_goal(Mode, Argument, Goal) :-
    (   integer(Mode)
    ->  length(Extra, Mode),
        ( Extra == [] -> Goal = Argument ; callable(Argument), extend_goal(Argument, Extra, Goal) )
    ;   Mode == (^)
    ->  ( nonvar(Argument), Argument = _^Inner -> argument_goal(^, Inner, Goal) ; Goal = Argument )
    ;   Mode == (//),
        callable(Argument),
        dcg_translate_rule((start, [] --> Argument), (_ :- Goal, _))
    ).
