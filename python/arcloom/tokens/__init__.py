"""The tokens stage: sentences, words and multiword tokens, with their character offsets."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from arcloom.errors import Report, shown
from arcloom.grammar import DERIVED, Grammar
from arcloom.grammar.settings import is_file
from arcloom.model import Sentence
from arcloom.notation.items import read_source
from arcloom.system import cache
from arcloom.tokens.context import Model, read_model
from arcloom.tokens.data import read_token_data
from arcloom.tokens.stage import TokensStage

__all__ = ["MODEL", "derive", "load"]

#: Where `arcloom train` writes the tokeniser's model. It is read if it is there.
MODEL = f"{DERIVED}/tokens.tsv"


def load(grammar: Grammar, report: Report) -> TokensStage:
    model = Model()
    for path in [path for manifest in grammar.manifests if is_file(path := manifest.folder / MODEL)][-1:]:
        text = read_source(path, report)
        model = cache.cached("tokens", [text], report, partial(read_model, text, shown(path)))
    return _splitter(grammar, model, report)


def derive(grammar: Grammar, sentences: Sequence[Sentence]) -> str | None:
    """The text of the tokeniser's model for a treebank, or None if the grammar asks for nothing to be learned."""
    from arcloom.tokens.deriving import common_categories, learn_contractions, learn_ends

    report = Report()
    model = Model(common_categories(sentences))
    splitter = _splitter(grammar, model, report)
    learns_ends = grammar.settings("tokens", report).get("learn_sentence_ends", False)
    report.raise_errors()
    if not (learns_ends or splitter.contractions.ambiguous):
        return None
    if learns_ends:
        model.ends, model.unfinished = learn_ends(splitter, sentences)
    model.contractions = learn_contractions(splitter, sentences)
    return model.text() if learns_ends or model.contractions else None


def _splitter(grammar: Grammar, model: Model, report: Report) -> TokensStage:
    settings = grammar.settings("tokens", report)
    settings.allow(("files", "spaced_numbers", "learn_sentence_ends"))
    if not settings.get("learn_sentence_ends", False):
        model.ends = {}
    return TokensStage(
        read_token_data(settings.paths("files"), report),
        model,
        spaced_numbers=settings.get("spaced_numbers", False),
        longest_sentence=grammar.limits.sentence_words,
    )
