% The text of one integer outlasts the conversion of another.
:- forth(': both  12 pl-integer pl>text  -345 pl-integer pl>text  type space type cr ;').
main :- forth(both).
