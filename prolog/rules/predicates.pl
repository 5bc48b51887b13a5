:- module(arcloom_predicates, [word/2, lemma/2, cat/2, feat/3, position/2, dep/3, node_handle/4]).

/** <module> What a grammar's own predicates can ask about a node

A node arrives as an opaque handle. Text is atoms, in the spelling used for matching.
*/

:- include(fields).
:- use_module(phrases).
:- use_module(relations).
:- use_module(results).
:- use_module(sentence).

%!  node_handle(+Sentence, +Columns, +Node, -Handle) is det.
%
%   Columns is columns(Form, Lemma, Category, Tags).

node_handle(Sentence, Columns, Node, node(Node, Columns, Sentence)).

%!  word(+Node, ?Form) is semidet.
%!  lemma(+Node, ?Lemma) is semidet.
%!  cat(+Node, ?Category) is semidet.

word(Handle, Form) :- attribute(1, Handle, Form).
lemma(Handle, Lemma) :- attribute(2, Handle, Lemma).
cat(Handle, Category) :- attribute(3, Handle, Category).

attribute(Which, Handle, Value) :-
    opened(Handle, Node, Columns, Sentence),
    arg(Which, Columns, Column),
    value(Sentence, Column, Node, Value).

opened(Handle, Node, Columns, Sentence) :-
    (   var(Handle)
    ->  instantiation_error(Handle)
    ;   Handle = node(Node, Columns, Sentence)
    ).

%!  feat(+Node, ?Name, ?Value) is nondet.
%
%   A feature that is simply present has the value '+'.

feat(Handle, Name, Value) :-
    attribute(4, Handle, Joined),
    opened(Handle, Node, _, Sentence),
    field(assigned, Sentence, Assigned),
    atomic_list_concat(Parts, '\t', Joined),
    findall(Set=To, ( member(assigned(Node, Set, To), Assigned), Set \== cat, \+ is_of_head_word(Set) ),
            Features, Own),
    settings(Parts, Own),
    sort(1, @<, Features, Current),
    member(Name=Value, Current),
    Value \== ''.

settings([Name, Value|Parts], [Name=Value|Settings]) :-
    !,
    settings(Parts, Settings).
settings(_, []).

%!  position(+Node, ?Position) is semidet.
%
%   The place of the node's head word in its sentence, from 1.

position(Handle, Position) :-
    opened(Handle, Node, _, Sentence),
    head_word(Sentence, Node, Position).

%!  dep(?Name, +Head, ?Dependent) is nondet.
%!  dep(?Name, -Head, +Dependent) is nondet.
%
%   A relation of two arguments inside the sentence, other than a packed or enhanced one.

dep(Name, Head, Dependent) :-
    Relation = relation(_, Name, _, [First, Last], plain, _),
    (   nonvar(Head)
    ->  opened(Head, First, Columns, Sentence),
        outgoing(Sentence, First, Relation),
        Dependent = node(Last, Columns, Sentence)
    ;   opened(Dependent, Last, Columns, Sentence),
        incoming(Sentence, Last, Relation),
        Head = node(First, Columns, Sentence)
    ).
