import itertools
from concurrent.futures import ThreadPoolExecutor

import pytest

import arcloom
from arcloom.model import TextPiece

TREE = "1\tdogs\tdog\tN\t_\t_\t2\tagent\t_\t_\n2\tbark\tbark\tV\t_\t_\t0\troot\t_\t_\n\n"


@pytest.fixture(scope="module")
def parser(tmp_path_factory):
    folder = tmp_path_factory.mktemp("grammar")
    files = {
        "grammar.toml": '[morphology]\nlexicon = ["words.tsv"]\n[phrases]\nfiles = "g.phrases"\n'
        '[rules]\nfiles = "g.rules"\n[limits]\nsentence_words = 8',
        "words.tsv": "dogs\tdog\tN\nbark\tbark\tV\nthe\tthe\tD\n",
        "g.phrases": "NP(head, det[]) = (D:det{head})? N:head ;",
        "g.rules": "subject: |NP{?*, #2[last]}, V#1| nsubj(#1,#2) ;\nif (agent(#1,#2)) actor(#2) ;",
    }
    for name, text in files.items():
        (folder / name).write_text(text)
    return arcloom.load(folder)


def relations(document):
    return [str(relation) for relation in document.relations]


def test_each_relation_names_its_rule(parser):
    found = {str(relation): relation.rule for relation in parser.parse("the dogs bark").relations}
    assert {text: (rule.name, rule.stage) for text, rule in found.items()} == {
        "det(dogs,the)": ("g.phrases:1", "phrases"),
        "nsubj(bark,dogs)": ("subject", "rules"),
    }


@pytest.mark.parametrize(
    ("text", "format", "keep", "expected"),
    [
        (TREE, "conllu", None, ["nsubj(bark,dogs)"]),
        (TREE, "conllu", "tree", ["agent(bark,dogs)", "root(bark)", "actor(dogs)"]),
        ("dogs/V bark/N", "tagged", None, []),
        ("dogs/V bark/N", "tagged", "words", ["nsubj(bark,dogs)"]),
        ("NP{the bark} V{dogs}", "brackets", None, ["nsubj(V{dogs},bark)"]),
    ],
)
def test_input_enters_where_its_annotation_ends(parser, text, format, keep, expected):
    assert relations(parser.parse(text, format, keep)) == expected


def test_until_and_skip(parser):
    assert relations(parser.using(until="phrases").parse("the dogs bark")) == ["det(dogs,the)"]
    assert parser.using(until="phrases").parse("dogs").sentences[0].stage == "phrases"
    assert relations(parser.using(skip=["phrases"]).parse("the dogs bark")) == []
    with pytest.raises(ValueError, match="did you mean 'phrases'"):
        parser.using(until="phrase")


@pytest.mark.parametrize("stage", arcloom.model.STAGES[:-1])
def test_a_saved_parse_goes_on_to_the_same_result(parser, stage):
    saved = arcloom.render(parser.using(until=stage).parse("the dogs bark"), "xml")
    assert arcloom.render(parser.parse(saved, "xml"), "conllu") == arcloom.render(
        parser.parse("the dogs bark"), "conllu"
    )


def test_a_finished_parse_is_left_alone_unless_asked(parser):
    saved = arcloom.render(parser.using(skip=["rules"]).parse("the dogs bark"), "xml")
    with pytest.warns(arcloom.ArcloomWarning, match="parsed already"):
        assert relations(parser.parse(saved, "xml")) == ["det(dogs,the)"]
    for keep in ("words", "tags", "tree"):
        assert relations(parser.parse(saved, "xml", keep)) == ["det(dogs,the)", "nsubj(bark,dogs)"]


def test_pipe_gives_one_document_for_each_text_and_streams(parser):
    texts = ["", "dogs bark", " \n", "the dogs", ""]
    assert [document.text for document in parser.pipe(texts)] == texts
    assert relations(next(parser.pipe(itertools.repeat("dogs bark")))) == ["nsubj(bark,dogs)"]


def test_an_overlong_sentence_is_split_after_punctuation_and_loses_nothing(parser):
    text = " the dogs bark the dogs ,  the dogs bark the dogs bark\n"
    with pytest.warns(arcloom.ArcloomWarning, match="12 words, over the limit of 8"):
        sentences = parser.using(skip=["tokens"]).parse(text).sentences
    assert [[word.id for word in sentence.words] for sentence in sentences] == [[1, 2, 3, 4, 5, 6]] * 2
    assert arcloom.Document(sentences).text == text
    assert all(text[word.start : word.end] == word.form for sentence in sentences for word in sentence.words)


@pytest.mark.parametrize("size", [1, 3, 100])
def test_without_the_tokeniser_a_line_is_a_sentence(parser, size):
    text = "\n dogs bark. the\n\n\nthe  dogs \n"
    pieces = [TextPiece(text[start : start + size], start == 0) for start in range(0, len(text), size)]
    sentences = list(parser.using(skip=["tokens"]).run(pieces))
    assert [[text[w.start : w.end] for w in s.words] for s in sentences] == [["dogs", "bark.", "the"], ["the", "dogs"]]
    assert arcloom.Document(sentences).text == text


def test_four_threads_share_a_parser(parser):
    texts = ["the dogs bark " * (1 + n % 2) + "dogs" * (n % 3) for n in range(200)]
    with ThreadPoolExecutor(4) as threads:
        found = list(threads.map(lambda text: relations(parser.parse(text)), texts))
    assert found == [relations(document) for document in parser.pipe(texts)]


def test_a_written_lexicon_is_taken_at_its_word(parser):
    words = parser.using(until="morphology").parse("The dogs bark").sentences[0].words
    assert [[reading.category for reading in word.readings] for word in words] == [["D"], ["N"], ["V"]]
