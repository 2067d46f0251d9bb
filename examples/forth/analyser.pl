% A Forth that shows every stack effect of each word as it is defined.
%
%   plc analyser.pl && ./analyser < analyser.in

:- use_module(library(forth)).

main :- startforth.
