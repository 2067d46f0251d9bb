% A program that sets some flag and calls a variable is still compiled, unless it names a flag that native code ignores.
main :- set_prolog_flag(unknown, fail), nb_getval(goal, Goal), call(Goal).
