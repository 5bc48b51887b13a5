from arcloom import formats
from query_samples import sentence_of, story

render = formats.writer("tree").render


def test_a_tree_with_rules_and_the_relations_beside_it():
    assert render(story().sentences[0]).split("\n") == [
        " ╭────── Ann         PROPN  nsubj  subject-before-verb",
        "─┼────── saw         VERB   root",
        " │ ╭──── a           DET    det",
        " ├─┼──── man         NOUN   obj",
        " │ │ ╭── with        ADP    case",
        " │ ╰─┴── binoculars  NOUN   nmod   attach-pp",
        " ╰────── .           PUNCT  dep    (fallback)",
        "packed: obl(saw,binoculars)  attach-pp",
        "extra: event(saw,Ann,NP{a man})  events",
        "",
        "",
    ]


def test_crossing_lines_do_not_join():
    assert render(sentence_of("a/X/2/p b/X/0/root c/X/1/q")).split("\n")[:3] == [
        " ╭─┬── a  X  p",
        "─┴─│── b  X  root",
        "   ╰── c  X  q",
    ]


def test_unparsed_words_line_up_and_cannot_command_the_terminal():
    assert render(sentence_of("猫/N \x1b[2J/X")) == "猫    N\n␛[2J  X\n\n"
