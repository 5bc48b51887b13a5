"""Running dependency rules on bracketed text."""

import io
import tempfile
from pathlib import Path

from arcloom import formats, rules
from arcloom.errors import Report
from arcloom.grammar import read_grammar
from arcloom.model.stage import Options


def load(text, manifest="", **files):
    """The stage for a grammar of one rule file. A further file's keyword has `_` for the dot."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "grammar.toml").write_text(f'[rules]\nfiles = ["g.rules"]\n{manifest}', "utf-8")
        for name, content in {"g_rules": text, **files}.items():
            Path(folder, name.replace("_", ".")).write_bytes(
                content if isinstance(content, bytes) else content.encode()
            )
        report = Report()
        stage = rules.load(read_grammar(Path(folder), report), report)
    report.raise_errors()
    return stage


def read(text, format=None):
    return list(formats.read(io.StringIO(text), format or ("brackets" if "{" in text else "tagged")))


def parse(grammar, text, trace=False):
    sentences = read(text) if isinstance(text, str) else text
    (load(grammar) if isinstance(grammar, str) else grammar).run(sentences, Options(trace=trace))
    return sentences


def found(grammar, text):
    """The relations, in order, separated by spaces."""
    return " ".join(str(relation) for sentence in parse(grammar, text) for relation in sentence.relations)
