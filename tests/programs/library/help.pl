% What help/1 and apropos/1 print.
% Too long for a forced collector.

main :-
    help(append/3),
    help(blanks//0),
    help(gensym),
    help(library(sort)),
    help(atom_length),
    help(log/2),
    help(unknown),
    help(integer),
    help(library(utf8)),
    help(tabling),
    apropos('BASE64url'),
    apropos('common divisor'),
    help(nothing_of_the_kind).
