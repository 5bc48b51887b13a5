:- module(arcloom_runtime, [until_stable/3, obstacle/5]).

/** <module> Running a translated grammar over a batch of sentences

A grammar's module has steps/1, which lists in order:

  - local(Pass, Steps): rules that see one sentence. pass(Pass, Sentence) runs them all at full speed.
  - rule(Name), inside local/2.
  - across(Name): a rule that sees several sentences.
  - repeat(Steps).

A pass runs over all the sentences under one inference limit. Only if that is passed, or anything else goes wrong, is
it run again a sentence at a time, and then a rule at a time, to give each rule its own allowance and name the one at
fault.
*/

:- include(fields).
:- use_module('../bounding').
:- use_module('../bridge').
:- reexport([document, phrases, positions, relations, results, sentence, tree]).

:- meta_predicate until_stable(1, +, +).
:- public run_batch/2.

%!  run_batch(+Request:string, -Answer:string) is det.
%
%   Request is job(Module, Trace, Inferences, Repeats, Probing), then a list of encoded sentences for each stretch of
%   a document, each with a full stop. Answer is a JSON list with a list of logs for each stretch, or four lines that
%   say where the run stopped and why.

run_batch(Request, Answer) :-
    setup_call_cleanup(open_string(Request, Stream), answer(Stream, Answer), close(Stream)).

answer(Stream, Answer) :-
    read_term(Stream, Job, []),
    arg(1, Job, Module),
    Module:steps(Steps),
    catch(( findall(Logs, next_stretch(Stream, Steps, Job, Logs), All),
            format(string(Answer), "~w", [All])
          ),
          stopped(Stretch, Index, Culprit, Cause),
          format(string(Answer), "~w~n~w~n~w~n~w", [Stretch, Index, Culprit, Cause])).

next_stretch(Stream, Steps, Job, Logs) :-
    between(0, inf, Stretch),
    read_term(Stream, Encoded, [double_quotes(string)]),
    (   Encoded == end_of_file
    ->  !, fail
    ;   catch(run_stretch(Encoded, Steps, Job, Logs), stopped(Index, Culprit, Cause),
              throw(stopped(Stretch, Index, Culprit, Cause)))
    ->  true
    ;   throw(error(failed(run_stretch/4), _))
    ).

run_stretch(Encoded, Steps, Job, Logs) :-
    length(Encoded, Count),
    functor(Document, document, Count),
    load_sentences(Encoded, Job, 1, 0, Document, Sentences),
    run_steps(Steps, Job, Sentences),
    logs(Sentences, Logs).

load_sentences([], _, _, _, _, []).
load_sentences([Encoded|Rest], Job, Index, Offset, Document, [Sentence|Sentences]) :-
    Job = job(Module, Trace, _, _, _),
    Module:start(Masks, HasTree),
    new_sentence(Encoded, Module, Masks, Trace, place(Index, Offset, Document), Sentence),
    arg(Index, Document, Sentence),
    Encoded = s(_, _, Length, _, _, _, _, _, Relations),
    load_relations(Relations, HasTree, Sentence),
    NextIndex is Index + 1,
    NextOffset is Offset + Length,
    load_sentences(Rest, Job, NextIndex, NextOffset, Document, Sentences).

logs([], []).
logs([Sentence|Sentences], [Log|Logs]) :-
    field(log, Sentence, Log),
    logs(Sentences, Logs).

run_steps([], _, _).
run_steps([Step|Steps], Job, Sentences) :-
    run_step(Step, Job, Sentences),
    run_steps(Steps, Job, Sentences).

run_step(local(Pass, Steps), Job, Sentences) :-
    arg(1, Job, Module),
    (   at_full_speed(Module:pass_each(Sentences, Pass), Job)
    ->  true
    ;   run_local(Sentences, Pass, Steps, Job)
    ).
run_step(rule(Rule), Job, [Sentence]) :-
    arg(1, Job, Module),
    probe(Job, before, Rule, [Sentence]),
    limited(Module:fire(Rule, Sentence), Job, Rule, Sentence),
    probe(Job, after, Rule, [Sentence]).
run_step(across(Rule), Job, Sentences) :-
    arg(1, Job, Module),
    (   at_full_speed(Module:fire_across(Rule, Sentences), Job)
    ->  true
    ;   probe(Job, before, Rule, Sentences),
        all_matches(Sentences, Module, Rule, Job, Matches),
        sort(Matches, Ranked),
        Sentences = [Any|_],
        apply_across(Ranked, Module, Rule, Job, Any, taken([])),
        probe(Job, after, Rule, Sentences)
    ).
run_step(repeat(Steps), Job, Sentences) :-
    arg(4, Job, Repeats),
    repeat_steps(Repeats, Steps, Job, Sentences).

run_local([], _, _, _).
run_local([Sentence|Sentences], Pass, Steps, Job) :-
    arg(1, Job, Module),
    (   at_full_speed(Module:pass(Pass, Sentence), Job)
    ->  true
    ;   run_steps(Steps, Job, [Sentence])
    ),
    run_local(Sentences, Pass, Steps, Job).

at_full_speed(Goal, job(_, _, Inferences, _, false)) :-
    catch(within_inferences(Goal, Inferences, Result), Error, fail_unless_interrupted(Error)),
    Result \== inference_limit_exceeded.

fail_unless_interrupted(interrupted) :-
    throw(interrupted).

all_matches([], _, _, _, []).
all_matches([Sentence|Sentences], Module, Rule, Job, Matches) :-
    limited(Module:matches(Rule, Sentence, Found), Job, Rule, Sentence),
    append(Found, Later, Matches),
    all_matches(Sentences, Module, Rule, Job, Later).

apply_across([], _, _, _, _, _).
apply_across([Match|Matches], Module, Rule, Job, Any, Taken) :-
    Match = match(_, _, [Reference|_], _),
    referent(Any, Reference, Sentence, _),
    limited(Module:apply_each([Match], Rule, Sentence, Taken), Job, Rule, Sentence),
    apply_across(Matches, Module, Rule, Job, Any, Taken).

limited(Goal, job(Module, _, Inferences, _, _), Rule, Sentence) :-
    catch(within_inferences(Goal, Inferences, Result), Error, true),
    !,
    (   nonvar(Error)
    ->  \+ fail_unless_interrupted(Error),
        worded(Error, Cause),
        stop(Module, Rule, Sentence, Cause)
    ;   Result == inference_limit_exceeded
    ->  stop(Module, Rule, Sentence, inferences)
    ;   true
    ).

% An error that quotes a node's handle would print the whole document.
worded(Error, Cause) :-
    (   cyclic_term(Error)
    ->  format(string(Text), "~W", [Error, [max_depth(4), quoted(true)]])
    ;   error_text(Error, Text)
    ),
    string_concat("error: ", Text, Cause).

stop(Module, Rule, Sentence, Cause) :-
    Module:first_action(Rule, Action),
    field(index, Sentence, Index),
    throw(stopped(Index, Action, Cause)).

repeat_steps(Allowed, Steps, Job, Sentences) :-
    logs(Sentences, Before),
    run_steps(Steps, Job, Sentences),
    (   changed(Sentences, Before, Index, Action)
    ->  (   Allowed > 1
        ->  Left is Allowed - 1,
            repeat_steps(Left, Steps, Job, Sentences)
        ;   throw(stopped(Index, Action, repeats))
        )
    ;   true
    ).

changed([Sentence|Sentences], [Before|Others], Index, Action) :-
    field(log, Sentence, Log),
    (   newest_change(Log, Before, Action)
    ->  field(index, Sentence, Index)
    ;   changed(Sentences, Others, Index, Action)
    ).

newest_change(Log, Before, Action) :-
    \+ same_term(Log, Before),
    Log = [Event|Older],
    (   integer(Event)
    ->  action_of_event(Event, Action)
    ;   Event = [0|_]
    ->  newest_change(Older, Before, Action)
    ;   Event = [Signed|_],
        Action is abs(Signed)
    ).

%!  until_stable(:Pass, +Rounds:integer, +Sentence) is semidet.
%
%   Run Pass until it changes nothing. Fails if the last round allowed still changes something.

until_stable(Pass, Rounds, Sentence) :-
    field(log, Sentence, Before),
    call(Pass, Sentence),
    field(log, Sentence, After),
    (   same_term(Before, After)
    ->  true
    ;   Rounds > 1,
        Left is Rounds - 1,
        until_stable(Pass, Left, Sentence)
    ).

% why_not.py and scoring.py add probe/3 clauses. What each first finds goes into the log.
probe(job(_, _, _, _, false), _, _, _) :-
    !.
probe(Job, When, Rule, Sentences) :-
    arg(1, Job, Module),
    (   Module:probe_of(When, Rule, _)
    ->  Module:wanted(Wanted),
        maplist(probe_sentence(Wanted, Job, When, Rule), Sentences)
    ;   true
    ).

probe_sentence(Wanted, Job, When, Rule, Sentence) :-
    (   (   Wanted = [[Index, _]|_] -> field(index, Sentence, Index) ; true )
    ->  findall([0, Number, Finding], finding(Job, When, Rule, Sentence, Number, Finding), Events),
        maplist(log(Sentence), Events)
    ;   true
    ).

finding(Job, When, Rule, Sentence, Number, Finding) :-
    arg(1, Job, Module),
    Module:probe_of(When, Rule, Number),
    limited(ignore(Module:probe(Number, Sentence, Finding)), Job, Rule, Sentence),
    nonvar(Finding).

%!  obstacle(+AnySentence, +Shape, +Label, +References:list, -Finding:list) is semidet.
%
%   Why the tree refuses a link: [taken, Id] for a link in the way, [once, Id] for one like it that its head has,
%   [cycle], [crossing], or [leaving] the sentence. Label is Name-Features.

obstacle(Any, Shape, Name-Features, References, [Kind|Holder]) :-
    owner_of(Any, References, Owner, Arguments),
    (   link_ends(Owner, Arguments, Head, Dependent)
    ->  (   has_one(Owner, Head, Name, Features, relation(Id, _, _, [_, Other], _, _)),
            \+ head_word(Owner, Other, Dependent)
        ->  Cause = once,
            Holder = [Id]
        ;   refusal(Owner, Shape, Head, Dependent, Refusal),
            (   Refusal = taken(Word)
            ->  tree_link(Owner, Word, relation(Id, _, _, _, _, _)),
                Cause = taken,
                Holder = [Id]
            ;   Cause = Refusal,
                Holder = []
            )
        )
    ;   Cause = leaving,
        Holder = []
    ),
    format(atom(Kind), '"~w"', [Cause]).
