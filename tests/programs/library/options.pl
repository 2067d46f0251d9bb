:- include('cases.inc').
:- use_module(library(main)).

opt_type(v, verbose, boolean).
opt_type(verbose, verbose, boolean).
opt_type(n, count, natural).
opt_type(out_file, out, file).
opt_type(mode, mode, oneof([fast,safe])).

case(P-O) :-
    member(Words, [['-vn3', a], ['--out-file=x', '--mode', safe, '--no-verbose', '--', '-v']]),
    argv_options(Words, P, O).
case(E) :- member(Words, [['-n', '0'], ['--mode'], ['-x']]), raises(argv_options(Words, _, _, []), E).
