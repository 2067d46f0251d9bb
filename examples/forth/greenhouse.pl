% Sensors and actuators in Forth, rules in Prolog.
%
%   plc greenhouse.pl --emit forth -o greenhouse.fs && gforth greenhouse.fs

:- forth('
  variable celsius  variable percent
  : weather ( celsius percent -- )  percent ! celsius ! ;
  : temperature ( -- n )  celsius @ ;
  : moisture ( -- n )  percent @ ;
').

:- forth_predicate(temperature, temperature(-)).
:- forth_predicate(moisture, moisture(-)).

action(open_vent) :- temperature(T), T > 28.
action(heat) :- temperature(T), T < 10.
action(water) :- moisture(M), M < 30, \+ action(heat).

:- forth('
  : decide ( -- )
    pl-open  pl-variable >r  r@ 1 s" action" pl-atom pl-compound
    pl-query begin while  r@ pl>text type space  pl-next repeat
    r> drop  pl-close  cr ;
').

main :-
    forth('31 20 weather decide'),
    forth('5 20 weather decide').
