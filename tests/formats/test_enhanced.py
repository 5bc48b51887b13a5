"""The DEPS column, from rules over a given tree."""

import pytest

import arcloom
from toy_treebank import conllu

RULES = """
tree nsubj obj obl acl case mark cc conj fixed det amod ;
if (acl(#1,#2) & head(#2,#3[lemma:(that|which)])) enhanced ref(#1,#3) ;
if (enhanced ref(#1,#3) & obl(#2,#3)) enhanced obl(#2,#1) ;
if (#1[lemma:(at|in|and|out|of)]) #1[label_marker] ;
"""


@pytest.fixture(scope="module")
def parser(tmp_path_factory):
    path = tmp_path_factory.mktemp("enhanced") / "deep.rules"
    path.write_text(RULES)
    return arcloom.load(path)


@pytest.mark.parametrize(
    ("tree", "wanted"),
    [
        ("dog/N/0/root that/P/3/nsubj barked/V/1/acl", "0:root|3:nsubj 1:ref 1:acl"),
        ("hut/N/0/root in/A/3/case which/P/4/obl slept/V/1/acl", "0:root|4:obl:in 3:case 1:ref 1:acl"),
        (
            "bark/V/0/root at/A/3/case cats/N/1/obl hens/N/3/conj and/C/7/cc in/A/7/case huts/N/3/conj",
            "0:root 3:case 1:obl:at 1:obl:at|3:conj:and 7:cc 7:case 1:obl:in|3:conj:and",
        ),
        ("ran/V/0/root out/A/4/case of/A/2/fixed huts/N/1/obl", "0:root 4:case 2:fixed 1:obl:out_of"),
        ("ran/V/0/root in/A/4/case to/A/2/fixed huts/N/1/obl", "0:root 4:case 2:fixed 1:obl"),
        ("ran/V/0/root and/C/3/cc hid/V/1/conj", "0:root 3:cc 1:conj:and"),
    ],
)
def test_deps(parser, tree, wanted):
    lines = arcloom.render(parser.parse(conllu(tree), "conllu", "tree"), "conllu").splitlines()
    assert " ".join(line.split("\t")[8] for line in lines if "\t" in line) == wanted


def test_the_parse_has_only_the_links_that_rules_made(parser):
    tree = conllu("huts/N/0/root in/A/3/case which/P/4/obl slept/V/1/acl and/C/6/cc sheds/N/1/conj")
    relations = parser.parse(tree, "conllu", "tree").relations
    assert [str(link) for link in relations if link.layer == "enhanced"] == ["ref(huts,which)", "obl(slept,huts)"]
