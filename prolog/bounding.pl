:- module(arcloom_bounding, [within_inferences/3]).

/** <module> An inference limit that spares the loading of libraries

Prolog loads a library when one of its predicates is first called. A limit passed in the middle of that would leave
the library half loaded for the rest of the process. So inside a limit, an engine with a count of its own does the
loading.
*/

:- meta_predicate within_inferences(0, +, -).
:- multifile user:exception/3, user:prolog_load_file/2.

%!  within_inferences(:Goal, +Limit:integer, -Result:atom) is nondet.
%
%   As call_with_inference_limit/3, except that what Goal loads is not counted, and is never cut short.

within_inferences(Goal, Limit, Result) :-
    b_setval(arcloom_bounded, true),
    call_with_inference_limit(Goal, Limit, Result),
    b_setval(arcloom_bounded, false).

user:exception(undefined_predicate, Predicate, retry) :-
    nb_current(arcloom_bounded, true),
    strip_module(user:Predicate, Module, Name/Arity),
    functor(Head, Name, Arity),
    uncounted(predicate_property(Module:Head, defined)).

user:prolog_load_file(File, Options) :-
    nb_current(arcloom_bounded, true),
    uncounted(load_files(File, Options)).

uncounted(Goal) :-
    setup_call_cleanup(engine_create(done, Goal, Engine), engine_next(Engine, _), engine_destroy(Engine)).
