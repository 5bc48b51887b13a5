"""A small grammar that uses all three formalisms, a treebank for it, and a way to run commands on them."""

from pathlib import Path

from click.testing import CliRunner

from arcloom.cli import arcloom

MANIFEST = """
[constraints]
files = ["g.constraints"]
[phrases]
files = ["g.phrases"]
[rules]
files = ["g.rules"]
"""
CONSTRAINTS = """\
categories DET ADJ NOUN VERB ADP PUNCT NP ; functions det> amod> nsubj> <obj root ;
determiner: map {DET} = det> ;
noun: map {NOUN} = nsubj> <obj ;
verb: map {VERB} = root ;
subject-before-verb: nsubj> => _ .. {VERB} ;
object-after-verb: <obj => {VERB} .. _ ;
one-verb: never root .. root ;
"""
PHRASES = """\
noun-group: NP(det[], amod[]) = DET:det? ADJ:amod* NOUN:head ;
"""
RULES = """\
subject: |NP{?*, #2[last]}, VERB#1| nsubj(#1,#2) ;
object: |VERB#1, NP{?*, #2[last]}| obj(#1,#2) ;
top: if (nsubj(#1,?)) root(#1) ;
"""


def write_grammar(constraints="", phrases="", rules="", folder="g"):
    """The sample grammar in the working folder, with more statements at the end of its files."""
    Path(folder).mkdir(exist_ok=True)
    Path(folder, "grammar.toml").write_text(MANIFEST)
    Path(folder, "g.constraints").write_text(CONSTRAINTS + constraints, "utf-8")
    Path(folder, "g.phrases").write_text(PHRASES + phrases, "utf-8")
    Path(folder, "g.rules").write_text(RULES + rules, "utf-8")


def conllu(*sentences):
    """CoNLL-U from sentences whose words are written form/CATEGORY/head/label."""
    blocks = []
    for sentence in sentences:
        words = [word.split("/") for word in sentence.split()]
        lines = [f"{n}\t{w[0]}\t{w[0]}\t{w[1]}\t_\t_\t{w[2]}\t{w[3]}\t_\t_\n" for n, w in enumerate(words, 1)]
        blocks.append(f"# newpar\n# text = {' '.join(word[0] for word in words)}\n{''.join(lines)}\n")
    return "".join(blocks)


def run(*arguments, input=None, status=0):
    """What the command prints, on both its outputs."""
    result = CliRunner().invoke(arcloom, arguments, input=input, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output
