:- multifile link/1.
link(middle).
:- ( prolog_load_context(reloading, true) -> writeln(again) ; writeln(first) ).
