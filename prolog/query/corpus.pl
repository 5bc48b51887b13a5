:- module(arcloom_corpus,
          [ sentence/1, word/2, lemma/2, cat/2, feat/3, function/2, phrase_head/2, text/2,
            xpos/2, misc/3, meta/3,
            sentence_of/2, position/4, offsets/3, child/2, within/2, precedes/2, next_word/2,
            dep/3, root/1, enhanced/3, packed/3, fallback/2, relation/3, made_by/4,
            dominates/2, dep_path/3
          ]).

/** <module> Asking about parsed sentences

A node is a word, a phrase or a sentence. It is a string that shows its words and its place, such as "wine@1.6".
All text is atoms, so no word of the input can be taken for a node.

The parses are stored as one wide fact for each node and relation, which loads several times faster than a fact for
each property. Prolog indexes any argument that a query looks up.

    stored_sentence(Node, Number, Document, Text)
    stored_word(Node, Number, Id, Form, Lemma, Category, Tags, Function, Start, End)
    stored_phrase(Node, Number, First, Last, Category, Tags, Heads, Children)
    stored_link(Name, Head, Dependent, Tags, Layer, Maker)
    stored_relation(Name, Args, Tags, Layer, Maker)
    stored_notes(WordOrSentence, Xpos, Pairs)

A link is a relation of two arguments. The layer `chosen` is for a packed link that the tree took.
Maker is rule(Name, File, Line), or a bare name such as `input`. Pairs are a word's MISC, or a sentence's
comments. A node with neither XPOS nor pairs has no notes.
*/

:- use_module(library(lists), [append/3, member/2, reverse/2, subset/2]).

:- dynamic stored_sentence/4, stored_word/10, stored_phrase/8, stored_link/6, stored_relation/5, stored_notes/3.
:- discontiguous stored_sentence/4, stored_word/10, stored_phrase/8, stored_link/6, stored_relation/5, stored_notes/3.

%!  sentence(?Sentence) is nondet.

sentence(Sentence) :- stored_sentence(Sentence, _, _, _).

%!  word(?Word, ?Form) is nondet.

word(Word, Form) :- stored_word(Word, _, _, Form, _, _, _, _, _, _).

%!  lemma(?Word, ?Lemma) is nondet.

lemma(Word, Lemma) :- stored_word(Word, _, _, _, Lemma, _, _, _, _, _).

%!  cat(?Node, ?Category) is nondet.

cat(Node, Category) :- stored_word(Node, _, _, _, _, Category, _, _, _, _), Category \== ''.
cat(Node, Category) :- stored_phrase(Node, _, _, _, Category, _, _, _).

%!  feat(?Node, ?Name, ?Value) is nondet.
%
%   A feature that is simply present has the value `+`.

feat(Node, Name, Value) :-
    (   stored_word(Node, _, _, _, _, _, Tags, _, _, _)
    ;   stored_phrase(Node, _, _, _, _, Tags, _, _)
    ),
    tag(Tags, Name, Value).

tag(Tags, Name, Value) :-
    member(Tag, Tags),
    (   atom(Tag)
    ->  Name = Tag, Value = (+)
    ;   Tag = (Name = Value)
    ).

%!  xpos(?Word, ?Tag) is nondet.

xpos(Word, Tag) :- stored_notes(Word, Tag, _), Tag \== ''.

%!  misc(?Word, ?Key, ?Value) is nondet.

misc(Word, Key, Value) :- stored_notes(Word, _, Pairs), tag(Pairs, Key, Value), \+ sentence(Word).

%!  meta(?Sentence, ?Key, ?Value) is nondet.

meta(Sentence, Key, Value) :- sentence(Sentence), stored_notes(Sentence, _, Pairs), tag(Pairs, Key, Value).

%!  function(?Word, ?Tag) is nondet.

function(Word, Tag) :- stored_word(Word, _, _, _, _, _, _, Tag, _, _), Tag \== ''.

%!  phrase_head(?Phrase, ?Word) is nondet.

phrase_head(Phrase, Word) :-
    narrow_to_sentence(Word, Number),
    stored_phrase(Phrase, Number, _, _, _, _, [Word], _).

%!  text(?Node, ?Text) is nondet.
%
%   A sentence as written, or the forms of any other node's words with spaces between them.

text(Node, Text) :-
    position(Node, Number, First, Last),
    (   stored_sentence(Node, _, _, Written)
    ->  Text = Written
    ;   findall(Form, (stored_word(_, Number, Id, Form, _, _, _, _, _, _), between(First, Last, Id)), Forms),
        atomic_list_concat(Forms, ' ', Joined),
        Text = Joined
    ).

%!  position(?Node, ?SentenceNumber, ?FirstWord, ?LastWord) is nondet.

position(Node, Number, First, Last) :- stored_phrase(Node, Number, First, Last, _, _, _, _).
position(Node, Number, Id, Id) :- stored_word(Node, Number, Id, _, _, _, _, _, _, _).

%!  offsets(?Word, ?Start, ?End) is nondet.

offsets(Word, Start, End) :- stored_word(Word, _, _, _, _, _, _, _, Start, End).

%!  sentence_of(?Node, ?Sentence) is nondet.

sentence_of(Node, Sentence) :-
    narrow_to_sentence(Sentence, Number),
    position(Node, Number, _, _),
    stored_sentence(Sentence, Number, _, _).

% A bound node tells which sentence to look in, so that the other argument need not range over the corpus.
narrow_to_sentence(Node, _) :- var(Node), !.
narrow_to_sentence(Node, Number) :- once(position(Node, Number, _, _)).

%!  child(?Mother, ?Daughter) is nondet.

child(Mother, Daughter) :-
    narrow_to_sentence(Daughter, Number),
    stored_phrase(Mother, Number, _, _, _, _, _, Children),
    member(Daughter, Children).

%!  within(?Outer, ?Inner) is nondet.
%
%   Inner lies under Outer in the tree of phrases. The order is that of `within` in dependency rules.

within(Outer, Inner) :-
    var(Inner),
    !,
    child(Outer, Daughter),
    (   Inner = Daughter
    ;   within(Daughter, Inner)
    ).
within(Outer, Inner) :-
    once(child(Mother, Inner)),
    (   Outer = Mother
    ;   within(Outer, Mother)
    ).

%!  precedes(?Earlier, ?Later) is nondet.
%
%   Earlier ends before Later starts, in the same document.

precedes(Earlier, Later) :-
    (   var(Earlier), nonvar(Later)
    ->  document_position(Later, Document, Start, _),
        document_position(Earlier, Document, _, End)
    ;   document_position(Earlier, Document, _, End),
        document_position(Later, Document, Start, _)
    ),
    End @< Start.

document_position(Node, Document, Number-First, Number-Last) :-
    narrow_to_sentence(Node, Number),
    stored_sentence(_, Number, Document, _),
    position(Node, Number, First, Last).

%!  next_word(?Word, ?Next) is nondet.

next_word(Word, Next) :-
    (   var(Word), nonvar(Next)
    ->  word_at_distance(Next, -1, Word)
    ;   word_at_distance(Word, 1, Next)
    ).

word_at_distance(Word, Distance, Other) :-
    stored_word(Word, Number, Id, _, _, _, _, _, _, _),
    OtherId is Id + Distance,
    once(stored_word(Other, Number, OtherId, _, _, _, _, _, _, _)).

%!  dep(?Name, ?Head, ?Dependent) is nondet.
%
%   A link of the basic tree that a rule made or the input gave. Name may be given with subtypes, as 'nmod:poss'.

dep(Name, Head, Dependent) :-
    link(Name, Head, Dependent, Layer),
    in_tree(Layer).

link(Label, Head, Dependent, Layer) :-
    atom(Label),
    sub_atom(Label, _, _, _, :),
    !,
    atomic_list_concat([Name|Subtypes], :, Label),
    (   stored_link(Name, Head, Dependent, Tags, Layer, _),
        subset(Subtypes, Tags)
    ;   stored_link(Label, Head, Dependent, _, Layer, _)
    ).
link(Name, Head, Dependent, Layer) :-
    stored_link(Name, Head, Dependent, _, Layer, _).

in_tree(basic).
in_tree(chosen).

%!  root(?Word) is nondet.

root(Word) :- stored_relation(root, [Word], _, Layer, _), in_tree(Layer).

%!  enhanced(?Name, ?Head, ?Dependent) is nondet.

enhanced(Name, Head, Dependent) :- link(Name, Head, Dependent, enhanced).

%!  packed(?Name, ?Head, ?Dependent) is nondet.

packed(Name, Head, Dependent) :-
    link(Name, Head, Dependent, Layer),
    memberchk(Layer, [packed, chosen]).

%!  fallback(?Head, ?Word) is nondet.
%
%   No rule attached Word, and the tree hangs it from Head. Head is `root` if it is the top of the tree.

fallback(Head, Word) :- stored_link(_, Head, Word, _, fallback, _).
fallback(root, Word) :- stored_relation(root, [Word], _, fallback, _).

%!  relation(?Name, ?Features:list, ?Args:list) is nondet.

relation(Name, Features, Args) :- any_relation(Name, Features, Args, _).

%!  made_by(?Name, ?Args:list, ?Rule, ?Place) is nondet.
%
%   Place is File:Line.

made_by(Name, Args, Rule, File:Line) :-
    any_relation(Name, _, Args, Maker),
    (   atom(Maker)
    ->  Rule = Maker, File = '', Line = 0
    ;   Maker = rule(Rule, File, Line)
    ).

any_relation(Name, Tags, Args, Rule) :-
    (   Args = [Head, Dependent],
        stored_link(Name, Head, Dependent, Tags, Layer, Rule)
    ;   \+ subsumes_term([_, _], Args),
        stored_relation(Name, Args, Tags, Layer, Rule)
    ),
    Layer \== fallback.

%!  dominates(?Ancestor, ?Descendant) is nondet.
%
%   One or more dep/3 links lead down from Ancestor to Descendant.

dominates(Ancestor, Descendant) :-
    (   nonvar(Descendant)
    ->  reach(Descendant, up(_), Ancestor, [_|_])
    ;   reach(Ancestor, down(_), Descendant, [_|_])
    ).

%!  dep_path(?From, ?To, ?Steps:list) is nondet.
%
%   Steps is the shortest way along dep/3 links, each step being up(Name) or down(Name).

dep_path(From, To, Steps) :-
    (   var(From), nonvar(To)
    ->  reach(To, _, From, [_|_])
    ;   true
    ),
    reach(From, _, To, Backwards),
    Backwards = [_|_],
    reverse(Backwards, Steps).

% Breadth first, visiting a node once, since a grammar that declares no tree may make cycles.
reach(From, Kind, To, Backwards) :-
    position(From, _, _, _),
    visit([From-[]], Kind, [From], Reached),
    member(To-Backwards, Reached).

visit([], _, _, []).
visit([Node-Backwards|Queue], Kind, Seen, [Node-Backwards|Reached]) :-
    findall(Next-[Kind|Backwards], step(Kind, Node, Next), Neighbours),
    keep_unseen(Neighbours, Seen, Unseen, NowSeen),
    append(Queue, Unseen, Longer),
    visit(Longer, Kind, NowSeen, Reached).

step(up(Name), Node, Head) :- dep(Name, Head, Node).
step(down(Name), Node, Dependent) :- dep(Name, Node, Dependent).

keep_unseen([], Seen, [], Seen).
keep_unseen([Node-Backwards|Rest], Seen, Unseen, NowSeen) :-
    (   memberchk(Node, Seen)
    ->  keep_unseen(Rest, Seen, Unseen, NowSeen)
    ;   Unseen = [Node-Backwards|More],
        keep_unseen(Rest, [Node|Seen], More, NowSeen)
    ).
