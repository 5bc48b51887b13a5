"""Arcloom as a spaCy pipeline component: `nlp.add_pipe("arcloom")`. spaCy imports this through its entry point."""

from __future__ import annotations

import os
import shutil
import tempfile
import traceback
import weakref
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import srsly

import arcloom
from arcloom.errors import warn
from arcloom.grammar.locating import shipped_grammars
from arcloom.pipeline import stages_of
from arcloom.plugins.grammar_copy import GrammarCopy
from arcloom.plugins.spacy_parse import annotate, is_annotated, noun_chunks, stored_parse

_SAVED = "grammar.msgpack"
_NO_LANGUAGE = ("xx", "mul", None)


class Component:
    """Parses a Doc, and gives its tokens their heads and labels, and any tags that they lack."""

    def __init__(self, grammar: str, keep: str) -> None:
        self.grammar, self.keep = grammar, keep
        #: The grammar that came with a saved pipeline, which takes the place of the one that is named.
        self._saved: GrammarCopy | None = None
        if not Doc.has_extension("arcloom"):
            Doc.set_extension("arcloom", getter=stored_parse)

    @cached_property
    def parser(self) -> arcloom.Parser:
        if not self._saved:
            return arcloom.load(self.grammar)
        folder = tempfile.mkdtemp(prefix="arcloom-")
        weakref.finalize(self, _remove, folder, os.getpid())
        return arcloom.load(self._saved.write(Path(folder)))

    def __call__(self, doc: Any) -> Any:
        annotate(doc, self.parser.parse(doc, keep=self.keep).sentences)
        return doc

    def __reduce__(self) -> tuple[type[Component], tuple[str, str], bytes]:
        return Component, (self.grammar, self.keep), self.to_bytes()

    def __setstate__(self, data: bytes) -> None:
        self.from_bytes(data)

    def to_bytes(self, **_: object) -> bytes:
        copy = self._saved or GrammarCopy.of(stages_of(self.parser).grammar)
        data: bytes = srsly.msgpack_dumps(copy._asdict() if copy else {})
        return data

    def from_bytes(self, data: bytes, **_: object) -> Component:
        if fields := srsly.msgpack_loads(data):
            self._saved = GrammarCopy(**fields)
            vars(self).pop("parser", None)
        return self

    def to_disk(self, path: str | Path, **_: object) -> None:
        Path(path).mkdir(parents=True, exist_ok=True)
        Path(path, _SAVED).write_bytes(self.to_bytes())

    def from_disk(self, path: str | Path, **_: object) -> Component:
        """A pipeline that the first release saved has only the grammar's name."""
        file = Path(path, _SAVED)
        return self.from_bytes(file.read_bytes()) if file.exists() else self


def _remove(folder: str, owner: int) -> None:
    if os.getpid() == owner:  # A forked process shares the folder.
        shutil.rmtree(folder, ignore_errors=True)


def make_component(nlp: Any, name: str, grammar: str | None, keep: str) -> Component:
    component = Component(grammar or _grammar_for(nlp.lang), keep)
    # A grammar's errors show at once, unless the pipeline is being loaded and may yet bring its saved grammar.
    # Only the caller tells the two apart.
    if not any(frame.f_code.co_name == "from_config" for frame, _ in traceback.walk_stack(None)):
        component.parser  # noqa: B018
    usual = nlp.vocab.get_noun_chunks if nlp.has_pipe("parser") else None
    nlp.vocab.get_noun_chunks = partial(_noun_chunks, usual)
    return component


Language.factory("arcloom", default_config={"grammar": None, "keep": "tags"}, func=make_component)


def _grammar_for(language: str | None) -> str:
    if language in _NO_LANGUAGE:
        return "en"
    if language not in shipped_grammars():
        warn(
            f"no grammar is shipped for the pipeline's language '{language}', so the English one is used: "
            "name another with config={'grammar': ...}"
        )
        return "en"
    return str(language)


def _noun_chunks(usual: Callable[[Any], Iterator[Any]] | None, doclike: Any) -> Iterator[Any]:
    """A Doc that only spaCy's own parser has seen keeps the chunks that suit its labels."""
    return usual(doclike) if usual and not is_annotated(doclike.doc) else noun_chunks(doclike)
