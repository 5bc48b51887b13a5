:- module(arcloom_tree,
          [ link_ends/4, refusal/5, attach/4, detach/2, crosses/3, words_above/3, words_below/3, leftmost/3,
            rightmost/3
          ]).

/** <module> The dependency tree

One head a word, one root and no cycles. The root's head is 0, a place before the first word, so a link that passes
over the root crosses the root's link.
*/

:- include(fields).
:- use_module(phrases).

%!  link_ends(+Sentence, +Arguments:list, -Head, -Dependent) is semidet.
%
%   The words that a relation would link. Fails for one that reaches into another sentence.

link_ends(Sentence, [First|Rest], Head, Dependent) :-
    integer(First),
    (   Rest = [Last]
    ->  integer(Last),
        field(phrases, Sentence, Phrases),
        (   Phrases == none
        ->  Head = First,
            Dependent = Last
        ;   head_word(Sentence, First, Head),
            head_word(Sentence, Last, Dependent)
        )
    ;   Rest == [],
        Head = 0,
        head_word(Sentence, First, Dependent)
    ).

%!  refusal(+Sentence, +Shape, +Head, +Dependent, -Cause) is semidet.
%
%   Why the tree cannot take the link. Shape is `projective` or `crossing`.

refusal(Sentence, Shape, Head, Dependent, Cause) :-
    field(heads, Sentence, Heads),
    arg(Dependent, Heads, Present),
    (   Present \== none
    ->  Cause = taken(Dependent)
    ;   Head == 0,
        field(root, Sentence, Root),
        Root \== none
    ->  Cause = taken(Root)
    ;   field(neighbours, Sentence, Neighbours),
        arg(Dependent, Neighbours, Below),
        (   Below == 0 -> Head == Dependent ; leads_to(Head, Dependent, Heads) )
    ->  Cause = cycle
    ;   Shape == projective,
        abs(Head - Dependent) > 1,
        crosses(Sentence, Head, Dependent)
    ->  Cause = crossing
    ).

leads_to(Word, Goal, Heads) :-
    (   Word == Goal
    ->  true
    ;   Word \== 0,
        arg(Word, Heads, Head),
        Head \== none,
        leads_to(Head, Goal, Heads)
    ).

%!  attach(+Sentence, +Shape, +Head, +Dependent) is semidet.

attach(Sentence, Shape, Head, Dependent) :-
    \+ refusal(Sentence, Shape, Head, Dependent, _),
    switch_link(Sentence, Head, Dependent, Head, Dependent).

%!  detach(+Sentence, +Dependent) is det.

detach(Sentence, Dependent) :-
    field(heads, Sentence, Heads),
    arg(Dependent, Heads, Head),
    switch_link(Sentence, Head, Dependent, none, none).

switch_link(Sentence, Head, Dependent, NewHead, NewRoot) :-
    field(heads, Sentence, Heads),
    setarg(Dependent, Heads, NewHead),
    field(neighbours, Sentence, Neighbours),
    arg(Dependent, Neighbours, Lower0),
    Lower is Lower0 xor (1 << Head),
    setarg(Dependent, Neighbours, Lower),
    (   Head == 0
    ->  set_field(root, Sentence, NewRoot)
    ;   arg(Head, Neighbours, Upper0),
        Upper is Upper0 xor (1 << Dependent),
        setarg(Head, Neighbours, Upper)
    ),
    field(masks, Sentence, Masks),
    mask(unattached, Masks, Unattached0),
    field(phrases, Sentence, Phrases),
    (   Phrases == none -> Nodes is 1 << Dependent ; with_phrases(Sentence, Dependent, Nodes) ),
    Unattached is Unattached0 xor Nodes,
    set_mask(unattached, Masks, Unattached).

%!  crosses(+Sentence, +Word, +Other) is semidet.
%
%   A link between the two words would cross a link of the tree.

crosses(Sentence, Word, Other) :-
    (   Word < Other
    ->  First is Word + 1, End = Other
    ;   First is Other + 1, End = Word
    ),
    First < End,
    field(neighbours, Sentence, Neighbours),
    Outside is \ ((2 << End) - (1 << (First - 1))),
    links_outside(First, End, Neighbours, Outside).

links_outside(Word, End, Neighbours, Outside) :-
    arg(Word, Neighbours, Linked),
    (   Linked /\ Outside =\= 0
    ->  true
    ;   Next is Word + 1,
        Next < End,
        links_outside(Next, End, Neighbours, Outside)
    ).

%!  words_above(+Sentence, +Word, -Mask) is det.
%!  words_below(+Sentence, +Word, -Mask) is det.
%
%   The words that dominate Word, and those that it dominates.

words_above(Sentence, Word, Mask) :-
    field(heads, Sentence, Heads),
    arg(Word, Heads, Head),
    (   ( Head == none ; Head == 0 )
    ->  Mask = 0
    ;   words_above(Sentence, Head, Higher),
        Mask is Higher \/ 1 << Head
    ).

words_below(Sentence, Word, Mask) :-
    dependents(Sentence, Word, Dependents),
    field(neighbours, Sentence, Neighbours),
    Seen is Dependents \/ 1 << Word,
    spread(Dependents, Seen, Neighbours, Subtree),
    Mask is Subtree xor (1 << Word).

dependents(Sentence, Word, Mask) :-
    field(heads, Sentence, Heads),
    field(neighbours, Sentence, Neighbours),
    arg(Word, Heads, Head),
    arg(Word, Neighbours, Linked),
    (   Head == none
    ->  Mask = Linked
    ;   Mask is Linked xor (1 << Head)
    ).

spread(Pending, Seen, Neighbours, Subtree) :-
    (   Pending == 0
    ->  Subtree = Seen
    ;   Word is lsb(Pending),
        arg(Word, Neighbours, Linked),
        Pending1 is Pending /\ (Pending - 1) \/ (Linked /\ \ Seen),
        Seen1 is Seen \/ Linked,
        spread(Pending1, Seen1, Neighbours, Subtree)
    ).

%!  leftmost(+Sentence, +Word, ?Edge) is semidet.
%!  rightmost(+Sentence, +Word, ?Edge) is semidet.
%
%   Edge is the first, or last, of Word and the words that it dominates.

leftmost(Sentence, Word, Edge) :-
    words_below(Sentence, Word, Mask),
    Edge is lsb(Mask \/ 1 << Word).

rightmost(Sentence, Word, Edge) :-
    words_below(Sentence, Word, Mask),
    Edge is msb(Mask \/ 1 << Word).
