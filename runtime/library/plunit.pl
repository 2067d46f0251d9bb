:- module(plunit, [begin_tests/1, begin_tests/2, end_tests/1, run_tests/0, run_tests/1, load_test_files/1]).

% A unit is a module that inherits from the one around it. Each test becomes a predicate of its
% own, compiled like any other, and a '$test'/4 fact that describes it.

:- dynamic unit/3, unit_source/2, open_unit/4, tally/3.
:- declarations([begin_tests/1, begin_tests/2, end_tests/1]).

%! begin_tests(+Unit): Declares that the test/1 and test/2 clauses up to end_tests/1 form Unit.
begin_tests(Unit) :-
    begin_tests(Unit, []).

%! begin_tests(+Unit, +Options): As begin_tests/1, with setup(Goal), cleanup(Goal), condition(Goal), blocked(Reason) and occurs_check(Mode).
begin_tests(Unit, Options) :-
    must_be(atom, Unit),
    must_be(list, Options),
    forall(member(Option, Options), check_unit_option(Option)),
    claim_unit(Unit),
    prolog_load_context(module, Outer),
    atom_concat(plunit_, Unit, Module),
    retractall(unit(Unit, _, _)),
    assertz(unit(Unit, Module, Options)),
    add_import_module(Module, Outer, start),
    discontiguous(Module:'$test'/4),
    assertz((system:term_expansion(Clause, Clauses) :- expand_test(Module, Clause, Clauses)), Hook),
    assertz(open_unit(Unit, Module, Outer, Hook)),
    '$set_source_module'(Module).

check_unit_option(Option) :-
    (   memberchk(Option, [setup(_), cleanup(_), condition(_), blocked(_), occurs_check(_), sto(_)])
    ->  true
    ;   format(string(Message), "the option `~q` of a unit has no effect in plc", [Option]),
        '$load_warning'(Message)
    ).

% A second file's tests would take the place of the first's, unnoticed.
claim_unit(Unit) :-
    prolog_load_context(source, Source),
    (   unit_source(Unit, Other)
    ->  (   Other == Source
        ->  true
        ;   format(atom(Why), 'the unit is already defined in ~w', [Other]),
            throw(error(permission_error(create, plunit, Unit), context(begin_tests/2, Why)))
        )
    ;   assertz(unit_source(Unit, Source))
    ).

%! end_tests(+Unit): Declares the end of Unit.
end_tests(Unit) :-
    prolog_load_context(module, Module),
    (   retract(open_unit(Unit, Module, Outer, Hook))
    ->  erase(Hook),
        '$set_source_module'(Outer)
    ;   existence_error(open_test_unit, Unit)
    ).

expand_test(Module, Clause, ['$test'(Name, File:Line, Options, Goal), (Goal :- Checked)]) :-
    prolog_load_context(module, Module),
    (   Clause = (Head :- Body)
    ->  true
    ;   Clause = Head,
        Body = true
    ),
    nonvar(Head),
    (   Head = test(Name)
    ->  Given = []
    ;   Head = test(Name, Given)
    ),
    (   is_list(Given)
    ->  maplist(test_option, Given, Options)
    ;   maplist(test_option, [Given], Options)
    ),
    with_occurs_check(Module, Options, Body, Checked),
    source_location(File, Line),
    flag('$test_number', Number, Number + 1),
    format(atom(Predicate), "test ~d at line ~d", [Number, Line]),
    term_variables(Head, Variables),
    Goal =.. [Predicate, Variables].

% The flag is named in the test itself, so that only a program with such a test is interpreted.
with_occurs_check(Module, Options, Body, Checked) :-
    (   ( memberchk(occurs_check(Mode), Options) ; unit(_, Module, Shared), memberchk(occurs_check(Mode), Shared) )
    ->  must_be(oneof([true, false, error]), Mode),
        Checked = ( current_prolog_flag(occurs_check, Old),
                    setup_call_cleanup(set_prolog_flag(occurs_check, Mode), Body, set_prolog_flag(occurs_check, Old)) )
    ;   Checked = Body
    ).

test_option(Given, Option) :-
    (   var(Given)
    ->  instantiation_error(Given)
    ;   synonym(Given, Option)
    ->  true
    ;   memberchk(Given,
                  [ true(_), all(_), set(_), throws(_), fail, nondet, forall(_), setup(_),
                    cleanup(_), condition(_), blocked(_), fixme(_), sto(_), timeout(_),
                    occurs_check(_)
                  ])
    ->  Option = Given
    ;   memberchk(Given, [_ = _, _ == _, _ =@= _, _ =:= _])
    ->  Option = true(Given)
    ;   domain_error(test_option, Given)
    ).

synonym(true, true(true)).
synonym(false, fail).
synonym(error(Formal), throws(error(Formal, _))).
synonym(error(Formal, Context), throws(error(Formal, Context))).

%! load_test_files(+Options): Loads the .plt file beside each loaded source, into the module of that source.
load_test_files(Options) :-
    must_be(list, Options),
    findall(Module:Tests, test_file(Module, Tests), Files),
    forall(member(File, Files), load_files(File, [if(changed)])).

test_file(Module, Tests) :-
    source_file(Source),
    file_name_extension(Base, Extension, Source),
    Extension \== plt,
    file_name_extension(Base, plt, Tests),
    exists_file(Tests),
    ( source_file_property(Source, module(Own)) -> Module = Own ; Module = user ).

%! run_tests: Runs every unit and reports on it; fails if a test failed.
run_tests :-
    findall(Unit, unit(Unit, _, _), Units),
    run_tests(Units).

%! run_tests(+Spec): As run_tests/0, for a Unit, Unit:Test, Unit:Tests or a list of these.
run_tests(Spec) :-
    flatten([Spec], Specs),
    findall(Verdict, ( member(One, Specs), unit_verdict(One, Verdict) ), Verdicts),
    sum_up(Verdicts, 0).

% The start goal of `plc test`. It runs the tests whose Unit:Name has one of Words in it, if there
% are Words, and leaves those that stand in the files Elsewhere to other runs.
run_chosen(Words, Elsewhere) :-
    retractall(tally(_, _, _)),
    findall(Verdict,
            ( unit(Unit, Module, Options),
              findall(Test, wanted_test(Unit, Module, Words, Elsewhere, Test), Tests),
              Tests \== [],
              group_verdict(Unit, Module, Options, Tests, Verdict)
            ),
            Verdicts),
    sum_up(Verdicts, _).

wanted_test(Unit, Module, Words, Elsewhere, Test) :-
    chosen_test(Module, [_], Test),
    Test = test(Name, File:_, _, _),
    \+ memberchk(File, Elsewhere),
    format(atom(Label), "~w:~w", [Unit, Name]),
    once(( Words == [] ; member(Word, Words), sub_atom(Label, _, _, _, Word) )).

% What `plc test` asks when the program has ended. It fails if no run came to its end.
last_tally(_, tally(Passed, Failed, Skipped)) :-
    tally(Passed, Failed, Skipped).

sum_up(Verdicts, Failures) :-
    maplist(occurrences(Verdicts), [passed, failed, skipped], [Passed, Failed, Skipped]),
    retractall(tally(_, _, _)),
    assertz(tally(Passed, Failed, Skipped)),
    (   Skipped > 0
    ->  report("~d skipped", [Skipped])
    ;   true
    ),
    report("~d passed, ~d failed", [Passed, Failed]),
    Failures = Failed.

occurrences(Verdicts, Verdict, Count) :-
    aggregate_all(count, member(Verdict, Verdicts), Count).

report(Format, Arguments) :-
    format(user_output, "~N", []),
    format(user_output, Format, Arguments),
    nl(user_output),
    flush_output(user_output).

% Enumerates passed, failed or skipped for each test.
unit_verdict(Spec, Verdict) :-
    (   Spec = Unit:Chosen
    ->  flatten([Chosen], Names)
    ;   Unit = Spec,
        Names = [_]
    ),
    (   unit(Unit, Module, Options)
    ->  true
    ;   existence_error(unit_test, Unit)
    ),
    findall(Test, chosen_test(Module, Names, Test), Tests),
    group_verdict(Unit, Module, Options, Tests, Verdict).

group_verdict(Unit, Module, Options, Tests, Verdict) :-
    within_fixture(Module, Options, all_verdicts(Unit, Module, Tests, Verdicts), Outcome),
    (   Outcome == passed
    ->  member(Verdict, Verdicts)
    ;   member(test(Name, Place, _, _), Tests),
        verdict(Outcome, Place, Unit:Name, Verdict)
    ).

chosen_test(Module, Names, test(Name, Place, Options, Goal)) :-
    current_predicate(Module:'$test'/4),
    Module:'$test'(Name, Place, Options, Goal),
    \+ \+ memberchk(Name, Names).

all_verdicts(Unit, Module, Tests, Verdicts, passed) :-
    maplist(test_verdict(Unit, Module), Tests, Verdicts).

% A test with forall/1 counts once, and fails if any of its runs does.
test_verdict(Unit, Module, Test, Verdict) :-
    findall(Run, run_verdict(Unit, Module, Test, Run), Runs),
    (   memberchk(failed, Runs)
    ->  Verdict = failed
    ;   memberchk(passed, Runs)
    ->  Verdict = passed
    ;   Verdict = skipped
    ).

run_verdict(Unit, Module, test(Name, Place, Options, Goal), Verdict) :-
    (   memberchk(forall(Generator), Options),
        \+ memberchk(blocked(_), Options)
    ->  term_variables(Generator, Values),
        catch(Module:Generator, Ball, true),
        Label = Unit:Name-Values
    ;   Label = Unit:Name
    ),
    (   nonvar(Ball)
    ->  Outcome = failed("its generator raised ~p", [Ball])
    ;   within_fixture(Module, Options, judge(Module, Goal, Options), Outcome)
    ),
    (   memberchk(fixme(_), Options),
        Outcome = failed(_, _)
    ->  Verdict = skipped
    ;   verdict(Outcome, Place, Label, Verdict)
    ).

verdict(passed, _, _, passed).
verdict(skipped, _, _, skipped).
verdict(left_choice, Place, Label, passed) :-
    report("~w: warning: test ~p left a choice point", [Place, Label]).
verdict(failed(Format, Arguments), Place, Label, failed) :-
    format(string(Cause), Format, Arguments),
    report("~w: test ~p failed: ~w", [Place, Label, Cause]).

% Runs call(Action, Outcome) between the setup and the cleanup of Options, if they let it run.
within_fixture(Module, Options, Action, Outcome) :-
    option(condition(Condition), Options, true),
    option(setup(Setup), Options, true),
    option(cleanup(Cleanup), Options, true),
    catch((   \+ memberchk(blocked(_), Options),
              Module:Condition
          ->  (   Module:Setup
              ->  once(call(Action, Outcome)),
                  ignore(Module:Cleanup)
              ;   Outcome = failed("its setup failed", [])
              )
          ;   Outcome = skipped
          ),
          Ball,
          Outcome = failed("its condition, setup or cleanup raised ~p", [Ball])).

judge(Module, Goal, Options, Outcome) :-
    catch(limited(Options, attempt(Module, Goal, Options, Result)), Ball, raised(Ball, Result)),
    (   memberchk(throws(Expected), Options)
    ->  (   Result = raised(Raised, _),
            subsumes_term(Expected, Raised)
        ->  Outcome = passed
        ;   describe(Result, Text),
            where(Result, Where),
            Outcome = failed("~w, and should raise ~p~w", [Text, Expected, Where])
        )
    ;   ( memberchk(fail, Options) -> Result == failed ; Result == succeeded )
    ->  Outcome = passed
    ;   Result == left_choice,
        \+ memberchk(fail, Options)
    ->  ( memberchk(nondet, Options) -> Outcome = passed ; Outcome = left_choice )
    ;   describe(Result, Text),
        where(Result, Where),
        Outcome = failed("~w~w", [Text, Where])
    ).

raised(Ball, raised(Ball, Trace)) :- '$caught_trace'(Trace).

% The lines that quote the goal which raised an error.
where(Result, Where) :-
    (   Result = raised(_, Trace),
        '$trace_text'(Trace, Text),
        string_concat(Lines, "\n", Text)
    ->  string_concat("\n", Lines, Where)
    ;   Where = ""
    ).

limited(Options, Goal) :-
    (   memberchk(timeout(Seconds), Options)
    ->  call_with_time_limit(Seconds, plunit:Goal)
    ;   call(Goal)
    ).

attempt(Module, Goal, Options, Result) :-
    (   ( memberchk(all(Check), Options), Order = (=) ; memberchk(set(Check), Options), Order = sort )
    ->  Check =.. [Relation, Template, Listed],
        findall(Template, Module:Goal, Solutions),
        call(Order, Solutions, Found),
        call(Order, Listed, Expected),
        Comparison =.. [Relation, Found, Expected],
        (   ( Relation == (=:=) -> maplist(=:=, Found, Expected) ; Module:Comparison )
        ->  Result = succeeded
        ;   Result = wrong(Comparison)
        )
    ;   call_cleanup(Module:Goal, Finished = true),
        ( Finished == true -> Ending = succeeded ; Ending = left_choice )
    ->  (   member(true(Check), Options),
            \+ Module:Check
        ->  Result = wrong(Check)
        ;   Result = Ending
        )
    ;   Result = failed
    ).

describe(succeeded, "its body succeeded").
describe(left_choice, "its body succeeded").
describe(failed, "its body failed").
describe(raised(Ball, _), Text) :-
    format(string(Text), "it raised ~W", [Ball, [quoted(true), max_depth(20)]]).
describe(wrong(Check), Text) :-
    format(string(Text), "the answer is wrong: ~W", [Check, [quoted(true), max_depth(20)]]).
