from hypothesis import given, settings
from hypothesis import strategies as st

from arcloom.jobs.chunks import chunks
from arcloom.model import Sentence, Word, numbered


@settings(derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 5), st.booleans())), st.integers(0, 3), st.integers(1, 12))
def test_each_sentence_is_owned_once_and_has_its_neighbours(shapes, reach, size):
    made = (Sentence([Word(n + 1, "w") for n in range(words)], starts_document=starts) for words, starts in shapes)
    sentences = list(numbered(made))
    owned = []
    for chunk in chunks(sentences, reach, size):
        carried = chunk.sentences()
        for sentence in carried[chunk.own]:
            owned.append(sentence.number)
            same_document = [s for s in sentences if s.number - s.index == sentence.number - sentence.index]
            needed = {s.number for s in same_document if abs(s.number - sentence.number) <= reach}
            assert needed <= {other.number for other in carried}
    assert owned == list(range(len(sentences)))


def test_rules_that_see_whole_documents_get_one_at_a_time():
    sentences = numbered(Sentence([Word(1, "w")], starts_document=number % 5 == 0) for number in range(20))
    owned = [[sentence.number for sentence in chunk.sentences()] for chunk in chunks(sentences, 10**9, 4)]
    assert owned == [list(range(start, start + 5)) for start in range(0, 20, 5)]
