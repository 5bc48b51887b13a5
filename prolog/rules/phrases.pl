:- module(arcloom_phrases,
          [ new_phrases/4, gap_after/3, node_before/3, first_gap/3, opened_by/3, daughter/3, mother/3,
            skip_right/4, skip_left/4, repeated/4, head_word/3, headed_by/3, with_phrases/3, extent/4,
            inside/3, ancestor/3
          ]).

/** <module> Moving about the phrase tree

A pattern steps from gap to gap between sisters. The gap before a node is that node's number, and the gap after a
phrase's last daughter is the phrase's number negated.

The tree is phrases(Mothers, After, Before, Details, Headed), five arrays in which an unbound argument means none.
It is `none` when no rule of the grammar looks at phrases.
*/

:- include(fields).

:- meta_predicate repeated(3, +, +, ?).

%!  new_phrases(+Encoded:list, +Length, +Size, -Phrases) is det.
%
%   Encoded has p(Head, Daughters) for each phrase from node Size downwards, which puts daughters before mothers.

new_phrases([], _, _, none).
new_phrases([First|Rest], Length, Size, Phrases) :-
    functor(Mothers, array, Size),
    functor(After, array, Size),
    functor(Before, array, Size),
    functor(Details, array, Size),
    functor(Headed, array, Length),
    Phrases = phrases(Mothers, After, Before, Details, Headed),
    add_phrases([First|Rest], Size, Length, Phrases).

add_phrases([], _, _, _).
add_phrases([p(Head, Daughters)|Rest], Phrase, Length, Phrases) :-
    Phrases = phrases(Mothers, After, Before, Details, Headed),
    Daughters = [First|Others],
    add_daughters(Others, First, Phrase, Mothers, After, Before, Last),
    (   First =< Length -> Start = First ; arg(First, Details, phrase(_, Start, _, _, _)) ),
    (   Last =< Length -> End = Last ; arg(Last, Details, phrase(_, _, End, _, _)) ),
    (   Head == 0
    ->  Word = End
    ;   Word = Head,
        arg(Head, Headed, Lower),
        (   var(Lower) -> Mask is 1 << Head \/ 1 << Phrase ; Mask is Lower \/ 1 << Phrase ),
        setarg(Head, Headed, Mask)
    ),
    arg(Phrase, Details, phrase(Word, Start, End, Daughters, Last)),
    Next is Phrase - 1,
    add_phrases(Rest, Next, Length, Phrases).

add_daughters([], Last, Phrase, Mothers, After, _, Last) :-
    arg(Last, Mothers, Phrase),
    Gap is -Phrase,
    arg(Last, After, Gap).
add_daughters([Next|Rest], Node, Phrase, Mothers, After, Before, Last) :-
    arg(Node, Mothers, Phrase),
    arg(Node, After, Next),
    arg(Next, Before, Node),
    add_daughters(Rest, Next, Phrase, Mothers, After, Before, Last).

% Fails where the array has no entry for the node.
entry(Which, Sentence, Node, Found) :-
    field(phrases, Sentence, Phrases),
    Phrases \== none,
    arg(Which, Phrases, Array),
    arg(Node, Array, Stored),
    nonvar(Stored),
    Found = Stored.

details(Sentence, Phrase, Details) :-
    entry(4, Sentence, Phrase, Details).

%!  gap_after(+Sentence, +Node, ?Gap) is semidet.

gap_after(Sentence, Node, Gap) :-
    entry(2, Sentence, Node, Gap).

%!  node_before(+Sentence, +Gap, ?Node) is semidet.

node_before(Sentence, Gap, Node) :-
    (   Gap < 0
    ->  Phrase is -Gap,
        details(Sentence, Phrase, phrase(_, _, _, _, Node))
    ;   entry(3, Sentence, Gap, Node)
    ).

%!  first_gap(+Sentence, +Phrase, ?Gap) is semidet.

first_gap(Sentence, Phrase, Gap) :-
    details(Sentence, Phrase, phrase(_, _, _, [Gap|_], _)).

%!  opened_by(+Sentence, +Gap, ?Phrase) is semidet.
%
%   The reverse of first_gap/3.

opened_by(Sentence, Gap, Phrase) :-
    Gap > 0,
    \+ node_before(Sentence, Gap, _),
    mother(Sentence, Gap, Phrase).

%!  daughter(+Sentence, +Phrase, -Node) is nondet.

daughter(Sentence, Phrase, Node) :-
    details(Sentence, Phrase, phrase(_, _, _, Daughters, _)),
    member(Node, Daughters).

%!  mother(+Sentence, +Node, ?Phrase) is semidet.

mother(Sentence, Node, Phrase) :-
    entry(1, Sentence, Node, Phrase).

%!  ancestor(+Sentence, +Node, ?Phrase) is nondet.

ancestor(Sentence, Node, Phrase) :-
    mother(Sentence, Node, Mother),
    (   Phrase = Mother
    ;   ancestor(Sentence, Mother, Phrase)
    ).

%!  skip_right(+Sentence, +Mask, +From, ?To) is nondet.
%!  skip_left(+Sentence, +Mask, +From, ?To) is nondet.
%
%   Only sisters that are in Mask lie between the two gaps.

skip_right(_, _, Gap, Gap).
skip_right(Sentence, Mask, From, To) :-
    From > 0,
    getbit(Mask, From) =:= 1,
    gap_after(Sentence, From, Next),
    skip_right(Sentence, Mask, Next, To).

skip_left(_, _, Gap, Gap).
skip_left(Sentence, Mask, From, To) :-
    node_before(Sentence, From, Node),
    getbit(Mask, Node) =:= 1,
    skip_left(Sentence, Mask, Node, To).

%!  repeated(:Step, +Sentence, +From, ?To) is nondet.
%
%   Any number of steps lead from one gap to the other. Each gap is found once, however ambiguous the step.

repeated(Step, Sentence, From, To) :-
    reached([From], Step, Sentence, [From], Gaps),
    member(To, Gaps).

reached([], _, _, Gaps, Gaps).
reached([Gap|Pending], Step, Sentence, Seen, Gaps) :-
    findall(Next, ( call(Step, Sentence, Gap, Next), \+ memberchk(Next, Seen) ), Found),
    sort(Found, New),
    append(New, Seen, Seen1),
    append(New, Pending, Pending1),
    reached(Pending1, Step, Sentence, Seen1, Gaps).

%!  head_word(+Sentence, +Node, ?Word) is semidet.
%
%   A word itself, a phrase's head, or the last word of a phrase that has no head.

head_word(Sentence, Node, Word) :-
    field(length, Sentence, Length),
    (   Node =< Length
    ->  Word = Node
    ;   details(Sentence, Node, phrase(Word, _, _, _, _))
    ).

%!  headed_by(+Sentence, +Word, -Node) is nondet.
%
%   The reverse of head_word/3.

headed_by(Sentence, Word, Node) :-
    field(length, Sentence, Length),
    Word =< Length,
    (   Node = Word
    ;   ancestor(Sentence, Word, Node),
        details(Sentence, Node, phrase(Word, _, _, _, _))
    ).

%!  with_phrases(+Sentence, +Word, -Mask) is det.
%
%   The word, and the phrases that name it as their head.

with_phrases(Sentence, Word, Mask) :-
    field(phrases, Sentence, Phrases),
    (   Phrases = phrases(_, _, _, _, Headed),
        arg(Word, Headed, Stored),
        nonvar(Stored)
    ->  Mask = Stored
    ;   Mask is 1 << Word
    ).

%!  extent(+Sentence, +Node, -First, -Last) is det.
%
%   The node's first and last words.

extent(Sentence, Node, First, Last) :-
    field(length, Sentence, Length),
    (   Node =< Length
    ->  First = Node, Last = Node
    ;   details(Sentence, Node, phrase(_, First, Last, _, _))
    ).

%!  inside(+Sentence, +Phrase, -Mask) is semidet.
%
%   The words under a phrase. Fails for a word.

inside(Sentence, Phrase, Mask) :-
    details(Sentence, Phrase, phrase(_, First, Last, _, _)),
    Mask is (2 << Last) - (1 << First).
