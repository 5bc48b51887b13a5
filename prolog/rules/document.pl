:- module(arcloom_document,
          [ reference/3, referent/4, owner_of/4, sentence_at/4, sentence_ending/4, gap_before_sentence/3,
            gap_after_sentence/3, earlier_words/5, later_words/5, comes_before/4, position_in_view/3,
            sentence_index/2
          ]).

/** <module> Moving between sentences

In a rule across sentences each variable is a sentence and a node in it. Where the pair must be stored it is a
reference, [Index, Node]. The gap before a sentence is its index.
*/

:- include(fields).
:- use_module(positions).

%!  reference(+Sentence, +Node, ?Reference) is semidet.

reference(Sentence, Node, [Index, Node]) :-
    field(index, Sentence, Index).

%!  referent(+AnySentence, +Reference, -Sentence, ?Node) is semidet.

referent(Any, [Index, Node], Sentence, Node) :-
    field(document, Any, Document),
    arg(Index, Document, Sentence).

%!  owner_of(+AnySentence, +References:list, -Owner, -Arguments:list) is det.
%
%   A relation belongs to the latest sentence among its arguments. There its arguments are plain nodes.

owner_of(Any, References, Owner, Arguments) :-
    sort(0, @>=, References, [Latest|_]),
    referent(Any, Latest, Owner, _),
    Latest = [Index, _],
    seen_from(References, Index, Arguments).

seen_from([], _, []).
seen_from([Reference|References], Index, [Argument|Arguments]) :-
    (   Reference = [Index, Node]
    ->  Argument = Node
    ;   Argument = Reference
    ),
    seen_from(References, Index, Arguments).

%!  sentence_at(+AnySentence, +Gap, -Sentence, -Node) is semidet.
%!  sentence_ending(+AnySentence, +Gap, -Sentence, -Node) is semidet.
%
%   The sentence after, or before, a gap, and its own node.

sentence_at(Any, Gap, Sentence, Node) :-
    field(document, Any, Document),
    arg(Gap, Document, Sentence),
    field(length, Sentence, Length),
    Node is Length + 1.

sentence_ending(Any, Gap, Sentence, Node) :-
    Before is Gap - 1,
    sentence_at(Any, Before, Sentence, Node).

%!  gap_before_sentence(+Sentence, +Node, ?Gap) is semidet.
%!  gap_after_sentence(+Sentence, +Node, ?Gap) is semidet.
%
%   These fail unless Node is the sentence's own.

gap_before_sentence(Sentence, Node, Gap) :-
    field(length, Sentence, Length),
    Node =:= Length + 1,
    field(index, Sentence, Gap).

gap_after_sentence(Sentence, Node, Gap) :-
    gap_before_sentence(Sentence, Node, Before),
    Gap is Before + 1.

%!  earlier_words(+Sentence, +Word, +Count, -Other, -Mask) is multi.
%!  later_words(+Sentence, +Word, +Count, -Other, -Mask) is multi.
%
%   The words before, or after, Word: those of its own sentence, then of each of Count others.

earlier_words(Sentence, Word, _, Sentence, Mask) :-
    words_before(Sentence, Word, Mask).
earlier_words(Sentence, _, Count, Other, Mask) :-
    field(index, Sentence, Index),
    First is max(1, Index - Count),
    Last is Index - 1,
    words_of(Sentence, First, Last, Other, Mask).

later_words(Sentence, Word, _, Sentence, Mask) :-
    words_after(Sentence, Word, Mask).
later_words(Sentence, _, Count, Other, Mask) :-
    field(index, Sentence, Index),
    field(document, Sentence, Document),
    functor(Document, _, Size),
    First is Index + 1,
    Last is min(Size, Index + Count),
    words_of(Sentence, First, Last, Other, Mask).

words_of(Any, First, Last, Sentence, Mask) :-
    between(First, Last, Index),
    sentence_at(Any, Index, Sentence, Node),
    Mask is (1 << Node) - 2.

%!  comes_before(+Sentence, +Node, +OtherSentence, +Other) is semidet.

comes_before(Sentence, Node, OtherSentence, Other) :-
    field(index, Sentence, Index),
    field(index, OtherSentence, OtherIndex),
    (   Index == OtherIndex
    ->  precedes(Sentence, Node, Other)
    ;   Index < OtherIndex
    ).

%!  position_in_view(+Sentence, +Word, -Position) is det.
%
%   Only the difference between two positions means anything.

position_in_view(Sentence, Word, Position) :-
    field(offset, Sentence, Offset),
    Position is Offset + Word.

%!  sentence_index(+Sentence, -Index) is det.

sentence_index(Sentence, Index) :-
    field(index, Sentence, Index).
