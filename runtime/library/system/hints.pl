% Declarations for other compilers and tools. They change no answer, and are accepted as they stand.

:- declarations([(mode)/1, (public)/1, (volatile)/1, non_terminal/1, noprofile/1, set_test_options/1,
                 license/1, license/2, license/3, predicate_options/3, expects_dialect/1,
                 require/1, compile_predicates/1]).

:- dynamic license:license/3.
:- multifile license:license/3.

%! mode(+Heads): Has no effect, since the compiler infers modes.
mode(_).

%! public(+Indicators): Has no effect, since any predicate can be called.
public(_).

%! volatile(+Indicators): Has no effect.
volatile(_).

%! non_terminal(+Indicators): Has no effect.
non_terminal(_).

%! noprofile(+Indicators): Has no effect.
noprofile(_).

%! set_test_options(+Options): Has no effect, and warns of an option that would change which tests run, or how.
set_test_options(Options) :-
    (   member(Option, [load(never), sto(true), cleanup(true), timeout(_), occurs_check(_)]),
        memberchk(Option, Options),
        format(string(Message), "the test option `~q` has no effect in plc", [Option]),
        '$load_warning'(Message),
        fail
    ;   true
    ).

%! license(+Licence): Has no effect.
license(_).

%! license(+Licence, +Component): Has no effect.
license(_, _).

%! license(+Licence, +Component, +Properties): Has no effect.
license(_, _, _).

%! predicate_options(+Indicator, +Position, +Options): Has no effect.
predicate_options(_, _, _).

%! expects_dialect(+Dialect): Has no effect, and warns of that unless Dialect is swi.
expects_dialect(Dialect) :-
    ( Dialect == swi -> true ; '$load_warning'("plc emulates no dialect other than `swi`") ).

%! require(+Indicators): Has no effect, since library predicates need no import.
require(_).

%! compile_predicates(+Indicators): Has no effect: the predicates stay dynamic.
compile_predicates(_).
