% Three levels of a pattern get separate code to read and to build. What lies deeper is built and
% handed to general unification.
main :- read(T), T = a(b(c(d(X)))), write(X).
