% A program that picks its dialect takes the branch for SWI-Prolog.
:- if(current_prolog_flag(dialect, swi)).
:- current_prolog_flag(version, Version), Version >= 90000 -> writeln(recent) ; true.
:- endif.
:- if((current_predicate(memberchk/2), predicate_property(freeze(_, _), built_in), current_prolog_flag(debug, off))).
:- writeln(built_in).
:- endif.
:- style_check(-singleton), ( style_check(?(singleton)) -> writeln(on) ; writeln(off) ).
:- if(true).
:- endif.
:- current_module(arithmetic) -> writeln(loaded) ; writeln(absent).
:- use_module(library(heaps)), current_module(heaps), writeln(loaded).
:- set_module(alone:base(system)), import_module(alone, Parent), writeln(Parent).
