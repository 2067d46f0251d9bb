:- module(pprint, [print_term/2]).

% Writing a term over several lines.

%! print_term(@Term, +Options): Writes Term, breaking what does not fit, with output/1, left_margin/1, right_margin/1, tab_width/1, indent_arguments/1, operators/1, write_options/1, fullstop/1 and nl/1.
print_term(Term, Options) :-
    must_be(list, Options),
    current_output(Current),
    option(output(Stream), Options, Current),
    line_position(Stream, Column),
    option(left_margin(Indent), Options, Column),
    page(Options, Page),
    \+ \+ (   portray_clause:named(Term, [], Named),
              with_output_to(string(Text), laid_out(Named, Page, Indent, 1200)),
              write(Stream, Text),
              (   option(fullstop(true), Options)
              ->  ( sub_atom(Text, _, 1, 0, Last), char_type(Last, prolog_symbol) -> write(Stream, ' .') ; write(Stream, '.') ),
                  ( option(nl(true), Options) -> true ; write(Stream, ' ') )
              ;   true
              )
          ),
    ( option(nl(true), Options) -> nl(Stream) ; true ).

page(Options, page(Margin, TabWidth, Arguments, Style)) :-
    option(right_margin(Margin), Options, 72),
    option(tab_width(TabWidth), Options, 8),
    option(indent_arguments(Arguments), Options, auto),
    option(write_options(Given), Options, [portray(true), numbervars(true), quoted(true)]),
    must_be(integer, Margin),
    must_be(nonneg, TabWidth),
    must_be(list, Given),
    ( integer(Arguments) -> true ; must_be(oneof([auto, true, false]), Arguments) ),
    Naming = [numbervars(true), '$named_variables'(true)|Given],
    ( option(operators(false), Options) -> Style = [ignore_ops(true)|Naming] ; Style = Naming ).

laid_out(Term, Page, Indent, Priority) :-
    Page = page(Margin, _, Arguments, Style),
    (   compound(Term),
        Arguments \== false,
        Room is Margin - Indent,
        \+ write_length(Term, _, [max_length(Room), priority(Priority)|Style]),
        broken(Term, Page, Indent, Priority)
    ->  true
    ;   write_term(Term, [priority(Priority)|Style])
    ).

% Fails, before it writes anything, for a term that has no place to break.
broken(Term, Page, Indent, Priority) :-
    Page = page(_, _, _, Style),
    (   Term = [First|Rest]
    ->  write('[ '),
        elements(First, Rest, Page, Indent)
    ;   is_dict(Term)
    ->  portray_clause:dict_lines(Term, Style, Indent, pprint:new_line(Page), pprint:value_line(Page))
    ;   Term = (_, _)
    ->  comma_list(Term, Parts),
        enclosed('( ', Parts, ')', Page, Indent)
    ;   Term = {Inside}
    ->  comma_list(Inside, Parts),
        enclosed('{ ', Parts, '}', Page, Indent)
    ;   \+ memberchk(ignore_ops(true), Style),
        infix(Term, Name, Own, Left-LeftPriority, Right-RightPriority)
    ->  ( Own > Priority -> write('(') ; true ),
        laid_out(Left, Page, Indent, LeftPriority),
        format(" ~W ", [Name, Style]),
        laid_out(Right, Page, Indent, RightPriority),
        ( Own > Priority -> write(')') ; true )
    ;   portray_clause:is_canonical(Term),
        Term =.. [Name|Arguments],
        arguments(Name, Arguments, Page, Indent)
    ).

value_line(Page, Value, Indent) :-
    laid_out(Value, Page, Indent, 999).

infix(Term, Name, Priority, Left-LeftPriority, Right-RightPriority) :-
    compound_name_arguments(Term, Name, [Left, Right]),
    current_op(Priority, Type, user:Name),
    memberchk(Type-LeftGap-RightGap, [xfx-1-1, xfy-1-0, yfx-0-1]),
    LeftPriority is Priority - LeftGap,
    RightPriority is Priority - RightGap.

arguments(Name, Arguments, Page, Indent) :-
    Page = page(_, _, Step, Style),
    format(string(Opening), "~W(", [Name, Style]),
    write(Opening),
    (   integer(Step)
    ->  Inner is Indent + Step,
        new_line(Page, Inner)
    ;   string_length(Opening, Length),
        Inner is Indent + Length
    ),
    one_per_line(Arguments, Page, Inner),
    write(')').

enclosed(Open, Parts, Close, Page, Indent) :-
    write(Open),
    Inner is Indent + 2,
    one_per_line(Parts, Page, Inner),
    new_line(Page, Indent),
    write(Close).

one_per_line([Term|Terms], Page, Indent) :-
    laid_out(Term, Page, Indent, 999),
    (   Terms == []
    ->  true
    ;   write(','),
        new_line(Page, Indent),
        one_per_line(Terms, Page, Indent)
    ).

elements(Element, Rest, Page, Indent) :-
    Inner is Indent + 2,
    laid_out(Element, Page, Inner, 999),
    (   Rest = [Next|Later]
    ->  write(','),
        new_line(Page, Inner),
        elements(Next, Later, Page, Indent)
    ;   (   Rest == []
        ->  true
        ;   new_line(Page, Indent),
            write('| '),
            laid_out(Rest, Page, Inner, 999)
        ),
        new_line(Page, Indent),
        write(']')
    ).

new_line(page(_, TabWidth, _, _), Indent) :-
    ( TabWidth > 0 -> divmod(Indent, TabWidth, Tabs, Spaces) ; Tabs = 0, Spaces = Indent ),
    format("~n~*c~*c", [Tabs, 0'\t, Spaces, 32]).
