% A lambda whose variables are all its own or declared shared is compiled in place, and never copied.
main :- get_code(N), maplist({N}/[X, Y]>>(Y is X * N), [1, 2], Ys), write(Ys).
