/*  Firing one rule. These clauses are copied into each grammar's module, where they call its match/3 and apply/5
    directly: a call through a module variable would cost as much as most rules do.
*/

pass_each([], _).
pass_each([Sentence|Sentences], Pass) :-
    pass(Pass, Sentence),
    !,
    pass_each(Sentences, Pass).

% All matches are found before any is applied, so that a rule never sees its own results.
fire(Rule, Sentence) :-
    matches(Rule, Sentence, Matches),
    (   Matches == []
    ->  true
    ;   Matches = [_]
    ->  apply_each(Matches, Rule, Sentence, taken([]))
    ;   apply_best_first(Matches, Rule, Sentence)
    ).

fire_across(Rule, Sentences) :-
    findall(Match, ( lists:member(Sentence, Sentences), match(Rule, Sentence, Match) ), Matches),
    Sentences = [Any|_],
    apply_best_first(Matches, Rule, Any).

% This is findall/3 without its set-up, which takes longer than a typical match.
matches(Rule, Sentence, Matches) :-
    Found = found([]),
    (   match(Rule, Sentence, Match),
        duplicate_term(Match, Copy),
        arg(1, Found, Earlier),
        nb_linkarg(1, Found, [Copy|Earlier]),
        fail
    ;   arg(1, Found, Matches)
    ).

apply_best_first(Matches, Rule, Sentence) :-
    sort(Matches, Ranked),
    apply_each(Ranked, Rule, Sentence, taken([])).

apply_each([], _, _, _).
apply_each([match(_, _, Nodes, Used)|Matches], Rule, Sentence, Taken) :-
    (   apply(Rule, Sentence, Nodes, why(Nodes, Used), Taken)
    ->  true
    ;   true
    ),
    (   Matches == [] -> true ; apply_each(Matches, Rule, Sentence, Taken) ).
