from itertools import product

import pytest

from arcloom.notation.node_tests import Has
from arcloom.notation.value_index import ValueIndex

PATTERNS = ["a|ab", ".*b", "(a)(b)?", r"(.)\1", "(?i)ab", "(?i:A)b", "(?P<p0>a)(?P=p0)", "(a)?(?(1)b|,)", "a$", "b?"]
VALUES = ["".join(letters) for size in range(4) for letters in product("abA,\n", repeat=size)]


@pytest.mark.parametrize("attribute", ["lemma", "Case"])
@pytest.mark.parametrize("patterns", [PATTERNS, PATTERNS[:1], PATTERNS[3:4], []])
def test_the_index_passes_what_each_test_accepts(attribute, patterns):
    tests = [Has(attribute), Has(attribute, ("a", "a,b")), Has(attribute, ("A",), tuple(patterns[:3]))]
    tests += [Has(attribute, (), (pattern,)) for pattern in patterns]
    index = ValueIndex(attribute, [(test, 1 << place) for place, test in enumerate(tests)])
    for value in VALUES:
        assert index.passed(value) == sum(test.accepts(value) << place for place, test in enumerate(tests)), value
