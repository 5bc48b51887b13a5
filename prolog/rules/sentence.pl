:- module(arcloom_sentence, [new_sentence/6, arrays/5, value/4, values/3, agrees/2, log/2]).

/** <module> A sentence as one term

Rules read the term with arg/3, and their results change it with setarg/3. Backtracking undoes a refused match, and
nothing is ever asserted about a sentence.
*/

:- include(fields).
:- use_module(phrases).

:- dynamic known_arrays/5, known_blank/2.

%!  new_sentence(+Encoded, +Grammar:atom, +Masks, +Trace:boolean, +Place, -Sentence) is det.
%
%   Build a sentence without relations from what encoding.py wrote. Masks are all 0, and Place is
%   place(Index, Offset, Document).

new_sentence(s(Opens, Closes, Length, Size, Passing, Encoded, Clauses, Columns, _), Grammar, Masks, Trace,
             place(Index, Offset, Document), Sentence) :-
    Words is (2 << Length) - 2,
    Nodes is (2 << Size) - 2,
    Own is Nodes /\ (2 << Length),
    set_mask(unattached, Masks, Nodes),
    set_mask(words, Masks, Words),
    set_mask(nodes, Masks, Nodes),
    set_mask(sentence, Masks, Own),
    (   Opens == 1 -> set_mask(opens_document, Masks, Own) ; true ),
    (   Closes == 1 -> set_mask(closes_document, Masks, Own) ; true ),
    functor(Masks, _, Slots),
    SlotBits is msb(Slots) + 1,
    Low is (1 << SlotBits) - 1,
    set_masks(Passing, SlotBits, Low, Masks),
    arrays(Size, Incoming, Outgoing, Heads, Neighbours),
    new_phrases(Encoded, Length, Size, Phrases),
    first_id(Index, FirstId),
    Sentence = sentence(Masks, Length, Incoming, Outgoing, Heads, Neighbours, none, [], FirstId, Columns, [],
                        Clauses, Phrases, Index, Offset, Document, none, Trace, Grammar).

set_masks([], _, _, _).
set_masks([Both|Rest], SlotBits, Low, Masks) :-
    Slot is Both /\ Low,
    Mask is Both >> SlotBits,
    setarg(Slot, Masks, Mask),
    set_masks(Rest, SlotBits, Low, Masks).

%!  arrays(+Size, -Incoming, -Outgoing, -Heads, -Neighbours) is det.
%
%   Empty arrays. Copying a clause's arguments is far quicker than filling them, so those of ordinary sizes are
%   kept as clauses.

arrays(Size, Incoming, Outgoing, Heads, Neighbours) :-
    known_arrays(Size, Incoming, Outgoing, Heads, Neighbours),
    !.
arrays(Size, Incoming, Outgoing, Heads, Neighbours) :-
    filled(Size, [], Incoming),
    filled(Size, [], Outgoing),
    filled(Size, none, Heads),
    filled(Size, 0, Neighbours),
    (   Size =< 200
    ->  assertz(known_arrays(Size, Incoming, Outgoing, Heads, Neighbours))
    ;   true
    ).

filled(Size, Value, Array) :-
    findall(Value, between(1, Size, _), Values),
    Array =.. [array|Values].

%!  value(+Sentence, +Column:integer, +Node, -Value:atom) is det.
%
%   The node's value for an attribute, or '' if it has none.

value(Sentence, Column, Node, Value) :-
    values(Sentence, Column, Values),
    arg(Node, Values, Value).

%!  values(+Sentence, +Column:integer, -Values) is det.
%
%   The array of an attribute's values. It arrives as one string, and is split on first use: most are never read.

values(Sentence, Column, Values) :-
    field(columns, Sentence, Columns),
    arg(Column, Columns, Stored),
    (   compound(Stored)
    ->  Values = Stored
    ;   (   Stored == none
        ->  field(heads, Sentence, Heads),
            functor(Heads, _, Size),
            blank(Size, New)
        ;   atomic_list_concat(List, '|', Stored),
            New =.. [array|List]
        ),
        nb_setarg(Column, Columns, New),
        arg(Column, Columns, Values)
    ).

blank(Size, Array) :-
    (   known_blank(Size, Array)
    ->  true
    ;   filled(Size, '', Array),
        (   Size =< 200 -> assertz(known_blank(Size, Array)) ; true )
    ).

%!  agrees(+Value:atom, +Other:atom) is semidet.
%
%   One is absent, or they share an alternative, as `Fem` and `Fem,Masc` do.

agrees(Value, Other) :-
    (   ( Value == Other ; Value == '' ; Other == '' )
    ->  true
    ;   atomic_list_concat(Alternatives, ',', Value),
        atomic_list_concat(Others, ',', Other),
        share(Alternatives, Others)
    ).

share([First|Rest], Others) :-
    (   memberchk(First, Others)
    ->  true
    ;   share(Rest, Others)
    ).

%!  log(+Sentence, +Event) is det.
%
%   Record an event for replay.py, which says what they look like.

log(Sentence, Event) :-
    field(log, Sentence, Log),
    set_field(log, Sentence, [Event|Log]).
