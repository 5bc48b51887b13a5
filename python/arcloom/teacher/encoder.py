"""A pretrained encoder, frozen, that gives each word a vector."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import torch
import transformers

from arcloom.errors import ArcloomError

#: So many of the last layers that are kept are averaged.
_AVERAGED = 4
_BATCH_WORDS = 1000
#: A sentence is read in stretches of so many words, and a word by so many characters, to fit the encoder's window.
_STRETCH, _LONGEST_WORD = 80, 40


def number_type() -> torch.dtype:
    """bfloat16 is several times as fast where the processor has it, and far slower where it has not."""
    is_fast = torch.backends.mkldnn.is_available() and torch.ops.mkldnn._is_mkldnn_bf16_supported()
    return torch.bfloat16 if is_fast else torch.float32


def batches(lengths: Sequence[float], words: int) -> Iterator[list[int]]:
    """The places of sentences, in groups of like length that have about so many words."""
    group: list[int] = []
    for place in sorted(range(len(lengths)), key=lengths.__getitem__):
        group.append(place)
        if len(group) * lengths[place] >= words:
            yield group
            group = []
    if group:
        yield group


class Encoder:
    """Syntax is clearest in an encoder's middle layers, so those above `layers` are never run."""

    def __init__(self, name: str, layers: int) -> None:
        transformers.logging.set_verbosity_error()
        transformers.logging.disable_progress_bar()
        try:
            config = transformers.AutoConfig.from_pretrained(name)
            config.num_hidden_layers = min(layers, config.num_hidden_layers)
            self._tokeniser = transformers.AutoTokenizer.from_pretrained(name, add_prefix_space=True)
            self._model = transformers.AutoModel.from_pretrained(name, config=config).to(number_type()).eval()
        except (OSError, ValueError) as error:
            raise ArcloomError(f"the encoder '{name}' cannot be loaded: {str(error).splitlines()[0]}") from None
        self._window = min(self._tokeniser.model_max_length, config.max_position_embeddings - 2)
        self.width: int = 2 * config.hidden_size

    def vectors(self, sentences: Sequence[Sequence[str]]) -> list[torch.Tensor]:
        """A row for each word: the vector of its first piece beside that of its last, which holds the ending."""
        places = [(number, start) for number, forms in enumerate(sentences) for start in range(0, len(forms), _STRETCH)]
        stretches = [[form[:_LONGEST_WORD] for form in sentences[n][start : start + _STRETCH]] for n, start in places]
        found = [torch.zeros(len(forms), self.width, dtype=number_type()) for forms in sentences]
        sizes = self._tokeniser(stretches, is_split_into_words=True, return_length=True)["length"]
        for group in batches(sizes, _BATCH_WORDS):
            for place, rows in zip(group, self._read([stretches[place] for place in group]), strict=True):
                number, start = places[place]
                found[number][start : start + len(rows)] = rows
        return found

    def _read(self, stretches: list[list[str]]) -> Iterator[torch.Tensor]:
        pieces = self._tokeniser(
            stretches,
            is_split_into_words=True,
            padding=True,
            truncation=True,
            max_length=self._window,
            return_tensors="pt",
        )
        with torch.no_grad():
            states = torch.stack(self._model(**pieces, output_hidden_states=True).hidden_states[-_AVERAGED:]).mean(0)
        for row, forms in enumerate(stretches):
            # A word with no piece, such as one past the window, gets the vector of the stretch's start.
            first, last = [0] * len(forms), [0] * len(forms)
            for piece, word in enumerate(pieces.word_ids(row)):
                if word is not None:
                    first[word], last[word] = first[word] or piece, piece
            yield torch.cat([states[row, first], states[row, last]], 1)
