:- module(registry, [register/1, registered/1]).
:- dynamic registered/1.
register(Name) :- assertz(registered(Name)).
:- initialization((register(core), writeln('registry ready'))).
:- writeln('registry loading').
