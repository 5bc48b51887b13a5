"""Helpers and sample sentences for the tests of formats."""

import dataclasses
import io
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from arcloom import formats
from arcloom.errors import InputError
from arcloom.formats.base import in_sequence, lay_out
from arcloom.model import (
    Arc,
    Lattice,
    MultiwordToken,
    Phrase,
    Reading,
    Relation,
    Rule,
    Sentence,
    Support,
    Word,
    numbered,
)

SAMPLES = Path(__file__).parent / "formats" / "samples"
seeded = settings(derandomize=True, max_examples=60, deadline=None, database=None, suppress_health_check=[*HealthCheck])

_AWKWARD = [*"\\/{}[]<>^$@*#+\"'&,:=_|;() \t\n\r\0\x01\x85\u2028\u00a0\ufeff\uffff😀éa", "\\u0041", "e\u0301", '>"']
awkward_text = st.lists(st.sampled_from(_AWKWARD), min_size=1, max_size=4).map("".join)
names = st.sampled_from(["N", "V", "Det", "pl", "Case=Nom", "Type=Int,Rel", "Number[psor]=Sing"])

CONLLU = """\
# newdoc id = pond
# sent_id = pond-1
# text = Otters don't fish in New York, herons crabs.
# a comment\twith a tab and \u2028 in it
0.1	they	they	PRON	_	_	_	_	4:dep	_
1	Otters	otter	NOUN	NNS	Number=Plur	4	nsubj	4:nsubj	_
2-3	don't	_	_	_	Typo=Yes	_	_	_	Gloss=not
2	do	do	AUX	_	VerbForm=Fin|Mood=Ind	4	aux	4:aux	_
3	n't	not	PART	_	_	4	advmod	4:advmod	_
4	fish	fish	VERB	_	_	0	root	0:root	_
5	in	in	ADP	_	_	6	case	6:case	_
6	New York	New York	PROPN	_	_	4	obl	4:obl:in	SpaceAfter=No
7	,	,	PUNCT	_	_	8	punct	8.1:punct	_
8	herons	heron	NOUN	_	_	4	conj	8.1:nsubj	_
8.1	do	do	AUX	_	_	_	_	8.2:aux	_
8.2	fish	fish	VERB	_	_	_	_	4:conj	CopyOf=4
9	crabs	crab	NOUN	_	_	8	orphan	8.2:obj	SpaceAfter=No
10	.	.	PUNCT	_	_	4	punct	4:punct	_

# newpar
1	No	_	_	_	_	_	_	_	_
2	_	_	X	_	bare	_	nmod	_	_
3	#heads	_	_	_	_	0	ROOT	_	Odd
4	yet	_	_	_	_	3	_	_	_

"""


class Trickle(io.RawIOBase):
    """A pipe that hands over these blocks one by one. A live one fails the test where a real one would wait."""

    def __init__(self, blocks, live=False):
        self.blocks, self.live = iter(blocks), live

    def read(self, size=-1):
        block = next(self.blocks, b"") if size else b""
        assert block or not size or not self.live, "the reader waited for more input"
        return block


def read(text, format=None, **options):
    data = text.encode() if isinstance(text, str) else text
    return list(formats.read(io.BytesIO(data), format, name="in", **options))


def write(sentences, format):
    writer = formats.writer(format)
    return writer.header + "".join(map(writer.render, sentences)) + writer.footer(len(sentences))


def error_of(text, format=None, **options):
    with pytest.raises(InputError) as caught:
        read(text, format, **options)
    return str(caught.value)


def forms(sentences):
    return [[word.form for word in sentence.words] for sentence in sentences]


def document(sentences):
    return list(numbered(in_sequence(map(lay_out, sentences))))


def plain(value, seen=None):
    """Every field of the model as data that can be compared, with shared objects numbered."""
    seen = {} if seen is None else seen
    if dataclasses.is_dataclass(value):
        if id(value) in seen:
            return f"object {seen[id(value)]}"
        seen[id(value)] = len(seen)
        fields = [field.name for field in dataclasses.fields(value) if field.name not in ("source", "line")]
        return {name: plain(getattr(value, name), seen) for name in fields}
    if hasattr(value, "items"):
        return [(plain(key, seen), plain(item, seen)) for key, item in value.items()]
    return [plain(item, seen) for item in value] if isinstance(value, list | tuple) else value


def whole_model(text="x"):
    """Two sentences that between them set every field of the model, with this text wherever text can stand."""
    rule = Rule(text, "rules", "a.rules", 3)
    reading = Reading(text, "N", ("pl", text), 0.25, (("subj", 0.0), (text, 1e-07)), "NNS", 2, "a<n>+b<n>")
    a = Word(1, text, readings=[reading, Reading("", "V")], function=text, boundary="@@", assigned={text: ""})
    b = Word(2, "b", boundaries=(("@", 0.5), ("@<", 2.0)), extras={text: text})
    c = Word(1, "c", spelling=text)
    inner = Phrase(text, [a], {"f": "+", text: text}, {"v": [a], text: {a: [b, a]}, "w": {}}, a, rule)
    outer = Phrase("NP", [inner])
    deleted = Relation("old", (a, b), rule=rule, support=Support())
    link = Relation(text, (a, b), {text: "+"}, rule, "packed", Support((("#1", outer),), (deleted,)))
    first = Sentence([a, b], space_before=" \n", root=Phrase("S", [outer, b]), relations=[link], stage="rules")
    first.multiword_tokens = [MultiwordToken(text, 1, 2, {"k": text})]
    first.lattice = Lattice([[Arc(text, 1, 1.5), Arc("@@", 1)], []])
    first.relaxed, first.starts_paragraph, first.extras = (rule,), True, {text: text}
    across = Relation("coref", (c, a, inner), rule=rule, layer="extra", support=Support((("#2", b),), (link,)))
    return document([first, Sentence([c], relations=[across, Relation("root", (c,))], flush=True), Sentence()])
