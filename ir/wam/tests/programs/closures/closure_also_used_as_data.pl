% A closure that is written as well as called is still compiled in, and is built again for the write.
traced(Goal) :- write(Goal), call(Goal).

main :- get_char(C), traced(put_char(C)).
