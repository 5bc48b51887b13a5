:- module(arcloom_loading, []).

/** <module> Putting grammars and their tables into modules of their own

Translated rules are read, expanded by expansion.pl and asserted, then made static. This is many times quicker than
consulting them.
*/

:- use_module('../bridge').
:- use_module(expansion).
:- use_module(runtime, []).
:- use_module(predicates, []).

:- public load_rules/2, load_table/2, load_predicates/2, missing_predicates/2, unload/2.
:- thread_local collecting/0, complaint/2.

%!  load_rules(+Request:string, -Answer:string) is det.
%
%   Request is the module's name with a full stop, then its clauses.

load_rules(Request, "") :-
    module_property(arcloom_loading, file(Here)),
    absolute_file_name('firing.pl', Firing, [relative_to(Here)]),
    current_prolog_flag(optimise, Optimise),
    setup_call_cleanup(
        ( open_string(Request, Rules), open(Firing, read, Shared), set_prolog_flag(optimise, true) ),
        ( read_term(Rules, Module, []),
          set_module(Module:base(system)),
          import_all(arcloom_runtime, Module),
          Module:import(arcloom_predicates:node_handle/4),
          forall(next_term(Shared, Clause), assertz(Module:Clause)),
          forall(( declaration(_, Fact), functor(Fact, Name, Arity) ), dynamic(Module:Name/Arity)),
          assert_rules(Rules, Module)
        ),
        ( set_prolog_flag(optimise, Optimise), close(Rules), close(Shared) )),
    findall(Module:Name/Arity,
            ( own_predicate(Module, Name/Arity), functor(Head, Name, Arity), \+ declaration(_, Head) ),
            Predicates),
    compile_predicates(Predicates).

import_all(From, Module) :-
    module_property(From, exports(Predicates)),
    forall(member(Predicate, Predicates), Module:import(From:Predicate)).

% Each term that is left in the stream, in turn.
next_term(Stream, Term) :-
    repeat,
    read_term(Stream, Read, [module(arcloom_loading)]),
    (   Read == end_of_file
    ->  !, fail
    ;   Term = Read
    ).

assert_rules(Stream, Module) :-
    (   next_term(Stream, Clause),
        (   declaration(Clause, Fast) -> true ; expanded(Module, Clause, Fast) ),
        assertz(Module:Fast),
        fail
    ;   true
    ).

own_predicate(Module, Name/Arity) :-
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity),
    \+ predicate_property(Module:Head, imported_from(_)).

%!  load_table(+Request:string, -Answer:string) is det.
%
%   Request is table(Module, Arity) with a full stop, then lists of row facts, each with a full stop.

load_table(Request, "") :-
    setup_call_cleanup(
        open_string(Request, Stream),
        ( read_term(Stream, table(Module, Arity), []),
          dynamic(Module:row/Arity),
          forall(( next_term(Stream, Rows), lists:member(Row, Rows) ), assertz(Module:Row))
        ),
        close(Stream)).

%!  load_predicates(+Request:string, -Answer:string) is det.
%
%   Consult one of a grammar's own files, given as file(Module, Path, Text). Answer has a line for each error: its
%   line number, a space and the cause. The text is loaded under a name of its own, since two grammars may share it.

load_predicates(Request, Answer) :-
    term_string(file(Module, Path, Text), Request),
    set_module(Module:base(system)),
    atomic_list_concat([Path, '#', Module], Source),
    setup_call_cleanup(
        ( open_string(Text, Stream), assertz(collecting) ),
        catch(load_files(Module:Source, [stream(Stream), module(Module)]), Error, complain(Error)),
        ( retractall(collecting), close(Stream) )),
    add_import_module(Module, arcloom_node_interface, start),
    findall(Part, ( retract(complaint(Line, Cause)), member(Part, [Line, ' ', Cause, '\n']) ), Parts),
    atomics_to_string(Parts, Answer).

% The grammar's modules inherit from this one, so that their own predicates may have the same names.
:- set_module(arcloom_node_interface:base(system)),
   forall(member(Predicate, [word/2, lemma/2, cat/2, feat/3, position/2, dep/3]),
          arcloom_node_interface:import(arcloom_predicates:Predicate)).

:- multifile user:message_hook/3.

user:message_hook(Message, Kind, _) :-
    collecting,
    (   Kind == error
    ->  complain(Message)
    ;   Kind == warning
    ).

complain(Message) :-
    (   Message = error(syntax_error(What), Where),
        compound(Where),
        arg(2, Where, Line),
        integer(Line)
    ->  error_text(error(syntax_error(What), _), Text)
    ;   (   source_location(_, Line) -> true ; Line = 0 ),
        error_text(Message, Text)
    ),
    normalize_space(string(Cause), Text),
    assertz(complaint(Line, Cause)).

%!  missing_predicates(+Request:string, -Answer:string) is det.
%
%   Request is [Module|Predicates], each predicate [Name, Arity]. Answer lists the places, from 0, of the undefined.

missing_predicates(Request, Answer) :-
    term_string([Module|Predicates], Request),
    set_module(Module:base(system)),
    add_import_module(Module, arcloom_node_interface, start),
    findall(Place,
            ( nth0(Place, Predicates, [Name, Arity]),
              functor(Head, Name, Arity),
              \+ predicate_property(Module:Head, defined)
            ),
            Places),
    format(string(Answer), "~w", [Places]).

%!  unload(+Request:string, -Answer:string) is det.
%
%   Empty the listed modules.

unload(Request, "") :-
    term_string(Modules, Request),
    forall(( member(Module, Modules), own_predicate(Module, Name/Arity) ),
           (   functor(Head, Name, Arity),
               predicate_property(Module:Head, dynamic)
           ->  retractall(Module:Head)
           ;   abolish(Module:Name/Arity)
           )).
