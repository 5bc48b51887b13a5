/*  The fields of a sentence term. The runtime's modules include this file, so that a field costs one arg/3.

    A node is a number: words count from 1, and phrases follow, the sentence's own node first. A mask is an integer
    with one bit for each node. An array is a compound with one argument for each node.
*/

:- set_prolog_flag(optimise, true).

field_position(masks,       1).     % the nodes that pass each elementary test
field_position(length,      2).     % the number of words
field_position(incoming,    3).     % array: the relations whose last argument the node is
field_position(outgoing,    4).     % array: the relations whose first argument the node is
field_position(heads,       5).     % array: the word's head in the tree, 0 for the root, or `none`
field_position(neighbours,  6).     % array: a mask of the word's head and dependents
field_position(root,        7).     % the root word, or `none`
field_position(log,         8).     % what the rules have changed, newest first
field_position(next_id,     9).     % the id of the next relation
field_position(columns,    10).     % the values of the attributes that rules read
field_position(assigned,   11).     % the features that rules have set, newest first, for feat/3
field_position(clauses,    12).     % a mask for each clause
field_position(phrases,    13).     % see phrases.pl
field_position(index,      14).     % the place among the sentences in view, from 1
field_position(offset,     15).     % the number of words in view before this sentence
field_position(document,   16).     % a compound of the sentences in view
field_position(spanning,   17).     % `none`, or two such arrays for the relations across sentences
field_position(trace,      18).     % whether to log what each match relied on
field_position(grammar,    19).     % the grammar's module

% The first masks mean the same in every grammar. They are listed in program.py too.
mask_position(unattached,      1).
mask_position(words,           2).
mask_position(nodes,           3).
mask_position(sentence,        4).
mask_position(opens_document,  5).
mask_position(closes_document, 6).

% Two kinds of number are made of parts, as replay.py describes. It has the same widths.
width(node_in_event, 10).
width(place_in_id,   32).

goal_expansion(fits_short_event(Node), Node < Limit) :-
    width(node_in_event, Width),
    Limit is 1 << Width.
goal_expansion(short_event(Action, Head, Node, Event), Event is (Action << Width \/ Head) << Width \/ Node) :-
    width(node_in_event, Width).
goal_expansion(action_of_event(Event, Action), Action is Event >> Width >> Width) :-
    width(node_in_event, Width).
goal_expansion(first_id(Index, Id), Id is Index << Width) :-
    width(place_in_id, Width).
goal_expansion(sentence_of_id(Id, Index), Index is Id >> Width) :-
    width(place_in_id, Width).
goal_expansion(field(Name, Sentence, Value), arg(Position, Sentence, Value)) :-
    field_position(Name, Position).
goal_expansion(set_field(Name, Sentence, Value), setarg(Position, Sentence, Value)) :-
    field_position(Name, Position).
goal_expansion(mask(Name, Masks, Mask), arg(Position, Masks, Mask)) :-
    mask_position(Name, Position).
goal_expansion(set_mask(Name, Masks, Mask), setarg(Position, Masks, Mask)) :-
    mask_position(Name, Position).
