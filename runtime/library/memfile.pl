:- module(memfile,
          [ new_memory_file/1, atom_to_memory_file/2, free_memory_file/1, open_memory_file/3, open_memory_file/4,
            size_memory_file/2, size_memory_file/3, memory_file_to_atom/2, memory_file_to_atom/3,
            memory_file_to_codes/2, memory_file_to_codes/3, memory_file_to_string/2, memory_file_to_string/3,
            memory_file_substring/5, memory_file_line_position/4, insert_memory_file/3, delete_memory_file/3
          ]).

%! new_memory_file(-File): File is a new, empty file in memory. It lasts until it is freed.
new_memory_file(File) :-
    '$new_memory_file'("", utf8, false, File).

%! atom_to_memory_file(+Text, -File): File is a memory file that holds Text, and can only be read.
atom_to_memory_file(Text, File) :-
    text_to_string(Text, String),
    string_codes(String, Codes),
    ( member(Code, Codes), Code > 0xff -> Encoding = utf8 ; Encoding = iso_latin_1 ),
    '$new_memory_file'(String, Encoding, true, File).

%! free_memory_file(+File): Frees File, after closing any stream on it.
free_memory_file(File) :-
    '$free_memory_file'(File).

%! open_memory_file(+File, +Mode, -Stream): Opens File to read, write, append, update or insert.
open_memory_file(File, Mode, Stream) :-
    open_memory_file(File, Mode, Stream, []).

%! open_memory_file(+File, +Mode, -Stream, +Options): The same, with encoding/1 and free_on_close/1.
open_memory_file(File, Mode, Stream, Options) :-
    must_be(atom, Mode),
    option(encoding(Encoding), Options, _),
    option(free_on_close(Frees), Options, false),
    must_be(boolean, Frees),
    '$open_memory_file'(File, Mode, Encoding, Frees, Stream).

%! size_memory_file(+File, -Size): File holds Size characters.
size_memory_file(File, Size) :-
    size_memory_file(File, Size, _).

%! size_memory_file(+File, -Size, +Encoding): File holds Size characters if it is read in Encoding.
size_memory_file(File, Size, Encoding) :-
    '$memory_file_text'(File, size, Encoding, String),
    string_length(String, Size).

%! memory_file_to_string(+File, -String): String is what File holds.
memory_file_to_string(File, String) :-
    memory_file_to_string(File, String, _).

%! memory_file_to_string(+File, -String, +Encoding): String is what File holds, read in Encoding.
memory_file_to_string(File, String, Encoding) :-
    '$memory_file_text'(File, to_atom, Encoding, String).

%! memory_file_to_atom(+File, -Atom): Atom is what File holds.
memory_file_to_atom(File, Atom) :-
    memory_file_to_atom(File, Atom, _).

%! memory_file_to_atom(+File, -Atom, +Encoding): Atom is what File holds, read in Encoding.
memory_file_to_atom(File, Atom, Encoding) :-
    memory_file_to_string(File, String, Encoding),
    atom_string(Found, String),
    Atom = Found.

%! memory_file_to_codes(+File, -Codes): Codes are what File holds.
memory_file_to_codes(File, Codes) :-
    memory_file_to_codes(File, Codes, _).

%! memory_file_to_codes(+File, -Codes, +Encoding): Codes are what File holds, read in Encoding.
memory_file_to_codes(File, Codes, Encoding) :-
    memory_file_to_string(File, String, Encoding),
    string_codes(String, Codes).

%! memory_file_substring(+File, ?Before, ?Length, ?After, -String): As sub_string/5 on what File holds, given two of the numbers.
memory_file_substring(File, Before, Length, After, Part) :-
    '$memory_file_text'(File, substring, _, String),
    (   include(var, [Before, Length, After], [Unknown, _|_])
    ->  instantiation_error(Unknown)
    ;   once(sub_string(String, Before, Length, After, Part))
    ).

%! memory_file_line_position(+File, ?Line, ?Column, ?Offset): The character at Offset is in Line, from 1, at Column, from 0.
memory_file_line_position(File, Line, Column, Offset) :-
    '$memory_file_text'(File, line, _, String),
    (   var(Offset)
    ->  must_be(positive_integer, Line),
        must_be(nonneg, Column),
        split_string(String, "\n", "", Lines),
        Above is Line - 1,
        length(Earlier, Above),
        append(Earlier, [Own|_], Lines),
        string_length(Own, Length),
        Column =< Length,
        maplist(string_length, Earlier, Lengths),
        sum_list([Above, Column|Lengths], Offset)
    ;   sub_string(String, 0, Offset, _, Front),
        split_string(Front, "\n", "", Lines),
        length(Lines, Line),
        last(Lines, Own),
        string_length(Own, Column)
    ).

%! insert_memory_file(+File, +Offset, +Text): Inserts Text before the character at Offset.
insert_memory_file(File, Offset, Text) :-
    split(File, Offset, Front, Back),
    text_to_string(Text, Middle),
    atomics_to_string([Front, Middle, Back], String),
    '$fill_memory_file'(File, String).

%! delete_memory_file(+File, +Offset, +Length): Deletes up to Length characters from Offset on.
delete_memory_file(File, Offset, Length) :-
    must_be(nonneg, Length),
    split(File, Offset, Front, Back),
    (   sub_string(Back, Length, _, 0, Kept)
    ->  string_concat(Front, Kept, String)
    ;   String = Front
    ),
    '$fill_memory_file'(File, String).

split(File, Offset, Front, Back) :-
    must_be(nonneg, Offset),
    '$memory_file_text'(File, modify, _, String),
    (   sub_string(String, 0, Offset, _, Front)
    ->  sub_string(String, Offset, _, 0, Back)
    ;   domain_error(offset, Offset)
    ).
