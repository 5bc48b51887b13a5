:- module(arcloom_slips, [suspects/3, slips/3]).

/** <module> Goals that are good Prolog, and are unlikely to mean what they say

cat(W, VERB) finds every word, since VERB is a variable. lemma(W, "be") finds none, since text is atoms. Such an
argument is a _suspect_, and is judged by its kind: `Number` is a slip where a feature's name belongs, and an ordinary
variable in feat(W, 'Number', Number). Most suspects can be judged only against the corpus.
*/

:- use_module(library(lists), [list_to_set/2, member/2]).
:- use_module(corpus).
:- use_module(goals, [called/3]).

%!  suspects(+Goal, +Variables:list, -Suspects:list) is det.
%
%   Variables are the goal's Name=Variable pairs.

suspects(Goal, Variables, Suspects) :-
    findall(Suspect, ( argument(Goal, Kind, Argument), suspect(Kind, Argument, Variables, Suspect) ), All),
    list_to_set(All, Suspects).

%!  slips(+Suspects:list, -Warnings:list(string), -Undecided:list) is det.
%
%   Warn of the suspects that the loaded corpus shows to be slips. The next corpus may show it of the undecided ones.

slips([], [], []).
slips([Suspect|Suspects], Warnings, Undecided) :-
    (   Suspect = atom(Kind, Atom), \+ \+ occurs(Kind, Atom)
    ->  slips(Suspects, Warnings, Undecided)
    ;   slip(Suspect, Format, Arguments)
    ->  format(string(Warning), Format, Arguments),
        Warnings = [Warning|More],
        slips(Suspects, More, Undecided)
    ;   Undecided = [Suspect|More],
        slips(Suspects, Warnings, More)
    ).

% The kind of each argument. `any` is never a suspect.
kinds(sentence(node)).
kinds(word(node, form)).
kinds(lemma(node, lemma)).
kinds(cat(node, category)).
kinds(xpos(node, xpos)).
kinds(function(node, function)).
kinds(feat(node, key(feat), value(feat))).
kinds(misc(node, key(misc), value(misc))).
kinds(meta(node, key(meta), value(meta))).
kinds(text(node, text)).
kinds(dep(relation, node, node)).
kinds(enhanced(relation, node, node)).
kinds(packed(relation, node, node)).
kinds(relation(relation, any, any)).
kinds(made_by(relation, any, text, any)).
kinds(root(node)).
kinds(dep_path(node, node, any)).
kinds(Goal) :-
    member(Name, [phrase_head, sentence_of, child, within, precedes, next_word, dominates]),
    Goal =.. [Name, node, node].

% What a variable is compared with has the variable's kind, as in `cat(W, C), member(C, [NOUN, VERB])`.
argument(Goal, Kind, Argument) :-
    called(Goal, user, _:Call),
    functor(Call, Name, Arity),
    functor(Kinds, Name, Arity),
    kinds(Kinds),
    arg(Position, Kinds, General),
    arg(Position, Call, Own),
    narrowed(General, Call, Kind),
    (   Argument = Own
    ;   var(Own),
        called(Goal, user, _:Test),
        compared(Test, Variable, Argument),
        Variable == Own
    ).

narrowed(value(Table), Call, value(Table, Key)) :- !, arg(2, Call, Given), ( atom(Given) -> Key = Given ; true ).
narrowed(Kind, _, Kind) :- Kind \== any.

compared(Test, Variable, Other) :-
    Test =.. [Name, Left, Right],
    (   memberchk(Name, [=, \=, ==, \==, dif])
    ->  member(Variable-Other, [Left-Right, Right-Left])
    ;   memberchk(Name, [member, memberchk]), is_list(Right)
    ->  Variable = Left,
        member(Other, Right)
    ).

suspect(node, Argument, _, word_for_node(Atom)) :-
    !,
    (   string(Argument)
    ->  \+ sub_string(Argument, _, _, _, "@")
    ;   atom(Argument)
    ),
    atom_string(Atom, Argument).
suspect(Kind, Argument, Variables, variable(Kind, Name)) :-
    var(Argument),
    !,
    member(Name = Variable, Variables),
    Variable == Argument,
    \+ is_usual_name(Name).
suspect(Kind, Argument, _, atom(Kind, Argument)) :-
    atom(Argument),
    !,
    \+ memberchk(Kind, [form, lemma, text]).
suspect(_, Argument, _, not_an_atom(Argument, Atom)) :-
    ground(Argument),
    format(atom(Atom), "~w", [Argument]).

% X is a category of Universal Dependencies, but nobody who writes cat(W, X) means it.
is_usual_name(Name) :- atom_length(Name, 1).
is_usual_name(Name) :- sub_atom(Name, 0, _, _, '_').
is_usual_name(Name) :- memberchk(Name, ['Dep', 'Form', 'Key', 'Lemma', 'Name', 'Tag', 'Text', 'Value', 'Word']).

slip(word_for_node(Atom), "~q stands where a node is meant: put W there, and add word(W, ~q)", [Atom, Atom]).
slip(not_an_atom(Term, Atom), "~q matches nothing, since text is atoms: write ~q", [Term, Atom]).
slip(variable(Kind, Name), "~w is a variable, and matches anything: for the ~w, write ~q", [Name, Noun, Atom]) :-
    spelt_like(Kind, Name, Atom),
    noun(Kind, Noun).
slip(atom(Kind, Given), "the ~w ~q is spelled ~q in the corpus", [Noun, Given, Atom]) :-
    spelt_like(Kind, Given, Atom),
    noun(Kind, Noun).

% Any English word can name a variable, so among forms and lemmas only proper names count.
spelt_like(Kind, Name, Name) :-
    memberchk(Kind, [form, lemma]),
    !,
    once(( lemma(Word, Name), ( Kind == lemma ; word(Word, Name) ) )).
spelt_like(Kind, Name, Atom) :-
    downcase_atom(Name, Lower),
    once(( occurs(Kind, Atom), downcase_atom(Atom, Lower) )).

occurs(category, Atom) :- cat(_, Atom).
occurs(xpos, Atom) :- xpos(_, Atom).
occurs(function, Atom) :- function(_, Atom).
occurs(relation, Atom) :- relation(Atom, _, _).
occurs(key(Table), Atom) :- call(Table, _, Atom, _).
occurs(value(Table, Key), Atom) :- copy_term(Key, Free), call(Table, _, Free, Atom).

noun(key(feat), feature) :- !.
noun(key(_), key) :- !.
noun(value(_, _), value) :- !.
noun(xpos, tag) :- !.
noun(Kind, Kind).
