% Loading a file may redefine greet/0. The call after it checks that the code is current, and
% otherwise goes by name. The call before it needs no check.
greet :- write(hello).

main :- greet, get_char(File), consult(File), greet.
