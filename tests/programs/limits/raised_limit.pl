% plc: --stack-limit 2M
% Too long for a forced collector.
% A running program raises its stack limit.
fits(Count) :-
    catch(( numlist(1, Count, List), depth(List, Depth), writeln(Depth) ), error(resource_error(_), _), writeln(full)).

depth([], 0).
depth([_|Rest], Depth) :- depth(Rest, Below), Depth is Below + 1.

main :-
    fits(200000),
    set_prolog_flag(stack_limit, 3000000000),
    current_prolog_flag(stack_limit, Bytes), writeln(Bytes),
    fits(200000).
