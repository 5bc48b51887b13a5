import io
import random

import pytest

from arcloom import formats
from arcloom.workbench.evaluate.scoring import Comparison, overall_scores, relation_tallies
from arcloom.workbench.evaluate.sheet import Sheet
from arcloom.workbench.evaluate.treebank import gold_of, running_text, sample

LABELS = ["nsubj", "nsubj:pass", "obj", "det", "case", "obl:tmod", "obl", "punct"]
FEATURES = ["_", "Number=Sing", "Number=Plur", "Number=Sing|Typo=Yes", "Number[psor]=Sing"]


def sentences_of(conllu):
    return list(formats.read(io.StringIO(conllu), "conllu"))


def compare(gold, found):
    sheets = Sheet(), Sheet()
    for sheet, conllu in zip(sheets, (gold, found), strict=True):
        for sentence in sentences_of(conllu):
            sheet.add(sentence)
    return Comparison(*sheets)


def table(*lines):
    return "".join("\t".join(line.split()) + "\n" for line in lines) + "\n"


def cut(items, chance, rng):
    parts = [items[:1]]
    for place in range(1, len(items)):
        if rng.random() < chance:
            parts.append(items[:0])
        parts[-1] += items[place : place + 1]
    return parts


def random_analysis(text, rng):
    blocks = []
    for tokens in cut(cut(text, 0.7, rng), 0.15, rng):
        groups = [rng.choices("abAB", k=rng.randint(2, 3)) if rng.random() < 0.25 else [token] for token in tokens]
        order = list(range(1, sum(map(len, groups)) + 1))
        order = order if rng.random() < 0.7 else rng.sample(order, len(order))
        heads = {word: rng.choice(order[max(0, at - 2) : at] or [0]) for at, word in enumerate(order)}
        lines, number = [], 0
        for token, words in zip(tokens, groups, strict=True):
            if len(words) > 1:
                lines.append(f"{number + 1}-{number + len(words)} {token} _ _ _ _ _ _ _ _")
            for form in words:
                number += 1
                label = rng.choice(LABELS) if heads[number] else "root"
                tags = f"{rng.choice('xy_')} {rng.choice(['NOUN', 'VERB'])} _ {rng.choice(FEATURES)}"
                lines.append(f"{number} {form} {tags} {heads[number]} {label} _ _")
        blocks.append(table(*lines))
    return "".join(blocks)


@pytest.mark.parametrize("seed", range(8))
def test_scores_equal_the_official_ones_however_the_text_is_cut(seed, tmp_path):
    udeval = pytest.importorskip("udtools.udeval")
    rng = random.Random(seed)
    for _ in range(25):
        text = "".join(rng.choices("ab", k=rng.randint(1, 40)))
        gold, found = random_analysis(text, rng), random_analysis(text, rng)
        loaded = []
        for conllu in gold, found:
            (tmp_path / "file.conllu").write_text(conllu)
            loaded.append(udeval.load_conllu_file(str(tmp_path / "file.conllu")))
        official = udeval.evaluate(*loaded)
        ours = overall_scores(compare(gold, found))
        for name in "Tokens", "Sentences", "Words", "UPOS", "UFeats", "Lemmas", "UAS", "LAS", "CLAS":
            assert ours[name] == round(100 * official[name].f1, 2), (name, gold, found)


GOLD = table(
    "1 Ann _ PROPN _ _ 2 nsubj 2:nsubj|4:nsubj:xsubj|4.1:nsubj _",
    "2 tries _ VERB _ _ 0 root 0:root _",
    "3 to _ PART _ _ 4 mark 4:mark _",
    "4 feed _ VERB _ _ 2 xcomp 2:xcomp _",
    "4.1 feeds _ VERB _ _ _ _ 2:conj _",
    "5 geese _ NOUN _ _ 4 obj 4:obj _",
)
FOUND = table(
    "1 Ann _ PROPN _ _ 2 nsubj:pass 2:nsubj:pass _",
    "2 tries _ VERB _ _ 0 root 0:root _",
    "3 to _ PART _ _ 2 mark 2:mark _",
    "4 feed _ VERB _ _ 2 xcomp 2:xcomp _",
    "5 geese _ NOUN _ _ 4 nsubj 4:nsubj _",
)


def test_subjects_and_objects_ignore_subtypes_and_empty_nodes():
    scores = overall_scores(compare(GOLD, FOUND))
    assert (scores["UAS"], scores["LAS"]) == (80, 60)
    assert (scores["subject_P"], scores["subject_R"]) == (50, 100)
    assert (scores["object_P"], scores["object_R"]) == (0, 0)
    assert (scores["deep_subject_P"], scores["deep_subject_R"]) == (50, 50)
    assert scores["ELAS"] == 36.36  # Two of six arcs are among the five found; subtypes count.


def test_each_relation_has_precision_and_recall():
    tallies = relation_tallies(compare(GOLD, FOUND))
    assert {name: (tally.precision, tally.recall) for name, tally in tallies.items()} == {
        "nsubj": (50, 100),
        "root": (100, 100),
        "mark": (0, 0),
        "xcomp": (100, 100),
        "obj": (0, 0),
    }


def test_running_text_breaks_at_paragraphs_and_gaps_and_mends_a_wrong_text_comment():
    comments = ["# text = a  b\n", "", "# newpar\n# text = something else\n", "", ""]
    block = table("1 a _ X _ _ 0 root _ SpaceAfter=No", "2 b _ X _ _ 1 dep _ _")
    golds = [gold_of(sentence) for sentence in sentences_of("".join(comment + block for comment in comments))]
    assert running_text(golds[:3] + golds[4:]) == "a  b ab\n\nab\n\nab\n"


@pytest.mark.parametrize("size", [1, 9, 10, 35, 99, 100, 500])
def test_a_sample_has_the_size_asked_for_and_no_sentence_twice(size):
    chosen = sample(range(100), size)
    assert chosen == sorted(set(chosen))
    assert len(chosen) == min(size, 100)


def test_a_sample_is_spread_over_the_treebank():
    assert sample(range(100), 20) == [*range(10), *range(50, 60)]
