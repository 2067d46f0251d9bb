% Times that exist, times that do not, and the names of zones.
:- include('cases.inc').

case(Text-Shown) :-
    member(Text, [ '2024-07-01T10Z', '2024-07-01t10:30z', '2024-07-01T10:30:15,5Z', '2024-07-01T10.5Z',
                   '2024-07-01T10:30.25Z', '2024-07-01 10:00:00 +0200', '20240701T100000.123456789012-0130',
                   '2024-07-01T24:00:00Z', '2016-12-31T23:59:60Z', '2017-01-01T05:29:60+05:30', '2024-02-29',
                   '2000-02-29', '2024-366', '2020-W53-7', '2025W011', '2024-W27', '2024-07', '2024',
                   'Mon, 1 Jul 2024 10:00:00 UTC' ]),
    parse_time(Text, Stamp),
    stamp_date_time(Stamp, Date, 'UTC'),
    format_time(atom(Shown), '%F %T.%3f', Date).
case(accepted(Accepted)) :-
    include([Text]>>parse_time(Text, _),
            [ '2024-07-01T99:99:99Z', '2024-07-01T24:00:01Z', '2024-07-01T10:60Z', '2024-07-01T10:15:60Z',
              '2024-07-01T10:00+24:00', '2024-07-01T10:00+01:60', '2023-02-29', '1900-02-29', '2024-04-31',
              '2024-00-10', '2024-13', '2024-07-00', '2023-366', '2024-000', '2024-W99-9', '2024-W53-1',
              '2024-W00-1', '2024-W10-8', '2024 10', 'Mon, 31 Jun 2024 10:00:00 GMT' ],
            Accepted).
case(Zone) :-
    member(Offset-Name, [(-7200)-'CEST', 0-'UTC', 0-(-), 12600-(-)]),
    format_time(atom(Zone), '%Z', date(2024, 7, 1, 0, 0, 0, Offset, Name, -)).
case(Outcome) :- raises(date_time_stamp(date(2024, 7, 1, 0, 0, 0, 3600.0, -, -), _), Outcome).
