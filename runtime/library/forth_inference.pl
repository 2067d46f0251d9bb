:- module(forth_inference, []).

% The stack effects of Forth code, found by running it on a stack of unknowns. library(forth) and
% the compiler's check of forth/1 both use it.
%
% A stack is a list, top first, of n(Number), b(Flag), pfa(Segment, Index, _) and cfa(Word). An
% effect is Before-After. A path is an effect, or stuck(Instruction, Stack). Words maps the name of
% each defined word to word(Timing, Code, Effects).

% Beyond this many paths, their values are forgotten and only their types are kept.
path_limit(200).

% paths(+Code, ?Before, +Words, -Paths)
paths(Code, Before, Words, Paths) :-
    follow(Code, Words, [Before-Before], Paths).

follow([], _, Paths, Paths).
follow([First|Code], Words, Paths0, Paths) :-
    instruction([First|Code], Instruction, Rest),
    findall(Next, ( member(Path, Paths0), advance(Path, Instruction, Words, Next) ), Found),
    distinct_paths(Found, Distinct),
    (   path_limit(Limit), length(Distinct, Count), Count > Limit
    ->  maplist(vague_path, Distinct, Vague),
        distinct_paths(Vague, Paths1)
    ;   Paths1 = Distinct
    ),
    follow(Rest, Words, Paths1, Paths).

% A branch or a loop is followed in the code by the routines that it runs.
instruction([if_r, Then, Else|Code], if(Then, Else), Code) :- !.
instruction([repeat_r, Body|Code], while(Body), Code) :- !.
instruction([Instruction|Code], Instruction, Code).

advance(stuck(Instruction, Stack), _, _, stuck(Instruction, Stack)).
advance(Before-Stack, Instruction, Words, Path) :-
    (   choice(Instruction, Stack, Routine, Rest)
    *-> (   effect(Routine, Words, Rest, After)
        *-> Path = Before-After
        ;   culprit(Routine, Culprit),
            Path = stuck(Culprit, Rest)
        )
    ;   culprit(Instruction, Culprit),
        Path = stuck(Culprit, Stack)
    ).

culprit(if(_, _), if_r) :- !.
culprit(while(_), repeat_r) :- !.
culprit(again(Body), Body) :- !.
culprit(Instruction, Instruction).

choice(if(Then, Else), [b(Flag)|Stack], Routine, Stack) :-
    !,
    ( Flag = true, Routine = Then ; Flag = false, Routine = Else ).
choice(while(Body), [b(Flag)|Stack], Routine, Stack) :-
    !,
    ( Flag = false, Routine = ';S' ; Flag = true, Routine = again(Body) ).
choice(Instruction, Stack, Instruction, Stack) :- Instruction \= if(_, _), Instruction \= while(_).

% step(+Instruction, +Words, ?Before, -After): each effect of one instruction.
step(Instruction, Words, Before, After) :-
    choice(Instruction, Before, Routine, Rest),
    effect(Routine, Words, Rest, After).

effect(';S', _, Stack, Stack) :- !.
effect(create_r(_), _, Stack, Stack) :- !.
effect(effects(Effects), _, Before, After) :- !, member(Effect, Effects), copy_term(Effect, Before-After).
% A loop is followed once round. It may go round more often, so the values are then unknown.
effect(again(Body), Words, Before, After) :-
    !,
    effect(Body, Words, Before, [b(_)|Stack]),
    vague(Stack, After).
effect(execute, Words, [cfa(Word)|Before], After) :-
    !,
    ( atom(Word) -> effect(Word, Words, Before, After) ; After = Before ).
effect(Word, Words, Before, After) :-
    (   get_assoc(Word, Words, word(_, _, Effects))
    ->  effect(effects(Effects), Words, Before, After)
    ;   action(Word, Before, After)
    ->  true
    ;   pure(Word, Before, After)
    ).

% The words that touch memory or output, which an analysis must not.
action(@, [pfa(_, _, _)|Stack], [_|Stack]).
action(!, [pfa(_, _, _), _|Stack], Stack).
action('.', [_|Stack], Stack).
action('.stack', Stack, Stack).

% The words that only rearrange the stack. They work on known and unknown values alike.
pure(n(Number), Stack, [n(Number)|Stack]).
pure(b(Flag), Stack, [b(Flag)|Stack]).
pure(cfa(Word), Stack, [cfa(Word)|Stack]).
pure(pfa(Segment, Index, _), Stack, [pfa(Segment, Index, _)|Stack]).
pure(dovar(Segment), Stack, [pfa(Segment, 0, _)|Stack]).
pure(drop, [_|Stack], Stack).
pure(dup, [A|Stack], [A, A|Stack]).
pure(swap, [A, B|Stack], [B, A|Stack]).
pure(over, [A, B|Stack], [B, A, B|Stack]).
pure(rot, [A, B, C|Stack], [C, A, B|Stack]).
pure(+, [n(A), n(B)|Stack], [n(Sum)|Stack]) :- reduce(A+B, Sum).
pure(-, [n(A), n(B)|Stack], [n(Difference)|Stack]) :- reduce(B-A, Difference).
pure(*, [n(A), n(B)|Stack], [n(Product)|Stack]) :- reduce(A*B, Product).
pure('0=', [n(A)|Stack], [b(Flag)|Stack]) :- truth(A =:= 0, Flag).
pure(=, [n(A), n(B)|Stack], [b(Flag)|Stack]) :- truth(B =:= A, Flag).
pure(<, [n(A), n(B)|Stack], [b(Flag)|Stack]) :- truth(B < A, Flag).
pure(index, [pfa(Segment, A, _), n(B)|Stack], [pfa(Segment, Sum, _)|Stack]) :- reduce(A+B, Sum).

truth(Test, Flag) :- ( \+ ground(Test) -> true ; call(Test) -> Flag = true ; Flag = false ).

reduce(Expression, Value) :- ground(Expression), !, Value is Expression.
reduce(A+B, Value) :- ( A == 0 -> Value = B ; B == 0 -> Value = A ), !.
reduce(A-B, Value) :- ( B == 0 -> Value = A ; A == B -> Value = 0 ), !.
reduce(A*B, Value) :- ( ( A == 0 ; B == 0 ) -> Value = 0 ; A == 1 -> Value = B ; B == 1 -> Value = A ), !.
% A value that doubles in size at each step would soon be too large to show.
reduce(Expression, Value) :- ( within(Expression, 64, _) -> Value = Expression ; true ).

within(Expression, Room, Left) :-
    Room > 0,
    Less is Room - 1,
    (   compound(Expression)
    ->  Expression =.. [_, A, B], within(A, Less, Rest), within(B, Rest, Left)
    ;   Left = Less
    ).

vague_path(stuck(Instruction, Stack), stuck(Instruction, Vague)) :- vague(Stack, Vague).
vague_path(Before-After, VagueBefore-VagueAfter) :- vague(Before, VagueBefore), vague(After, VagueAfter).

vague(Stack, Vague) :-
    (   nonvar(Stack), Stack = [Value|Values]
    ->  ( var(Value) -> true ; functor(Value, Type, Arity), functor(Unknown, Type, Arity) ),
        Vague = [Unknown|Unknowns],
        vague(Values, Unknowns)
    ;   Vague = Stack
    ).

distinct_paths(Paths, Distinct) :-
    empty_assoc(Seen),
    distinct_paths(Paths, Seen, Distinct).

distinct_paths([], _, []).
distinct_paths([Path|Paths], Seen, Distinct) :-
    copy_term(Path, Key),
    numbervars(Key, 0, _),
    (   get_assoc(Key, Seen, _)
    ->  distinct_paths(Paths, Seen, Distinct)
    ;   put_assoc(Key, Seen, seen, More),
        Distinct = [Path|Rest],
        distinct_paths(Paths, More, Rest)
    ).
