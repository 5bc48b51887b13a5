import pytest
from hypothesis import given
from hypothesis import strategies as st

from arcloom.model import Reading, Relation, Rule, Sentence, Word
from arcloom.model.extras import forget
from format_samples import CONLLU, awkward_text, document, error_of, forms, read, seeded, whole_model, write

RULE = Rule("r", "rules")


def row(number, form="a", head="_", deps="_"):
    return f"{number}\t{form}\t_\t_\t_\t_\t{head}\t{'_' if head == '_' else 'dep'}\t{deps}\t_\n"


def column(text, number):
    return [line.split("\t")[number - 1] for line in text.split("\n") if line.partition("\t")[0].isdecimal()]


def test_what_is_read():
    first, second = read(CONLLU, "conllu")
    assert first.text == "Otters don't fish in New York, herons crabs."
    assert [first.text[word.start : word.end] for word in first.words[:6]] == [
        *["Otters", "don't", "don't", "fish", "in", "New York"]
    ]
    assert first.words[0].readings == [Reading("otter", "NOUN", ("Number=Plur",), xpos="NNS")]
    assert [str(link) for link in first.relations if link.layer == "enhanced"] == ["obl[in](fish,New York)"]
    assert (second.start, second.starts_paragraph, second.line) == (len(first.text) + 1, True, 20)
    assert second.words[0].readings == []


@pytest.mark.parametrize("by_way_of", ["conllu", "xml", "jsonl"])
def test_it_comes_back_byte_for_byte(by_way_of):
    assert write(read(write(read(CONLLU, "conllu"), by_way_of), by_way_of), "conllu") == CONLLU


cells = awkward_text.map(lambda text: text.translate(dict.fromkeys(b"\t\n\r")).strip(" ") or "_")


@st.composite
def files(draw):
    lines = [f"#{comment}\n" for comment in draw(st.lists(cells, max_size=2))]
    count = draw(st.integers(1, 4))
    for number in range(1, count + 1):
        if number % 2 and number < count and draw(st.booleans()):
            lines.append(row(f"{number}-{number + 1}", draw(cells).strip() or "_"))
        head = draw(st.sampled_from(["_", *map(str, range(number))]))
        deps = draw(st.sampled_from(["_", "0:root", "1:a:b|1.1:c"]))
        columns = [str(number), *(draw(cells) for _ in range(5)), head, draw(cells), deps, draw(cells)]
        lines.append("\t".join(columns) + "\n")
        lines += [row(f"{number}.{part + 1}") for part in range(draw(st.integers(0, 2)))]
    return "".join(lines) + "\n"


@seeded
@given(files())
def test_any_file_comes_back(text):
    sentences = read(text, "conllu")
    assert write(sentences, "conllu") == text
    assert write(read(write(sentences, "xml"), "xml"), "conllu") == text


@pytest.mark.parametrize("gap", [" ", "    ", " \t", "\t\t"])
def test_spaces_for_tabs(gap):
    clean = CONLLU.replace("New York", "York") if gap == " " else CONLLU
    clean = clean.replace("comment\twith", "comment with")
    assert write(read(clean.replace("\t", gap), "conllu"), "conllu") == clean


def test_a_blank_line_after_the_comments():
    assert write(read("# sent_id = 1\n\n" + row(1), "conllu"), "conllu") == "# sent_id = 1\n" + row(1) + "\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (row(1) + "2\tb\n", "in:2: expected 10 columns, found 2"),
        ("1\tNew York\t_\t_\t_\t_\t_\t_\t_\n", "in:1: expected 10 columns, found 9"),
        ("1 New York _ _ _ _ _ _ _ _\n", "found 11; with spaces for tabs, a form cannot hold a space"),
        (row(1, ""), "in:1: column 2 is empty"),
        (row(1) + row(3), "in:2: expected the ID 2, not '3'"),
        (row(1) + row(1), "is a blank line missing"),
        (row(1) + "# c\n" + row(2), "in:2: a comment stands among the words"),
        ("# c\n\n" + row(1, head=2), "in:3: HEAD is '2', but the words are numbered 1 to 1"),
        (row(1, head=0) + row(2, head=3) + row(3, head=2), "in:2: the heads form a cycle through word 2"),
        (row(1, deps="9:x"), "in:1: DEPS has '9:x'"),
        (row("1-2") + row(1), "goes past the last word"),
        (row("1-2") + row(1) + row("2-3"), "in:3: the range 2-3 runs backwards or overlaps"),
    ],
)
def test_errors(text, message):
    assert message in error_of(text, "conllu")


def test_a_parse_is_one_tree_with_fallback_links_marked():
    (sentence,) = read("hens/N[pl,Number=Plur,Case=Nom] lay/V eggs/N", "tagged")
    hens, lay, eggs = sentence.words
    sentence.stage = "rules"
    sentence.relations = [
        Relation("root", (lay,), rule=RULE),
        Relation("nsubj", (lay, hens), rule=RULE),
        Relation("nsubj", (eggs, hens), {"xsubj": "+"}, RULE, "enhanced"),
        Relation("event", (hens, lay, eggs), rule=RULE, layer="extra"),
    ]
    assert write([sentence], "conllu") == (
        "# newdoc\n# sent_id = 1\n# text = hens lay eggs\n# relation = event(1,2,3)\n"
        "1\thens\t_\tN\t_\tCase=Nom|Number=Plur\t2\tnsubj\t2:nsubj|3:nsubj:xsubj\t_\n"
        "2\tlay\t_\tV\t_\t_\t0\troot\t0:root\t_\n"
        "3\teggs\t_\tN\t_\t_\t2\tdep\t2:dep\tFallback=Yes\n\n"
    )


def test_relations_across_sentences_are_comments():
    assert "# relation = coref(1,-1:1,-1:1-1)\n" in write(whole_model(), "conllu")


def test_a_kept_tree_keeps_its_enhanced_graph():
    sentence = read(CONLLU, "conllu")[0]
    sentence.stage = "rules"
    assert column(write([sentence], "conllu"), 9) == column(CONLLU, 9)[:10]


def test_nothing_stale_is_written_once_the_tree_is_dropped():
    sentence = read(CONLLU, "conllu")[0]
    forget(sentence, "tags")
    sentence.relations, sentence.stage = [], "weights"
    written = write([sentence], "conllu")
    assert set(column(written, 7) + column(written, 9)) == {"_"}
    assert "8.1" not in written
    assert column(written, 10).count("SpaceAfter=No") == 2


@seeded
@given(st.lists(awkward_text, min_size=1, max_size=3))
def test_no_word_breaks_the_table(texts):
    words = [Word(number, f"a{text}z", readings=[Reading(text, text)]) for number, text in enumerate(texts, 1)]
    (back,) = read(write(document([Sentence(words, stage="rules")]), "conllu"), "conllu")
    assert [form.split() for form in forms([back])[0]] == [word.form.split() for word in words]
