"""The three kinds of outside analyser: a Python function, a command for single words, and a pipeline for text."""

from __future__ import annotations

import os
import re
import subprocess
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from arcloom.apertium import analysed_words, escape
from arcloom.apertium.cg_lines import cg_events
from arcloom.apertium.cohort import Cohort
from arcloom.apertium.gathering import gather_sentences
from arcloom.apertium.lookup import looked_up
from arcloom.apertium.units import apertium_events
from arcloom.errors import ArcloomError, MissingDependencyError, shown
from arcloom.model import Reading
from arcloom.morphology.outside.children import Chain, Died, Stalled, cause_of_end, cause_of_failed_start
from arcloom.morphology.outside.tag_maps import TagMap

#: These end a request early. lttoolbox takes U+FFFF for the end of its input.
_UNSENDABLE = re.compile("[\0\t\n\r\uffff]")
_CG_COHORT = re.compile(r'^"<', re.MULTILINE)


@dataclass(kw_only=True)
class Analyser:
    name: str
    tag_map: TagMap | None
    #: Tells the user how to install it.
    install: str
    #: Whether its multiwords become words of raw text.
    multiwords: bool = False
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def analyse(self, forms: list[str]) -> list[list[Reading]]:
        """Each form's readings in the analyser's own tags; none for a form that it does not know."""
        raise NotImplementedError

    def _missing(self, cause: str) -> MissingDependencyError:
        advice = f"; {self.install}" if self.install else ""
        return MissingDependencyError(f"the analyser '{self.name}' cannot run: {cause}{advice}")


@dataclass(kw_only=True)
class Function(Analyser):
    #: A Python file that defines `analyse(forms)`.
    script: Path
    _function: Callable[[list[str]], list[list[Reading]]] | None = None

    def analyse(self, forms: list[str]) -> list[list[Reading]]:
        import runpy

        script = shown(self.script)
        try:
            with self._lock:
                self._function = self._function or runpy.run_path(str(self.script))["analyse"]
                results = [list(readings) for readings in self._function(forms)]
        except (ImportError, OSError) as error:
            raise self._missing(str(error)) from None
        except Exception as error:  # The script is the user's code, and may raise anything.
            raise ArcloomError(f"{script}: calling 'analyse' failed: {type(error).__name__}: {error}") from None
        if len(results) != len(forms) or not all(isinstance(r, Reading) for readings in results for r in readings):
            raise ArcloomError(f"{script}: 'analyse' must return one list of Readings for each form")
        return results


@dataclass(kw_only=True)
class Programs(Analyser):
    commands: Sequence[Sequence[str]]
    #: `apertium`, whose programs read escaped text, `cg` or `hfst`.
    format: str
    #: The programs' working folder.
    folder: Path
    #: In seconds.
    timeout: float

    def cohorts(self, texts: list[str]) -> list[list[list[Cohort]]]:
        """The cohorts of each text, in sentences."""
        return [list(self._sentences(answer)) for answer in self._answers(self._requests(texts))]

    def _answers(self, requests: list[str]) -> list[str]:
        raise NotImplementedError

    def _requests(self, texts: list[str]) -> list[str]:
        sendable = [_UNSENDABLE.sub(" ", text) for text in texts]
        return list(map(escape, sendable)) if self.format == "apertium" else sendable

    def _sentences(self, answer: str) -> Iterator[list[Cohort]]:
        def refuse(cause: str, _line: int) -> None:
            raise ArcloomError(f"the analyser '{self.name}' wrote a faulty stream: {cause}")

        events = cg_events if self.format == "cg" or _CG_COHORT.search(answer) else apertium_events
        for gathered in gather_sentences(events(iter([answer]), self.name), refuse):
            if gathered.cohorts:
                yield gathered.cohorts

    def _stalled(self, advice: str = "") -> ArcloomError:
        waited = f"the analyser '{self.name}' gave no answer in {self.timeout:g} seconds"
        return ArcloomError(f"{waited}; {advice}if it is only slow, raise its 'timeout'")


class Command(Programs):
    """It is run for each batch, and so need not answer before its input ends."""

    def analyse(self, forms: list[str]) -> list[list[Reading]]:
        requests = self._requests(forms)
        if self.format == "hfst":
            found = looked_up(self._run("".join(f"{request}\n" for request in requests)))
            return [found.get(form, []) for form in forms]
        # An answer in several units is about pieces of the word.
        units = (list(analysed_words(answer)) for answer in self._answers(requests))
        return [
            own[0][1] if len(own) == 1 and own[0][0] == form else [] for form, own in zip(forms, units, strict=True)
        ]

    def _answers(self, requests: list[str]) -> list[str]:
        answers = self._run("".join(f"{request}\n\0" for request in requests)).split("\0")
        if len(answers) <= len(requests):
            raise ArcloomError(f"the analyser '{self.name}' must end each answer with NUL, as 'lt-proc -z' does")
        return answers[: len(requests)]

    def _run(self, request: str) -> str:
        [command], data = self.commands, request.encode(errors="replace")
        try:
            done = subprocess.run(command, input=data, capture_output=True, cwd=self.folder, timeout=self.timeout)
        except subprocess.TimeoutExpired:
            raise self._stalled() from None
        except (OSError, ValueError) as error:
            raise self._missing(cause_of_failed_start(command, error)) from None
        if done.returncode:
            raise self._missing(cause_of_end(command, done.returncode, done.stderr))
        return done.stdout.decode(errors="replace")


class Pipeline(Programs):
    """It is started when it is first asked, and stopped with the stage that owns it."""

    _chain: Chain | None = None

    def analyse(self, forms: list[str]) -> list[list[Reading]]:
        found = ([cohort for sentence in sentences for cohort in sentence] for sentences in self.cohorts(forms))
        return [
            own[0].readings() if len(own) == 1 and own[0].form == form else []
            for form, own in zip(forms, found, strict=True)
        ]

    def _answers(self, requests: list[str]) -> list[str]:
        if not requests:
            return []
        with self._lock:
            running, self._chain = self._chain, None
            running = running if running and running.owner == os.getpid() else None
            try:
                chain = running or Chain(self.commands, self.folder)
                answers = chain.ask(requests, self.timeout)
            except Died as death:
                failure = ArcloomError(f"the analyser '{self.name}' stopped: {death}")
                raise (failure if running else self._missing(str(death))) from None
            except Stalled:
                advice = "each of its programs must pass a NUL on at once, as 'hfst-tokenise -g' and 'sed -uz' do; "
                raise self._stalled(advice) from None
            self._chain = chain
            return answers
