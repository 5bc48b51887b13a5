:- module(arcloom_parent, [connect/2, ask/3]).

/** <module> Asking the Python process that started the shell

A request is a line of JSON, [Id, Command, Arguments...]. A reply is a line that holds the term Id-value(Value) or
Id-fault(Text). After Ctrl-C a reply, or the end of one, may be left in the pipe, so replies are told by their Id.
*/

:- use_module(library(readutil), [read_line_to_string/2]).
:- use_module('../query/answers', [write_value/2]).

:- dynamic pipes/2.

%!  connect(+Requests:atom, +Replies:atom) is det.
%
%   Open the inherited pipes at these paths.

connect(Requests, Replies) :-
    open(Requests, append, Out, [encoding(utf8)]),
    open(Replies, read, In, [encoding(utf8), bom(false)]),
    assertz(pipes(Out, In)).

%!  ask(+Command:atom, +Arguments:list, -Value) is semidet.
%
%   Print the cause and fail if Python could not do it.

ask(Command, Arguments, Value) :-
    with_mutex(arcloom_parent, exchange([Command|Arguments], Reply)),
    (   Reply = fault(Text)
    ->  print_message(error, arcloom(Text)),
        fail
    ;   Reply = value(Value)
    ).

exchange(Request, Reply) :-
    pipes(Out, In),
    flag(arcloom_request, Id, Id + 1),
    sig_atomic(( write_value(Out, [Id|Request]), nl(Out), flush_output(Out) )),
    repeat,
    read_line_to_string(In, Line),
    (   Line == end_of_file
    ->  Reply = fault("Arcloom's own process has ended")
    ;   catch(term_string(Id-Reply, Line, [double_quotes(string)]), error(syntax_error(_), _), fail)
    ),
    !.
