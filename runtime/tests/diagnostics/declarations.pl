:- use_module(library(lsits)).
:- use_module(library(odbc/connection)).
:- include(nowhere).
:- op(1300, xfx, big).
:- endif.
atom_length(_, 0).
42.
:- if(true).
