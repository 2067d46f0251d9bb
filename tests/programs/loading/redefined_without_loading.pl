% dynamic/1, abolish/1 and assertz/1 change what compiled goals mean, in a program that loads nothing.
:- initialization(main).

colour(red).
colours(Colours) :- findall(Colour, colour(Colour), Colours).
size(1).
double(Double) :- size(Size), Double is 2 * Size.

main :-
    colours(Before), dynamic(colour/1), assertz(colour(blue)), retract(colour(red)), colours(After),
    print(Before-After), nl,
    double(Two), abolish(size/1), catch(double(_), error(Error, _), true), assertz(size(4)), double(Eight),
    print([Two, Error, Eight]), nl,
    assertz(last(name, smith)), last(name, Name), writeln(Name),
    term_to_atom(Fact, 'member(ann, choir)'), assertz(Fact), member(ann, Club), writeln(Club).
