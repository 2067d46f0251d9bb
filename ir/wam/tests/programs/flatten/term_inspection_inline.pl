% functor/3, arg/3 and compare/3 are instructions. Only an index out of range reaches a built-in.
main :-
    read(T), compound(T),
    functor(T, Name, Arity),
    arg(Arity, T, Last),
    compare(Order, Name, Last),
    write(Order).
