:- module(engines, [engine_create/3, engine_create/4, engine_post/3, engine_next_reified/2, current_engine/1]).

% Engines, over extensions/engines.rs.

:- built_ins([engine_create/3, engine_create/4, engine_post/3, engine_next_reified/2, current_engine/1]).
:- meta_predicate engine_create(?, 0, ?), engine_create(?, 0, -, +).

%! engine_create(?Template, :Goal, ?Engine): Engine gives a copy of Template for each solution of Goal. An atom becomes its alias.
engine_create(Template, Goal, Engine) :-
    ( atom(Engine) -> Options = [alias(Engine)] ; Options = [] ),
    engine_create(Template, Goal, Engine, Options).

%! engine_create(?Template, :Goal, -Engine, +Options): As engine_create/3, with alias(Name) and stack_limit(Bytes).
engine_create(Template, Goal, Engine, Options) :-
    must_be(list, Options),
    strip_module(Goal, _, Plain),
    must_be(callable, Plain),
    forall(( member(Option, Options), \+ is_option(Option) ), domain_error(engine_option, Option)),
    ( memberchk(alias(Alias), Options) -> must_be(atom, Alias) ; must_be(var, Engine) ),
    ( memberchk(stack_limit(Limit), Options) -> true ; current_prolog_flag(stack_limit, Limit) ),
    '$engine_make_room',
    '$engine_create'(Template, Goal, Alias, Limit, Engine).

is_option(Option) :-
    must_be(ground, Option),
    memberchk(Option, [alias(_), stack_limit(_)]).

%! engine_post(+Engine, +Term, -Reply): Posts Term to Engine, and Reply is its next answer.
engine_post(Engine, Term, Reply) :-
    engine_post(Engine, Term),
    engine_next(Engine, Reply).

%! engine_next_reified(+Engine, -Outcome): Outcome is the(Answer), no or exception(Ball), as engine_next/2 turns out.
engine_next_reified(Engine, Outcome) :-
    catch(( engine_next(Engine, Answer) -> Found = the(Answer) ; Found = no ), Ball, Found = exception(Ball)),
    Outcome = Found.

%! current_engine(?Engine): Engine has been made, and has not been destroyed.
current_engine(Engine) :-
    (   var(Engine)
    ->  '$engines'(Engines),
        member(Engine, Engines)
    ;   is_engine(Engine)
    ).
