% A second library in the same process, with a predicate of the same name.
add(X, Y, Z) :- atom_concat(X, Y, Z).
