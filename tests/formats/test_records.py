"""XML and JSON Lines."""

import dataclasses
import json
import re

import pytest
from hypothesis import given
from lxml import etree

from arcloom.formats.records.schema import FIELDS
from arcloom.formats.xml import DTD_PATH
from arcloom.model import Phrase, Reading, Relation, Sentence, Word
from format_samples import SAMPLES, awkward_text, document, error_of, plain, read, seeded, whole_model, write

BOTH = pytest.mark.parametrize("format", ["xml", "jsonl"])
WORD = '<word id="1" form="a"/>'


def xml(body, prolog=""):
    return f'{prolog}<arcloom version="1">\n<sentence>\n{body}</sentence></arcloom>'


def test_the_sample_sets_every_field_of_the_model():
    """A new field fails here, and then in the round trip until records hold it."""
    sentences = whole_model()
    words = [word for sentence in sentences for word in sentence.words]
    relations = [relation for sentence in sentences for relation in sentence.relations]
    for kind, objects in [(Sentence, sentences), (Word, words), (Phrase, sentences[0].phrases), (Relation, relations)]:
        unset = {field.name for field in dataclasses.fields(kind) if not any(getattr(o, field.name) for o in objects)}
        assert unset <= {"source", "line"}
    assert all(words[0].readings[0]) and len(Reading._fields) == len(FIELDS["reading"])


@BOTH
@seeded
@given(awkward_text)
def test_round_trip(format, text):
    written = write(whole_model(text), format)
    assert plain(read(written, format)) == plain(whole_model(text))
    assert len(written.splitlines()) == written.count("\n")


@BOTH
def test_version_1_stays_readable(format):
    expected = whole_model("é\0<\\")
    expected[1].words[0].spelling = ""  # The first release had no such field.
    assert plain(read((SAMPLES / f"version-1.{format}").read_bytes())) == plain(expected)


def test_xml_is_valid_as_a_whole():
    etree.DTD(str(DTD_PATH)).assertValid(etree.fromstring(write(whole_model("<&\0"), "xml").encode()))


def test_the_dtd_and_the_schema_agree():
    elements = {element.name: element for element in etree.DTD(str(DTD_PATH)).elements()}
    for kind, fields in FIELDS.items():
        simple = {(name, field.required) for name, field in fields.items() if not field.kind}
        assert {(item.name, item.default == "required") for item in elements[kind].attributes()} == simple
        content = re.search(rf"<!ELEMENT {kind} (.*)>", DTD_PATH.read_text("utf-8"))[1]
        assert re.findall("[a-z]+", content) == [field.kind for field in fields.values() if field.kind]


@BOTH
def test_only_arclooms_own_phrases_may_nest_deeply(format):
    words = [Word(number, "a") for number in range(1, 401)]
    root = words[0]
    for word in words[1:]:
        root = Phrase("S", [root, word])
    (sentence,) = document([Sentence(words, root=root, stage="phrases")])
    assert len(read(write([sentence], format), format)[0].phrases) == 399
    sentence.stage = ""
    assert "deeper than the limit of 100" in error_of(write([sentence], format), format)


def test_a_later_version_is_refused():
    assert "in:1: the format version is '2'" in error_of('{"version":2}', "jsonl")
    assert "in:1: the format version is '2'" in error_of('<arcloom version="2"/>', "xml")


def test_no_outside_entity_or_dtd_is_loaded(tmp_path):
    secret, dtd = tmp_path / "secret", tmp_path / "own.dtd"
    secret.write_text("hidden")
    dtd.write_text('<!ENTITY e "hidden"><!ATTLIST word function CDATA "hidden">')
    declared = f'<!-- c --><!DOCTYPE arcloom [<!ENTITY e SYSTEM "{secret.as_uri()}">]>'
    assert "entities are not allowed" in error_of(xml("&e;", declared), "xml")
    outside = f'<!DOCTYPE arcloom SYSTEM "{dtd.as_uri()}">'
    assert "in:3: Entity 'e' not defined" in error_of(xml('<word id="1" form="a&e;"/>', outside), "xml")
    assert read(xml(WORD, outside), "xml")[0].words[0].function == ""


def test_no_entity_is_expanded():
    entities = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(9))
    text = xml('<word id="1" form="&e9;"/>', f'<!DOCTYPE arcloom [<!ENTITY e0 "ha">{entities}]>')
    assert "entities are not allowed" in error_of(text, "xml")


def test_lines_are_right_far_into_a_file():
    body = '<sentence>\n<word id="1">\n<reading/>\n</word>\n</sentence>\n</arcloom>'
    assert error_of('<arcloom version="1">' + "\n" * 70_000 + body, "xml").startswith("in:70002: not valid")


def test_a_declared_encoding_is_followed():
    text = xml('<word id="1" form="œuf€"/>', '<?xml version="1.0" encoding="ISO-8859-15"?>')
    assert read(text.encode("iso-8859-15"))[0].words[0].form == "œuf€"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "in:1: not well-formed XML"),
        ("<html/>", "in:1: the root element must be <arcloom"),
        (xml(WORD)[:-5], "in:3: not well-formed XML"),
        (xml("<a>" * 5000), "in:3: not well-formed XML"),
        (xml('<word id="1"/>'), "in:3: not valid by arcloom.dtd: Element word does not carry attribute form"),
        (xml('<word id="one" form="a"/>'), "in:3: id='one' is not a number"),
        (xml('<word id="2" form="a"/>'), "word 1 must have the id 1"),
        (xml('<word id="1" form="a" boundary="!"/>'), "unknown boundary '!'"),
        (xml('<word id="1" form="a"><reading weight="nan"/></word>'), "'weight' must be a number"),
        (xml(WORD + '<relation name="r" args="1 -1:1"/>'), "'-1:1' names no word or phrase"),
        (xml(WORD + '<phrase id="p" category="S" children="p"/>'), "phrase 'p' needs"),
        (xml(WORD + '<word id="2" form="b"/><phrase id="p" category="S" children="2 1"/>'), "all the words in order"),
        (xml(WORD + '<token form="a" first="1" last="2"/>'), "lies outside the sentence"),
        (xml('<lattice states="2"><arc source="1" target="0" symbol="a"/></lattice>'), "must lead to a higher state"),
        (xml('<lattice states="99999999999"/>'), "more states than"),
        (f'<arcloom version="1">{WORD}</arcloom>', "expected <sentence>, not <word>"),
        ('<arcloom version="1"><sentence/>words</arcloom>', "the text 'words' stands outside any sentence"),
    ],
)
def test_xml_errors(text, message):
    assert message in error_of(text, "xml")


@pytest.mark.parametrize(
    ("record", "message"),
    [
        ({"words": [{"id": 1, "form": 5}]}, "in:1: a word's 'form' must be text"),
        ({"words": [{"id": 1, "form": "\ud800"}]}, "a word's 'form' must be text"),
        ({"words": [{"id": 1}]}, "a word needs the field 'form'"),
        ({"colour": "red"}, "a sentence has no field 'colour'"),
        ({"stage": "done"}, "unknown stage 'done'"),
    ],
)
def test_json_errors(record, message):
    assert message in error_of(json.dumps({"version": 1} | record), "jsonl")


def test_json_that_is_no_record():
    assert "in:1: the JSON nests too deeply" in error_of("[" * 100_000, "jsonl")
    assert 'an object with a "version"' in error_of('{"text": "a"}', "jsonl")
