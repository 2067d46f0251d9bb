% Digests, files in memory and child processes.

:- use_module(library(md5)).
:- use_module(library(memfile)).
:- use_module(library(process)).
:- use_module(library(readutil)).
:- use_module(library(sha)).

show(Goal, Value) :-
    catch(( Goal -> print(Value) ; write(no) ), error(Formal, _), ( functor(Formal, Name, _), print(Name) )),
    nl.

digests :-
    forall(member(Algorithm, [sha1, sha224, sha256, sha384, sha512, other]),
           show(( sha_hash("héllo", Bytes, [algorithm(Algorithm)]), hash_atom(Bytes, Hex) ), Hex)),
    show(( sha_new_ctx(A, []), sha_hash_ctx(A, "hé", B, _), sha_hash_ctx(B, `llo`, _, C), hash_atom(C, D) ), D),
    show(md5_hash("é", E, [encoding(octet)]), E),
    show(sha_hash("Ā", F, [encoding(octet)]), F).

put(File, Mode, Text, Held) :-
    open_memory_file(File, Mode, Stream),
    write(Stream, Text),
    close(Stream),
    memory_file_to_string(File, Held).

memory_files :-
    new_memory_file(File),
    forall(member(Mode-Text, [write-'héllo', append-' a(1).', update-'J', insert-'\n']), show(put(File, Mode, Text, A), A)),
    show(( size_memory_file(File, B), size_memory_file(File, C, octet) ), B/C),
    show(( delete_memory_file(File, 3, 3), insert_memory_file(File, 3, ' -'), memory_file_to_atom(File, D) ), D),
    show(memory_file_substring(File, 1, 2, E, F), E-F),
    show(memory_file_line_position(File, Line, Column, 3), Line:Column),
    show(insert_memory_file(File, 99, x), yes),
    open_memory_file(File, read, Stream, [free_on_close(true)]),
    show(size_memory_file(File, _), yes),
    show(read_string(Stream, _, G), G),
    close(Stream),
    atom_to_memory_file('é', Fixed),
    show(memory_file_to_codes(Fixed, H, octet), H),
    show(open_memory_file(Fixed, write, _), yes).

shell_output(Script, Options, Text) :-
    process_create(path(sh), ['-c', Script], [stdout(pipe(Out))|Options]),
    read_string(Out, _, Text),
    close(Out).

processes :-
    show(( process_create(path(printf), ['<%s>', 'a; b $HOME', 1, [x, file(y)]], [stdout(pipe(Out)), process(Pid)]),
           read_string(Out, _, A), close(Out), process_wait(Pid, B) ), A-B),
    show(( process_create(path(sort), [], [stdin(pipe(In)), stdout(pipe(Sorted))]),
           format(In, "b~na~n", []), close(In), read_string(Sorted, _, C), close(Sorted) ), C),
    show(shell_output('echo $PLC_WORD; pwd', [environment(['PLC_WORD'=hello]), cwd(/)], D), D),
    show(shell_output('echo lost >&2; cat', [stderr(null), stdin(null)], E), E),
    show(shell_output('exit 3', [], _), yes),
    show(process_create(path(false), [], []), yes),
    show(process_create(path(no_such_program), [], []), yes),
    show(( process_create(path(sleep), [60], [process(Sleeper)]), process_wait(Sleeper, F, [timeout(0)]),
           process_kill(Sleeper, kill), process_wait(Sleeper, G) ), F-G).

main :- digests, memory_files, processes.
