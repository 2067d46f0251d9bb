main :-
    help(append/3),
    help(blanks//0),
    help(gensym),
    help(library(sort)),
    help(atom_length),
    apropos('BASE64url'),
    help(nothing_of_the_kind).
