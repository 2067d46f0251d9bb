% plc: --iso
:- initialization(main).
% 8.12.1.3 i: input that is not a character raises representation_error(character).
main :-
    tmp_file(bytes, File),
    open(File, write, Out, [type(binary)]),
    put_byte(Out, 0'k), put_byte(Out, 0xFE), close(Out),
    open(File, read, In),
    next(In), next(In), close(In).
next(In) :- catch((get_char(In, C), char_code(C, R)), error(R, _), true), writeq(R), nl.
