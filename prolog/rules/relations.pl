:- module(arcloom_relations,
          [ incoming/3, outgoing/3, one_of/3, spanning/5, tree_link/3, load_relations/3, store/3, store_inside/5, unstore/2,
            stored/5, relation_owner/3, has_one/5
          ]).

/** <module> The relations so far

A relation is relation(Id, Name, Features, Arguments, View, Role). Features is a sorted list of Name=Value. View is
`plain`, `packed` or `enhanced`. Role is `tree` for a link of the tree, and otherwise `loose`.

A relation is listed under its first and last arguments. Those across sentences have lists of their own, where each
stands with references to its arguments.
*/

:- include(fields).
:- use_module(document).
:- use_module(phrases).
:- use_module(sentence).
:- use_module(tree).

%!  incoming(+Sentence, +Node, ?Relation) is nondet.
%!  outgoing(+Sentence, +Node, ?Relation) is nondet.
%
%   Node is the relation's last, or first, argument.

incoming(Sentence, Node, Relation) :-
    field(incoming, Sentence, Incoming),
    arg(Node, Incoming, Relations),
    Relations = [First|Rest],
    (   Rest == [] -> Relation = First ; one_of(Rest, First, Relation) ).

outgoing(Sentence, Node, Relation) :-
    field(outgoing, Sentence, Outgoing),
    arg(Node, Outgoing, Relations),
    Relations = [First|Rest],
    (   Rest == [] -> Relation = First ; one_of(Rest, First, Relation) ).

%!  one_of(+Rest:list, +First, ?Element) is nondet.
%
%   As member(Element, [First|Rest]), with no choice left at the last.

one_of([], Element, Element).
one_of([Next|Rest], First, Element) :-
    (   Element = First
    ;   one_of(Rest, Next, Element)
    ).

%!  spanning(+Sentence, +Side, +Node, ?Relation, ?References:list) is nondet.
%
%   Like the predicate named by Side, but with the relations across sentences too. The caller matches the arguments
%   through References.

spanning(Sentence, Side, Node, Relation, References) :-
    (   (   Side == incoming -> incoming(Sentence, Node, Relation) ; outgoing(Sentence, Node, Relation) ),
        arg(4, Relation, Arguments),
        field(index, Sentence, Index),
        references(Arguments, Index, References)
    ;   far_relation(Sentence, Side, Node, Relation-References)
    ).

far_relation(Sentence, Side, Node, Entry) :-
    field(spanning, Sentence, Spanning),
    Spanning = lists(Incoming, Outgoing),
    (   Side == incoming -> arg(Node, Incoming, Entries) ; arg(Node, Outgoing, Entries) ),
    Entries = [First|Rest],
    one_of(Rest, First, Entry).

references([], _, []).
references([Argument|Arguments], Index, [Reference|References]) :-
    (   integer(Argument)
    ->  Reference = [Index, Argument]
    ;   Reference = Argument
    ),
    references(Arguments, Index, References).

%!  tree_link(+Sentence, +Word, -Relation) is semidet.
%
%   The link that gives the word its head.

tree_link(Sentence, Word, Relation) :-
    Relation = relation(_, _, _, _, _, tree),
    headed_by(Sentence, Word, Node),
    incoming(Sentence, Node, Relation),
    !.

%!  has_one(+Sentence, +Head, +Name, +Features, -Link) is semidet.
%
%   The word Head has Link, and the tree allows it no second link of that group.

has_one(Sentence, Head, Name, Features, Link) :-
    field(grammar, Sentence, Grammar),
    Grammar:once_group(Name, Features, Group),
    Link = relation(_, OtherName, OtherFeatures, _, _, tree),
    headed_by(Sentence, Head, Node),
    outgoing(Sentence, Node, Link),
    Grammar:once_group(OtherName, OtherFeatures, Group),
    !.

%!  relation_owner(+AnySentence, +Relation, -Owner) is det.

relation_owner(Any, relation(Id, _, _, _, _, _), Owner) :-
    sentence_of_id(Id, Index),
    referent(Any, [Index, _], Owner, _).

%!  load_relations(+Encoded:list, +HasTree:boolean, +Sentence) is det.
%
%   Store the relations that came with the sentence. A link joins the tree if the tree can take it.

load_relations([], _, _).
load_relations([Encoded|Rest], HasTree, Sentence) :-
    load_relation(Encoded, HasTree, Sentence),
    load_relations(Rest, HasTree, Sentence).

load_relation(l(Slot, Name, Features, Head, Dependent), HasTree, Sentence) :-
    (   HasTree == true,
        attach(Sentence, crossing, Head, Dependent)
    ->  Role = tree
    ;   Role = loose
    ),
    store_inside(Sentence, Slot, relation(_, Name, Features, [Head, Dependent], plain, Role), Head, Dependent).
load_relation(p(Slot, Name, Features, Head, Dependent), _, Sentence) :-
    store_inside(Sentence, Slot, relation(_, Name, Features, [Head, Dependent], packed, loose), Head, Dependent).
load_relation(r(Slot, Name, Features, View, IsLink, Arguments), HasTree, Sentence) :-
    (   IsLink == true,
        HasTree == true,
        link_ends(Sentence, Arguments, Head, Dependent),
        attach(Sentence, crossing, Head, Dependent)
    ->  Role = tree
    ;   Role = loose
    ),
    store(Sentence, Slot, relation(_, Name, Features, Arguments, View, Role)).

%!  store(+Owner, +Slot, +Relation) is det.
%
%   Give the relation its Id and list it. Slot is the mask of the last arguments of all relations of its name, from
%   which rules start, or 0 if there is none to keep.

store(Owner, Slot, Relation) :-
    Relation = relation(Id, _, _, Arguments, _, _),
    (   local_ends(Arguments, First, Last)
    ->  store_inside(Owner, Slot, Relation, First, Last)
    ;   take_id(Owner, Id),
        far_ends(Owner, Arguments, References, Start, End),
        list_far(Owner, Start, 2, Relation-References, _),
        list_far(Owner, End, 1, Relation-References, Sentence),
        End = [_, Node],
        mark(Slot, Sentence, Node)
    ).

%!  store_inside(+Sentence, +Slot, +Relation, +First, +Last) is det.
%
%   The same for a relation within one sentence, given its first and last arguments.

store_inside(Sentence, Slot, Relation, First, Last) :-
    field(next_id, Sentence, Id),
    Relation = relation(Id, _, _, _, _, _),
    Next is Id + 1,
    set_field(next_id, Sentence, Next),
    field(incoming, Sentence, Incoming),
    arg(Last, Incoming, Ending),
    setarg(Last, Incoming, [Relation|Ending]),
    field(outgoing, Sentence, Outgoing),
    arg(First, Outgoing, Starting),
    setarg(First, Outgoing, [Relation|Starting]),
    (   Slot == 0 -> true ; mark(Slot, Sentence, Last) ).

take_id(Sentence, Id) :-
    field(next_id, Sentence, Free),
    Next is Free + 1,
    Id = Free,
    set_field(next_id, Sentence, Next).

mark(Slot, Sentence, Node) :-
    (   Slot == 0
    ->  true
    ;   field(masks, Sentence, Masks),
        arg(Slot, Masks, Old),
        New is Old \/ 1 << Node,
        setarg(Slot, Masks, New)
    ).

local_ends([First|Rest], First, Last) :-
    integer(First),
    (   Rest == []
    ->  Last = First
    ;   local_ends(Rest, _, Last)
    ).

far_ends(Owner, Arguments, References, Start, End) :-
    field(index, Owner, Index),
    references(Arguments, Index, References),
    References = [Start|_],
    last(References, End).

% Which is 1 for the incoming lists and 2 for the outgoing. A sentence gets them when it first needs them.
far_lists(Any, Reference, Which, Sentence, Node, Array) :-
    referent(Any, Reference, Sentence, Node),
    field(spanning, Sentence, Present),
    (   Present == none
    ->  field(heads, Sentence, Heads),
        functor(Heads, _, Size),
        arrays(Size, Incoming, Outgoing, _, _),
        Lists = lists(Incoming, Outgoing),
        set_field(spanning, Sentence, Lists)
    ;   Lists = Present
    ),
    arg(Which, Lists, Array).

list_far(Any, Reference, Which, Entry, Sentence) :-
    far_lists(Any, Reference, Which, Sentence, Node, Array),
    arg(Node, Array, Entries),
    setarg(Node, Array, [Entry|Entries]).

%!  unstore(+Owner, +Relation) is semidet.
%
%   Fails if the relation is gone already.

unstore(Owner, Relation) :-
    arg(4, Relation, Arguments),
    (   local_ends(Arguments, First, Last)
    ->  field(incoming, Owner, Incoming),
        field(outgoing, Owner, Outgoing),
        Entry = Relation
    ;   far_ends(Owner, Arguments, References, Start, End),
        far_lists(Owner, Start, 2, _, First, Outgoing),
        far_lists(Owner, End, 1, _, Last, Incoming),
        Entry = Relation-References
    ),
    unlist(Last, Incoming, Entry),
    unlist(First, Outgoing, Entry).

unlist(Node, Array, Entry) :-
    arg(Node, Array, Entries),
    without(Entries, Entry, Others),
    setarg(Node, Array, Others).

without([First|Entries], Entry, Others) :-
    (   First == Entry
    ->  Others = Entries
    ;   Others = [First|Rest],
        without(Entries, Entry, Rest)
    ).

%!  stored(+Owner, +Name, +Features, +Arguments, +View) is semidet.
%
%   The same relation is there already. Enhanced relations are a set of their own.

stored(Owner, Name, Features, Arguments, View) :-
    Relation = relation(_, Name, Features, Arguments, Found, _),
    (   local_ends(Arguments, _, Last)
    ->  incoming(Owner, Last, Relation)
    ;   far_ends(Owner, Arguments, References, _, End),
        referent(Owner, End, Sentence, Node),
        far_relation(Sentence, incoming, Node, Relation-References)
    ),
    (   View == enhanced -> Found == enhanced ; Found \== enhanced ),
    !.
