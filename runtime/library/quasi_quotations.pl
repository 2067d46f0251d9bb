:- module(quasi_quotations,
          [ quasi_quotation_syntax/1, with_quasi_quotation_input/3, phrase_from_quasi_quotation/2,
            quasi_quotation_syntax_error/1, '$resolve_quotations'/3, '$parse_quotations'/4
          ]).

% {|name(Arguments)||Text|} stands for the Result of name(Content, Arguments, VariableNames, Result),
% which runs when the term has been read.

:- declarations([quasi_quotation_syntax/1]).
:- meta_predicate quasi_quotation_syntax(4), with_quasi_quotation_input(+, -, 0), phrase_from_quasi_quotation(//, +).

%! quasi_quotation_syntax(:Name): Lets Name/4 parse quasi quotations.
quasi_quotation_syntax(Qualified) :-
    strip_module(Qualified, Module, Name),
    must_be(atom, Name),
    assertz(system:'$quotation_syntax'(Name, Module)).

%! with_quasi_quotation_input(+Content, -Stream, :Goal): Proves Goal once, while Stream reads the text of a quasi quotation.
with_quasi_quotation_input(Content, Stream, Goal) :-
    content_text(Content, Text),
    setup_call_cleanup(open_string(Text, Stream), once(Goal), close(Stream)).

%! phrase_from_quasi_quotation(:Grammar, +Content): Grammar describes the codes of a quasi quotation.
phrase_from_quasi_quotation(Grammar, Content) :-
    content_text(Content, Text),
    string_codes(Text, Codes),
    ( phrase(Grammar, Codes) -> true ; quasi_quotation_syntax_error(unknown_error) ).

%! quasi_quotation_syntax_error(+Cause): Raises a syntax error in a quasi quotation.
quasi_quotation_syntax_error(Cause) :-
    throw(error(syntax_error(Cause), _)).

content_text(Content, Text) :-
    (   subsumes_term('$quasi_quotation'(_), Content)
    ->  arg(1, Content, Text)
    ;   is_of_type(codes, Content)
    ->  string_codes(Text, Content)
    ;   type_error(quasi_quotation, Content)
    ).

'$resolve_quotations'(Module, Term-Names, Resolved) :-
    resolve(Module, Names, Term, Resolved).

resolve(Module, Names, Term, Resolved) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        maplist(resolve(Module, Names), Arguments, Results),
        (   Name == '$quasi_quotation',
            Results = [Syntax, Text]
        ->  parse(Module:Syntax, Text, Names, run_in_load, Resolved)
        ;   compound_name_arguments(Resolved, Name, Results)
        )
    ;   Resolved = Term
    ).

run_in_load(Module, Goal) :- '$run_hook'(Module, Goal, Goal).

% For read_term/2 and its kin, which leave it to this to give their Answers.
'$parse_quotations'(Module, Quotations, Targets, Answers) :-
    maplist(parse_read(Module), Quotations),
    Targets = Answers.

parse_read(Module, quasi_quotation(Syntax, Codes, Names, Result)) :-
    string_codes(Text, Codes),
    parse(Module:Syntax, Text, Names, run, Result).

run(Module, Goal) :- call(Module:Goal).

parse(Qualified, Text, Names, Run, Result) :-
    strip_module(Qualified, Module, Syntax),
    must_be(callable, Syntax),
    Syntax =.. [Name|Arguments],
    Goal =.. [Name, '$quasi_quotation'(Text), Arguments, Names, Result],
    (   predicate_property(Module:Goal, implementation_module(Owner)),
        '$quotation_syntax'(Name, Owner)
    ->  ( call(Run, Owner, Goal) -> true ; quasi_quotation_syntax_error(failed_to_parse_quasi_quotation) )
    ;   quasi_quotation_syntax_error(unknown_quasi_quotation_syntax(Name, Module))
    ).
