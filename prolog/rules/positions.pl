:- module(arcloom_positions,
          [ node_in/2, leftwards/3, rightwards/4, words_between/3, words_before/3, words_after/3, precedes/3,
            clause_mates/3
          ]).

/** <module> Word order

Most predicates here give a mask of all the words that stand in some position. A rule intersects such masks with its
tests before it looks at any word.
*/

:- include(fields).
:- use_module(phrases).

%!  node_in(+Mask, -Node) is nondet.

node_in(Mask, Node) :-
    Mask \== 0,
    Rest is Mask /\ (Mask - 1),
    (   Rest == 0
    ->  Node is lsb(Mask)
    ;   (   Node is lsb(Mask)
        ;   node_in(Rest, Node)
        )
    ).

%!  leftwards(+Word, +Barriers, -Mask) is det.
%!  rightwards(+Sentence, +Word, +Barriers, -Mask) is det.
%
%   The words on that side, up to and including the first that is in the mask Barriers.

leftwards(Word, Barriers, Mask) :-
    Side is (1 << Word) - 2,
    Stops is Side /\ Barriers,
    (   Stops == 0
    ->  Mask = Side
    ;   Mask is (1 << Word) - (1 << msb(Stops))
    ).

rightwards(Sentence, Word, Barriers, Mask) :-
    field(length, Sentence, Length),
    Side is (2 << Length) - (2 << Word),
    Stops is Side /\ Barriers,
    (   Stops == 0
    ->  Mask = Side
    ;   Mask is (2 << lsb(Stops)) - (2 << Word)
    ).

%!  words_between(+Word, +Other, -Mask) is det.

words_between(Word, Other, Mask) :-
    (   Word < Other
    ->  Mask is (1 << Other) - (2 << Word)
    ;   Other < Word
    ->  Mask is (1 << Word) - (2 << Other)
    ;   Mask = 0
    ).

%!  words_before(+Sentence, +Node, -Mask) is det.
%!  words_after(+Sentence, +Node, -Mask) is det.

words_before(Sentence, Node, Mask) :-
    extent(Sentence, Node, First, _),
    Mask is (1 << First) - 2.

words_after(Sentence, Node, Mask) :-
    extent(Sentence, Node, _, Last),
    field(length, Sentence, Length),
    Mask is (2 << Length) - (2 << Last).

%!  precedes(+Sentence, +Node, +Other) is semidet.
%
%   Node ends before Other starts.

precedes(Sentence, Node, Other) :-
    field(length, Sentence, Length),
    (   Node =< Length, Other =< Length
    ->  Node < Other
    ;   extent(Sentence, Node, _, Last),
        extent(Sentence, Other, First, _),
        Last < First
    ).

%!  clause_mates(+Sentence, +Word, -Mask) is det.
%
%   The words of the word's clause, itself included.

clause_mates(Sentence, Word, Mask) :-
    field(clauses, Sentence, Clauses),
    clause_with(Clauses, Word, Mask).

clause_with([Clause|Clauses], Word, Mask) :-
    (   getbit(Clause, Word) =:= 1
    ->  Mask = Clause
    ;   clause_with(Clauses, Word, Mask)
    ).
