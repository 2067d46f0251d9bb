% The libraries that search and write markup.

:- use_module(library(xpath)).
:- use_module(library(http/html_write)).

:- initialization(main, main).

main :- paths, page.

paths :-
    Document = [element(ul, [], [element(li, [n='1.5'], [one]), element(li, [n='2'], [two])])],
    findall(Text-N, ( xpath(Document, //li(@n(number)=N), Item), xpath(Item, /self(text), Text) ), Items),
    print(Items), nl.

page :-
    phrase(html(div(class(note), [p(['a < b & ', b("c")]), a(title('x "y"'), \label)])), Tokens),
    print_html(Tokens).

label --> html(i('~w items'-[3])).
