"""Running one goal. `prolog/query/answers.pl` describes what is sent and what comes back."""

from __future__ import annotations

import contextlib
import os
import subprocess
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from arcloom import bridge
from arcloom.errors import ArcloomError, LimitError, warn
from arcloom.model import Document, Sentence
from arcloom.query.corpus import Corpus
from arcloom.system.resources import PROLOG

#: A goal in the caller's process holds up every other use of Prolog there, so it must end.
INFERENCES = 20_000_000
INFERENCES_PER_WORD = 2_000
_PIPE_BYTES = 1 << 16
_ANSWERS = PROLOG / "query" / "answers.pl"


class QueryError(ArcloomError):
    """A goal that cannot be read, calls an unknown predicate, or raises an error."""


class Answer(NamedTuple):
    values: list[Any]
    #: The number of the sentence that holds the goal's first node, shown or not.
    sentence: int | None


def query_document(document: Document, goal: str, parameters: Mapping[str, object]) -> list[dict[str, Any]]:
    """Every answer, as a dict from the goal's variables to their values."""
    corpus = Corpus()
    facts = "".join(map(corpus.add, document.sentences))
    bound = ",".join(f"{bridge.atom(name)}=({corpus.term(value)})" for name, value in parameters.items())
    limit = INFERENCES + INFERENCES_PER_WORD * sum(len(sentence.words) for sentence in document.sentences)
    bridge.use_module(_ANSWERS)
    output = bridge.call(
        "arcloom_answers", "answer_text", f"request({bridge.string(goal)},[{bound}],[],{limit}).\n{facts}ask.\n"
    )
    lines = output.rstrip("\n").split("\n")
    if lines[-1].startswith('{"limit"'):
        raise LimitError(f"the goal was stopped after {limit:,} inferences; 'arcloom query' has no such limit")
    unread = iter(lines)
    names = next(_rows(unread, corpus, warn))
    return [dict(zip(names, values, strict=True)) for _, *values in _rows(unread, corpus, warn)]


class Prolog:
    """A `swipl` of its own, which has checked a goal and puts it to one corpus after another."""

    def __init__(self, goal: str, consult: Sequence[Path] = ()) -> None:
        command = [bridge.find_swipl(), "-q", "-f", "none", "--no-tty", "--no-packs", "--stack-limit=4g"]
        their_lifeline, self._lifeline = os.pipe()
        command += ["-g", "arcloom_answers:answer_standard_streams", "-t", "halt", str(_ANSWERS)]
        # In a session of its own, Prolog does not see Ctrl-C: Python does, and ends it.
        self._process = process = subprocess.Popen(
            [*command, "--", f"/dev/fd/{their_lifeline}"],
            _PIPE_BYTES,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
            pass_fds=[their_lifeline],
        )
        os.close(their_lifeline)
        assert process.stdin and process.stdout
        self._input, self._output = process.stdin, process.stdout
        self._lines = _lines(process, process.stdout)
        try:
            files = bridge.term([str(file.resolve()) for file in consult])
            self._send([f"request({bridge.string(goal)},[],{files},none).\n"])
            #: The goal's variables.
            self.names: list[str] = next(_rows(self._lines, Corpus(), warn), [])
        except BaseException:
            self.close()
            raise

    def ask(self, corpus: Corpus, sentences: Iterable[Sentence], on_warning: Callable[[str], None]) -> Iterator[Answer]:
        """Fill an empty corpus, and give the answers as they are found. Read them all before asking again."""
        self._send(chain(map(corpus.add, sentences), ["ask.\n"]))
        return (Answer(values, number) for number, *values in _rows(self._lines, corpus, on_warning))

    def _send(self, terms: Iterable[str]) -> None:
        with contextlib.suppress(BrokenPipeError):  # Reading its output then says what became of Prolog.
            self._input.writelines(map(str.encode, terms))
            self._input.flush()

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        os.close(self._lifeline)
        self._output.close()
        with contextlib.suppress(BrokenPipeError):
            self._input.close()


def _lines(process: subprocess.Popen[bytes], output: Iterable[bytes]) -> Iterator[str]:
    for line in output:
        yield line.decode("utf-8", "replace")
    if status := process.wait():
        raise QueryError(f"SWI-Prolog ended with status {status} before the goal did")


def _rows(lines: Iterator[str], corpus: Corpus, on_warning: Callable[[str], None]) -> Iterator[list[Any]]:
    for line in lines:
        try:
            row = corpus.value(line)
        except (ValueError, RecursionError):
            # A fault is reported on a line of its own, after whatever it cut short.
            following = next(lines, "")
            is_fault = following.startswith('{"error"')
            raise QueryError(
                corpus.value(following)["error"] if is_fault else "an answer is too large to read"
            ) from None
        if isinstance(row, list):
            yield row
        elif "warning" in row:
            on_warning(row["warning"])
        else:
            return
