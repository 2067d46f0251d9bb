% The condition may bind before it fails. A mark and an undo serve for that, with no choice point.
main :- read(T), read(U), (T = a, U = b -> write(yes) ; write(no)).
