:- module(arcloom_answers, [answer_text/2, answer_standard_streams/0, write_value/2]).

/** <module> Answering a goal for Python

The input is a term request(Goal, Parameters, Files, InferenceLimit), and then any number of corpora, each of which is
facts followed by `ask.`. The output is lines of JSON:

    ["V","O"]           The variables' names, before any fact is read.
    {"warning":"…"}     A likely slip in the goal. Each is given once.
    [3,…]               An answer: the number of the sentence of its first node, or null, and the variables' values.
    {"done":true}       The last line for a corpus.
    {"error":"…"}       A fault, and the last line of all. So is {"limit":true}.
*/

:- use_module(library(apply), [exclude/3, maplist/2]).
:- use_module(library(lists), [last/2, member/2]).
:- use_module(library(modules), [in_temporary_module/3]).
:- use_module('../bounding').
:- use_module(corpus, [position/4]).
:- use_module(goals).
:- use_module(loading).
:- use_module(slips).

:- if(exists_source(library(json))).
:- use_module(library(json), [json_write/2]).
:- else.
:- use_module(library(http/json), [json_write/2]).
:- endif.

%!  answer_text(+Input:string, -Output:string) is det.
%
%   For a process that goes on: neither the facts nor what the goal asserts outlive the call.

answer_text(Input, Output) :-
    current_output(Usual),
    setup_call_cleanup(open_string(Input, In),
                       with_output_to(string(Output), answer_aside(In, Usual)),
                       ( close(In), forget_facts )).

answer_aside(In, Usual) :-
    current_output(Out),
    setup_call_cleanup(set_output(Usual), answer(system, In, Out), set_output(Out)).

%!  answer_standard_streams is det.
%
%   For a process of its own. What the goal prints goes to standard error. The last argument of the command line is a
%   pipe that closes when Python ends, however it ends, so that no goal runs on for nobody.

answer_standard_streams :-
    current_prolog_flag(argv, Arguments),
    last(Arguments, Lifeline),
    thread_create(halt_at_end_of(Lifeline), _, [detached(true)]),
    stream_property(Out, alias(user_output)),
    forall(member(Stream, [Out, user_error]), set_stream(Stream, encoding(utf8))),
    set_stream(user_error, alias(user_output)),
    set_output(user_error),
    set_stream(Out, buffer(line)),
    % user_input would look for a prompt to print at every line.
    open('/dev/fd/0', read, In, [encoding(utf8), bom(false)]),
    set_stream(In, buffer_size(65536)),
    set_stream(In, record_position(false)),
    answer(user, In, Out).

halt_at_end_of(Pipe) :-
    open(Pipe, read, In, [type(binary)]),
    get_byte(In, _),
    thread_signal(main, halt(1)).

% The goal sees the predicates of the module Base. In another program's process, `user` is that program's.
answer(Base, In, Out) :-
    read_term(In, Request, [double_quotes(string)]),
    catch(in_temporary_module(Module, set_module(Module:base(Base)), answer(Request, Module, In, Out)),
          Error,
          write_fault(Out, Error)),
    flush_output(Out).

answer(request(Text, Parameters, Files, Limit), Module, In, Out) :-
    module_property(arcloom_corpus, file(Corpus)),
    use_module(Module:Corpus),
    forall(member(File, Files), consult_own(Module:File)),
    borrow_from_host(Module),
    read_goal(Text, Module, Goal, Variables),
    check_goal(Module:Goal),
    maplist(bind_parameter(Variables), Parameters),
    exclude(is_hidden(Parameters), Variables, Shown),
    names_and_values(Shown, Names, Values),
    write_line(Out, Names),
    flush_output(Out),
    suspects(Goal, Variables, Suspects),
    term_variables(Goal, All),
    answer_corpora(In, Out, Suspects, bounded(forall(Module:Goal, write_answer(Out, All, Values)), Limit)).

% A goal may call the host program's own predicates, but none of them hides one of ours or of the libraries.
borrow_from_host(Module) :-
    forall(( current_predicate(_, user:Head),
             \+ predicate_property(Module:Head, visible)
           ),
           assertz(Module:(Head :- user:Head))).

answer_corpora(In, Out, Suspects, Search) :-
    load_facts(In, End),
    (   End == ask
    ->  slips(Suspects, Warnings, Undecided),
        forall(member(Warning, Warnings), write_note(Out, warning, Warning)),
        \+ \+ Search,
        format(Out, '{"done":true}~n', []),
        flush_output(Out),
        forget_facts,
        answer_corpora(In, Out, Undecided, Search)
    ;   true
    ).

write_answer(Out, All, Values) :-
    (   member(Node, All), string(Node), position(Node, Number, _, _)
    ->  true
    ;   true
    ),
    write_line(Out, [Number|Values]).

consult_own(File) :-
    statistics(errors, Before),
    load_files(File, [encoding(utf8)]),
    (   statistics(errors, Before)
    ->  true
    ;   strip_module(File, _, Path),
        throw(faulty_file(Path))
    ).

bind_parameter(Variables, Name = Value) :-
    (   memberchk(Name = Variable, Variables)
    ->  Variable = Value
    ;   throw(unknown_parameter(Name))
    ).

is_hidden(_, Name = _) :- sub_atom(Name, 0, _, _, '_').
is_hidden(Parameters, Name = _) :- memberchk(Name = _, Parameters).

names_and_values([], [], []).
names_and_values([Name = Value|Rest], [Name|Names], [Value|Values]) :- names_and_values(Rest, Names, Values).

bounded(Goal, none) :- !, call(Goal).
bounded(Goal, Limit) :-
    within_inferences(Goal, Limit, Result),
    (   Result == inference_limit_exceeded
    ->  throw(too_many_inferences)
    ;   true
    ).

% A fault may come in the middle of a line.
write_fault(Out, too_many_inferences) :- !, format(Out, '~n{"limit":true}~n', []).
write_fault(Out, Error) :-
    fault_text(Error, Text),
    nl(Out),
    write_note(Out, error, Text).

write_note(Out, Kind, Text) :-
    format(Out, '{"~w":', [Kind]),
    json_write(Out, Text),
    format(Out, '}~n', []).

write_line(Out, Values) :-
    (   acyclic_term(Values)
    ->  write_value(Out, Values),
        nl(Out)
    ;   throw(cyclic_answer)
    ).

%!  write_value(+Out:stream, +Term) is det.
%
%   Write an acyclic term as JSON. A string, which may be a node, and a compound each become an object.

write_value(Out, Term) :- var(Term), !, write(Out, null).
write_value(Out, Term) :- string(Term), !, write(Out, '{"string":'), json_write(Out, Term), write(Out, '}').
write_value(Out, Term) :- integer(Term), !, write(Out, Term).
write_value(Out, Term) :- float(Term), abs(Term) < inf, !, write(Out, Term).
write_value(Out, Term) :- is_list(Term), !, write(Out, '['), write_items(Term, Out), write(Out, ']').
write_value(Out, Term) :- atomic(Term), !, atom_string(Term, Text), json_write(Out, Text).
write_value(Out, Term) :-
    compound_name_arguments(Term, Name, Args),
    write(Out, '{"compound":'),
    write_value(Out, [Name|Args]),
    write(Out, '}').

write_items([], _).
write_items([Item|Items], Out) :-
    write_value(Out, Item),
    forall(member(Next, Items), ( write(Out, ','), write_value(Out, Next) )).
