"""Outside analysers: a command that speaks the Apertium stream, or a Python function in the grammar's folder."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from math import exp
from pathlib import Path

from arcloom.errors import ArcloomError, MissingDependencyError, shown
from arcloom.model import Reading
from arcloom.morphology.lexicon import Lexicon, cost, mixed
from arcloom.morphology.tag_maps import TagMap
from arcloom.text.spelling import normalise

#: The analyser's worth beside one sighting of the form, and beside the guesses for an unknown form.
_BESIDE_ENTRIES = 0.7
_BESIDE_GUESSES = 12.0
_BESIDE_NAMES = 2.0


@dataclass(slots=True)
class Analyser:
    name: str
    tag_map: TagMap | None
    #: Tells the user how to install it.
    install: str
    command: Sequence[str]
    #: The working folder of the command.
    folder: Path
    #: A Python file that defines `analyse(forms)`.
    script: Path | None
    _function: Callable[[list[str]], list[list[Reading]]] | None = None
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def analyse(self, forms: list[str]) -> list[list[Reading]]:
        """Each form's readings in the grammar's tags; none for a form that the analyser does not know."""
        results = self._call(self.script, forms) if self.script else self._run(forms)
        if tag_map := self.tag_map:
            return [
                [new for old in readings for new in tag_map.apply(old, form)]
                for form, readings in zip(forms, results, strict=True)
            ]
        return results

    def _missing(self, cause: str) -> MissingDependencyError:
        advice = f"; {self.install}" if self.install else ""
        return MissingDependencyError(f"the analyser '{self.name}' cannot run: {cause}{advice}")

    def _call(self, script: Path, forms: list[str]) -> list[list[Reading]]:
        import runpy

        try:
            with self._lock:
                self._function = self._function or runpy.run_path(str(script))["analyse"]
                results = [list(readings) for readings in self._function(forms)]
        except (ImportError, OSError) as error:
            raise self._missing(str(error)) from None
        except Exception as error:  # The script is the user's code, and may raise anything.
            raise ArcloomError(f"{shown(script)}: calling 'analyse' failed: {type(error).__name__}: {error}") from None
        if len(results) != len(forms) or not all(isinstance(r, Reading) for readings in results for r in readings):
            raise ArcloomError(f"{shown(script)}: 'analyse' must return one list of Readings for each form")
        return results

    def _run(self, forms: list[str]) -> list[list[Reading]]:
        import subprocess

        from arcloom.apertium import analysed_words, escape

        request = "".join(escape(form.replace("\0", " ")) + "\n\0" for form in forms).encode(errors="replace")
        try:
            done = subprocess.run(self.command, input=request, capture_output=True, cwd=self.folder)
        except (OSError, ValueError) as error:
            cause = f"'{self.command[0]}' is not installed" if isinstance(error, FileNotFoundError) else str(error)
            raise self._missing(cause) from None
        if done.returncode:
            complaint = done.stderr.decode(errors="replace").strip().partition("\n")[0]
            raise self._missing(complaint or f"'{self.command[0]}' ended with status {done.returncode}")
        answers = done.stdout.decode(errors="replace").split("\0")
        if len(answers) <= len(forms):
            raise ArcloomError(f"the analyser '{self.name}' must end each answer with NUL, as 'lt-proc -z' does")
        # An answer in several units is about pieces of the word.
        units = (list(analysed_words(answer)) for answer in answers)
        return [
            found[0][1] if len(found) == 1 and found[0][0] == form else []
            for form, found in zip(forms, units, strict=False)
        ]


def merged(form: str, built_in: list[Reading], outside: list[Reading], lexicon: Lexicon) -> list[Reading]:
    """The analyser's simplest readings beside the built-in ones, which also say how likely each is."""
    seen = lexicon.frequency(form)
    open_categories = lexicon.tables.open_categories
    if seen and built_in[0].category not in open_categories:
        # Tag sets disagree most about function words, and the lexicon knows those well.
        outside = [reading for reading in outside if reading.category in open_categories]
    if not outside:
        return built_in
    fewest = min(reading.parts for reading in outside)
    outside = [_aligned(reading, built_in, lexicon) for reading in outside if reading.parts == fewest]
    outside = with_priors(outside, built_in)
    if seen:
        return mixed([(built_in, seen), (outside, _BESIDE_ENTRIES)], built_in[:1] + outside)
    # A capital may make any word a name, which the analyser cannot know.
    return mixed([(outside, _BESIDE_GUESSES if form.islower() else _BESIDE_NAMES), (built_in, 1.0)], outside)


def _aligned(reading: Reading, built_in: list[Reading], lexicon: Lexicon) -> Reading:
    """The reading as the lexicon would put it: with its compound mark, and the tags that the analyser leaves out."""
    lemma = normalise(reading.lemma)
    lemma = lemma.replace("#", lexicon.compound_mark) if reading.parts > 1 else lemma
    tags = set(reading.tags)
    fuller = [other for other in built_in if other.category == reading.category and tags.issubset(other.tags)]
    model = next((other for other in fuller if other.tags == reading.tags), fuller[0] if fuller else reading)
    return reading._replace(lemma=lemma, tags=model.tags, xpos=model.xpos, source="")


def with_priors(outside: list[Reading], built_in: list[Reading]) -> list[Reading]:
    """Weigh outside readings by their own weights and by how likely their like is among the built-in ones."""
    support = [_support(reading, built_in) * exp(-min(max(reading.weight, 0), 20)) for reading in outside]
    total = sum(support)
    weighed = (reading._replace(weight=cost(share / total)) for reading, share in zip(outside, support, strict=True))
    return sorted(weighed, key=lambda reading: reading.weight)


def _support(reading: Reading, built_in: list[Reading]) -> float:
    alike = (other for other in built_in if other.category == reading.category)
    return 0.1 + sum(exp(-other.weight) * (1 if other.tags == reading.tags else 0.3) for other in alike)
