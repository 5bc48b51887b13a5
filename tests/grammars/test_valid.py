"""What the shipped grammars write passes the validator of Universal Dependencies, even for nonsense."""

import io
import random
from pathlib import Path

import pytest

import arcloom


@pytest.mark.filterwarnings("ignore::arcloom.ArcloomWarning")
@pytest.mark.parametrize("language", ["en", "fr", "fi", "sv"])
def test_parses_pass_at_level_5(language, tmp_path):
    udtools = pytest.importorskip("udtools")
    rows = (Path(__file__).parent / "plain" / f"{language}.tsv").read_text("utf-8").splitlines()
    sentences = [row.split("\t")[2] for row in rows if row.startswith("work\t")][:50]
    chance, words = random.Random(0), " ".join(sentences).replace(".", " ,").split()
    sentences += [" ".join(chance.choices(words, k=9)) + "." for _ in range(60)]
    path = tmp_path / "parse.conllu"
    path.write_text(arcloom.render(arcloom.load(language).parse("\n\n".join(sentences)), "conllu"), "utf-8")
    complaints = io.StringIO()
    state = udtools.Validator(lang=language, level=5, output=complaints).validate_files([str(path)])
    assert state.passed(), complaints.getvalue()
