% Text: make up words, join and split lines, search inside atoms, and count word frequencies.

main :-
    findall(Line, (between(1, 25000, N), line(N, Line)), Lines),
    maplist(words_of, Lines, Nested),
    append(Nested, Words),
    msort(Words, Sorted),
    clumped(Sorted, Counts),
    sort(2, @>=, Counts, [Commonest|_]),
    length(Counts, Distinct),
    aggregate_all(count, (member(Word, Words), sub_atom(Word, _, _, _, ra)), Hits),
    include(is_palindrome, Words, Palindromes),
    length(Palindromes, Mirrored),
    foldl(add_record_length, Counts, 0, Length),
    print([Commonest, Distinct, Hits, Mirrored, Length]), nl.

syllable(N, Syllable) :-
    I is N mod 13,
    nth0(I, [a, ka, ra, 'Mi', to, ne, 'Su', lo, ara, pe, k, di, vu], Syllable).

word(N, Word) :-
    (   N < 13
    ->  syllable(N, Word)
    ;   syllable(N, Last),
        Rest is N // 13,
        word(Rest, Front),
        atom_concat(Front, Last, Word)
    ).

line(N, Line) :-
    findall(Word, (between(1, 8, I), K is (N * N * I + I) mod 20011, word(K, Word)), Words),
    atomic_list_concat(Words, ' ', Line).

words_of(Line, Words) :-
    downcase_atom(Line, Lower),
    split_string(Lower, " ", "", Strings),
    maplist(atom_string, Words, Strings).

is_palindrome(Word) :-
    atom_chars(Word, Chars),
    reverse(Chars, Chars).

add_record_length(Word-Count, Length0, Length) :-
    upcase_atom(Word, Upper),
    format(atom(Record), "~a=~d", [Upper, Count]),
    atomic_list_concat([_, Digits], =, Record),
    atom_number(Digits, Count),
    atom_length(Record, Own),
    Length is Length0 + Own.
