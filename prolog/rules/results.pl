:- module(arcloom_results,
          [ add/6, link/6, free_link/6, reattach/6, choose/5, delete_relations/3, rename_relations/6, refine_relations/5,
            set_feature/7, is_of_head_word/1, first_for/2
          ]).

/** <module> What a match does

Each predicate carries out one result, and fails if the result is refused. Action numbers the result in the log.
Label is label(Slot, Name, Features), with Slot as for store/3. Why is what the match relied on.
*/

:- include(fields).
:- use_module(phrases).
:- use_module(relations).
:- use_module(sentence).
:- use_module(tree).

%!  add(+Owner, +Action, +Label, +View, +Arguments, +Why) is det.
%
%   Add a relation that is no link of the tree, unless it is there.

add(Owner, Action, label(Slot, Name, Features), View, Arguments, Why) :-
    (   stored(Owner, Name, Features, Arguments, View)
    ->  true
    ;   make(Owner, [Action], Slot, relation(_, Name, Features, Arguments, View, loose), Why)
    ).

% Origin is the action, and for one that replaces a relation also that relation's Id.
make(Owner, Origin, Slot, Relation, Why) :-
    store(Owner, Slot, Relation),
    field(trace, Owner, Trace),
    (   Trace == true
    ->  Why = why(Nodes, Nested),
        flatten(Nested, Used),
        log(Owner, [0, Nodes, Used])
    ;   true
    ),
    arg(4, Relation, Arguments),
    (   Origin = [Action]
    ->  log(Owner, [Action|Arguments])
    ;   Origin = [Action, Old],
        log(Owner, [Action, Old|Arguments])
    ).

%!  link(+Owner, +Action, +Label, +Shape, +Arguments, +Why) is semidet.
%!  free_link(+Owner, +Action, +Label, +Shape, +Arguments, +Why) is semidet.
%
%   Add a link to the tree, and drop the packed links that competed for its dependent. A head may have any number of
%   free links.

link(Owner, Action, Label, Shape, Arguments, Why) :-
    link_ends(Owner, Arguments, Head, _),
    Label = label(_, Name, Features),
    \+ has_one(Owner, Head, Name, Features, _),
    free_link(Owner, Action, Label, Shape, Arguments, Why).

free_link(Owner, Action, Label, Shape, Arguments, Why) :-
    (   Arguments = [Head, Dependent],
        integer(Head),
        integer(Dependent),
        field(length, Owner, Length),
        Head =< Length,
        Dependent =< Length,
        fits_short_event(Length),
        field(trace, Owner, Trace),
        Trace == false
    ->  % Most links are like this, and need few of the steps below.
        attach(Owner, Shape, Head, Dependent),
        Label = label(Slot, Name, Features),
        field(incoming, Owner, Incoming),
        arg(Dependent, Incoming, Rivals),
        store_inside(Owner, Slot, relation(_, Name, Features, Arguments, plain, tree), Head, Dependent),
        short_event(Action, Head, Dependent, Event),
        field(log, Owner, Log),
        set_field(log, Owner, [Event|Log]),
        (   Rivals == [] -> true ; drop_if_packed(Rivals, Owner, Action) )
    ;   link_from(Owner, [Action], Label, Shape, Arguments, Why)
    ).

link_from(Owner, Origin, label(Slot, Name, Features), Shape, Arguments, Why) :-
    link_ends(Owner, Arguments, Head, Dependent),
    \+ has_one(Owner, Head, Name, Features, _),
    attach(Owner, Shape, Head, Dependent),
    (   Head == 0 -> Words = [Dependent] ; Words = [Head, Dependent] ),
    make(Owner, Origin, Slot, relation(_, Name, Features, Words, plain, tree), Why),
    Origin = [Action|_],
    drop_packed(Owner, Action, Dependent).

drop_packed(Owner, Action, Dependent) :-
    field(incoming, Owner, Incoming),
    arg(Dependent, Incoming, Relations),
    drop_if_packed(Relations, Owner, Action).

drop_if_packed([], _, _).
drop_if_packed([Relation|Relations], Owner, Action) :-
    arg(5, Relation, View),
    (   View == packed
    ->  remove(Owner, Action, Relation)
    ;   true
    ),
    drop_if_packed(Relations, Owner, Action).

remove(Owner, Action, Relation) :-
    unstore(Owner, Relation),
    Relation = relation(Id, _, _, Arguments, _, Role),
    (   Role == tree
    ->  link_ends(Owner, Arguments, _, Dependent),
        detach(Owner, Dependent)
    ;   true
    ),
    Removal is -Action,
    log(Owner, [Removal, Id]).

%!  reattach(+Owner, +Action, +Label, +Shape, +Arguments, +Why) is semidet.
%
%   Like link/6, in the place of any link that the dependent has. With Label `same`, it must have one.

reattach(Owner, Action, Label, Shape, Arguments, Why) :-
    link_ends(Owner, Arguments, Head, Dependent),
    (   tree_link(Owner, Dependent, Old)
    ->  Old = relation(Id, Name, Features, OldArguments, _, _),
        link_ends(Owner, OldArguments, OldHead, _),
        (   Label == same
        ->  OldHead \== 0,
            New = label(0, Name, Features)
        ;   New = Label
        ),
        (   Head == OldHead,
            New = label(_, Name, Features)
        ->  true
        ;   remove(Owner, Action, Old),
            link_from(Owner, [Action, Id], New, Shape, Arguments, Why)
        )
    ;   link_from(Owner, [Action, 0], Label, Shape, Arguments, Why)
    ).

%!  choose(+AnySentence, +Action, +Shape, +Relation, +Why) is semidet.
%
%   Decide for a packed link and drop its rivals. Shape is `none` in a grammar without a tree.

choose(Any, Action, Shape, Relation, Why) :-
    relation_owner(Any, Relation, Owner),
    Relation = relation(Id, Name, Features, Arguments, _, _),
    remove(Owner, Action, Relation),
    (   Shape == none
    ->  last(Arguments, Dependent),
        drop_packed(Owner, Action, Dependent),
        remake(Owner, [Action, Id], 0, relation(_, Name, Features, Arguments, plain, loose), Why)
    ;   link_from(Owner, [Action, Id], label(0, Name, Features), Shape, Arguments, Why)
    ).

remake(Owner, Origin, Slot, Relation, Why) :-
    Relation = relation(_, Name, Features, Arguments, View, _),
    (   stored(Owner, Name, Features, Arguments, View)
    ->  true
    ;   make(Owner, Origin, Slot, Relation, Why)
    ).

%!  delete_relations(+Relations:list, +AnySentence, +Action) is det.

delete_relations([], _, _).
delete_relations([Relation|Relations], Any, Action) :-
    relation_owner(Any, Relation, Owner),
    remove(Owner, Action, Relation),
    delete_relations(Relations, Any, Action).

%!  rename_relations(+Relations:list, +AnySentence, +Action, +Label, +Role, +Why) is semidet.
%
%   Role is the role of relations with the new name. Packed and enhanced relations stay what they are.

rename_relations([], _, _, _, _, _).
rename_relations([Relation|Relations], Any, Action, Label, Role, Why) :-
    replace(Any, Action, Relation, Label, Role, Why),
    rename_relations(Relations, Any, Action, Label, Role, Why).

%!  refine_relations(+Relations:list, +AnySentence, +Action, +Settings:list, +Why) is semidet.
%
%   Settings are Name=Value, where the value '' removes the feature.

refine_relations([], _, _, _, _).
refine_relations([Relation|Relations], Any, Action, Settings, Why) :-
    Relation = relation(_, Name, Old, _, _, Role),
    append(Settings, Old, Both),
    sort(1, @<, Both, Overlaid),
    findall(Feature=Value, ( member(Feature=Value, Overlaid), Value \== '' ), Features),
    replace(Any, Action, Relation, label(0, Name, Features), Role, Why),
    refine_relations(Relations, Any, Action, Settings, Why).

replace(Any, Action, Relation, Label, Role, Why) :-
    Relation = relation(Id, OldName, OldFeatures, Arguments, View, _),
    Label = label(Slot, Name, Features),
    (   Name-Features == OldName-OldFeatures
    ->  true
    ;   relation_owner(Any, Relation, Owner),
        remove(Owner, Action, Relation),
        (   Role == tree, View == plain
        ->  link_from(Owner, [Action, Id], Label, crossing, Arguments, Why)
        ;   remake(Owner, [Action, Id], Slot, relation(_, Name, Features, Arguments, View, loose), Why)
        )
    ).

%!  set_feature(+Sentence, +Action, +Node, +Column, +Setting, +Passed:list, +Failed:list) is det.
%
%   Setting is Name=Value. Passed and Failed are the masks of the tests on Name that Value passes and fails.

set_feature(Sentence, Action, Given, Column, Name=Value, Passed, Failed) :-
    (   is_of_head_word(Name)
    ->  head_word(Sentence, Given, Node),
        with_phrases(Sentence, Node, Nodes)
    ;   Node = Given,
        Nodes is 1 << Node
    ),
    values(Sentence, Column, Values),
    arg(Node, Values, Old),
    (   Old == Value
    ->  true
    ;   put_values(Nodes, Values, Value),
        field(assigned, Sentence, Earlier),
        set_field(assigned, Sentence, [assigned(Node, Name, Value)|Earlier]),
        field(masks, Sentence, Masks),
        put_bits(Passed, Masks, Nodes, Nodes),
        put_bits(Failed, Masks, Nodes, 0),
        (   fits_short_event(Node) -> short_event(Action, 0, Node, Event) ; Event = [Action, Node] ),
        log(Sentence, Event)
    ).

put_values(Nodes, Values, Value) :-
    Node is lsb(Nodes),
    setarg(Node, Values, Value),
    Rest is Nodes /\ (Nodes - 1),
    (   Rest == 0 -> true ; put_values(Rest, Values, Value) ).

%!  is_of_head_word(+Attribute:atom) is semidet.
%
%   Setting the attribute on a phrase sets it on the phrase's head word.

is_of_head_word(fn) :- !.
is_of_head_word(lemma) :- !.
is_of_head_word(Name) :- sub_atom(Name, 0, _, _, 'misc.').

put_bits([], _, _, _).
put_bits([Slot|Slots], Masks, Nodes, Bits) :-
    arg(Slot, Masks, Old),
    New is Old /\ \ Nodes \/ Bits,
    setarg(Slot, Masks, New),
    put_bits(Slots, Masks, Nodes, Bits).

%!  first_for(+Key, +Taken) is semidet.
%
%   No match of this rule has been applied for Key yet. Taken starts as taken([]).

first_for(Key, Taken) :-
    arg(1, Taken, Keys),
    \+ memberchk(Key, Keys),
    setarg(1, Taken, [Key|Keys]).
