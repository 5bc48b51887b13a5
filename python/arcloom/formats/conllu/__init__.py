"""Universal Dependencies' CoNLL-U.

What the model has no place for is kept in extras. A sentence has `conllu.comments` (always, which marks it as read from
CoNLL-U) and `conllu.empty`, the lines of its empty nodes. A word has `conllu.deps` and `conllu.misc`, and has
`conllu.feats` or `conllu.deprel` where the model would not give that column back as it was. A multiword token has
`conllu.misc`, and `conllu.columns` for LEMMA to DEPS. CoNLL-U Plus adds the keys in `plus`.
"""

from arcloom.formats.conllu.reading import read
from arcloom.formats.conllu.writing import WRITER

__all__ = ["WRITER", "read"]
