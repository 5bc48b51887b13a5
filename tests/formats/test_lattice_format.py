import io
import random

import pytest

from arcloom import formats
from arcloom.errors import InputError, LimitError
from arcloom.model import Arc, Lattice, Reading, Sentence, Word


def read(text, **options):
    return list(formats.read(io.StringIO(text), "lattice", name="in", **options))


def render(sentence):
    return formats.writer("readings").render(sentence)


def test_sequences_choices_and_comments():
    first, second = read('// two\n(@@ "a" (/ (N (/ s o)) V) // end\n @@) (/(@@ "(" @@)(@@ "//" @@))')
    assert render(first) == '@@ "a" N s @@\n@@ "a" N o @@\n@@ "a" V @@\n\n'
    assert render(second) == '@@ "(" @@\n@@ "//" @@\n\n'
    assert (first.line, second.line) == (2, 3)


def test_readings_spelled_alike_count_once():
    (sentence,) = read('(@@ "a" (/ (N s) (N (/ s o)) (N s)) @@)')
    assert sentence.lattice.count() == len(list(sentence.lattice.readings())) == 2


def test_counting_and_listing_pass_over_dead_ends():
    dead_ends = [[Arc("a", state + 1), Arc("b", state + 1)] for state in range(1, 200)]
    lattice = Lattice([[Arc("x", 1), Arc("y", 201)], *dead_ends, [], []])
    assert (lattice.count(), list(lattice.readings())) == (1, [("y",)])


def test_too_many_readings_are_counted_but_not_listed():
    (sentence,) = read("(@@" + ' "a" (/ x y z) @' * 3000 + ' "b" @@)')
    assert sentence.lattice.count() == 3**3000
    with pytest.raises(LimitError, match="too many to list"):
        render(sentence)


@pytest.mark.parametrize("seed", range(30))
def test_any_text_comes_back_from_a_reading(seed):
    rng = random.Random(seed)

    def text():
        return "".join(
            rng.choices(['"', "\\", "n", "t", "(", ")", "/", " ", "\n", "@", "é", "\u2028"], k=rng.randint(1, 3))
        )

    words = [Word(number, "w", readings=[Reading(text(), text(), (text(),))]) for number in (1, 2)]
    line = render(Sentence(words))
    (sentence,) = read(f"({line})")
    assert list(sentence.lattice.readings()) == list(Lattice.of_words(words).readings())
    assert line.count("\n") == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('(@@ "a"\n(/ N V @@', "in:2: this list is never closed"),
        ('(@@\n"a N @@)', "in:2: this quotation mark is never closed"),
        ('(@@ "a" (/) @@)', "in:1: a list cannot be empty"),
        ('(@@ "a" @@))', r"in:1: expected '\(' to start a sentence"),
        ('("a" @@)', "must start and end"),
        ('(@@ "a" (/ N @@))', "must start and end"),
        ('(@@ "a" @@ "b" @@)', "must start and end"),
        ("(" * 5000, "nest deeper than the limit"),
        ("(@@" + " a" * 100_000, "than the limit of 100,000"),
    ],
    ids=range(9),
)
def test_bad_input_names_its_line(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_bad_sentence_can_be_skipped():
    errors = []
    sentences = read('stray words\n("a")\n(@@ "b" @@)', on_error=errors.append)
    assert [error.line for error in errors] == [1, 2]
    assert list(map(render, sentences)) == ['@@ "b" @@\n\n']
