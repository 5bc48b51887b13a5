:- module(arcloom_goals, [read_goal/4, check_goal/1, check_predicates/1, called/3, fault_text/2]).

/** <module> Reading a user's goal, and saying what is wrong with it

A goal is checked before any input is read, so that a slip costs no wait and shows although the goal fails earlier.
*/

:- use_module(library(error), [existence_error/2]).
:- use_module(library(lists), [member/2]).
:- use_module(corpus, []).
:- use_module('../bridge', [error_text/2]).

%!  read_goal(+Text:string, +Module, -Goal, -Variables:list) is det.
%
%   The closing full stop is optional.

read_goal(Text, Module, Goal, Variables) :-
    catch(term_string(Goal, Text, [variable_names(Variables), subterm_positions(Place), module(Module)]),
          error(syntax_error(Cause), string(_, At)),
          throw(goal_syntax(Cause, Text, At))),
    (   Goal == end_of_file
    ->  throw(empty_goal)
    ;   arg(2, Place, End),
        sub_string(Text, End, _, 0, Tail),
        \+ only_full_stop(Tail)
    ->  throw(goal_syntax(text_after_the_full_stop, Text, End))
    ;   true
    ).

only_full_stop(Tail) :-
    string_concat("true", Tail, Shortened),
    string_concat(Shortened, "\n", Line),
    setup_call_cleanup(open_string(Line, In),
                       ( catch(read_term(In, _, []), error(syntax_error(_), _), true),
                         catch(read_term(In, end_of_file, []), error(syntax_error(_), _), fail)
                       ),
                       close(In)).

%!  check_goal(+Goal) is det.
%
%   Throw if Module:Goal calls an unknown predicate, or would end the process.

check_goal(Module:Goal) :-
    (   called(Goal, Module, _:Called), functor(Called, halt, _)
    ->  throw(goal_halts)
    ;   check_predicates(Module:Goal)
    ).

%!  check_predicates(+Goal) is det.
%
%   Throw if Module:Goal calls an unknown predicate, unless it may define that predicate first.

check_predicates(Module:Goal) :-
    forall(called(Goal, Module, Called), check_call(Called, Module:Goal)).

%!  called(+Goal, +Module, -Called) is nondet.
%
%   Called is Goal or a goal within it, with its module.

called(Goal, _, _) :- \+ callable(Goal), !, fail.
called(Module:Goal, _, Called) :- !, atom(Module), called(Goal, Module, Called).
called(_^Goal, Module, Called) :- !, called(Goal, Module, Called).
called(Goal, Module, Module:Goal).
called(Goal, Module, Called) :-
    predicate_property(Module:Goal, meta_predicate(Modes)),
    arg(Position, Modes, Mode),
    memberchk(Mode, [0, ^]),
    arg(Position, Goal, Inner),
    called(Inner, Module, Called).

check_call(Called, _) :-
    predicate_property(Called, visible),
    !.
check_call(_, Module:Whole) :-
    called(Whole, Module, _:Other),
    functor(Other, Name, _),
    memberchk(Name, ['[|]', assert, asserta, assertz, consult, dynamic, ensure_loaded, load_files, make, use_module]),
    !.
check_call(_:Goal, _) :-
    functor(Goal, Name, Arity),
    existence_error(procedure, Name/Arity).

%!  fault_text(+Error, -Text:string) is det.

fault_text(goal_syntax(Cause, Goal, At), Text) :-
    !,
    format(string(Joined), "~w", [Cause]),
    split_string(Joined, "_", "", Parts),
    atomic_list_concat(Parts, ' ', Spaced),
    (   Cause == cannot_start_term
    ->  Why = 'a term is missing'
    ;   Why = Spaced
    ),
    split_string(Goal, "\n\t", "", Lines),
    atomic_list_concat(Lines, ' ', Line),
    format(string(Text), "syntax error in the goal: ~w~n  ~w~n  ~*c^", [Why, Line, At, 0' ]).
fault_text(empty_goal, "the goal is empty") :- !.
fault_text(goal_halts, "a goal may not call halt") :- !.
fault_text(cyclic_answer, "an answer holds a cyclic term") :- !.
fault_text(faulty_file(Path), Text) :-
    !,
    format(string(Text), "~w: the file has errors", [Path]).
fault_text(unknown_parameter(Name), Text) :-
    !,
    format(string(Text), "the goal has no variable '~w' for the parameter of that name", [Name]).
fault_text(error(existence_error(procedure, Qualified), _), Text) :-
    strip_module(Qualified, _, Name/Arity),
    !,
    module_property(arcloom_corpus, exports(Known)),
    (   (   member(Close/Other, Known)
        ;   current_module(arcloom_shell),
            module_property(arcloom_shell, exports(Commands)),
            member(Close/Other, [halt/0|Commands])
        ),
        ( Close == Name ; dwim_match(Name, Close) )
    ->  format(string(Hint), "did you mean ~q?", [Close/Other])
    ;   msort(Known, Sorted),
        format(string(Hint), "the predicates over parses are ~W", [Sorted, [spacing(next_argument)]])
    ),
    format(string(Text), "unknown predicate ~q in the goal~n~w", [Name/Arity, Hint]).
fault_text(Error, Text) :-
    error_text(Error, Cause),
    string_concat("the goal stopped: ", Cause, Text).
