:- module(locale,
          [ locale_create/3, locale_destroy/1, locale_property/2, current_locale/1, set_locale/1,
            setlocale/3, collation_key/2
          ]).

% Locales that a program describes itself. Of the host's, there is only the plain one.

:- built_ins([locale_create/3, locale_destroy/1, locale_property/2, current_locale/1, set_locale/1,
              setlocale/3, collation_key/2]).

:- dynamic locale/2, alias/2, current/1.

locale('$locale'(0), [decimal_point('.')]).
alias(default, '$locale'(0)).
current('$locale'(0)).

%! locale_create(-Locale, +Model, +Options): Locale is like the locale Model, but for alias/1, decimal_point/1, thousands_sep/1 and grouping/1, such as [2, repeat(3)].
locale_create(Locale, Model, Options) :-
    must_be(list, Options),
    ( is_plain(Model) -> resolve(default, Source) ; resolve(Model, Source) ),
    once(locale(Source, Inherited)),
    convlist(property(Options, Inherited), [decimal_point(_), thousands_sep(_), grouping(_)], Properties),
    flag('$locale', Count, Count + 1),
    Number is Count + 1,
    (   option(alias(Alias), Options)
    ->  must_be(atom, Alias),
        ( alias(Alias, _) -> permission_error(create, locale, Alias) ; true ),
        assertz(alias(Alias, '$locale'(Number)))
    ;   Alias = '$locale'(Number)
    ),
    assertz(locale('$locale'(Number), Properties)),
    Locale = Alias.

is_plain(Name) :-
    ( atom(Name) ; string(Name) ),
    atom_string(Name, Text),
    memberchk(Text, ["", "C", "POSIX", "C.UTF-8", "C.utf8"]).

property(Options, Inherited, Property, Property) :-
    (   option(Property, Options)
    ->  ( Property = grouping(Sizes) -> groups(Sizes, _, _) ; arg(1, Property, Text), must_be(atom, Text) )
    ;   memberchk(Property, Inherited)
    ).

groups(Grouping, Sizes, Repeats) :-
    must_be(list, Grouping),
    (   append(Front, [Last], Grouping),
        subsumes_term(repeat(_), Last)
    ->  Last = repeat(Size),
        append(Front, [Size], Sizes),
        Repeats = true
    ;   Sizes = Grouping,
        Repeats = false
    ),
    maplist(must_be(integer), Sizes),
    maplist(must_be(positive_integer), Sizes).

resolve(Name, Locale) :-
    must_be(ground, Name),
    (   ( Name == current_locale -> current(Locale) ; alias(Name, Locale) ; locale(Name, _), Locale = Name )
    ->  true
    ;   existence_error(locale, Name)
    ).

named(Locale, Name) :-
    ( alias(Alias, Locale) -> Name = Alias ; Name = Locale ).

%! locale_destroy(+Locale): Frees the alias of Locale.
locale_destroy(Name) :-
    resolve(Name, Locale),
    ( Locale == '$locale'(0) -> true ; retractall(alias(_, Locale)) ).

%! locale_property(?Locale, ?Property): Locale has Property, one of the options of locale_create/3.
locale_property(Name, Property) :-
    ( var(Name) -> alias(Name, Locale) ; resolve(Name, Locale) ),
    once(locale(Locale, Own)),
    findall(alias(Alias), alias(Alias, Locale), Properties, Own),
    ( var(Property) -> member(Property, Properties) ; memberchk(Property, Properties) ).

%! current_locale(-Locale): Locale is the one that ~:d and ~:f of format/2 follow.
current_locale(Name) :-
    once(current(Locale)),
    named(Locale, Name).

%! set_locale(+Locale): Makes Locale the current one, for every stream.
set_locale(Name) :-
    resolve(Name, Locale),
    once(locale(Locale, Properties)),
    option(decimal_point(Point), Properties),
    option(thousands_sep(Separator), Properties, ''),
    option(grouping(Grouping), Properties, []),
    groups(Grouping, Sizes, Repeats),
    '$set_number_style'(Point, Separator, Sizes, Repeats),
    retractall(current(_)),
    assertz(current(Locale)).

%! setlocale(+Category, -Old, ?New): Old is 'C', the only locale of the host that plc knows. New must name it too.
setlocale(Category, Old, New) :-
    must_be(atom, Category),
    (   memberchk(Category, [all, collate, ctype, messages, monetary, numeric, time])
    ->  Old = 'C'
    ;   domain_error(category, Category)
    ),
    ( ( var(New) ; is_plain(New) ) -> true ; existence_error(locale, New) ).

%! collation_key(+Text, -Key): Key is a string that sorts as Text does in the plain locale.
collation_key(Text, Key) :-
    string_concat(Text, "", Key).
