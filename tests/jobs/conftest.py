import random

import pytest

from arcloom.jobs import chunks, parts

RULES = """
subject: |N#2, V#1| nsubj(#1,#2) ;
same-subject: |S{#1[cat:N]}, S{#2[cat:N]}| follows(#2,#1) ;
two-back: if (follows(#1,#2) & follows(#2,#3)) echoes(#1,#3) ;
"""


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_WORDS", 30)
    monkeypatch.setattr(parts, "PART_BYTES", 1000)


@pytest.fixture
def grammar(tmp_path):
    """A user's grammar that extends another by an absolute path, has a lexicon, and looks across sentences."""
    base, own = tmp_path / "grammars" / "base", tmp_path / "grammars" / "own"
    for folder in (base, own):
        folder.mkdir(parents=True)
    (base / "grammar.toml").write_text('[rules]\nfiles = ["all.rules"]\n')
    (base / "all.rules").write_text(RULES)
    (own / "grammar.toml").write_text(f'extends = "{base}"\n[morphology]\nlexicon = ["words.tsv"]\n')
    (own / "words.tsv").write_text("runs\trun\tV\n")
    return own


@pytest.fixture
def text_grammar(tmp_path):
    """A rule that links each sentence to the one before, and one that builds on that."""
    file = tmp_path / "across.rules"
    file.write_text(RULES.replace("[cat:N]", "[first]"))
    return file


@pytest.fixture
def prose(tmp_path):
    """Paragraphs, wrapped lines and lists, with characters of several bytes."""
    chance = random.Random(1)
    words = ["owls", "hunt", "at", "night", "é", "naïve", "😀", "Dr.", "p.", "12", "“so”", "(it)", "moor,", "Åsa"]
    gaps = [" "] * 6 + ["\n", "\r\n", "\n\n", "\n• ", "  ", "\n\n\n"]
    sentences = (" ".join(chance.choices(words, k=chance.randint(1, 14))).capitalize() for _ in range(200))
    file = tmp_path / "prose.txt"
    file.write_bytes("".join(s + chance.choice("...?") + chance.choice(gaps) for s in sentences).encode("utf-8-sig"))
    return file


@pytest.fixture
def corpus(tmp_path):
    """Three files in the format `brackets`, with documents of many lengths."""
    (tmp_path / "corpus").mkdir()
    files = [tmp_path / "corpus" / f"{name}.brackets" for name in "abc"]
    for file in files:
        lines = [f"N{{{file.stem}{n}}} V{{runs}} runs\n" + "\n" * (n in (0, 7, 8, 10, 31)) for n in range(150)]
        file.write_text("".join(lines))
    return files
