:- module(arcloom_bridge, [serve/5, interrupt/0, load_module/2, error_text/2]).

/** <module> The Prolog end of the bridge from Python

Every call from Python comes through serve/5, so that no exception and no choice point reaches the C interface.
*/

% A thread that collects garbage in the background would be cut off when the host program exits or forks.
:- set_prolog_gc_thread(false).

:- dynamic serving/1.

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
    load_files(user:File, [if(not_loaded), must_be_module(true), imports([]), encoding(utf8)]).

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
