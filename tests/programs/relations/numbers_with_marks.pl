:- dynamic grouped/2, decimal/2.
save(File, Text) :- open(File, write, Out), write(Out, Text), close(Out).
main :-
    save('grouped.csv', 'a,"1,200"\nb,3\n'), loaddb(grouped, 'grouped.csv', yy),
    findall(A-B, grouped(A, B), Grouped), print(Grouped), nl,
    save('decimal.csv', 'a;1,5\nb;2,5\n'), loaddb(decimal, 'decimal.csv', yy, 'AN'),
    findall(A-B, decimal(A, B), Decimal), print(Decimal), nl.
