% What the constraint programs ask of a solver. This file serves GNU Prolog.

between_all(Variables, Low, High) :- fd_domain(Variables, Low, High).

ends_before(End, Start, Truth) :- End #=< Start #<=> Truth.

all_different(Variables) :- fd_all_different(Variables).

fd_inf(Variable, Bound) :- fd_min(Variable, Bound).

label(Variables) :- fd_labeling(Variables).

labeling([ff], Variables) :- fd_labeling(Variables, [variable_method(ff)]).

:- initialization((main, halt)).
