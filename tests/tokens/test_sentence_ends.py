from pathlib import Path

import pytest

import arcloom

PARAGRAPHS = Path(__file__).with_name("paragraphs")


def miscut(language, lines):
    parser = arcloom.load(language, until="tokens")
    for line in lines:
        marked = line.replace("⏎", "\n")
        found = [sentence.text for sentence in parser.parse(marked.replace("¦ ", "")).sentences]
        if found != [part.strip().removeprefix("> ") for part in marked.split("¦ ")]:
            yield " ¦ ".join(found).replace("\n", "⏎")


@pytest.mark.parametrize("language", ["en", "fr", "fi", "sv"])
def test_ordinary_paragraphs_are_cut_as_a_reader_would(language):
    """Some cases hang on the lexicon and the weights, which training changes, so a few may fail."""
    lines = (PARAGRAPHS / f"{language}.txt").read_text("utf-8").splitlines()
    paragraphs = [line for line in lines if not line.startswith("//")]
    wrong = list(miscut(language, paragraphs))
    assert len(wrong) <= 0.03 * len(paragraphs), "\n".join(wrong)


def test_a_sign_off_ends_a_sentence_before_a_capital_only():
    lines = [
        "Thanks for the lift :) ¦ I owe you one.",
        "Here is the plan <<plan.doc>> ¦ Anna has a copy.",
        "Write to Anna <anna@example.org> about it.",
        "The sum x > Y holds for all cases.",
        "We left (at last :D Anna drove) on Monday.",
    ]
    assert not list(miscut("en", lines))


def test_a_small_letter_may_start_a_sentence_after_a_stop_that_shortens_nothing():
    lines = ["Is it far? ¦ we can walk.", "We waited for the bus. ¦ it never came.", "Yahoo! is a large company."]
    assert not list(miscut("en", lines))
