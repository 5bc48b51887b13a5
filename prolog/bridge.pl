:- module(arcloom_bridge, [serve/5, interrupt/0, load_module/2, error_text/2]).
:- set_module(base(system)).

/** <module> The Prolog end of the bridge from Python

Every call from Python comes through serve/5, so that no exception and no choice point reaches the C interface.

The program that embeds Arcloom may use Prolog too. The module `user` is that program's: Arcloom's modules inherit no
predicate, operator or macro from it, and export nothing to it.
*/

% A thread that collects garbage in the background would be cut off when the host program exits or forks.
:- set_prolog_gc_thread(false).

:- dynamic serving/1.
:- public start_thread/0, lack/1, start_for_host/0, end_for_host/0.
:- multifile system:term_expansion/2.

system:term_expansion((:- module(Name, Exports)), [(:- module(Name, Exports)), (:- set_module(base(system)))]) :-
    atom(Name),
    sub_atom(Name, 0, _, _, arcloom_).

%!  start_thread is det.
%
%   A thread begins with the host's flags, and reads terms with the host's operators. Undo that in this one.

start_thread :-
    module(arcloom_bridge),
    forall(member(Flag, [occurs_check, prefer_rationals, iso]), set_prolog_flag(Flag, false)),
    set_prolog_flag(stack_limit, 1_073_741_824).

%!  lack(-Feature:atom) is det.
%
%   What this build of Prolog lacks and Arcloom needs, or ''. A set of a sentence's words is the bits of an integer.

lack('unbounded integers (GMP or LibBF)') :- current_prolog_flag(bounded, true), !.
lack(threads) :- \+ current_prolog_flag(threads, true), !.
lack('').

%!  start_for_host is det.
%!  end_for_host is det.
%
%   Do what Prolog does on starting and stopping, for a host that imports pyswip after Arcloom has started Prolog.

start_for_host :-
    module(user),
    (   absolute_file_name(user_app_config('init.pl'), File, [access(read), file_errors(fail)])
    ->  catch(load_files(user:File, [if(not_loaded)]), Error, print_message(error, Error))
    ;   true
    ),
    attach_packs.

end_for_host :-
    forall(stream_property(Stream, output), catch(flush_output(Stream), _, true)).

%!  serve(+Module:string, +Name:string, +Text:string, -Status:atom, -Answer:text) is det.
%
%   Call Module:Name(Text, Answer). Status is `true`, or `false` with the cause in Answer.

serve(ModuleText, NameText, Text, Status, Answer) :-
    atom_string(Module, ModuleText),
    atom_string(Name, NameText),
    thread_self(Thread),
    (   catch(setup_call_cleanup(assertz(serving(Thread)),
                                 once(call(Module:Name, Text, Result)),
                                 retractall(serving(_))),
              Error, true)
    ->  (   var(Error)
        ->  Status = true, Answer = Result
        ;   Status = false, error_text(Error, Answer)
        )
    ;   Status = false,
        format(string(Answer), "~q failed", [Module:Name/2])
    ),
    catch(flush_output(user_output), _, true).

%!  interrupt is det.
%
%   Stop the call that another thread is serving.

interrupt :-
    forall(serving(Thread), thread_signal(Thread, arcloom_bridge:stop_serving)).

stop_serving :-
    (   serving(_)
    ->  throw(interrupted)
    ;   true
    ).

%!  load_module(+Path:string, -Answer:string) is det.

load_module(Path, "") :-
    atom_string(File, Path),
    load_files(File, [if(not_loaded), must_be_module(true), imports([]), encoding(utf8)]).

%!  error_text(+Error, -Text:string) is det.
%
%   Word an exception as Prolog would print it.

error_text(error(resource_error(_), _), "Prolog ran out of stack space") :-
    !.
error_text(Error, Text) :-
    (   catch(printed_message(Error, Printed), _, fail)
    ->  split_string(Printed, "", " \n", [Text])
    ;   format(string(Text), "~q", [Error])
    ).

printed_message(Error, Printed) :-
    phrase(prolog:translate_message(Error), Lines),
    with_output_to(string(Printed), print_message_lines(current_output, '', Lines)).
