% The clauses of near/1 differ six levels down, where the selection still sees it. Those of far/1
% differ one level further down, so the first leaves a choice point.
near(s(s(s(s(s(a)))))).
near(s(s(s(s(s(b)))))).

far(s(s(s(s(s(s(a))))))).
far(s(s(s(s(s(s(b))))))).

main :- read(T), ground(T), near(T), read(U), ground(U), far(U).
