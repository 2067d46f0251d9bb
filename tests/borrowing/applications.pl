% The libraries for options, settings, stored facts and URLs.

:- use_module(library(optparse)).
:- use_module(library(settings)).
:- use_module(library(persistency)).

:- setting(port, between(1, 65535), 8000 + 80, 'Where to listen').
:- setting(name, atom, demo, 'What to be called').
:- persistent stock(item:atom, count:integer).

:- initialization(main, main).

main :- options, settings, stored_facts, urls.

show(Term) :- print(Term), nl.

options :-
    Spec = [ [opt(size), type(integer), default(1), shortflags([s]), longflags([size]), help('How large')],
             [opt(loud), type(boolean), default(false), shortflags([l]), help('Say more')]
           ],
    opt_parse(Spec, ['--size=3', '-l', 'true', file], Options, Rest),
    show(Options-Rest),
    opt_help(Spec, Help),
    write(Help).

settings :-
    setting(port, Port),
    set_setting(name, changed),
    catch(set_setting(port, 0), error(Formal, _), true),
    save_settings('settings.db'),
    restore_setting(name),
    setting(name, Default),
    load_settings('settings.db'),
    setting(name, Name),
    show([Port, Formal, Default, Name]),
    delete_file('settings.db').

stored_facts :-
    db_attach('stock.db', []),
    assert_stock(nail, 100),
    assert_stock(screw, 20),
    retract_stock(nail, _),
    catch(assert_stock(bolt, many), error(Formal, _), show(Formal)),
    db_detach,
    \+ stock(_, _),
    db_attach('stock.db', []),
    forall(stock(Item, Count), show(Item-Count)),
    db_detach,
    delete_file('stock.db').

% Nothing imports library(url). One predicate is called, and one is only named.
urls :-
    parse_url('http://example.org:81/a%20b?q=1#top', Parts),
    show(Parts),
    forall(encoder(Name), ( call(Name, 'a b&c', Encoded), show(Encoded) )).

encoder(www_form_encode).
