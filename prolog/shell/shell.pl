:- module(arcloom_shell,
          [ parse/1, parse/2, tree/0, tree/1, why/2, why/3, why_not/1, why_not/2, try/1, try/2, commands/0
          ]).

/** <module> The commands of `arcloom shell`

The toplevel is SWI-Prolog's own. Whatever needs the grammar is asked of the Python process that started it.
*/

:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module(library(prolog_wrap), [wrap_predicate/4]).
:- use_module(library(solution_sequences), [distinct/2]).
:- reexport('../query/corpus').
:- use_module('../query/goals').
:- use_module('../query/loading').
:- use_module('../query/slips').
:- use_module(parent).

:- dynamic latest/1, corpus_file/1, wants_debugger/0.
:- multifile prolog:message//1, user:expand_query/4, user:prolog_trace_interception/4.

prolog:message(arcloom(Text)) --> ['~w'-[Text]].

% Called from the command line, before the toplevel.
start :-
    current_prolog_flag(argv, Arguments),
    append(_, [Requests, Replies, Facts], Arguments),
    connect(Requests, Replies),
    forall(member(Stream, [user_input, user_output, user_error]), read_as_utf8(Stream)),
    set_prolog_flag(encoding, utf8),
    set_prolog_flag(answer_write_options, [quoted(true), portray(true), max_depth(60), spacing(next_argument)]),
    set_prolog_flag(debug_on_error, false),
    load_corpus(Facts),
    handle_ctrl_c,
    aggregate_all(count, sentence(_), Count),
    format(user_error, "Arcloom shell. Sentences loaded: ~D. ", [Count]),
    format(user_error, "Type 'commands.' for help, and 'halt.' to leave.~n~n", []),
    ask(consult, [], Files),
    forall(member(File, Files), consult(user:File)).

load_corpus(File) :-
    forget_facts,
    load_file(File),
    build_indexes,
    retractall(corpus_file(_)),
    assertz(corpus_file(File)).

% The toplevel calls this for each goal that is typed. Failure leaves the goal as it is. After an exception it prompts
% again, and so never gets to its own question about a misspelt predicate, which would take the next line for an answer.
user:expand_query(Goal, _, Variables, _) :-
    corpus_file(_),
    nonvar(Goal),
    Goal \== end_of_file,
    '$current_typein_module'(Module),
    catch(check_predicates(Module:Goal), Error, ( fault_text(Error, Text), throw(arcloom(Text)) )),
    note_debugging(Goal),
    (   Goal == halt
    ->  true
    ;   follow_grammar
    ),
    suspects(Goal, Variables, Suspects),
    slips(Suspects, Warnings, _),
    forall(member(Warning, Warnings), print_message(warning, arcloom(Warning))),
    fail.

follow_grammar :-
    (   ask(refresh, [], File),
        \+ corpus_file(File)
    ->  sig_atomic(load_corpus(File)),
        format(user_error, "~NThe grammar has changed. It was reloaded, and all the sentences were parsed again.~n", [])
    ;   true
    ).

% While Prolog waits to be asked for the next answer, the `t` of a goal typed too soon opens the debugger, and there an
% `e` ends the process. So the debugger opens only once a goal has asked for it.
user:prolog_trace_interception(_, _, _, nodebug) :-
    corpus_file(_),
    \+ wants_debugger.

note_debugging(Goal) :-
    (   \+ wants_debugger,
        called(Goal, user, _:Called),
        functor(Called, Name, _),
        memberchk(Name, [debug, gtrace, spy, trace])
    ->  assertz(wants_debugger)
    ;   true
    ).

% Prolog's own handler asks what to do, and after Ctrl-C at the prompt asks it of the next goal. It comes back after
% every abort, so it is replaced around each reading of a goal. A Prolog that reads goals otherwise keeps its own.
handle_ctrl_c :-
    (   current_predicate('$toplevel':read_query/3)
    ->  wrap_predicate('$toplevel':read_query(_, _, _), arcloom, Read, arcloom_shell:read_undisturbed(Read))
    ;   true
    ).

read_undisturbed(Read) :-
    on_signal(int, _, carry_on),
    call(Read),
    on_signal(int, _, interrupt).

carry_on(_).

interrupt(_) :-
    format(user_error, "~NInterrupted.~n", []),
    abort.

% The line editor decodes by the locale itself, so a terminal is left as it is.
read_as_utf8(Stream) :-
    (   stream_property(Stream, tty(true))
    ->  true
    ;   set_stream(Stream, encoding(utf8))
    ).

load_file(Path) :-
    setup_call_cleanup(open(Path, read, In, [encoding(utf8), bom(false)]), load_facts(In), close(In)).

%!  parse(+Text) is det.
%
%   Parse Text, add it to the corpus, and draw its trees.

parse(Text) :-
    forall(parse(Text, Sentence), tree(Sentence)).

%!  parse(+Text, -Sentence) is nondet.

parse(Text, Sentence) :-
    text_to_atom(Text, Atom),
    ask(parse, [Atom], [Facts, Numbers]),
    sig_atomic(load_file(Facts)),
    retractall(latest(_)),
    forall(member(Number, Numbers), assertz(latest(Number))),
    member(Number, Numbers),
    once(( position(Sentence, Number, _, _), sentence(Sentence) )).

%!  tree is det.
%!  tree(+Where) is det.
%
%   Draw a sentence, given by its number or by any of its nodes. The default is the latest text.

tree :-
    latest_numbers(Numbers),
    show(tree, Numbers).

tree(Where) :-
    sentence_number(Where, Number),
    show(tree, [Number]).

%!  why(?Name, ?Head, ?Dependent) is nondet.
%!  why(?Name, ?Args:list) is nondet.
%
%   As relation/3, and print how each relation came about.

why(Name, Head, Dependent) :-
    why(Name, [Head, Dependent]).

why(Name, Args) :-
    findall(Name-Args, distinct(Name-Args, relation(Name, _, Args)), Found),
    member(Name-Args, Found),
    show(why, [Name|Args]).

%!  why_not(+Relation:text) is det.
%!  why_not(+Relation:text, +Where) is det.
%
%   Print what kept each rule from making Relation, which is written as in "obj(ate,cake)".

why_not(Relation) :-
    latest_numbers(Numbers),
    show_for(why_not, Relation, Numbers).

why_not(Relation, Where) :-
    sentence_number(Where, Number),
    show_for(why_not, Relation, [Number]).

%!  try(+Rule:text) is det.
%!  try(+Rule:text, +Where) is det.
%
%   Print what a dependency rule would do to every sentence, or to one. Nothing is changed.

try(Rule) :-
    % Python may also hold sentences of a parse/2 that was interrupted.
    findall(Number, numbered_sentence(Number), Numbers),
    show_for(try, Rule, Numbers).

try(Rule, Where) :-
    sentence_number(Where, Number),
    show_for(try, Rule, [Number]).

%!  commands is det.

commands :-
    forall(command(Usage, Effect), format("~w~t~32|~w~n", [Usage, Effect])),
    module_property(arcloom_corpus, exports(Exports)),
    msort(Exports, Predicates),
    nl,
    forall(nth1(Place, Predicates, Predicate),
           (   Place mod 8 =:= 0
           ->  format("~q~n", [Predicate])
           ;   format("~q  ", [Predicate])
           )),
    nl.

command('parse("Dogs bark.")', 'Parse a text, add it, and draw it').
command('parse(Text, Sentence)', 'The same without drawing').
command('tree, tree(Where)', 'Draw the latest text, or the sentence of that number or node').
command('why(Name, Head, Dependent)', 'Say how a relation came about; also why(Name, Args)').
command('why_not("obj(ate,cake)")', 'Say why no rule made it in the latest text; also why_not(Text, Where)').
command('try("|#1, #2| pair(#1,#2);")', 'Show what a rule would do; also try(Rule, Where)').
command('consult(\'mine.pl\')', 'Load your own predicates').

latest_numbers(Numbers) :-
    (   setof(Number, ( latest(Number), once(position(_, Number, _, _)) ), Numbers)
    ->  true
    ;   aggregate_all(max(Number), numbered_sentence(Number), Last)
    ->  Numbers = [Last]
    ;   complain("there is no sentence yet: try parse(\"Dogs bark.\").", [])
    ).

numbered_sentence(Number) :-
    sentence(Sentence),
    position(Sentence, Number, _, _).

sentence_number(Where, Number) :-
    (   integer(Where), position(_, Where, _, _)
    ->  Number = Where
    ;   string(Where), position(Where, Number, _, _)
    ->  true
    ;   complain("~p is neither a node nor the number of a sentence", [Where])
    ).

complain(Format, Arguments) :-
    format(string(Text), Format, Arguments),
    print_message(error, arcloom(Text)),
    fail.

show_for(Command, Text, Numbers) :-
    text_to_atom(Text, Atom),
    show(Command, [Atom|Numbers]).

show(Command, Arguments) :-
    ask(Command, Arguments, Text),
    format("~N~w~n", [Text]).

% Python would take a string for a node if it were spelled like one.
text_to_atom(Text, Atom) :-
    text_to_string(Text, String),
    atom_string(Atom, String).
