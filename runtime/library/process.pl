:- module(process,
          [ process_create/3, process_wait/2, process_wait/3, process_kill/1, process_kill/2,
            process_group_kill/1, process_group_kill/2, process_id/1, process_id/2, is_process/1, process_release/1
          ]).

%! process_create(+Program, +Arguments, +Options): Starts Program, a file or path(Name), with no shell between. The options are stdin/1, stdout/1, stderr/1, cwd/1, env/1, environment/1, detached/1 and process/1.
process_create(Program, Arguments, Options) :-
    executable(Program, File),
    must_be(list, Arguments),
    maplist(argument, Arguments, Texts),
    must_be(list, Options),
    maplist(check_option, Options),
    setting(Options, Setting),
    streams(Options, Streams),
    (   option(process(Pid), Options)
    ->  '$start_process'(File, Texts, Setting, Streams, true, Pid)
    ;   ( memberchk(pipe(_), Streams) ; option(detached(true), Options) )
    ->  '$start_process'(File, Texts, Setting, Streams, false, _)
    ;   '$start_process'(File, Texts, Setting, Streams, true, Pid),
        process_wait(Pid, Status),
        ( Status == exit(0) -> true ; throw(error(process_error(File, Status), _)) )
    ),
    maplist(set_pipe_options, Options).

executable(Program, File) :-
    must_be(nonvar, Program),
    (   candidate(Program, Candidate),
        absolute_file_name(Candidate, File, [access(execute), file_errors(fail)]),
        exists_file(File)
    ->  true
    ;   existence_error(source_sink, Program)
    ).

candidate(Program, Program).
candidate(path(Name), Candidate) :-
    getenv('PATH', Path),
    atomic_list_concat(Directories, :, Path),
    member(Directory, Directories),
    Directory \== '',
    atomic_list_concat([Directory, /, Name], Candidate).

argument(Argument, Text) :-
    must_be(nonvar, Argument),
    (   Argument = [_|_]
    ->  maplist(argument, Argument, Parts),
        atomics_to_string(Parts, Text)
    ;   Argument = file(Name)
    ->  ( compound(Name) -> absolute_file_name(Name, Text) ; Text = Name )
    ;   must_be(atomic, Argument),
        Text = Argument
    ).

check_option(Option) :-
    must_be(nonvar, Option),
    (   ( Option = (Name=_) ; compound(Option), compound_name_arity(Option, Name, 1) ),
        memberchk(Name, [stdin, stdout, stderr, cwd, env, environment, detached, process, window])
    ->  true
    ;   domain_error(process_option, Option)
    ).

setting(Options, setting(Directory, Inherits, Variables, Detached)) :-
    option(cwd(Given), Options, '.'),
    (   absolute_file_name(Given, Directory, [file_type(directory), file_errors(fail)]),
        exists_directory(Directory)
    ->  true
    ;   existence_error(directory, Given)
    ),
    (   option(env(Pairs), Options)
    ->  Inherits = false
    ;   Inherits = true,
        option(environment(Pairs), Options, [])
    ),
    must_be(list, Pairs),
    maplist(variable, Pairs, Variables),
    option(detached(Detached), Options, false),
    must_be(boolean, Detached).

variable(Pair, Name=Text) :-
    (   nonvar(Pair), ( Pair = (Name=Value) ; Pair =.. [Name, Value] )
    ->  argument(Value, Text)
    ;   type_error(env_variable, Pair)
    ).

streams(Options, [Input, Output, Errors]) :-
    maplist(stream(Options), [stdin, stdout, stderr], [Input, Output, Own]),
    (   Own = pipe(_), Own == Output
    ->  Errors = output
    ;   Errors = Own
    ).

stream(Options, Name, Stream) :-
    Option =.. [Name, Given],
    option(Option, Options, std),
    must_be(nonvar, Given),
    (   ( Given = pipe(Variable) ; Given = pipe(Variable, _) )
    ->  must_be(var, Variable),
        Stream = pipe(Variable)
    ;   memberchk(Given, [std, null, stream(_)])
    ->  Stream = Given
    ;   domain_error(process_stream, Given)
    ).

set_pipe_options(Option) :-
    (   arg(_, Option, Value), nonvar(Value), Value = pipe(Stream, Properties)
    ->  maplist(set_stream(Stream), Properties)
    ;   true
    ).

%! process_wait(+Pid, -Status): Waits for the end of a process. Status is exit(Code) or killed(Signal).
process_wait(Pid, Status) :-
    process_wait(Pid, Status, []).

%! process_wait(+Pid, -Status, +Options): The same, but after timeout(Seconds) Status is `timeout`.
process_wait(Pid, Status, Options) :-
    option(timeout(Timeout), Options, infinite),
    (   Timeout == infinite
    ->  Seconds is inf
    ;   must_be(number, Timeout),
        Seconds is float(Timeout)
    ),
    '$await_process'(Pid, Seconds, Status).

%! process_kill(+Pid): Sends the signal `term` to a process.
process_kill(Pid) :-
    process_kill(Pid, term).

%! process_kill(+Pid, +Signal): Sends Signal, a name or a number, to a process.
process_kill(Pid, Signal) :-
    must_be(positive_integer, Pid),
    signal_number(Signal, Number),
    '$signal_process'(Pid, Number).

%! process_group_kill(+Pid): Sends the signal `term` to the group that a detached process leads.
process_group_kill(Pid) :-
    process_group_kill(Pid, term).

%! process_group_kill(+Pid, +Signal): Sends Signal to the group that a detached process leads.
process_group_kill(Pid, Signal) :-
    must_be(positive_integer, Pid),
    signal_number(Signal, Number),
    Group is -Pid,
    '$signal_process'(Group, Number).

signal_number(Signal, Number) :-
    ( integer(Signal) -> Number = Signal ; signals:named_signal(Signal, _, Number) ).

%! process_id(-Pid): Pid is the number of this process.
process_id(Pid) :-
    current_prolog_flag(pid, Pid).

%! process_id(+Process, -Pid): Pid is the number of Process, which is that number itself.
process_id(Pid, Pid).

%! is_process(@Pid): Pid could be the number of a process.
is_process(Pid) :-
    integer(Pid),
    Pid > 0.

%! process_release(+Pid): Lets go of a process, and collects its status if it has ended.
process_release(Pid) :-
    process_wait(Pid, _, [timeout(0)]).
