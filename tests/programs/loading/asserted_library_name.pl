% A fact that is put together at run time takes a name of the library.
:- initialization(main).
remember(Parts) :- Fact =.. Parts, assertz(Fact).
main :- remember([select, menu, soup, today]), select(menu, Dish, _), writeln(Dish).
