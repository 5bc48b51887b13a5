"""An outside analyser's reading, which may join several parts, and its spelling in Apertium's notation."""

from __future__ import annotations

import re
from typing import NamedTuple, TypeAlias

from arcloom.model import Reading
from arcloom.system.memo import Memo


class Part(NamedTuple):
    lemma: str
    tags: tuple[str, ...]


#: Parts in the order of the text.
Analysis: TypeAlias = tuple[Part, ...]

# A `+` joins parts only after tags, so that `C++<np>` is one. The fixed end of a multiword may follow the tags.
_PART = re.compile(r"((?:\\.|[^\\<])*+)((?:<(?:\\.|[^\\<>])++>)*+)((?:\\.|[^\\<+])*+)(\+(?=.))?", re.DOTALL)
_TAG = re.compile(r"<((?:\\.|[^\\<>])++)>", re.DOTALL)
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_RESERVED = re.compile(r"[\\^$/<>\[\]{}@\0]|^[*#¬](?=.)|\+", re.DOTALL)
_RESERVED_IN_TAGS = re.compile(r"[\\^$/<>\[\]\0]")
_MULTIWORD_SPLIT = re.compile(r"(?<=.)#(?=[ '’-])")
_COMPOUND_TAG = re.compile(r"cmp|compound", re.IGNORECASE)
_WEIGHT_TAG = re.compile(r"<?W:(-?[0-9]{1,30}(?:\.[0-9]*)?)>?")
# `hfst-proc -W` puts the weight after the tags, where a multiword has the fixed end of its lemma.
_WEIGHT_AFTER_LEMMA = re.compile(r"~(-?[0-9]{1,30}(?:\.[0-9]*)?)~$")
_FUNCTION_AND_COST = re.compile(r"(.+?)(?::(-?[0-9]{1,30}\.[0-9]+))?", re.DOTALL)
_TRACE_TAG = re.compile(r"(?:SELECT|REMOVE|IFF|MAP|ADD|REPLACE|SUBSTITUTE|APPEND|COPY|UNMAP|SETPARENT|SETCHILD):[0-9]")
_FROM_ARROWS = str.maketrans("←→", "<>")
_TO_ARROWS = str.maketrans("<>", "←→")


def escape(text: str) -> str:
    return _RESERVED.sub(r"\\\g<0>", text)


def unescape(text: str) -> str:
    return _ESCAPE.sub(r"\1", text) if "\\" in text else text


def _analysis_of(written: str) -> Analysis:
    """Read `de<pr>+le<det><def>`. Empty if the text is not a reading."""
    parts: list[Part] = []
    position = 0
    while position < len(written):
        match = _PART.match(written, position)
        assert match
        position = match.end()
        if not match[0] or not (match[4] or position == len(written)):
            return ()
        parts.append(Part(unescape(match[1] + match[3]), tuple(map(unescape, _TAG.findall(match[2])))))
    return tuple(parts)


def spelled(analysis: Analysis) -> str:
    """The reverse of `analysis_of`."""
    return "+".join(escape(part.lemma) + spelled_tags(part.tags) for part in analysis)


def spelled_tags(tags: tuple[str, ...]) -> str:
    return "".join("<" + _RESERVED_IN_TAGS.sub(r"\\\g<0>", tag) + ">" for tag in tags)


def plain_lemma(part: Part) -> str:
    return _MULTIWORD_SPLIT.sub("", part.lemma)


def function_of(tag: str) -> str:
    """The function tag that `@SUBJ>`, or Apertium's `@SUBJ→`, stands for. Empty for any other tag."""
    return tag[1:].translate(_FROM_ARROWS) if tag.startswith("@") else ""


def with_arrows(tag: str) -> str:
    """Apertium's tools do not all honour an escaped `>` in a tag, so its grammars write arrows."""
    return tag.translate(_TO_ARROWS)


def without_weights(analysis: Analysis) -> Analysis:
    return tuple(Part(lemma, tuple(tag for tag in tags if not _WEIGHT_TAG.fullmatch(tag))) for lemma, tags in analysis)


def words_of(analysis: Analysis) -> list[Analysis]:
    """The syntactic words that an analysis joins. The parts of a compound are one."""
    words: list[Analysis] = [()]
    for part in analysis:
        if words[-1] and not any(map(_COMPOUND_TAG.match, words[-1][-1].tags)):
            words.append(())
        words[-1] += (part,)
    return words


def _reading_of(analysis: Analysis) -> Reading:
    """A compound has its last part's tags. Parts after that, such as clitics, add their tags with a `+` before each."""
    word = words_of(analysis)[0]
    every_tag = [tag for part in analysis for tag in part.tags]
    weights = [*map(_WEIGHT_TAG.fullmatch, every_tag), _WEIGHT_AFTER_LEMMA.search(analysis[-1].lemma)]
    functions = (_FUNCTION_AND_COST.fullmatch(function_of(tag)) for tag in every_tag)
    tags = _grammatical(word[-1])
    # CG-3's secondary tags, such as `<*>`, stand before the category.
    category = next((tag for tag in tags if not (tag[0] == "<" and tag[-1] == ">")), "")
    if category:
        tags.remove(category)
    tags += [f"+{tag}" for part in analysis[len(word) :] for tag in _grammatical(part)]
    return Reading(
        lemma=_WEIGHT_AFTER_LEMMA.sub("", "".join(map(plain_lemma, word))),
        category=category,
        tags=tuple(tags),
        # Each subreading may repeat the weight of the whole.
        weight=max((float(weight[1]) for weight in weights if weight), default=0.0),
        functions=tuple({found[1]: float(found[2] or 0) for found in functions if found}.items()),
        parts=len(word),
        source=spelled(analysis),
    )


def _grammatical(part: Part) -> list[str]:
    return [tag for tag in part.tags if not (function_of(tag) or _WEIGHT_TAG.fullmatch(tag) or _TRACE_TAG.match(tag))]


analysis_of = Memo(_analysis_of, 16384).__getitem__
reading_of = Memo(_reading_of, 16384).__getitem__
