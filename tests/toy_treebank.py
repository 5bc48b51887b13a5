"""A made-up treebank in which only context tells a noun from a verb, and a subject from an object."""

import io
import random

from arcloom import formats
from arcloom.errors import Report
from arcloom.grammar import read_grammar

AMBIGUOUS = ("fish", "duck", "bear", "fly", "seal")
SMALL = "[train]\nwidth = 16\nepochs = 40\ndropout = 0.1\n"


def conllu(*sentences):
    """CoNLL-U for sentences written as `form/CATEGORY/head/relation[/features]` items."""
    lines = []
    for sentence in sentences:
        for number, item in enumerate(sentence.split(), 1):
            form, category, head, relation, features = [*item.split("/"), "_"][:5]
            lines.append(f"{number}\t{form}\t{form}\t{category}\t_\t{features}\t{head}\t{relation}\t_\t_")
        lines.append("")
    return "\n".join(lines) + "\n"


def read(*sentences):
    return list(formats.read(io.StringIO(conllu(*sentences)), "conllu"))


def made_up(count=160):
    choose = random.Random(1).choice
    shapes = (
        "the/DET/2/det {}/NOUN/3/nsubj {}/VERB/0/root/VerbForm=Fin the/DET/5/det {}/NOUN/3/obj",
        "we/PRON/2/nsubj {}/VERB/0/root/VerbForm=Fin and/CCONJ/5/cc we/PRON/5/nsubj {}/VERB/2/conj/VerbForm=Fin",
        "we/PRON/2/nsubj {}/VERB/0/root/VerbForm=Fin",
    )
    return [choose(shapes).format(*(choose(AMBIGUOUS) for _ in range(3))) for _ in range(count)]


def grammar_in(folder, manifest, **files):
    """The grammar with this manifest, and with `tags_declarations="…"` as the file `tags.declarations`."""
    folder.mkdir(exist_ok=True)
    (folder / "grammar.toml").write_text(manifest)
    for name, text in files.items():
        (folder / name.replace("_", ".")).write_text(text)
    return read_grammar(folder, Report())
