"""The facts about position that goals can state, and the Prolog for each direction in which they can be used.

In a template `{0}`, `{1}` and `{2}` are the arguments and `{S}` is their sentence. A fact that relates different
sentences has `{S0}` and `{S1}` instead. One with `{mask}` gives every node that its last unknown argument can be.
"""

from __future__ import annotations

from typing import NamedTuple


class Mode(NamedTuple):
    #: The arguments that must be known.
    needs: tuple[int, ...]
    template: str
    #: Roughly how many answers to expect.
    answers: float = 1.0
    #: The arguments that must be known to be words.
    words: tuple[int, ...] = ()

    @property
    def gives_mask(self) -> bool:
        return "{mask}" in self.template


MODES: dict[str, tuple[Mode, ...]] = {
    "same": (Mode((0,), "{1} = {0}", 0.5), Mode((1,), "{0} = {1}", 0.5)),
    "starts": (Mode((0,), "{0} > 0, {1} = {0}", 0.6), Mode((1,), "{0} = {1}", 0.9)),
    "ends": (Mode((0,), "gap_after({S}, {0}, {1})", 0.9), Mode((1,), "node_before({S}, {1}, {0})", 0.6)),
    "opens": (Mode((0,), "first_gap({S}, {0}, {1})"), Mode((1,), "opened_by({S}, {1}, {0})", 0.5)),
    "daughter": (Mode((1,), "mother({S}, {1}, {0})", 0.7), Mode((0,), "daughter({S}, {0}, {1})", 2)),
    "head_word": (Mode((0,), "head_word({S}, {0}, {1})", 0.6), Mode((1,), "headed_by({S}, {1}, {0})", 1.2)),
    "skip": (
        Mode((0,), "sisters_right({S}, {test}, {0}, {1})", 3),
        Mode((1,), "sisters_left({S}, {test}, {1}, {0})", 3),
    ),
    "within": (
        Mode((0,), "inside({S}, {0}, {mask})", 0.4, words=(1,)),
        Mode((1,), "ancestor({S}, {1}, {0})", 2),
    ),
    "before": (
        Mode((0, 1), "{0} < {1}", words=(0, 1)),
        Mode((0, 1), "precedes({S}, {0}, {1})"),
        Mode((0,), "words_after({S}, {0}, {mask})", 0.5, words=(1,)),
        Mode((1,), "words_before({S}, {1}, {mask})", 0.5, words=(0,)),
    ),
    "left": (
        Mode((0,), "left_of({S}, {0}, until({test}), {mask})", 0.3),
        Mode((1,), "right_of({S}, {1}, until({test}), {mask})", 0.3),
    ),
    "next": (
        Mode((0, 1), "next({0}, {1})"),
        Mode((0,), "word_after({0}, {mask})", 0.06),
        Mode((1,), "word_before({1}, {mask})", 0.06),
    ),
    "between": (
        Mode((0, 1, 2), "lies_between({0}, {1}, {2})"),
        Mode((0, 1), "words_between({0}, {1}, {mask})", 0.2),
    ),
    "same_clause": (
        Mode((0,), "clause_mates({S}, {0}, {mask})", 0.6),
        Mode((1,), "clause_mates({S}, {1}, {mask})", 0.6),
    ),
    "dominates": (Mode((1,), "words_above({S}, {1}, {mask})", 0.2), Mode((0,), "words_below({S}, {0}, {mask})", 0.3)),
    "leftmost": (Mode((0,), "leftmost({S}, {0}, {1})", 1.5),),
    "rightmost": (Mode((0,), "rightmost({S}, {0}, {1})", 1.5),),
    "crosses": (Mode((0, 1), "crosses({S}, {0}, {1})"),),
    "starts_sentence": (
        Mode((1,), "gap_before_sentence({S1}, {1}, {0})", 0.9),
        Mode((0,), "sentence_at(S, {0}, {S1}, {1})", 0.9),
    ),
    "ends_sentence": (
        Mode((0,), "gap_after_sentence({S0}, {0}, {1})", 0.9),
        Mode((1,), "sentence_ending(S, {1}, {S0}, {0})", 0.9),
    ),
    "same_gap_between_sentences": (Mode((0,), "{1} = {0}", 0.5), Mode((1,), "{0} = {1}", 0.5)),
    "earlier": (
        Mode((0,), "earlier_words({S0}, {0}, {count}, {S1}, {mask})", 2),
        Mode((1,), "later_words({S1}, {1}, {count}, {S0}, {mask})", 2),
    ),
}

#: These do not hold their arguments to one sentence. Nor does `before`, though it finds nodes in one sentence only.
BETWEEN_SENTENCES = ("starts_sentence", "ends_sentence", "same_gap_between_sentences", "earlier")
