% File names, directories, the environment, the shell and dates.
main :-
    forall(case(Goal), show(Goal)),
    directories,
    setenv('PLC_TEST_NAME', 'a b'), getenv('PLC_TEST_NAME', Value), writeq(Value), nl,
    shell('test "$PLC_TEST_NAME" = "a b"'), shell('echo from the shell; exit 3', Status), writeln(Status),
    unsetenv('PLC_TEST_NAME'), \+ getenv('PLC_TEST_NAME', _),
    open(pipe('echo piped'), read, In), read_line_to_string(In, Line), close(In), writeq(Line), nl,
    get_time(Before), sleep(0.01), get_time(After), After - Before >= 0.009.

show(Goal) :-
    catch(findall(Goal, Goal, Answers), error(Formal, _), Answers = Formal),
    \+ \+ ( numbervars(Answers, 0, _), print(Answers), nl ).

case(file_base_name(Path, _)) :- member(Path, ['/a/b.pl', 'a/b/', b]).
case(file_directory_name(Path, _)) :- member(Path, ['/a/b.pl', '/a', 'a/b/', b]).
case(file_name_extension(_, _, Name)) :- member(Name, ['a/b.c.pl', 'a.d/b']).
case(file_name_extension(Base, pl, _)) :- member(Base, [a, 'a.pl']).
case(file_name_extension(_, pl, 'a.pl')).
case(directory_file_path(Directory, f, _)) :- member(Directory, [d, 'd/']).
case(absolute_file_name('/a/./b/../c', _)).
case(absolute_file_name(b/c, _, [relative_to('/'), extensions([txt])])).
case(absolute_file_name('/no/such', _, [access(read)])).
case(absolute_file_name('/no/such', _, [access(read), file_errors(fail)])).
case(wildcard_match("*.{pl,[a-c]?}", Name)) :- member(Name, ['x.pl', 'x.bz', 'x.zz']).
case(delete_file('/no/such')).
case(stamp_date_time(1000000000.5, _, 'UTC')).
case(stamp_date_time(0, _, -3600)).
case(date_time_stamp(date(2000, 14, 1, 0, 0, 0, 0, -, -), _)).
case(format_time(atom(_), '%a %d %b %Y %T.%3f %z %:z %j %%', date(2024, 2, 29, 13, 5, 9.25, -5400, -, -))).
case(day_of_the_week(date(1969, 7, 20), _)).
case(date_time_value(time, date(2024, 2, 29, 13, 5, 9.0, 0, -, -), _)).
case(parse_time('2001-09-09T03:46:40+02:00', _, _)).
case(parse_time('Sun, 09 Sep 2001 01:46:40 GMT', _, _)).

directories :-
    tmp_file(host, Root), directory_file_path(Root, 'a/b', Deep), make_directory_path(Deep),
    exists_directory(Deep), \+ exists_file(Deep),
    working_directory(Old, Root),
    open('one.txt', write, Out), write(Out, text), close(Out),
    copy_file('one.txt', 'a/two.txt'), rename_file('one.txt', 'three.txt'), size_file('a/two.txt', Size),
    access_file('three.txt', read), access_file(new, write), \+ access_file(new, exist),
    directory_files('.', Entries), msort(Entries, Sorted), expand_file_name('*/*.txt', Matches),
    working_directory(_, Old),
    delete_directory_and_contents(Root), \+ exists_directory(Root),
    writeq([Size, Sorted, Matches]), nl.
