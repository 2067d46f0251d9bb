% plc: --stack-limit 256k
% Terms, numbers, solutions and tables that outgrow the limit raise an error, and the program goes on.

:- table longer/1.

longer([]).
longer([Block|List]) :- longer(List), functor(Block, block, 100).

hoard(Blocks) :- functor(Block, block, 2000), hoard([Block|Blocks]).

double(N) :- Larger is N << (msb(N) + 1), double(Larger).

endless_solutions(List) :- functor(Block, block, 2000), findall(Block, repeat, List).

main :-
    forall(member(Goal, [hoard([]), endless_solutions(_), length(_, 1000000), double(3), longer(_)]),
           (   catch(Goal, error(resource_error(_), _), true),
               numlist(1, 100, Numbers), sum_list(Numbers, Sum),
               functor(Goal, Name, _), print(Name-Sum), nl
           )).
