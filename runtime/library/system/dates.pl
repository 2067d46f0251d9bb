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

%! parse_time(+Text, ?Format, -Stamp): Text is a date and perhaps a time, in the Format iso_8601 or rfc_1123. Fails if there is no such time.
parse_time(Text, Format, Stamp) :-
    string_codes(Text, Codes),
    '$date'(Format, Date, Codes, []),
    !,
    date_time_stamp(Date, Stamp).

'$date'(iso_8601, date(Year, Month, Day, Hour, Minute, Second, Offset, -, -)) -->
    '$digits'(4, Year), '$perhaps'(0'-), '$iso_day'(Year, Month, Day),
    (   ( `T` ; `t` ; ` ` ), '$time_and_offset'(Hour, Minute, Second, Offset)
    ;   { Hour = 0, Minute = 0, Second = 0, Offset = 0 }
    ).
'$date'(iso_8601, date(Year, Month, Day, 0, 0, 0, 0, -, -)) -->
    '$digits'(4, Year),
    (   '$perhaps'(0'-), '$digits'(2, Month), { between(1, 12, Month), Day = 1 }
    ;   '$perhaps'(0'-), `W`, '$digits'(2, Week), { Month = 1, '$day_in_week'(Year, Week, 1, Day) }
    ;   { Month = 1, Day = 1 }
    ).
'$date'(rfc_1123, date(Year, Month, Day, Hour, Minute, Second, Offset, -, -)) -->
    [_, _, _], `, `, ( '$digits'(2, Day) ; '$digits'(1, Day) ), ` `, [A, B, C], ` `, '$digits'(4, Year), ` `,
    '$time_and_offset'(Hour, Minute, Second, Offset),
    { atom_codes(Name, [A, B, C]),
      nth1(Month, ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'], Name),
      '$is_date'(Year, Month, Day)
    }.

% A day by its week or its number counts from the first of January.
'$iso_day'(Year, Month, Day) -->
    '$digits'(2, Month), '$perhaps'(0'-), '$digits'(2, Day), { '$is_date'(Year, Month, Day) }.
'$iso_day'(Year, 1, Day) -->
    `W`, '$digits'(2, Week), '$perhaps'(0'-), '$digits'(1, Weekday), { '$day_in_week'(Year, Week, Weekday, Day) }.
'$iso_day'(Year, 1, Day) -->
    '$digits'(3, Day), { '$is_day_of_year'(Year, Day) }.

'$is_date'(Year, Month, Day) :-
    '$leap_days'(Year, Leap),
    February is 28 + Leap,
    nth1(Month, [31, February, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31], Last),
    between(1, Last, Day).

'$is_day_of_year'(Year, Day) :-
    '$leap_days'(Year, Leap),
    Day >= 1,
    Day =< 365 + Leap.

'$leap_days'(Year, Leap) :-
    ( Year mod 4 =:= 0, ( Year mod 100 =\= 0 ; Year mod 400 =:= 0 ) -> Leap = 1 ; Leap = 0 ).

% The first week has the fourth of January, and every week belongs to the year of its Thursday.
'$day_in_week'(Year, Week, Weekday, Day) :-
    between(1, 7, Weekday),
    day_of_the_week(date(Year, 1, 4), Fourth),
    Thursday is 7*Week + 1 - Fourth,
    '$is_day_of_year'(Year, Thursday),
    Day is Thursday + Weekday - 4.

% Whichever unit comes last may have a fraction, which Second takes up.
'$time_and_offset'(Hour, Minute, Second, Offset) -->
    '$digits'(2, Hour),
    (   '$perhaps'(0':), '$digits'(2, Minute),
        ( '$perhaps'(0':), '$digits'(2, Whole), { Unit = 1 } ; { Whole = 0, Unit = 60 } )
    ;   { Minute = 0, Whole = 0, Unit = 3600 }
    ),
    '$fraction'(Fraction),
    '$perhaps'(0'\s), '$utc_offset'(Offset),
    { Second is Whole + Unit*Fraction,
      ( Hour < 24 -> Minute < 60 ; Hour =:= 24, Minute + Second =:= 0 ),
      % A leap second ends an hour of UTC.
      ( Whole < 60 -> true ; Whole =:= 60, ( var(Offset) -> Minute =:= 59 ; (Minute + Offset//60) mod 60 =:= 59 ) )
    }.

'$fraction'(Fraction) -->
    (   ( `.` ; `,` ), '$digit_codes'([Digit|Digits])
    ->  { number_codes(Fraction, [0'0, 0'., Digit|Digits]) }
    ;   { Fraction = 0 }
    ).

'$digit_codes'(Digits) -->
    (   [Digit], { between(0'0, 0'9, Digit) }
    ->  { Digits = [Digit|More] }, '$digit_codes'(More)
    ;   { Digits = [] }
    ).

% Seconds west of Greenwich, left unbound for local time.
'$utc_offset'(0) --> `Z` ; `z` ; `GMT` ; `UTC` ; `UT`.
'$utc_offset'(Offset) -->
    ( `+`, { Sign = -1 } ; ( `-` ; [0x2212] ), { Sign = 1 } ),
    '$digits'(2, Hours), ( '$perhaps'(0':), '$digits'(2, Minutes) ; { Minutes = 0 } ),
    { Hours < 24, Minutes < 60, Offset is Sign*(Hours*3600 + Minutes*60) }.
'$utc_offset'(_) --> [].

'$perhaps'(Code) --> [Code] -> [] ; [].

'$digits'(Count, Number, Codes, Rest) :-
    length(Digits, Count),
    append(Digits, Rest, Codes),
    forall(member(Digit, Digits), between(0'0, 0'9, Digit)),
    number_codes(Number, Digits).
