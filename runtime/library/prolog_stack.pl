:- module(prolog_stack,
          [ get_prolog_backtrace/2, get_prolog_backtrace/3, print_prolog_backtrace/2, print_prolog_backtrace/3,
            backtrace/1, prolog_stack_frame_property/2
          ]).

% A backtrace is a list of the frames that system/backtraces.pl describes, the innermost first.

:- loops([print_frames(+,?,?)]).

%! get_prolog_backtrace(+MaxDepth, -Backtrace): Backtrace has at most MaxDepth frames of the program's clauses that are under way.
get_prolog_backtrace(MaxDepth, Backtrace) :- get_prolog_backtrace(MaxDepth, Backtrace, []).

%! get_prolog_backtrace(+MaxDepth, -Backtrace, +Options): As get_prolog_backtrace/2, from frame(Frame) on. With goal_depth(0) it has no arguments.
get_prolog_backtrace(MaxDepth, Backtrace, Options) :-
    must_be(nonneg, MaxDepth),
    check_options(Options, [frame(_), goal_depth(_), goal_term_depth(_), clause_references(_)]),
    (   memberchk(frame(Frame), Options)
    ->  ( nonvar(Frame), Frame = '$frame'(Skipped, Trace, _) -> true ; type_error(frame_reference, Frame) )
    ;   Skipped = 0,
        % The library's frames count there too.
        Limit is min(8 * MaxDepth + 16, 1000000),
        '$current_trace'(Limit, Trace)
    ),
    Wanted is min(MaxDepth + Skipped, 1000000),
    '$backtrace_frames'(Trace, _, Wanted, All),
    length(Inner, Skipped),
    ( append(Inner, Frames, All) -> true ; Frames = [] ),
    (   ( memberchk(goal_depth(0), Options) ; memberchk(goal_term_depth(0), Options) )
    ->  maplist(without_goal, Frames, Backtrace)
    ;   Backtrace = Frames
    ).

without_goal(frame(Level, Where, _), frame(Level, Where, [])).

check_options(Options, Known) :-
    must_be(list, Options),
    forall(( member(Option, Options), \+ memberchk(Option, Known) ), domain_error(backtrace_option, Option)).

%! print_prolog_backtrace(+Stream, +Backtrace): Writes a line for each frame of Backtrace.
print_prolog_backtrace(Stream, Backtrace) :- print_prolog_backtrace(Stream, Backtrace, []).

%! print_prolog_backtrace(+Stream, +Backtrace, +Options): As print_prolog_backtrace/2. With show_file(basename) it leaves out folders.
print_prolog_backtrace(Stream, Backtrace, Options) :-
    must_be(list, Backtrace),
    check_options(Options, [show_file(_), show_files(_), subgoal_positions(_)]),
    print_frames(Backtrace, Stream, Options).

print_frames([], _, _).
print_frames([Frame|Frames], Stream, Options) :-
    ( nonvar(Frame), Frame = frame(Level, _, Goal) -> true ; type_error(backtrace_frame, Frame) ),
    prolog_stack_frame_property(Frame, predicate(Indicator)),
    ( Indicator = user:Shown -> true ; Shown = Indicator ),
    format(Stream, "~N~t[~d]~6| ~q", [Level, Shown]),
    (   prolog_stack_frame_property(Frame, location(Path:Line))
    ->  (   ( memberchk(show_file(basename), Options) ; memberchk(show_files(basename), Options) )
        ->  file_base_name(Path, File)
        ;   File = Path
        ),
        format(Stream, " at ~w:~d", [File, Line])
    ;   true
    ),
    ( Goal == [] -> nl(Stream) ; format(Stream, ": ~W~n", [Goal, [quoted(true), spacing(next_argument)]]) ),
    print_frames(Frames, Stream, Options).

%! backtrace(+MaxDepth): Writes at most MaxDepth frames of the clauses that are under way to user_error.
backtrace(MaxDepth) :-
    get_prolog_backtrace(MaxDepth, Backtrace),
    print_prolog_backtrace(user_error, Backtrace).

%! prolog_stack_frame_property(+Frame, ?Property): Frame has level(Level), predicate(Indicator), location(File:Line), and where calls are kept, the goal(Goal) that it is running.
prolog_stack_frame_property(Frame, Property) :-
    must_be(compound, Frame),
    ( nonvar(Property) -> once(frame_property(Property, Frame)) ; frame_property(Property, Frame) ).

frame_property(level(Level), frame(Level, _, _)).
frame_property(predicate(Indicator), frame(_, Where, _)) :- arg(1, Where, Indicator).
frame_property(location(File:Line), frame(_, clause(_, File:Line), _)).
frame_property(goal(Goal), frame(_, _, Goal)) :- Goal \== [].
