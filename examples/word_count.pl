% A filter: prints the ten commonest words of its input.
%
%     plc examples/word_count.pl && ./word_count < README.md

main :-
    read_string(user_input, _, Text),
    string_lower(Text, Lower),
    split_string(Lower, " \t\r\n", ".,;:!?\"'`()[]|#*-", Pieces),
    exclude(==(""), Pieces, Words),
    msort(Words, Sorted),
    clumped(Sorted, Counts),
    sort(2, @>=, Counts, Ranked),
    forall(limit(10, member(Word-Count, Ranked)), format("~t~d~6| ~s~n", [Count, Word])).
