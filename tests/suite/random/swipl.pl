% Makes SWI-Prolog run a random program as it is written.

load_random :-
    % Version 9.0 miscompiles some unifications that it moves into the head.
    set_prolog_flag(optimise_unify, false),
    consult(random).

% Loading clpfd brings in macros that rewrite every maplist, forall and lambda, and so change which
% terms and variables their calls share.
load_clpfd :-
    use_module(library(clpfd)),
    forall(( member(Hook, [goal_expansion(_, _), goal_expansion(_, _, _, _)]),
             clause(system:Hook, _, Clause),
             clause_property(Clause, module(Module)),
             memberchk(Module, [apply_macros, yall])
           ),
           erase(Clause)).
