:- module(clpfd,
          [ op(760, yfx, #<==>), op(750, xfy, #==>), op(750, yfx, #<==), op(740, yfx, #\/),
            op(730, yfx, #\), op(720, yfx, #/\), op(710, fy, #\),
            op(700, xfx, #>), op(700, xfx, #<), op(700, xfx, #>=), op(700, xfx, #=<),
            op(700, xfx, #=), op(700, xfx, #\=), op(700, xfx, in), op(700, xfx, ins),
            op(450, xfx, ..),
            (#=)/2, (#\=)/2, (#<)/2, (#>)/2, (#=<)/2, (#>=)/2, (in)/2, (ins)/2,
            (#\)/1, (#\)/2, (#/\)/2, (#\/)/2, (#==>)/2, (#<==)/2, (#<==>)/2,
            sum/3, scalar_product/4, chain/2, lex_chain/1, zcompare/3,
            all_different/1, all_distinct/1, element/3, tuples_in/2, circuit/1,
            global_cardinality/2, global_cardinality/3, cumulative/1, cumulative/2,
            serialized/2, disjoint2/1, automaton/3, transpose/2,
            fd_var/1, fd_inf/2, fd_sup/2, fd_size/2, fd_dom/2, fd_degree/2,
            indomain/1, label/1, labeling/2
          ]).

%! #=(?Left, ?Right): The two integer expressions are equal.
Left #= Right :- '$fd_compare'(#=, Left, Right).

%! #\=(?Left, ?Right): The two integer expressions differ.
Left #\= Right :- '$fd_compare'(#\=, Left, Right).

%! #<(?Left, ?Right): The integer expression Left is less than Right.
Left #< Right :- '$fd_compare'(#<, Left, Right).

%! #>(?Left, ?Right): The integer expression Left is greater than Right.
Left #> Right :- '$fd_compare'(#>, Left, Right).

%! #=<(?Left, ?Right): The integer expression Left is at most Right.
Left #=< Right :- '$fd_compare'(#=<, Left, Right).

%! #>=(?Left, ?Right): The integer expression Left is at least Right.
Left #>= Right :- '$fd_compare'(#>=, Left, Right).

%! in(?Variable, +Domain): Variable is in Domain: an integer, Low..High with inf and sup for no bound, or a union with \/.
Variable in Domain :- '$fd_domain'([Variable], Domain).

%! ins(+Variables, +Domain): Each of Variables is in Domain.
Variables ins Domain :- '$fd_domain'(Variables, Domain).

%! #\(+Formula): The constraint Formula does not hold.
#\ P :- '$fd_formula'(#\ P).

%! #\(+P, +Q): Exactly one of the two constraints holds.
P #\ Q :- '$fd_formula'(P #\ Q).

%! #/\(+P, +Q): Both constraints hold.
P #/\ Q :- '$fd_formula'(P #/\ Q).

%! #\/(+P, +Q): At least one of the two constraints holds.
P #\/ Q :- '$fd_formula'(P #\/ Q).

%! #==>(+P, +Q): If the constraint P holds, so does Q.
P #==> Q :- '$fd_formula'(P #==> Q).

%! #<==(+P, +Q): If the constraint Q holds, so does P.
P #<== Q :- '$fd_formula'(P #<== Q).

%! #<==>(?P, ?Q): Both constraints hold or neither does. A variable stands for a truth value, 0 or 1.
P #<==> Q :- '$fd_formula'(P #<==> Q).

%! sum(+Variables, +Comparison, ?Expression): The sum of Variables compares with Expression as #=, #< or the like says.
sum(Variables, Comparison, Expression) :-
    must_be(list, Variables),
    foldl(add_term(1), Variables, 0, Sum),
    compare_sum(Comparison, Sum, Expression).

%! scalar_product(+Integers, +Variables, +Comparison, ?Expression): As sum/3, with each variable multiplied by its integer.
scalar_product(Factors, Variables, Comparison, Expression) :-
    must_be(list, Factors),
    must_be(list, Variables),
    foldl(add_term, Factors, Variables, 0, Sum),
    compare_sum(Comparison, Sum, Expression).

add_term(Factor, Variable, Sum, Sum + Factor * #(Variable)) :- known_integer(Factor).

known_integer(Term) :-
    ( integer(Term) -> true ; var(Term) -> instantiation_error(Term) ; type_error(integer, Term) ).

compare_sum(Comparison, Sum, Expression) :-
    one_of(Comparison, [#=, #\=, #<, #>, #=<, #>=], scalar_product_relation),
    '$fd_compare'(Comparison, Sum, Expression).

one_of(Name, Names, Domain) :-
    ( var(Name) -> instantiation_error(Name) ; memberchk(Name, Names) -> true ; domain_error(Domain, Name) ).

%! chain(+Variables, +Comparison): Each of Variables compares with the next as #=, #<, #>, #=< or #>= says.
chain(Variables, Comparison) :-
    Variables ins inf..sup,
    one_of(Comparison, [#=, #<, #>, #=<, #>=], chain_relation),
    ( Variables = [First|Others] -> foldl(link(Comparison), Others, First, _) ; true ).

link(Comparison, Next, Previous, Next) :- '$fd_compare'(Comparison, Previous, Next).

%! lex_chain(+Lists): Lists, all of one length, are in lexicographic order. Equal ones are allowed.
lex_chain(Lists) :-
    must_be(list, Lists),
    maplist(integers, Lists),
    ( Lists = [First|Others] -> foldl(lex_link, Others, First, _) ; true ).

integers(Variables) :- Variables ins inf..sup.

lex_link(Next, Previous, Next) :-
    lex_formula(Previous, Next, Formula),
    '$fd_formula'(Formula).

lex_formula([], [], 1).
lex_formula([X|Xs], [Y|Ys], X #=< Y #/\ (X #>= Y #==> Rest)) :- lex_formula(Xs, Ys, Rest).

%! zcompare(?Order, ?Left, ?Right): As compare/3 on integers, which need not be known yet.
zcompare(Order, Left, Right) :-
    (   nonvar(Order)
    ->  one_of(Order, [<, =, >], order),
        ordered(Order, Left, Right)
    ;   integer(Left), integer(Right)
    ->  compare(Order, Left, Right)
    ;   #(Left) #< #(Right) #<==> Below,
        Left #> Right #<==> Above,
        Left #= Right #<==> Same,
        Below + Same + Above #= 1,
        Sign #= Above - Below,
        freeze(Sign, compare(Order, Sign, 0)),
        freeze(Order, zcompare(Order, Left, Right))
    ).

ordered(<, Left, Right) :- #(Left) #< #(Right).
ordered(=, Left, Right) :- #(Left) #= #(Right).
ordered(>, Left, Right) :- #(Left) #> #(Right).

%! all_different(+Variables): No two of Variables are equal. It acts when one of them becomes known.
all_different(Variables) :- '$fd_global'(all_different, 0, Variables, all_different(Variables)).

%! all_distinct(+Variables): As all_different/1, and it removes every value that is in no solution of this constraint.
all_distinct(Variables) :- '$fd_global'(all_distinct, 0, Variables, all_distinct(Variables)).

%! element(?Index, +Variables, ?Value): Value is at position Index of Variables, counted from 1.
element(Index, Variables, Value) :-
    must_be(list, Variables),
    '$fd_global'(element, 0, [Index, Value|Variables], element(Index, Variables, Value)).

%! tuples_in(+Tuples, +Rows): Each list of variables in Tuples equals one of the lists of integers in Rows.
tuples_in(Tuples, Rows) :- '$fd_tuples'(Tuples, Rows).

%! circuit(+Successors): Going from each position to the one that Successors has there visits all in one round.
circuit(Successors) :-
    must_be(list, Successors),
    length(Successors, Count),
    Successors ins 1..Count,
    '$fd_global'(all_distinct, 0, Successors, []),
    '$fd_global'(circuit, 0, Successors, circuit(Successors)).

%! global_cardinality(+Variables, +Pairs): Each of Variables is a key of Pairs, and each Key-Count says how many are.
global_cardinality(Variables, Pairs) :-
    must_be(list, Pairs),
    maplist(key_and_count, Pairs, Keys, Counts),
    sort(Keys, Unique),
    ( same_length(Keys, Unique) -> true ; domain_error(gcc_unique_key_pairs, Pairs) ),
    foldl(add_value, Keys, 1..0, Domain),
    Variables ins Domain,
    foldl(count(Variables), Keys, Counts, global_cardinality(Variables, Pairs), _),
    length(Variables, Length),
    sum(Counts, #=, Length).

key_and_count(Pair, Key, Count) :-
    ( Pair = Key-Count -> known_integer(Key) ; domain_error(gcc_pair, Pair) ).

add_value(Value, Domain, Domain \/ Value).

count(Variables, Key, Count, Goal, []) :- '$fd_global'(count, Key, [Count|Variables], Goal).

%! global_cardinality(+Variables, +Pairs, +Options): With cost(Cost, Matrix), Cost sums a row's entry for each variable's key.
global_cardinality(Variables, Pairs, Options) :-
    must_be(list, Options),
    global_cardinality(Variables, Pairs),
    (   memberchk(cost(Cost, Matrix), Options)
    ->  pairs_keys(Pairs, Keys),
        maplist(key_cost(Keys), Variables, Matrix, Costs),
        sum(Costs, #=, Cost)
    ;   true
    ).

key_cost(Keys, Variable, Row, Cost) :-
    transpose([Keys, Row], Table),
    tuples_in([[Variable, Cost]], Table).

%! cumulative(+Tasks): As cumulative/2 with a limit of 1.
cumulative(Tasks) :- cumulative(Tasks, [limit(1)]).

%! cumulative(+Tasks, +Options): The terms task(Start, Duration, End, Use, Name) never use more at once than limit(Limit).
cumulative(Tasks, Options) :-
    must_be(list, Tasks),
    must_be(list, Options),
    (   Options = []
    ->  Limit = 1
    ;   Options = [limit(Limit)]
    ->  true
    ;   domain_error(cumulative_options_empty_or_limit, Options)
    ),
    foldl(task_variables, Tasks, Variables, []),
    '$fd_global'(cumulative, Limit, Variables, cumulative(Tasks, Options)).

task_variables(Task, [Start, Duration, End, Use|Rest], Rest) :-
    (   var(Task)
    ->  instantiation_error(Task)
    ;   Task = task(Start, Duration, End, Use, _)
    ->  Duration in 1..sup,
        Use in 0..sup,
        #(Start) + Duration #= #(End)
    ;   type_error(task, Task)
    ).

%! serialized(+Starts, +Durations): No two of the tasks with these starts and durations overlap.
serialized(Starts, Durations) :-
    integers(Starts),
    Durations ins 0..sup,
    maplist(extent, Starts, Durations, Extents),
    keep_apart(Extents).

extent(Start, Length, [Start-Length]).

%! disjoint2(+Rectangles): No two of the terms Name(X, Width, Y, Height) overlap.
disjoint2(Rectangles) :-
    must_be(list, Rectangles),
    maplist(rectangle, Rectangles, Extents),
    keep_apart(Extents).

rectangle(Rectangle, [X-Width, Y-Height]) :- Rectangle =.. [_, X, Width, Y, Height].

keep_apart([]).
keep_apart([Extent|Extents]) :-
    maplist(apart(Extent), Extents),
    keep_apart(Extents).

apart(One, Other) :-
    foldl(or_gap, One, Other, 0, Formula),
    '$fd_formula'(Formula).

or_gap(X-XLength, Y-YLength, Earlier, Formula) :-
    Gap = (X + XLength #=< Y #\/ Y + YLength #=< X),
    ( Earlier == 0 -> Formula = Gap ; Formula = (Earlier #\/ Gap) ).

%! automaton(+Variables, +Nodes, +Arcs): Variables spell a path along arc(From, Integer, To) from a source(Node) to a sink(Node).
automaton(Variables, Nodes, Arcs) :-
    maplist(must_be(list), [Variables, Nodes, Arcs]),
    findall(Node, ( member(arc(From, _, To), Arcs), member(Node, [From, To]) ; member(End, Nodes), arg(1, End, Node) ), Named),
    sort(Named, States),
    findall([I, Label, J], ( member(arc(From, Label, To), Arcs), nth1(I, States, From), nth1(J, States, To) ), Moves),
    findall([I], ( member(source(Node), Nodes), nth1(I, States, Node) ), Sources),
    findall([I], ( member(sink(Node), Nodes), nth1(I, States, Node) ), Sinks),
    foldl(move, Variables, Steps, First, Last),
    tuples_in([[First]], Sources),
    tuples_in([[Last]], Sinks),
    tuples_in(Steps, Moves).

move(Label, [From, Label, To], From, To).

%! transpose(+Rows, ?Columns): Columns are the columns of Rows, which are lists of one length.
transpose(Rows, Columns) :-
    must_be(list, Rows),
    maplist(must_be(list), Rows),
    ( Rows = [First|_] -> columns(First, Rows, Columns) ; Columns = [] ).

columns([], Rows, []) :- maplist(==([]), Rows).
columns([_|More], Rows, [Column|Columns]) :-
    maplist(first_and_rest, Rows, Column, Rests),
    columns(More, Rests, Columns).

first_and_rest([First|Rest], First, Rest).

%! fd_var(@Term): Term is a variable with a domain.
fd_var(Term) :- get_attr(Term, clpfd, _).

%! fd_inf(?Variable, -Bound): Bound is the least value in the domain of Variable, or inf.
fd_inf(Variable, Bound) :- '$fd_property'(inf, Variable, Bound).

%! fd_sup(?Variable, -Bound): Bound is the greatest value in the domain of Variable, or sup.
fd_sup(Variable, Bound) :- '$fd_property'(sup, Variable, Bound).

%! fd_size(?Variable, -Size): Size is the number of values in the domain of Variable, or sup.
fd_size(Variable, Size) :- '$fd_property'(size, Variable, Size).

%! fd_dom(?Variable, -Domain): Domain is the domain of Variable, as in/2 takes it.
fd_dom(Variable, Domain) :- '$fd_property'(dom, Variable, Domain).

%! fd_degree(?Variable, -Degree): Degree is the number of constraints that Variable is still part of.
fd_degree(Variable, Degree) :- '$fd_property'(degree, Variable, Degree).

%! indomain(?Variable): Variable takes each value of its finite domain, in ascending order.
indomain(Variable) :- label([Variable]).

%! label(+Variables): As labeling/2 with no options.
label(Variables) :-
    finite(Variables),
    search(Variables, leftmost, up, step, none).

%! labeling(+Options, +Variables): Variables take each solution. Options: leftmost, ff, ffc, min or max; up or down; step, enum or bisect; min(Expr) and max(Expr).
labeling(Options, Variables) :-
    must_be(list, Options),
    finite(Variables),
    labeling_options(Options, Options, strategy(Selection, Order, Branching), Costs),
    ( var(Selection) -> Selection = leftmost ; true ),
    ( var(Order) -> Order = up ; true ),
    ( var(Branching) -> Branching = step ; true ),
    cheapest_first(Costs, Variables, Selection, Order, Branching).

finite(Variables) :-
    must_be(list, Variables),
    maplist(has_finite_domain, Variables).

has_finite_domain(Variable) :-
    fd_size(Variable, Size),
    ( Size == sup -> instantiation_error(Variable) ; true ).

labeling_options([], _, _, []).
labeling_options([Option|Options], All, Strategy, Costs) :-
    (   var(Option)
    ->  instantiation_error(Option)
    ;   Option = min(Expression)
    ->  Cost #= Expression,
        Costs = [Cost|More]
    ;   Option = max(Expression)
    ->  Cost #= -Expression,
        Costs = [Cost|More]
    ;   option_slot(Option, Strategy, Slot)
    ->  (   var(Slot)
        ->  Slot = Option,
            Costs = More
        ;   Slot == Option
        ->  domain_error(nonrepeating_labeling_options, All)
        ;   domain_error(consistent_labeling_options, All)
        )
    ;   domain_error(labeling_option, Option)
    ),
    labeling_options(Options, All, Strategy, More).

option_slot(Option, strategy(Selection, Order, Branching), Slot) :-
    (   memberchk(Option, [leftmost, ff, ffc, min, max])
    ->  Slot = Selection
    ;   memberchk(Option, [up, down])
    ->  Slot = Order
    ;   memberchk(Option, [step, enum, bisect]),
        Slot = Branching
    ).

% One search by branch and bound finds the least cost. The solutions with that cost come first.
cheapest_first([], Variables, Selection, Order, Branching) :-
    search(Variables, Selection, Order, Branching, none).
cheapest_first([Cost|Costs], Variables, Selection, Order, Branching) :-
    functor(Best, best, 1),
    (   search(Variables, Selection, Order, Branching, below(Cost, Best)),
        known_integer(Cost),
        '$nb_setarg'(1, Best, Cost),
        fail
    ;   arg(1, Best, Least),
        nonvar(Least)
    ),
    (   Cost #= Least,
        cheapest_first(Costs, Variables, Selection, Order, Branching)
    ;   Cost #> Least,
        cheapest_first([Cost|Costs], Variables, Selection, Order, Branching)
    ).

search(Variables, Selection, Order, Branching, Bound) :-
    '$fd_select'(Variables, Selection, Choice),
    (   Choice = choice(Unknowns, Variable, Min, Max)
    ->  branch(Branching, Order, Variable, Min, Max, Bound),
        search(Unknowns, Selection, Order, Branching, Bound)
    ;   true
    ).

branch(step, Order, Variable, Min, Max, Bound) :-
    ( Order == up -> Value = Min ; Value = Max ),
    either(=, \=, Variable, Value, Bound).
branch(enum, Order, Variable, Min, Max, Bound) :-
    ( Order == up -> Value = Min ; Value = Max ),
    (   '$fd_branch'(=, Variable, Value)
    ;   '$fd_branch'(\=, Variable, Value),
        improve(Bound),
        (   var(Variable)
        ->  fd_inf(Variable, Low),
            fd_sup(Variable, High),
            branch(enum, Order, Variable, Low, High, Bound)
        ;   true
        )
    ).
branch(bisect, Order, Variable, Min, Max, Bound) :-
    Middle is min((Min + Max) // 2, Max - 1),
    ( Order == up -> either(=<, >, Variable, Middle, Bound) ; either(>, =<, Variable, Middle, Bound) ).

either(First, Second, Variable, Value, Bound) :-
    (   '$fd_branch'(First, Variable, Value)
    ;   improve(Bound),
        '$fd_branch'(Second, Variable, Value)
    ).

improve(none).
improve(below(Cost, Best)) :-
    arg(1, Best, Least),
    ( var(Least) -> true ; Cost #< Least ).

attribute_goals(Variable) -->
    { '$fd_describe'(Variable, Goals) },
    qualified(Goals).

qualified([]) --> [].
qualified([Goal|Goals]) --> [clpfd:Goal], qualified(Goals).

% Files that are loaded after an import of this library get plain arithmetic for known integers.
goal_expansion(Goal, Expanded) :-
    compound(Goal),
    compound_name_arguments(Goal, Name, [Left, Right]),
    arithmetic_comparison(Name, Plain),
    Test =.. [Plain, Left, Right],
    guarded(Left - Right, Test, Goal, Compared),
    (   Name == (#=), var(Left), guarded(Right, Left is Right, Compared, Expanded, [var(Left)])
    ->  true
    ;   Name == (#=), var(Right), guarded(Left, Right is Left, Compared, Expanded, [var(Right)])
    ->  true
    ;   Expanded = Compared
    ).

arithmetic_comparison(#=, =:=).
arithmetic_comparison(#\=, =\=).
arithmetic_comparison(#<, <).
arithmetic_comparison(#>, >).
arithmetic_comparison(#=<, =<).
arithmetic_comparison(#>=, >=).

guarded(Expression, Then, Else, Goal) :- guarded(Expression, Then, Else, Goal, []).

% Goal runs Then if Expression has a value, and the Further tests hold. A long sum is left alone.
guarded(Expression, Then, Else, (Condition -> Then ; Else), Further) :-
    term_variables(Expression, Variables),
    length(Variables, Count),
    Count =< 8,
    foldl(integer_test, Variables, Tests, Guards),
    has_value(Expression, Guards, Further),
    ( Tests == [] -> Condition = true ; comma_list(Condition, Tests) ).

integer_test(Variable, [integer(Variable)|Tests], Tests).

has_value(Expression) -->
    (   { var(Expression) ; integer(Expression) }
    ->  []
    ;   { compound(Expression), operands(Expression, Operands, Guard) },
        foldl(has_value, Operands),
        ( { Guard == true } -> [] ; [Guard] )
    ).

operands(X + Y, [X, Y], true).
operands(X - Y, [X, Y], true).
operands(X * Y, [X, Y], true).
operands(-X, [X], true).
operands(abs(X), [X], true).
operands(min(X, Y), [X, Y], true).
operands(max(X, Y), [X, Y], true).
operands(X /\ Y, [X, Y], true).
operands(X \/ Y, [X, Y], true).
operands(X xor Y, [X, Y], true).
operands(X << Y, [X, Y], true).
operands(X >> Y, [X, Y], true).
operands(X // Y, [X, Y], Y =\= 0).
operands(X div Y, [X, Y], Y =\= 0).
operands(X mod Y, [X, Y], Y =\= 0).
operands(X rem Y, [X, Y], Y =\= 0).
operands(X ^ Y, [X, Y], Y >= 0).
