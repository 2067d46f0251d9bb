% A consulted module imports one that is compiled in, adds to it, and keeps its own names to itself.
:- include('parts/plugins.inc').
:- use_module(parts/shapes).
:- initialization(main).
all_sides(All) :- findall(Shape-Sides, shapes:sides(Shape, Sides), All).
main :-
    module_property(shapes, file(Shapes)),
    all_sides(Before),
    plug('plugin.pl', [ (:- module(plugin, [report/0])), (:- use_module(Shapes)), shapes:sides(square, 4),
                        last(_, mine), (report :- area(by(2, 3), A), last([x], L), print(A-L), nl) ]),
    report, all_sides(After), last([x, y], Last), print(Before-After-Last), nl.
