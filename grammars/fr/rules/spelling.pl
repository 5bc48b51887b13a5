%!  same_initial(+Word:atom, +Other:atom) is semidet.
%
%   The two words start with the same letter, in either case.

same_initial(Word, Other) :-
    sub_atom(Word, 0, 1, _, Initial),
    sub_atom(Other, 0, 1, _, OtherInitial),
    upcase_atom(Initial, Capital),
    upcase_atom(OtherInitial, Capital).
