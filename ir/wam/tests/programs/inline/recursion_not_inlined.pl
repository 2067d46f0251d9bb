% Predicates that call each other stay calls, however small they are.
ping :- get_code(10), pong.
pong :- get_code(32), ping.

main :- ping.
