:- module(pure_input,
          [ phrase_from_file/2, phrase_from_file/3, phrase_from_stream/2, stream_to_lazy_list/2,
            syntax_error//1
          ]).

:- meta_predicate phrase_from_file(//, +), phrase_from_file(//, +, +), phrase_from_stream(//, +).

%! phrase_from_file(:Grammar, +File): The codes of File, which is read whole, match Grammar.
phrase_from_file(Grammar, File) :-
    phrase_from_file(Grammar, File, []).

%! phrase_from_file(:Grammar, +File, +Options): As phrase_from_file/2, with the Options of open/4.
phrase_from_file(Grammar, File, Options) :-
    read_file_to_codes(File, Codes, Options),
    parse(Grammar, Codes, 1, file(File, _, _, _)).

%! phrase_from_stream(:Grammar, +Stream): The rest of Stream, which is read whole, matches Grammar.
phrase_from_stream(Grammar, Stream) :-
    line_count(Stream, Line),
    read_stream_to_codes(Stream, Codes),
    '$stream_place'(Stream, _, _, _, Place),
    parse(Grammar, Codes, Line, Place).

%! stream_to_lazy_list(+Stream, -Codes): Codes is the rest of Stream; it is read at once.
stream_to_lazy_list(Stream, Codes) :-
    read_stream_to_codes(Stream, Codes).

%! syntax_error(+Cause)//: Raises a syntax error at this point of the input.
syntax_error(Cause, Rest, _) :-
    length(Rest, Left),
    throw(error(syntax_error(Cause), end_of_file-Left)).

% An error that says how much input was left is given its line and column instead.
parse(Grammar, Codes, FirstLine, Place) :-
    catch(phrase(Grammar, Codes), error(Formal, Context), locate(Formal, Context, Codes, FirstLine, Place)).

locate(Formal, Context, Codes, FirstLine, Place) :-
    (   subsumes_term(end_of_file-_, Context)
    ->  Context = _-Left,
        length(Codes, Length),
        Offset is Length - Left,
        length(Before, Offset),
        prefix(Before, Codes),
        foldl(advance, Before, FirstLine-0, Line-Column),
        Place =.. [_, _, Line, Column, Offset],
        throw(error(Formal, Place))
    ;   throw(error(Formal, Context))
    ).

advance(Code, Line0-Column0, Line-Column) :-
    (   Code =:= 0'\n
    ->  Line is Line0 + 1,
        Column = 0
    ;   Line = Line0,
        Column is Column0 + 1
    ).
