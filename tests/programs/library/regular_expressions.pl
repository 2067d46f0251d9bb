% Regular expressions match as PCRE's do.

:- use_module(library(pcre)).

show(Goal, Value) :-
    catch(( Goal -> print(Value) ; write(no) ), error(Formal, _), ( functor(Formal, Name, _), print(Name) )),
    nl.

groups(Pattern, Text) :-
    show(re_matchsub(Pattern, Text, Groups, []), Groups).

collect(Groups, [Whole|Tail], Tail) :- get_dict(0, Groups, Whole).

main :-
    groups("(?<year_I>\\d{4})-(?<month_A>\\d\\d)(-(?<day_R>\\d\\d))?", "on 2024-02-29."),
    groups("(a)|(b)"/a, "b"),
    groups("b+$", "abb\n"),
    groups("^b$"/m, "a\nb\nc"),
    groups("\\n^"/m, "a\n"),
    groups("\\w+", "héllo"),
    groups("\\bl+", "héllo"),
    groups("\\p{Lu}\\p{Ll}+", "un Été"),
    groups("É[^a-c\\d]"/i, "éB é1 éz"),
    groups("a.b"/s, "a\nb"),
    groups(" a+ # many\n [ ]b "/x, "aa b"),
    groups("(?<=\\$)\\d+(?!\\d|%)", "$12% $34"),
    groups("(['\"])(.*?)\\1", "say \"it's\" now"),
    groups("a++a|(?>b+)c", "aaa bbc"),
    groups("[]a&&b~~c\\-[]+", "x]&~-[y"),
    groups("a{,2}\\<\\Q.*\\E{x}", "a{,2}<.*{x}"),
    groups("(a(?i)b|c)d", "CD Cd"),
    groups("[[:alpha:]_][[:^space:]]*\\h\\x41\\x{e9}\\R", "1_a-b Aé\r\n"),
    groups("(", ""), groups("a)", ""), groups("*a", ""), groups("[b-a]", ""), groups("a"/z, ""),
    show(re_matchsub(".", "éab", A, [start(1), capture_type(range)]), A),
    show(re_match("b", ab, [anchored(true)]), yes),
    show(( re_compile("B", Regex, [caseless(true)]), re_match(Regex, `abc`) ), yes),
    show(re_foldl(collect, "\\d+"/t, "é1 é22 333", B, [], []), B),
    show(re_split("\\s*,\\s*", "a , b,c,", C), C),
    show(re_split("\\d+"/n, "a12b", D), D),
    show(re_replace("(?<word>[a-z]+)(\\d)"/g, "$2${word}$$\\2", "ab1 cd2!", E), E),
    show(re_replace("a"/a, "", banana, F), F).
