"""Running one goal. `prolog/query/answers.pl` describes what is sent and what comes back."""

from __future__ import annotations

import contextlib
import subprocess
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from arcloom import bridge
from arcloom.errors import ArcloomError, LimitError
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


def query_document(document: Document, goal: str, parameters: Mapping[str, object]) -> list[dict[str, Any]]:
    """Every answer, as a dict from the goal's variables to their values."""
    corpus = Corpus()
    facts = "".join(map(corpus.add, document.sentences))
    bound = ",".join(f"{bridge.atom(name)}=({corpus.term(value)})" for name, value in parameters.items())
    limit = INFERENCES + INFERENCES_PER_WORD * sum(len(sentence.words) for sentence in document.sentences)
    bridge.use_module(_ANSWERS)
    output = bridge.call(
        "arcloom_answers", "answer_text", f"request({bridge.string(goal)},[{bound}],[],{limit}).\n{facts}"
    )
    lines = output.rstrip("\n").split("\n")
    if lines[-1].startswith('{"limit"'):
        raise LimitError(f"the goal was stopped after {limit:,} inferences; 'arcloom query' has no such limit")
    names, *rows = _rows(iter(lines), corpus)
    return [dict(zip(names, row, strict=True)) for row in rows]


@contextlib.contextmanager
def query_stream(
    corpus: Corpus, goal: str, sentences: Iterable[Sentence], consult: Sequence[Path] = ()
) -> Iterator[tuple[list[str], Iterator[list[Any]]]]:
    """The goal's variables and its answers as they are found, from a `swipl` that loads while Python reads."""
    command = [bridge.find_swipl(), "-q", "-f", "none", "--no-tty", "--no-packs", "--stack-limit=4g"]
    command += ["-g", "arcloom_answers:answer_standard_streams", "-t", "halt", str(_ANSWERS)]
    files = bridge.term([str(file.resolve()) for file in consult])
    # In a session of its own, Prolog does not see Ctrl-C: Python does, and ends it.
    process = subprocess.Popen(
        command, _PIPE_BYTES, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
    )
    assert process.stdin and process.stdout
    try:
        rows = _rows(_lines(process, process.stdout), corpus)
        with contextlib.suppress(BrokenPipeError):  # Reading its output then says what became of Prolog.
            process.stdin.write(f"request({bridge.string(goal)},[],{files},none).\n".encode())
            process.stdin.flush()
        names = next(rows, [])
        with contextlib.suppress(BrokenPipeError):
            for sentence in sentences:
                process.stdin.write(corpus.add(sentence).encode())
            process.stdin.close()
        yield names, rows
    finally:
        process.kill()
        process.wait()
        process.stdout.close()
        with contextlib.suppress(BrokenPipeError):
            process.stdin.close()


def _lines(process: subprocess.Popen[bytes], output: Iterable[bytes]) -> Iterator[str]:
    for line in output:
        yield line.decode("utf-8", "replace")
    if status := process.wait():
        raise QueryError(f"SWI-Prolog ended with status {status} before the goal did")


def _rows(lines: Iterator[str], corpus: Corpus) -> Iterator[list[Any]]:
    for line in lines:
        try:
            row = corpus.value(line)
        except (ValueError, RecursionError):
            # A fault is reported on a line of its own, after whatever it cut short.
            following = next(lines, "")
            cause = corpus.value(following)["error"] if following.startswith("{") else "an answer is too large to read"
            raise QueryError(cause) from None
        yield row
