% Dates, over the conversions in Rust.

%! date(-Date): Date is today, as date(Year, Month, Day).
date(date(Year, Month, Day)) :-
    get_time(Now),
    stamp_date_time(Now, date(Year, Month, Day, _, _, _, _, _, _), local).

%! date_time_value(?Key, +DateTime, ?Value): Value is the year, month, day, hour, minute, second, utc_offset, time_zone, daylight_saving, date or time of DateTime.
date_time_value(Key, date(Y, M, D, H, Min, S, Offset, Zone, Saving), Value) :-
    Fields = [ year-Y, month-M, day-D, hour-H, minute-Min, second-S, utc_offset-Offset, time_zone-Zone,
               daylight_saving-Saving, date-date(Y, M, D), time-time(H, Min, S) ],
    ( nonvar(Key) -> memberchk(Key-Found, Fields) ; member(Key-Found, Fields) ),
    Found \== (-),
    Value = Found.

%! day_of_the_week(+Date, -Day): Day is 1 for Monday to 7 for Sunday.
day_of_the_week(date(Year, Month, Day), Weekday) :-
    date_time_stamp(date(Year, Month, Day, 0, 0, 0, 0, -, -), Stamp),
    Weekday is (truncate(Stamp) div 86400 + 3) mod 7 + 1.

%! day_of_the_year(+Date, -Day): Day is 1 for the first of January.
day_of_the_year(date(Year, Month, Day), Ordinal) :-
    date_time_stamp(date(Year, Month, Day, 0, 0, 0, 0, -, -), Stamp),
    date_time_stamp(date(Year, 1, 1, 0, 0, 0, 0, -, -), Start),
    Ordinal is truncate(Stamp - Start) // 86400 + 1.

%! format_time(+Sink, +Format, +Time, +Locale): As format_time/3; names are always English.
format_time(Sink, Format, Time, _Locale) :-
    format_time(Sink, Format, Time).

%! parse_time(+Text, -Stamp): As parse_time/3, in either format.
parse_time(Text, Stamp) :-
    parse_time(Text, _, Stamp).

%! parse_time(+Text, ?Format, -Stamp): Text is a date and perhaps a time, in the Format iso_8601 or rfc_1123.
parse_time(Text, Format, Stamp) :-
    string_codes(Text, Codes),
    '$date'(Format, Date, Codes, []),
    !,
    date_time_stamp(Date, Stamp).

'$date'(iso_8601, date(Year, Month, Day, Hour, Minute, Second, Offset, -, -)) -->
    '$digits'(4, Year),
    (   '$perhaps'(0'-), '$digits'(2, Month), ( '$perhaps'(0'-), '$digits'(2, Day) ; { Day = 1 } )
    ;   { Month = 1, Day = 1 }
    ),
    { between(1, 12, Month), between(1, 31, Day) },
    '$iso_time'(Hour, Minute, Second, Offset).
'$date'(iso_8601, date(Year, 1, Day, Hour, Minute, Second, Offset, -, -)) -->
    '$digits'(4, Year), '$perhaps'(0'-),
    (   `W`, '$digits'(2, Week), '$perhaps'(0'-), '$digits'(1, Weekday),
        % The first week is the one with the fourth of January.
        { day_of_the_week(date(Year, 1, 4), Fourth), Day is 7*(Week - 1) + Weekday + 4 - Fourth }
    ;   '$digits'(3, Day), { between(1, 366, Day) }
    ),
    '$iso_time'(Hour, Minute, Second, Offset).
'$date'(rfc_1123, date(Year, Month, Day, Hour, Minute, Second, Offset, -, -)) -->
    [_, _, _], `, `, ( '$digits'(2, Day) ; '$digits'(1, Day) ), ` `, [A, B, C], ` `, '$digits'(4, Year), ` `,
    '$time_of_day'(Hour, Minute, Second), ` `, '$utc_offset'(Offset),
    { atom_codes(Name, [A, B, C]),
      nth1(Month, ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'], Name)
    }.

'$iso_time'(Hour, Minute, Second, Offset) -->
    ( `T` ; ` ` ), '$time_of_day'(Hour, Minute, Second), '$utc_offset'(Offset).
'$iso_time'(0, 0, 0, 0) --> [].

'$time_of_day'(Hour, Minute, Second) -->
    '$digits'(2, Hour), '$perhaps'(0':), '$digits'(2, Minute),
    (   '$perhaps'(0':), '$digits'(2, Whole),
        (   `.`, { between(1, 9, Places) }, '$digits'(Places, Fraction), { Second is Whole + Fraction/10.0**Places }
        ;   { Second = Whole }
        )
    ;   { Second = 0 }
    ).

% Seconds west of Greenwich, left unbound for local time.
'$utc_offset'(0) --> `Z` ; `GMT`.
'$utc_offset'(Offset) -->
    ( `+`, { Sign = -1 } ; `-`, { Sign = 1 } ),
    '$digits'(2, Hours), ( '$perhaps'(0':), '$digits'(2, Minutes) ; { Minutes = 0 } ),
    { Offset is Sign*(Hours*3600 + Minutes*60) }.
'$utc_offset'(_) --> [].

'$perhaps'(Code) --> [Code] -> [] ; [].

'$digits'(Count, Number, Codes, Rest) :-
    length(Digits, Count),
    append(Digits, Rest, Codes),
    forall(member(Digit, Digits), code_type(Digit, digit)),
    number_codes(Number, Digits).
