:- module(arcloom_corpus_loading, [load_facts/1, load_facts/2, forget_facts/0, build_indexes/0]).

/** <module> Filling and emptying the corpus

Facts are read and asserted, never consulted: that is faster, and nothing in them can run.
*/

:- use_module(corpus).

%!  load_facts(+In:stream) is det.
%!  load_facts(+In:stream, -End:atom) is det.
%
%   Load up to the end of the stream, or to an atom that stands in place of a fact. End is that, or `end_of_file`.

load_facts(In) :-
    load_facts(In, _).

load_facts(In, End) :-
    repeat,
    read_term(In, Fact, [double_quotes(string)]),
    (   atom(Fact)
    ->  !,
        End = Fact
    ;   assertz(arcloom_corpus:Fact),
        fail
    ).

%!  forget_facts is det.

forget_facts :-
    forall(stored(Fact), retractall(arcloom_corpus:Fact)).

stored(stored_sentence(_, _, _, _)).
stored(stored_word(_, _, _, _, _, _, _, _, _, _)).
stored(stored_phrase(_, _, _, _, _, _, _, _)).
stored(stored_link(_, _, _, _, _, _)).
stored(stored_relation(_, _, _, _, _)).
stored(stored_notes(_, _, _)).

%!  build_indexes is det.
%
%   Prolog indexes an argument at its first look-up. Make the usual ones now, so that no query waits for them.

build_indexes :-
    forall(usual_look_up(Goal), ignore(Goal)).

usual_look_up(cat("", _)).
usual_look_up(cat(_, '')).
usual_look_up(word(_, '')).
usual_look_up(lemma(_, '')).
usual_look_up(position(_, 0, _, _)).
usual_look_up(dep('', _, _)).
usual_look_up(dep(_, "", _)).
usual_look_up(dep(_, _, "")).
