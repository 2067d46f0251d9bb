:- module(main, [main/0, argv_options/3, argv_options/4, argv_usage/1, cli_parse_debug_options/2]).

:- meta_predicate argv_options(:, -, -), argv_options(:, -, -, +), argv_usage(:).

:- loops([unguided(+,?,?), guided(+,?,?,?,?)]).

%! main: Calls the program's main/1 with the list of command-line arguments.
main :-
    current_prolog_flag(argv, Arguments),
    entry_module(Module),
    call(Module:main, Arguments).

entry_module(Module) :-
    (   \+ current_predicate(user:main/1),
        current_predicate(Other:main/1)
    ->  Module = Other
    ;   Module = user
    ).

%! argv_options(:Arguments, -Positional, -Options): Splits command-line Arguments, guided by the program's opt_type/3 if it has one; a bad option ends the program.
argv_options(Arguments, Positional, Options) :-
    argv_options(Arguments, Positional, Options, [on_error(halt(1))]).

%! argv_options(:Arguments, -Positional, -Options, +Settings): As argv_options/3, with on_error(halt(Status)|error) and options_after_arguments(Boolean).
argv_options(Qualified, Positional, Options, Settings) :-
    strip_module(Qualified, Module, Arguments),
    (   declared(Module, opt_type(_, _, _))
    ->  option(options_after_arguments(Mixed), Settings, true),
        catch(guided(Arguments, Module, Mixed, Positional, Options),
              error(opt_error(Fault), _),
              refuse(Fault, Settings))
    ;   unguided(Arguments, Positional, Options)
    ).

declared(Module, Fact) :-
    functor(Fact, Name, Arity),
    current_predicate(Module:Name/Arity),
    call(Module:Fact).

unguided([], [], []).
unguided([Word|Words], Positional, Options) :-
    (   Word == '--'
    ->  Positional = Words,
        Options = []
    ;   atom_concat('--', Long, Word)
    ->  (   assignment(Long, Name, Text)
        ->  ( atom_number(Text, Value) -> true ; Value = Text )
        ;   atom_concat('no-', Flag, Long)
        ->  underscored(Flag, Name),
            Value = false
        ;   underscored(Long, Name),
            Value = true
        ),
        Option =.. [Name, Value],
        Options = [Option|More],
        unguided(Words, Positional, More)
    ;   Positional = [Word|More],
        unguided(Words, More, Options)
    ).

assignment(Long, Name, Text) :-
    sub_atom(Long, Before, 1, After, =),
    !,
    sub_atom(Long, 0, Before, _, Flag),
    sub_atom(Long, _, After, 0, Text),
    underscored(Flag, Name).

underscored(Flag, Name) :-
    atomic_list_concat(Parts, -, Flag),
    atomic_list_concat(Parts, '_', Name).

guided([], _, _, [], []).
guided([Word|Words], Module, Mixed, Positional, Options) :-
    (   Word == '--'
    ->  Positional = Words,
        Options = []
    ;   help_flag(Word, Name),
        \+ Module:opt_type(Name, _, _)
    ->  argv_usage(Module:debug),
        halt(0)
    ;   atom_concat('--', Long, Word)
    ->  Options = [Option|More],
        long_option(Long, Module, Option, Words, Rest),
        guided(Rest, Module, Mixed, Positional, More)
    ;   atom_chars(Word, [-, Letter|Letters])
    ->  short_options([Letter|Letters], Module, Options, More, Words, Rest),
        guided(Rest, Module, Mixed, Positional, More)
    ;   Mixed == false
    ->  Positional = [Word|Words],
        Options = []
    ;   Positional = [Word|More],
        guided(Words, Module, Mixed, More, Options)
    ).

help_flag('-h', h).
help_flag('-?', ?).
help_flag('--help', help).

fault(Fault) :-
    throw(error(opt_error(Fault), _)).

flag_type(Module, Flag, Name, Type) :-
    (   Module:opt_type(Flag, Name, Type)
    ->  true
    ;   fault(unknown_option(Module:Flag))
    ).

% The value that a flag of this type has when it is given bare.
switch(boolean, true).
switch(boolean(Value), Value).

opposite(true, false).
opposite(false, true).

long_option(Long, Module, Option, Words, Rest) :-
    (   assignment(Long, Flag, Text)
    ->  flag_type(Module, Flag, Name, Type),
        take_value(Flag, Type, Value, [Text|Words], Rest)
    ;   underscored(Long, Negated),
        \+ Module:opt_type(Negated, _, _),
        ( atom_concat(no_, Flag, Negated) ; atom_concat(no, Flag, Negated) ),
        Module:opt_type(Flag, Name, Type),
        switch(Type, Bare)
    ->  opposite(Bare, Value),
        Rest = Words
    ;   underscored(Long, Flag),
        flag_type(Module, Flag, Name, Type),
        (   switch(Type, Value)
        ->  Rest = Words
        ;   take_value(Flag, Type, Value, Words, Rest)
        )
    ),
    Option =.. [Name, Value].

short_options([], _, Options, Options, Words, Words).
short_options([Flag|Letters], Module, [Option|More], Options, Words, Rest) :-
    flag_type(Module, Flag, Name, Type),
    Option =.. [Name, Value],
    (   switch(Type, Value)
    ->  short_options(Letters, Module, More, Options, Words, Rest)
    ;   More = Options,
        (   Letters == []
        ->  take_value(Flag, Type, Value, Words, Rest)
        ;   atom_chars(Text, Letters),
            take_value(Flag, Type, Value, [Text|Words], Rest)
        )
    ).

take_value(Flag, Type, Value, Words, Rest) :-
    (   Words = [Text|Rest]
    ->  (   convert(Type, Text, Converted)
        ->  Value = Converted
        ;   fault(value_type(Flag, Type, Text))
        )
    ;   fault(missing_value(Flag, Type))
    ).

convert('|'(Type1, Type2), Text, Value) :-
    ( convert(Type1, Text, Value) ; convert(Type2, Text, Value) ).
convert(boolean, Text, Value) :-
    downcase_atom(Text, Word),
    (   memberchk(Word, [true, on, yes, y, '1'])
    ->  Value = true
    ;   memberchk(Word, [false, off, no, n, '0']),
        Value = false
    ).
convert(boolean(_), Text, Value) :- convert(boolean, Text, Value).
convert(number, Text, Value) :- atom_number(Text, Value).
convert(integer, Text, Value) :- atom_number(Text, Value), integer(Value).
convert(nonneg, Text, Value) :- convert(integer, Text, Value), Value >= 0.
convert(natural, Text, Value) :- convert(integer, Text, Value), Value >= 1.
convert(float, Text, Value) :- atom_number(Text, Number), Value is float(Number).
convert(between(Low, High), Text, Value) :-
    (   ( float(Low) ; float(High) )
    ->  convert(float, Text, Value)
    ;   convert(integer, Text, Value)
    ),
    is_of_type(between(Low, High), Value).
convert(atom, Text, Text).
convert(oneof(Values), Text, Text) :- memberchk(Text, Values).
convert(string, Text, Value) :- atom_string(Text, Value).
convert(file, Text, Text).
convert(file(Access), Text, Text) :- ( Text == (-) ; access_file(Text, Access) ).
convert(directory, Text, Text).
convert(directory(Access), Text, Text) :- access_file(Text, Access).
convert(term, Text, Value) :- convert(term([]), Text, Value).
convert(term(Options), Text, Value) :-
    catch(term_string(Term, Text, Options), error(syntax_error(_), _), fail),
    (   option(variable_names(Names), Options)
    ->  Value = Term-Names
    ;   Value = Term
    ).

refuse(Fault, Settings) :-
    (   option(on_error(halt(Status)), Settings)
    ->  complaint(Fault, Flag, Format, Arguments),
        spelling(Flag, Spelled),
        print_message(error, format(Format, [Spelled|Arguments])),
        halt(Status)
    ;   fault(Fault)
    ).

complaint(unknown_option(_:Flag), Flag, "Unknown option: ~w (-h for help)", []).
complaint(missing_value(Flag, Type), Flag, "Option ~w requires an argument (of type ~w)", [Type]).
complaint(value_type(Flag, Type, Text), Flag, "Option ~w requires ~w (found ~w)", [Type, Text]).

spelling(Flag, Spelled) :-
    (   atom_length(Flag, 1)
    ->  atom_concat(-, Flag, Spelled)
    ;   atom_concat('--', Flag, Spelled)
    ).

%! argv_usage(:Level): Prints on standard error the help made from opt_type/3, opt_help/2 and opt_meta/2.
argv_usage(Qualified) :-
    strip_module(Qualified, Module, _),
    print_help(Module, header),
    current_prolog_flag(os_argv, [Program|_]),
    help_text(Module, help(usage), " [options]", Usage),
    format(user_error, "Usage: ~w~w~n~nOptions:~n", [Program, Usage]),
    findall(Name, declared(Module, opt_type(_, Name, _)), Repeated),
    list_to_set(Repeated, Names),
    maplist(option_row(Module), Names, Declared),
    Rows = ['-h, -?, --help'-"Show this help message and exit"|Declared],
    aggregate_all(max(Length + 1), ( member(Text-_, Rows), atom_length(Text, Length) ), Column),
    forall(member(Flags-Help, Rows), print_row(Flags, Column, Help)),
    print_help(Module, footer).

print_row(Flags, Column, Help) :-
    split_string(Help, " \t\n", " \t\n", Parts),
    exclude(==(""), Parts, Words),
    Room is 77 - Column,
    filled_lines(Words, Room, [First|Later]),
    format(user_error, "~w~t~*|~w~n", [Flags, Column, First]),
    forall(member(Line, Later), format(user_error, "~t~*|~w~n", [Column, Line])).

filled_lines([], _, [""]).
filled_lines([Word|Words], Room, Lines) :-
    filled_lines(Words, Word, Room, Lines).

filled_lines([], Line, _, [Line]).
filled_lines([Word|Words], Line, Room, Lines) :-
    atomics_to_string([Line, " ", Word], Longer),
    (   string_length(Longer, Length), Length =< Room
    ->  filled_lines(Words, Longer, Room, Lines)
    ;   Lines = [Line|Later],
        filled_lines(Words, Word, Room, Later)
    ).

print_help(Module, Part) :-
    forall(declared(Module, opt_help(help(Part), Given)), ( plain_text(Given, Text), format(user_error, "~w~n", [Text]) )).

% Help may be a list of the elements of a message.
plain_text(Given, Text) :-
    (   is_list(Given)
    ->  with_output_to(string(Text), ( current_output(Stream), '$print_elements'(Given, Stream, '') ))
    ;   Text = Given
    ).

help_text(Module, Subject, Default, Text) :-
    (   declared(Module, opt_help(Subject, Given))
    ->  plain_text(Given, Text)
    ;   Text = Default
    ).

option_row(Module, Name, Flags-Help) :-
    findall(Length-Form,
            (   Module:opt_type(Flag, Name, Type),
                atom_length(Flag, Length),
                flag_form(Module, Flag, Name, Type, Form)
            ),
            Pairs),
    keysort(Pairs, ShortFirst),
    pairs_values(ShortFirst, Forms),
    atomic_list_concat(Forms, ', ', Flags),
    help_text(Module, Name, "", Help).

flag_form(Module, Flag, Name, Type, Form) :-
    spelling(Flag, Spelled),
    (   switch(Type, _)
    ->  Form = Spelled
    ;   (   declared(Module, opt_meta(Name, Meta))
        ->  true
        ;   functor(Type, TypeName, _),
            upcase_atom(TypeName, Meta)
        ),
        ( atom_length(Flag, 1) -> Joint = ' ' ; Joint = (=) ),
        atomic_list_concat([Spelled, Joint, Meta], Form)
    ).

%! cli_parse_debug_options(+Options, -Others): Turns on the topic of each debug(Topic) among Options, and leaves the Others.
cli_parse_debug_options(Options, Others) :-
    exclude(turns_on_debugging, Options, Others).

turns_on_debugging(debug(Spec)) :-
    ( ( atom(Spec) ; string(Spec) ) -> term_string(Topic, Spec) ; Topic = Spec ),
    debug(Topic).
