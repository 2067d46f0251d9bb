:- use_module(library(socket)).
:- use_module(library(http/http_open), [http_open/3]).
:- set_prolog_flag(debugger_write_options, [max_depth(0)]).
:- expects_dialect(sicstus).

prolog_exception_hook(_, _, _, _) :- fail.

late(1).
:- det(late/1).

:- det(stored/1).
:- dynamic stored/1.
stored(1).

main :- late(_).
fetch(In) :- http_open('http://localhost/', In, []).
