% What SWI-Prolog's libraries expect of their system, beyond its manual.

:- meta_predicate '$hide'(:), '$clausable'(:), '$iso'(:), '$notrace'(0), '$sig_atomic'(0).
:- declarations(['$hide'/1, '$clausable'/1, '$iso'/1]).

% Marks for its debugger, for clause/2 and for its own protection, none of which changes an answer here.
'$hide'(_).
'$clausable'(_).
'$iso'(_).

'$notrace'(Goal) :- once(Goal).
'$sig_atomic'(Goal) :- once(Goal).

'$member'(Element, List) :- member(Element, List).
'$append'(Front, Back, List) :- append(Front, Back, List).

'$is_char'(Term) :- is_of_type(char, Term).
'$is_char_code'(Term) :- is_of_type(code, Term).
'$is_char_list'(Term, Length) :- is_of_type(chars, Term), length(Term, Length).
'$is_code_list'(Term, Length) :- is_of_type(codes, Term), length(Term, Length).

'$current_source_module'(Module) :- '$source_module'(Module).
'$current_typein_module'(Module) :- ( nb_current('$typein', Chosen) -> Module = Chosen ; Module = user ).
'$set_typein_module'(Module) :- must_be(atom, Module), nb_setval('$typein', Module).

% Asks for line editing, which only plc's own prompt has.
'$toplevel':setup_readline.
