import io
import itertools

import pytest

from arcloom import constraints, formats
from arcloom.errors import Report
from arcloom.grammar import read_grammar


@pytest.fixture
def load(tmp_path):
    """The stage for a grammar's text, under the given limits."""
    numbers = itertools.count()

    def load(text, beam=0, **limits):
        folder = tmp_path / str(next(numbers))
        folder.mkdir()
        (folder / "g.constraints").write_text(text, "utf-8")
        settings = "".join(f"{name} = {value}\n" for name, value in limits.items())
        (folder / "grammar.toml").write_text(
            f'[constraints]\nfiles = ["g.constraints"]\nbeam = {beam}\n[limits]\n{settings}'
        )
        report = Report()
        stage = constraints.load(read_grammar(folder, report), report)
        report.raise_errors()
        return stage

    return load


@pytest.fixture
def sentence_of():
    """The one sentence of a text in the format `lattice`."""

    def sentence_of(text):
        (sentence,) = formats.read(io.StringIO(text), "lattice")
        return sentence

    return sentence_of
