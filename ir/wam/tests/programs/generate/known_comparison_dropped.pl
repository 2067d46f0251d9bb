% For integers the failure of C < 10 proves C >= 10, so that is not tested. A float may be a NaN, so
% there both tests stay.
main :-
    get_code(C), (C < 10 -> nl ; C >= 10 -> write(C)),
    read(F), float(F), (F < 10 -> nl ; F >= 10 -> write(F)).
