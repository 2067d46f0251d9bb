:- module(yall,
          [ (>>)/2, (>>)/3, (>>)/4, (>>)/5, (>>)/6, (>>)/7, (>>)/8, (>>)/9,
            (/)/2, (/)/3, (/)/4, (/)/5, (/)/6, (/)/7, (/)/8, (/)/9,
            is_lambda/1, lambda_calls/2, lambda_calls/3
          ]).

% Lambdas as they run when the compiler could not expand them in place.

:- meta_predicate
    >>(?, 0), /(?, 0),
    >>(?, :, ?), /(?, 1, ?),
    >>(?, :, ?, ?), /(?, 2, ?, ?),
    >>(?, :, ?, ?, ?), /(?, 3, ?, ?, ?),
    >>(?, :, ?, ?, ?, ?), /(?, 4, ?, ?, ?, ?),
    >>(?, :, ?, ?, ?, ?, ?), /(?, 5, ?, ?, ?, ?, ?),
    >>(?, :, ?, ?, ?, ?, ?, ?), /(?, 6, ?, ?, ?, ?, ?, ?),
    >>(?, :, ?, ?, ?, ?, ?, ?, ?), /(?, 7, ?, ?, ?, ?, ?, ?, ?).

%! >>(+Parameters, :Body): Calls a fresh copy of Body; Parameters is a list, or {Shared}/List to keep Shared uncopied.
>>(Parameters, Body) :-
    run(Parameters, Body, []).

%! >>(+Parameters, :Body, ?A): Binds Parameters in a fresh copy of the lambda to the 1 argument; Body gets any left over.
>>(Parameters, Body, A) :-
    run(Parameters, Body, [A]).

%! >>(+Parameters, :Body, ?A, ?B): Binds Parameters in a fresh copy of the lambda to the 2 arguments; Body gets any left over.
>>(Parameters, Body, A, B) :-
    run(Parameters, Body, [A, B]).

%! >>(+Parameters, :Body, ?A, ?B, ?C): Binds Parameters in a fresh copy of the lambda to the 3 arguments; Body gets any left over.
>>(Parameters, Body, A, B, C) :-
    run(Parameters, Body, [A, B, C]).

%! >>(+Parameters, :Body, ?A, ?B, ?C, ?D): Binds Parameters in a fresh copy of the lambda to the 4 arguments; Body gets any left over.
>>(Parameters, Body, A, B, C, D) :-
    run(Parameters, Body, [A, B, C, D]).

%! >>(+Parameters, :Body, ?A, ?B, ?C, ?D, ?E): Binds Parameters in a fresh copy of the lambda to the 5 arguments; Body gets any left over.
>>(Parameters, Body, A, B, C, D, E) :-
    run(Parameters, Body, [A, B, C, D, E]).

%! >>(+Parameters, :Body, ?A, ?B, ?C, ?D, ?E, ?F): Binds Parameters in a fresh copy of the lambda to the 6 arguments; Body gets any left over.
>>(Parameters, Body, A, B, C, D, E, F) :-
    run(Parameters, Body, [A, B, C, D, E, F]).

%! >>(+Parameters, :Body, ?A, ?B, ?C, ?D, ?E, ?F, ?G): Binds Parameters in a fresh copy of the lambda to the 7 arguments; Body gets any left over.
>>(Parameters, Body, A, B, C, D, E, F, G) :-
    run(Parameters, Body, [A, B, C, D, E, F, G]).

%! /(+Shared, :Goal): Calls a copy of Goal that keeps the variables of the term {...} in Shared.
/(Shared, Goal) :-
    copy_except(Shared, Goal, Copy),
    call(Copy).

%! /(+Shared, :Goal, ?A): Calls a copy of Goal that keeps the variables of the term {...} in Shared.
/(Shared, Goal, A) :-
    copy_except(Shared, Goal, Copy),
    call(Copy, A).

%! /(+Shared, :Goal, ?A, ?B): Calls a copy of Goal that keeps the variables of the term {...} in Shared.
/(Shared, Goal, A, B) :-
    copy_except(Shared, Goal, Copy),
    call(Copy, A, B).

%! /(+Shared, :Goal, ?A, ?B, ?C): Calls a copy of Goal that keeps the variables of the term {...} in Shared.
/(Shared, Goal, A, B, C) :-
    copy_except(Shared, Goal, Copy),
    call(Copy, A, B, C).

%! /(+Shared, :Goal, ?A, ?B, ?C, ?D): Calls a copy of Goal that keeps the variables of the term {...} in Shared.
/(Shared, Goal, A, B, C, D) :-
    copy_except(Shared, Goal, Copy),
    call(Copy, A, B, C, D).

%! /(+Shared, :Goal, ?A, ?B, ?C, ?D, ?E): Calls a copy of Goal that keeps the variables of the term {...} in Shared.
/(Shared, Goal, A, B, C, D, E) :-
    copy_except(Shared, Goal, Copy),
    call(Copy, A, B, C, D, E).

%! /(+Shared, :Goal, ?A, ?B, ?C, ?D, ?E, ?F): Calls a copy of Goal that keeps the variables of the term {...} in Shared.
/(Shared, Goal, A, B, C, D, E, F) :-
    copy_except(Shared, Goal, Copy),
    call(Copy, A, B, C, D, E, F).

%! /(+Shared, :Goal, ?A, ?B, ?C, ?D, ?E, ?F, ?G): Calls a copy of Goal that keeps the variables of the term {...} in Shared.
/(Shared, Goal, A, B, C, D, E, F, G) :-
    copy_except(Shared, Goal, Copy),
    call(Copy, A, B, C, D, E, F, G).

run(Parameters, Body, Arguments) :-
    (   nonvar(Parameters),
        Parameters = Shared/List
    ->  copy_except(Shared, List-Body, Formals-Goal)
    ;   copy_term_nat(Parameters-Body, Formals-Goal)
    ),
    bind(Formals, Arguments, Parameters>>Body, Extra),
    (   Extra == []
    ->  call(Goal)
    ;   Call =.. [call, Goal|Extra],
        call(Call)
    ).

copy_except(Shared, Term, Copy) :-
    (   var(Shared)
    ->  instantiation_error(Shared)
    ;   is_shared(Shared)
    ->  copy_term_nat(Shared-Term, Shared-Copy)
    ;   type_error(lambda_free, Shared)
    ).

is_shared({}).
is_shared({_}).

bind(Formals, Arguments, Lambda, Extra) :-
    (   Formals == []
    ->  Extra = Arguments
    ;   nonvar(Formals),
        Formals = [Formal|Others]
    ->  (   Arguments = [Argument|Rest]
        ->  Formal = Argument,
            bind(Others, Rest, Lambda, Extra)
        ;   domain_error(lambda_parameters, Lambda)
        )
    ;   must_be(list, Formals)
    ).

%! is_lambda(@Term): Term is a well-formed Parameters>>Body.
is_lambda(Term) :-
    nonvar(Term),
    Term = Parameters>>Body,
    callable(Body),
    formals(Parameters, _).

formals(Parameters, Formals) :-
    (   nonvar(Parameters),
        Parameters = Shared/Formals
    ->  nonvar(Shared),
        is_shared(Shared)
    ;   Formals = Parameters
    ),
    is_list(Formals).

%! lambda_calls(+Call, -Goal): Goal is what the lambda call >>(Parameters, Body, ...) runs.
lambda_calls(Call, Goal) :-
    compound(Call),
    compound_name_arguments(Call, >>, [Parameters, Body|Arguments]),
    lambda_calls(Parameters>>Body, Arguments, Goal).

%! lambda_calls(+Lambda, +Arguments, -Goal): Goal is what Lambda runs, given a list or a count of Arguments.
lambda_calls(Parameters>>Body, Given, Goal) :-
    (   integer(Given)
    ->  length(Arguments, Given)
    ;   Arguments = Given
    ),
    formals(Parameters, Formals),
    append(Formals, Extra, Arguments),
    extend_goal(Body, Extra, Goal).
