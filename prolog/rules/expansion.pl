:- module(arcloom_expansion, [declaration/2, expanded/3]).

/** <module> From the goals that people read to the goals that run

A translated rule speaks of tests, attributes, definitions and labels by their names. As it is loaded, each such goal
is replaced by what it means: mostly arithmetic on masks, which Prolog compiles in line. So

    each(S, Verb, 'cat:VERB, ~tensed', [Range])

becomes

    arg(20, Masks, A), arg(40, Masks, B), Set is Range /\ (A /\ \ B), Set \== 0, node_in(Set, Verb)

The grammar's module says what the names stand for:

  - test(Text, Meaning): and/2, or/2 and not/1 over the slots of elementary tests' masks.
  - definition(Head, Body), column(Attribute, Number) and relation_slot(Name, Slot).
  - setting(Name=Value, Passed, Failed): the slots of the tests on Name that Value passes and fails.
  - limited(Name): a head may have only one link of this name.

A context is in(Module, Sentence, Masks): the clause's own sentence, whose masks it reads once.
*/

:- include(fields).

%!  declaration(+Term, -Fact) is semidet.
%
%   Term says what a name stands for, and is kept as Fact for the clauses after it. With Term unbound, each kind of
%   fact is given in turn.

declaration((defined(Head) :- Body), definition(Head, Body)).
declaration(test(Text, Meaning), test(Text, Meaning)).
declaration(column(Name, Number), column(Name, Number)).
declaration(relation_slot(Name, Slot), relation_slot(Name, Slot)).
declaration(setting(Setting, Passed, Failed), setting(Setting, Passed, Failed)).
declaration(limited(Name), limited(Name)).

%!  expanded(+Module, +Clause, -Fast) is det.

expanded(Module, (Head :- Body), (Head :- Fetch, Goals)) :-
    sentence_of(Head, Sentence),
    !,
    field_goal(masks, Sentence, Masks, Fetch),
    goal(Body, in(Module, Sentence, Masks), Goals).
expanded(_, Clause, Clause).

sentence_of(match(_, Sentence, _), Sentence).
sentence_of(apply(_, Sentence, _, _, _), Sentence).
sentence_of(pass(_, Sentence), Sentence).
sentence_of(step(_, Sentence, _, _), Sentence).
sentence_of(probe(_, Sentence, _), Sentence).
sentence_of(scored(_, Sentence, _), Sentence).

goal(Goal, In, Fast) :-
    (   meaning(Goal, In, Meaning)
    ->  Fast = Meaning
    ;   Fast = Goal
    ).

% Control.
meaning((A, B), In, (FastA, FastB)) :- goal(A, In, FastA), goal(B, In, FastB).
meaning((A ; B), In, (FastA ; FastB)) :- goal(A, In, FastA), goal(B, In, FastB).
meaning((A -> B), In, (FastA -> FastB)) :- goal(A, In, FastA), goal(B, In, FastB).
meaning(\+ A, In, \+ Fast) :- goal(A, In, Fast).
meaning(once(A), In, ((Fast -> true), true)) :- goal(A, In, Fast).
meaning(holds(Truth, A), In, (Fast -> Truth = 1 ; Truth = 0)) :- goal(A, In, Fast).
meaning(sum_if(Sum, Step, A), In, (Fast -> Sum is Step ; Sum = Before)) :- arg(1, Step, Before), goal(A, In, Fast).
meaning(distinct(Template, A, Set), In, (findall(Template, Fast, All), sort(All, Set))) :- goal(A, In, Fast).
meaning(defined(Head), In, Fast) :-
    arg(1, In, Module),
    Module:definition(Head, Body),
    goal(Body, In, Fast).

% Nodes.
meaning(passes(S, Node, Test), In, (Fetch, Check)) :-
    test_meaning(In, S, Test, Meaning, Masks, Fetch),
    bit_check(Meaning, Masks, Node, Check).
meaning(each(S, Node, Test, Ranges), In, (Goals, Set is Nodes, Set \== 0, node_in(Set, Node))) :-
    nodes(In, S, Test, Ranges, Nodes, Goals).
meaning(some(S, Test, Ranges), In, (Goals, Check)) :-
    nodes(In, S, Test, Ranges, Nodes, Goals),
    (   var(Nodes) -> Check = (Nodes \== 0) ; Check = (Nodes =\= 0) ).
meaning(count(S, Test, Ranges, Count), In, (Goals, Count is popcount(Nodes))) :-
    nodes(In, S, Test, Ranges, Nodes, Goals).
meaning(attribute(S, Node, Name, Value), In, (Fetch, arg(Column, Columns, Stored), Read)) :-
    column(In, Name, Column),
    field_goal(columns, S, Columns, Fetch),
    Read = (compound(Stored) -> arg(Node, Stored, Value) ; value(S, Column, Node, Value)).
meaning(handle(S, Node, Handle), In, node_handle(S, Columns, Node, Handle)) :-
    maplist(column(In), [form, lemma, cat, ':features'], Numbers),
    Columns =.. [columns|Numbers].

% Position. A range is a mask of words.
meaning(in(Node, Range), _, getbit(Range, Node) =:= 1).
meaning(next(Word, Next), _, Next =:= Word + 1).
meaning(word_after(Word, Range), _, Range is 2 << Word).
meaning(word_before(Word, Range), _, Range is 1 << (Word - 1)).
meaning(lies_between(One, Other, Word), _, (Word - One) * (Other - Word) > 0).
meaning(left_of(S, Word, until(Test), Range), In, (Goals, leftwards(Word, Mask, Range))) :-
    mask(In, S, Test, Mask, Goals).
meaning(right_of(S, Word, until(Test), Range), In, (Goals, rightwards(S, Word, Mask, Range))) :-
    mask(In, S, Test, Mask, Goals).
meaning(sisters_left(S, Test, From, To), In, (Goals, skip_left(S, Mask, From, To))) :-
    mask(In, S, Test, Mask, Goals).
meaning(sisters_right(S, Test, From, To), In, (Goals, skip_right(S, Mask, From, To))) :-
    mask(In, S, Test, Mask, Goals).

% Relations are looked up from their first argument, or to their last.
meaning(relation_from(S, Names, Arguments), _, Goals) :- lookup(outgoing, S, Names, Arguments, [], Goals).
meaning(relation_to(S, Names, Arguments), _, Goals) :- lookup(incoming, S, Names, Arguments, [], Goals).
meaning(relation_from(S, Names, Arguments, Options), _, Goals) :- lookup(outgoing, S, Names, Arguments, Options, Goals).
meaning(relation_to(S, Names, Arguments, Options), _, Goals) :- lookup(incoming, S, Names, Arguments, Options, Goals).
meaning(tree_allows(S, Shape, Head, Dependent), _, \+ refusal(S, Shape, Head, Dependent, _)).

% Matches are applied in the standard order of these terms.
meaning(ranked(unscored, distance(Distance), Nodes, Used, Match), _, Match = match(0, Distance, Nodes, Used)).
meaning(ranked(score(Score), distance(Distance), Nodes, Used, Match), _,
        (Cost is 0.0 - Score, Match = match(Cost, Distance, Nodes, Used))).

% Results.
meaning(set(S, action(Action), Node, Name=Value), In,
        set_feature(S, Action, Node, Column, Name=Value, Passed, Failed)) :-
    column(In, Name, Column),
    arg(1, In, Module),
    Module:setting(Name=Value, Passed, Failed).
meaning(link(S, action(Action), Label, Shape, Arguments, Why), In, Goal) :-
    label(In, Label, Full),
    Label = label(Name, _),
    arg(1, In, Module),
    (   Module:limited(Name)
    ->  Goal = link(S, Action, Full, Shape, Arguments, Why)
    ;   Goal = free_link(S, Action, Full, Shape, Arguments, Why)
    ).
meaning(add(S, action(Action), Label, View, Arguments, Why), In, add(S, Action, Full, View, Arguments, Why)) :-
    label(In, Label, Full).
meaning(reattach(S, action(Action), Label, Shape, Ends, Why), In, reattach(S, Action, Full, Shape, Ends, Why)) :-
    label(In, Label, Full).
meaning(choose(S, action(Action), Shape, Relation, Why), _, choose(S, Action, Shape, Relation, Why)).
meaning(delete_relations(Set, S, action(Action)), _, delete_relations(Set, S, Action)).
meaning(refine_relations(Set, S, action(Action), Settings, Why), _, refine_relations(Set, S, Action, Settings, Why)).
meaning(rename_relations(Set, S, action(Action), Label, Role, Why), In,
        rename_relations(Set, S, Action, Full, Role, Why)) :-
    label(In, Label, Full).

field_goal(Name, Sentence, Value, arg(Position, Sentence, Value)) :-
    field_position(Name, Position).

column(in(Module, _, _), Name, Column) :-
    Module:column(Name, Column).

label(_, same, same).
label(in(Module, _, _), label(Name, Features), label(Slot, Name, Features)) :-
    (   Module:relation_slot(Name, Slot) -> true ; Slot = 0 ).

test_meaning(in(Module, Own, OwnMasks), S, Test, Meaning, Masks, Fetch) :-
    Module:test(Test, Meaning),
    (   S == Own
    ->  Masks = OwnMasks,
        Fetch = true
    ;   field_goal(masks, S, Masks, Fetch)
    ).

% A goal that stops at the first mask that decides. It makes no new mask, which is slow in a long sentence.
bit_check(and(A, B), Masks, Node, (CheckA, CheckB)) :-
    !,
    bit_check(A, Masks, Node, CheckA),
    bit_check(B, Masks, Node, CheckB).
bit_check(or(A, B), Masks, Node, (CheckA -> true ; CheckB)) :-
    !,
    bit_check(A, Masks, Node, CheckA),
    bit_check(B, Masks, Node, CheckB).
bit_check(not(A), Masks, Node, Check) :-
    !,
    (   integer(A)
    ->  Check = (arg(A, Masks, Mask), getbit(Mask, Node) =:= 0)
    ;   Check = (\+ Opposite),
        bit_check(A, Masks, Node, Opposite)
    ).
bit_check(Slot, Masks, Node, (arg(Slot, Masks, Mask), Mask \== 0, getbit(Mask, Node) =:= 1)).

mask(_, _, none, 0, true) :-
    !.
mask(In, S, Test, Mask, Goals) :-
    nodes(In, S, Test, [], Nodes, Fetches),
    (   var(Nodes)
    ->  Mask = Nodes,
        Goals = Fetches
    ;   Goals = (Fetches, Mask is Nodes)
    ).

% Nodes is arithmetic, once Goals have read the masks in it. A complement has endless bits until something bounds it.
nodes(In, S, Test, Ranges, Nodes, (Fetch, Goals)) :-
    test_meaning(In, S, Test, Meaning, Masks, Fetch),
    (   Ranges == [], \+ is_bounded(Meaning)
    ->  mask_position(nodes, All),
        arithmetic(and(All, Meaning), Masks, Passing, Goals)
    ;   arithmetic(Meaning, Masks, Passing, Goals)
    ),
    within(Ranges, Passing, Nodes).

within([], Nodes, Nodes).
within([Range|Ranges], Passing, Range /\ Nodes) :-
    within(Ranges, Passing, Nodes).

is_bounded(and(A, B)) :- ( is_bounded(A) -> true ; is_bounded(B) ).
is_bounded(or(A, B)) :- is_bounded(A), is_bounded(B).
is_bounded(Slot) :- integer(Slot).

arithmetic(and(A, B), Masks, X /\ Y, (GoalsA, GoalsB)) :-
    !,
    arithmetic(A, Masks, X, GoalsA),
    arithmetic(B, Masks, Y, GoalsB).
arithmetic(or(A, B), Masks, X \/ Y, (GoalsA, GoalsB)) :-
    !,
    arithmetic(A, Masks, X, GoalsA),
    arithmetic(B, Masks, Y, GoalsB).
arithmetic(not(A), Masks, \ X, Goals) :-
    !,
    arithmetic(A, Masks, X, Goals).
arithmetic(Slot, Masks, Mask, arg(Slot, Masks, Mask)).

% Names is a name, a list of them, or unbound for any. The options are a view (`packed`, `enhanced`, `tree` or
% `not_enhanced`), id(Id), features(Features), as(Relation), and across(Node) where Arguments are references.
lookup(Side, S, Names, Arguments, Options, (Search, ViewCheck, NameCheck)) :-
    Record = relation(Id, Name, Features, Stored, View, Role),
    ignore(memberchk(id(Id), Options)),
    ignore(memberchk(features(Features), Options)),
    view(Options, View, Role, ViewCheck),
    (   is_list(Names)
    ->  one_of_names(Names, Name, NameCheck)
    ;   Name = Names,
        NameCheck = true
    ),
    ignore(memberchk(as(Relation), Options)),
    (   memberchk(across(Node), Options)
    ->  Search = (Relation = Record, spanning(S, Side, Node, Relation, Arguments))
    ;   Stored = Arguments,
        (   Side == outgoing -> Arguments = [Node|_] ; last_of(Arguments, Node) ),
        field_goal(Side, S, Lists, Fetch),
        % A relation is taken apart after it is chosen: that is done in line, and builds no term.
        Search = ( Fetch, arg(Node, Lists, Listed), Listed = [First|Rest],
                   ( Rest == [] -> Relation = First ; one_of(Rest, First, Relation) ),
                   Relation = Record
                 )
    ).

last_of([First|Rest], Last) :-
    (   Rest == [] -> Last = First ; last_of(Rest, Last) ).

view(Options, View, Role, Check) :-
    (   memberchk(not_enhanced, Options)
    ->  Check = (View \== enhanced)
    ;   Check = true,
        (   memberchk(packed, Options) -> View = packed
        ;   memberchk(enhanced, Options) -> View = enhanced
        ;   memberchk(tree, Options) -> View = plain, Role = tree
        ;   View = plain
        )
    ).

one_of_names([], _, fail).
one_of_names([First|Rest], Name, (Name == First -> true ; Others)) :-
    one_of_names(Rest, Name, Others).
