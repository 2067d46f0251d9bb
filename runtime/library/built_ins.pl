:- module(built_ins,
          [ blob/2, copy_predicate_clauses/2, (dynamic)/2, exists_source/2, expand_file_search_path/2,
            garbage_collect_clauses/0, trim_heap/0, read_clause/3, read_term_with_history/2, size_abstract_term/3,
            wildcard_match/3, compiling/0
          ]).

% Built-ins that few programs call, and that only those should carry.

:- built_ins([blob/2, copy_predicate_clauses/2, (dynamic)/2, exists_source/2, expand_file_search_path/2,
              garbage_collect_clauses/0, trim_heap/0, read_clause/3, read_term_with_history/2, size_abstract_term/3,
              wildcard_match/3, compiling/0]).
:- declarations([(dynamic)/2]).
:- meta_predicate copy_predicate_clauses(:, :), dynamic(:, +).

%! blob(@Term, ?Type): Term is an atom, whose Type is text, or the handle of a stream, clause, trie or locale.
blob(Term, Type) :-
    (   atom(Term)
    ->  ( Term == [] -> Type = reserved_symbol ; Type = text )
    ;   ground(Term),
        memberchk(Term-Type, ['$stream'(_)-stream, '$clause'(_, _, _)-clause, '$trie'(_)-trie, '$locale'(_)-locale])
    ).

%! copy_predicate_clauses(:From, :To): Adds the clauses of the predicate From to the dynamic predicate To, which has the same arity.
copy_predicate_clauses(From, To) :-
    head_of(From, Module, Head),
    head_of(To, Target, Copy),
    Head =.. [_|Arguments],
    ( Copy =.. [_|Arguments] -> true ; domain_error(same_arity, To) ),
    ( predicate_property(Module:Head, defined) -> true ; existence_error(procedure, From) ),
    dynamic(To),
    forall(clause(Module:Head, Body), assertz(Module:(Target:Copy :- Body))).

head_of(Qualified, Module, Head) :-
    strip_module(Qualified, Module, Indicator),
    pi_head(Indicator, Head).

%! dynamic(:Indicators, +Options): As dynamic/1, with incremental(Boolean), multifile(Boolean), discontiguous(Boolean) and thread(shared or local).
dynamic(Indicators, Options) :-
    must_be(list, Options),
    forall(( member(Option, Options), \+ is_dynamic_option(Option) ), domain_error(dynamic_option, Option)),
    ( option(thread(local), Options) -> thread_local(Indicators) ; dynamic(Indicators) ),
    ( ( option(incremental(true), Options) ; option(monotonic(true), Options) ) -> dynamic(as(Indicators, incremental)) ; true ),
    ( option(multifile(true), Options) -> multifile(Indicators) ; true ),
    ( option(discontiguous(true), Options) -> discontiguous(Indicators) ; true ).

is_dynamic_option(Option) :-
    must_be(ground, Option),
    memberchk(Option, [multifile(_), discontiguous(_), thread(_), incremental(_), monotonic(_), abstract(0), volatile(false)]).

%! exists_source(+Spec, -Path): Path is the source that use_module/1 would load for Spec.
exists_source(Spec, Path) :-
    absolute_file_name(Spec, Path, [file_type(prolog), access(read), file_errors(fail)]).

%! expand_file_search_path(+Spec, -Path): Enumerates the paths that Alias(Name) may stand for.
expand_file_search_path(Spec, Path) :-
    '$spelled_path'(Spec, 0, Path).

%! garbage_collect_clauses: Does nothing, since erased clauses are freed as soon as nothing uses them.
garbage_collect_clauses.

%! trim_heap: Does nothing, since the collector returns unused memory by itself.
trim_heap.

%! compiling: Fails, since plc writes no intermediate code files.
compiling :- fail.

%! read_clause(+Stream, -Term, +Options): As read_term/3, but reports a syntax error and reads on, unless syntax_errors/1 says otherwise.
read_clause(Stream, Term, Options) :-
    select_option(syntax_errors(Action), Options, Others, dec10),
    read_term(Stream, Term, [syntax_errors(Action)|Others]).

%! read_term_with_history(-Term, +Options): Reads from input(Stream) or user_input after prompt(Text), where ~! counts the terms. It reports a syntax error and asks again. Earlier terms cannot be recalled.
read_term_with_history(Term, Options) :-
    option(input(Stream), Options, user_input),
    option(prompt(Template), Options, '~! ?- '),
    option(module(Module), Options, user),
    option(variable_names(Names), Options, _),
    flag('$history', Count, Count + 1),
    Number is Count + 1,
    atomic_list_concat(Parts, '~!', Template),
    atomic_list_concat(Parts, Number, Prompt),
    repeat,
    prompt1(Prompt),
    read_term(Stream, Read, [module(Module), variable_names(Found), syntax_errors(fail)]),
    !,
    Term-Names = Read-Found.

%! size_abstract_term(+Size, @Term, -Abstract): Abstract is Term with variables for all but the first Size compounds of each argument.
size_abstract_term(Size, Term, Abstract) :-
    must_be(nonneg, Size),
    ( compound(Term) -> mapargs(abstract_argument(Size), Term, Result) ; Result = Term ),
    Abstract = Result.

abstract_argument(Size, Term, Abstract) :- abstracted(Term, Abstract, Size, _).

abstracted(Term, Abstract, Size0, Size) :-
    (   \+ compound(Term)
    ->  Abstract-Size = Term-Size0
    ;   Size0 =:= 0
    ->  Size = 0
    ;   Size1 is Size0 - 1,
        compound_name_arguments(Term, Name, Arguments),
        foldl(abstracted, Arguments, Abstracts, Size1, Size),
        compound_name_arguments(Abstract, Name, Abstracts)
    ).

%! wildcard_match(+Pattern, +Text, +Options): As wildcard_match/2, with case_sensitive(Boolean).
wildcard_match(Pattern, Text, Options) :-
    (   option(case_sensitive(false), Options)
    ->  string_lower(Pattern, LowerPattern),
        string_lower(Text, LowerText),
        wildcard_match(LowerPattern, LowerText)
    ;   wildcard_match(Pattern, Text)
    ).
