% In a program that loads code, a multifile predicate is called through the runtime, so that adding
% to it costs its callers nothing.
:- multifile hook/0.
hook :- write(hook).

main :- get_char(File), consult(File), hook.
