% Every reader gives the same rows, or the same error, for a file as people save it.
:- include('cases.inc').

save(Bytes, File) :-
    tmp_file(saved, File),
    setup_call_cleanup(open(File, write, Out, [encoding(octet)]), write(Out, Bytes), close(Out)).

reader(whole, File, Options, Rows) :- csv_read_file(File, Rows, Options).
reader(each, File, Options, Rows) :- findall(Row, csv_read_file_row(File, Row, Options), Rows).
reader(stream, File, Options, Rows) :-
    csv_options(Compiled, Options),
    setup_call_cleanup(open(File, read, In), rows(In, Compiled, Rows), close(In)).

rows(In, Compiled, Rows) :-
    csv_read_row(In, Row, Compiled),
    ( Row == end_of_file -> Rows = [] ; Rows = [Row|More], rows(In, Compiled, More) ).

outcome(File, Options, Outcome) :-
    member(Reader, [whole, each, stream]),
    catch(reader(Reader, File, Options, Outcome), error(Formal, Place), complaint(File, error(Formal, Place), Outcome)).

complaint(File, Error, Complaint) :-
    message_to_string(Error, Sentence),
    string_concat(File, Complaint, Sentence).

clean('a,1\n\n , \nb,2\n\n\n').
clean('\r\na,1\r\n,\r\nb,2').
clean('a,1\r\rb,2\r').
clean('\xef\\xbb\\xbf\"a" ,1\nb,2\n').
clean('\xff\\xfe\a\0\,\0\1\0\\r\0\\n\0\b\0\,\0\2\0\').
clean('sep=;\r\na;1\r\nb;2\r\n').

sample('\x80\5,O\x92\N,caf\xe9\\n', []).
sample('5" nail,"x\ny"\n"x\r\ny","x\ry"\n', []).
sample('a\n\nb\n', [match_arity(false)]).
sample('a\n\nb\n', [skip_blank(false)]).
sample('a,B\n', [case(up), functor(r)]).
sample('a,1\rb,"open\rc,3\r', []).
sample('a,1\n"two\nlines"x,2\n', []).
sample('"a";"b"\n', []).
sample('name;size\nEly;2,5\n', [arity(1)]).
sample('a\tb\n', [arity(2)]).
sample('a,b\n\nc\n', [arity(2)]).
sample('a\0\,\0\b\0\', []).
sample(Bytes, [separator(0';)|More]) :-
    member(Bytes, ['a;7\nb;1.200\n', 'a;2,5\nb;1.200\n', 'a;1.200\nb;2.5\n']),
    member(More, [[], [decimal(point)], [decimal(comma)]]).

awkward([ row('=1+1', '@SUM(A1)'), row('+44 20', '-x'), row('\t=1', ' =1'), row('\'=1', '\'\'=1'), row('\'a', -),
          row(-1, -2.5), row('', ''), row('sep=;', '=A1,"b"') ]).

case(Distinct) :-
    findall(Outcome, ( clean(Bytes), save(Bytes, File), outcome(File, [], Outcome) ), Outcomes),
    sort(Outcomes, Distinct).
case(Distinct) :-
    sample(Bytes, Options),
    save(Bytes, File),
    setof(Outcome, outcome(File, Options, Outcome), Distinct).
case(Rows) :- save('# note\r\r# more\ra,b\r', File), csv_read_file(File, Rows, [skip_header(#)]).
case(Rows) :- phrase(csv(Rows, [skip_header(#)]), `# note\na,b`).
case(Rows) :- member(Gap-Codes, [0'\s-` a   1\nbc  2`, 0'\t-`a\t\t 1`]), phrase(csv(Rows, [separator(Gap), strip(true)]), Codes).
case(Rows) :- phrase(csv(Rows), [0xfeff|`a,1\r\r,\rb,2`]).
case(Outcome) :- raises(phrase(csv(_), `a,"b`), Outcome).
case(Text-Same) :-
    awkward(Rows),
    member(Options, [[], [guard_formulas(false)]]),
    phrase(csv(Rows, Options), Codes),
    string_codes(Text, Codes),
    save('', File),
    csv_write_file(File, Rows, Options),
    holds(forall(outcome(File, Options, Read), Read == Rows), Same).
case(Text) :- phrase(csv([row('-5', "+1.5e3")]), Codes), string_codes(Text, Codes).
case(Text-Rows) :-
    member(More, [[], [decimal(point)], [decimal(comma)]]),
    phrase(csv([row(1.125, 1200)], [separator(0';)|More]), Codes),
    string_codes(Text, Codes),
    phrase(csv(Rows, [separator(0';)|More]), Codes).
case(Outcome) :- raises(phrase(csv(_, [separator(0';)]), `a;1.200`), Outcome).
case(Rows) :- csv_read_stream(user_input, Rows, []).
