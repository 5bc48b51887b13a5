"""Readings from Voikko, in its own tags. `voikko.tagmap` turns them into Universal Dependencies."""

import re
from functools import cache
from itertools import accumulate, pairwise

import libvoikko

from arcloom import Reading

_ATTRIBUTES = {
    "SIJAMUOTO": "",
    "NUMBER": "",
    "MOOD": "",
    "TENSE": "",
    "COMPARISON": "",
    "PARTICIPLE": "",
    "PERSON": "person-",
    "POSSESSIVE": "possessive-",
    "NEGATIVE": "negative-",
    "FOCUS": "focus-",
    "KYSYMYSLIITE": "question-",
}
#: The dictionary form of each part, in an attribute such as `+teh(tehdä)+ty(+ty)`.
_BASE = re.compile(r"\(([^+)][^)]*)\)")


@cache
def _voikko() -> libvoikko.Voikko:
    try:
        return libvoikko.Voikko("fi")
    except libvoikko.VoikkoException as error:
        raise OSError(str(error)) from None


def analyse(forms: list[str]) -> list[list[Reading]]:
    return [[_reading(form, use) for found in _voikko().analyze(form) for use in _uses(found)] for form in forms]


def _uses(analysis: dict[str, str]) -> list[dict[str, str]]:
    """Many participles are also adjectives, with lemmas of their own. A compared or negative one is nothing else."""
    participle = analysis.get("PARTICIPLE", "agent")
    if participle == "agent":
        return [analysis]
    adjective = {name: value for name, value in analysis.items() if name != "PARTICIPLE"}
    compared = analysis.get("COMPARISON", "positive") != "positive"
    return [adjective] if compared or participle == "negation" else [analysis, adjective]


def _reading(form: str, analysis: dict[str, str]) -> Reading:
    tags = tuple(prefix + analysis[name] for name, prefix in _ATTRIBUTES.items() if name in analysis)
    lemma = analysis.get("BASEFORM", form)
    # STRUCTURE has `=` before each part, and a character for each of the form's.
    lengths = [len(part) for part in analysis.get("STRUCTURE", "=").split("=")[1:]] or [len(form)]
    written = [form.lower()[start:end] for start, end in pairwise([0, *accumulate(lengths)])]
    bases = _BASE.findall(analysis.get("WORDBASES", ""))
    if "PARTICIPLE" in analysis and len(lengths) == len(bases) == 1:
        lemma = bases[0].replace("=", "")
    elif "kerrontosti" in tags:
        lemma = form.lower()
    elif "MINEN-infinitive" in tags:
        lemma = re.sub(r"mi(?:nen|s(?!.*mis)\w*)$", "minen", form.lower())
    parts = []
    for number, length in enumerate(lengths[:-1]):
        if not lemma.lower().startswith(written[number]):
            length = _first_part(lemma, written[number], written[number + 1])
        if len(lemma) > length:
            parts.append(lemma[:length].removesuffix("-"))
            lemma = lemma[length:]
    return Reading("#".join([*parts, lemma]), analysis.get("CLASS", ""), tags, parts=len(parts) + 1)


def _shared(one: str, other: str) -> int:
    return max(size for size in range(len(one) + 1) if other.startswith(one[:size]))


def _first_part(lemma: str, first: str, following: str) -> int:
    """Where the next part starts, when the first is inflected too: `uuden|vuoden` has the lemma `uusi|vuosi`."""
    cuts = range(max(_shared(lemma.lower(), first), 1), len(lemma))
    return max(
        cuts,
        key=lambda cut: (_shared(lemma[cut:].lower(), following), -abs(cut - len(first))),
        default=len(lemma),
    )
