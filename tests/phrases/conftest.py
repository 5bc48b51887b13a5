import pytest

from arcloom import phrases
from arcloom.errors import Report
from arcloom.grammar import read_grammar
from arcloom.model import Phrase, Reading, Sentence, Word
from arcloom.model.stage import Options


class Bench:
    """Compiles rules, and runs them over text such as `the/D @/ dogs/N/Number=Plur,animate/nsubj>`."""

    def __init__(self, folder):
        self.path = folder / "g.phrases"

    def compile(self, source):
        self.path.write_text(source, "utf-8")
        report = Report()
        return phrases.load(read_grammar(self.path, report), report), report

    def stage(self, source):
        stage, report = self.compile(source)
        report.raise_errors()
        return stage

    def sentence(self, text):
        words, boundary = [], ""
        for item in text.split():
            if item.startswith("@"):
                boundary = item
                continue
            form, category, tags, function = [*item.split("/"), "", ""][:4]
            reading = Reading(form.lower(), category, tuple(filter(None, tags.split(","))))
            words.append(Word(len(words) + 1, form, readings=[reading], function=function, boundary=boundary))
            boundary = ""
        return Sentence(words)

    def parse(self, rules, text, **options):
        sentence = self.sentence(text)
        (self.stage(rules) if isinstance(rules, str) else rules).run([sentence], Options(**options))
        return sentence

    def brackets(self, rules, text):
        return " ".join(map(self.show, self.parse(rules, text).nodes))

    def links(self, rules, text):
        return sorted(map(str, self.parse(rules, text).relations))

    def show(self, node):
        if not isinstance(node, Phrase):
            return node.form
        return f"{node.category}{{{' '.join(map(self.show, node.children))}}}"


@pytest.fixture
def bench(tmp_path, monkeypatch):
    monkeypatch.setenv("ARCLOOM_CACHE", str(tmp_path / "cache"))
    return Bench(tmp_path)
