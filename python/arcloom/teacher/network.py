"""A tagger and a biaffine parser (Dozat and Manning 2017) on two bidirectional LSTM layers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import torch
from torch import nn

_WIDTH, _ARC, _LABEL = 192, 256, 96
_DROPOUT = 0.2
#: Distances beyond this many words count alike.
_FARTHEST = 12
#: The target of padding and of what is not known, which `cross_entropy` passes over.
IGNORED = -100


class Labels(NamedTuple):
    """By word: the number of its tags, its head (0 for the root, else from 1), and the number of its relation."""

    tags: torch.Tensor
    heads: torch.Tensor
    relations: torch.Tensor


class Network(nn.Module):  # type: ignore[misc]
    def __init__(self, inputs: int, tags: Sequence[Sequence[str]], relations: int) -> None:
        """`tags` lists each combination of a category and features that a word can be given."""
        super().__init__()
        # A combination's score is the sum of its parts', so that a rare one learns from those like it.
        parts = sorted({part for combination in tags for part in combination})
        has_part = torch.tensor([[float(part in combination) for combination in tags] for part in parts])
        self.register_buffer("has_part", torch.cat([has_part, torch.eye(len(tags))]), persistent=False)
        self.register_buffer("mean", torch.zeros(inputs))
        self.register_buffer("deviation", torch.ones(inputs))
        self.inward = nn.Linear(inputs, 2 * _WIDTH)
        self.root = nn.Parameter(torch.zeros(1, 1, 2 * _WIDTH))
        self.forwards, self.backwards = (
            nn.ModuleList(nn.LSTM(2 * _WIDTH, _WIDTH, batch_first=True) for _ in range(2)) for _ in range(2)
        )
        self.tagger = nn.Linear(2 * _WIDTH, len(self.has_part))
        self.roles = nn.Linear(2 * _WIDTH, 2 * _ARC + 2 * _LABEL)
        self.arc = nn.Linear(_ARC, _ARC)
        self.distance = nn.Linear(_ARC, 2 * _FARTHEST + 2)
        self.relation = nn.Linear(3 * _LABEL, relations)
        nn.init.zeros_(self.arc.weight)

    def standardise(self, vectors: list[torch.Tensor]) -> None:
        """A few of an encoder's dimensions are far larger than the rest, and would drown them."""
        deviation, mean = torch.std_mean(torch.cat(vectors).float(), 0, correction=0)
        self.mean, self.deviation = mean, deviation + 1e-4

    def loss(self, vectors: list[torch.Tensor], gold: list[Labels]) -> torch.Tensor:
        wanted = Labels(*(nn.utils.rnn.pad_sequence(list(part), True, IGNORED) for part in zip(*gold, strict=True)))
        tags, arcs, roles = self._scores(vectors)
        scores = tags, arcs, self._relations(roles, wanted.heads.clamp(min=0))
        losses = [
            nn.functional.cross_entropy(score.flatten(0, 1).float(), target.flatten(), reduction="sum")
            for score, target in zip(scores, wanted, strict=True)
        ]
        return torch.stack(losses).sum() / sum(map(len, vectors))

    def label(self, vectors: list[torch.Tensor]) -> list[Labels]:
        """Each word takes its best head. Where that makes no tree the teacher is unsure, and the caller drops it."""
        tags, arcs, roles = self._scores(vectors)
        heads = arcs.argmax(2)
        best = tags.argmax(2), heads, self._relations(roles, heads).argmax(2)
        return [Labels(*(part[row, : len(words)] for part in best)) for row, words in enumerate(vectors)]

    def _scores(self, vectors: list[torch.Tensor]) -> tuple[torch.Tensor, torch.Tensor, torch.Tensor]:
        lengths = torch.tensor([len(words) for words in vectors])[:, None]
        words = nn.utils.rnn.pad_sequence(vectors, True)
        states = self.inward(self._dropout((words - self.mean.to(words)) / self.deviation.to(words)))
        # Left to grow, these would saturate the gates of the first layer.
        own = nn.functional.layer_norm(states, states.shape[2:])
        states = torch.cat([self.root.expand(len(vectors), 1, -1).to(own.dtype), own], 1)
        places = torch.arange(states.shape[1])
        is_real = places <= lengths
        # Turning each sentence round within its padding is much faster than packing the sequences.
        turned = torch.where(is_real, lengths - places, places)[:, :, None].expand_as(states)
        for layer, (forwards, backwards) in enumerate(zip(self.forwards, self.backwards, strict=True)):
            inputs = self._dropout(states)
            from_right = backwards(inputs.gather(1, turned))[0].gather(1, turned[:, :, :_WIDTH])
            states = torch.cat([forwards(inputs)[0], from_right], 2) + (states if layer else 0)
        states = self._dropout(states)
        roles = self._dropout(nn.functional.gelu(self.roles(states)))
        arcs = self.arc(roles[:, 1:, :_ARC]) @ roles[:, :, _ARC : 2 * _ARC].transpose(1, 2)
        distances = (places - places[1:, None]).clamp(-_FARTHEST, _FARTHEST) + _FARTHEST + 1
        distances[:, 0] = 0
        arcs = arcs + self.distance(roles[:, 1:, :_ARC]).gather(2, distances.expand_as(arcs))
        arcs = arcs.masked_fill(~is_real[:, None] | (places == places[1:, None]), -1e4)
        return self.tagger(states[:, 1:] + own) @ self.has_part, arcs, roles[:, :, 2 * _ARC :]

    def _dropout(self, states: torch.Tensor) -> torch.Tensor:
        """One mask for all the words of a sentence (Gal and Ghahramani 2016)."""
        return states * nn.functional.dropout(torch.ones_like(states[:, :1]), _DROPOUT, self.training)

    def _relations(self, roles: torch.Tensor, heads: torch.Tensor) -> torch.Tensor:
        dependent = roles[:, 1:, :_LABEL]
        head = roles[:, :, _LABEL:].gather(1, heads[:, :, None].expand_as(dependent))
        return self.relation(torch.cat([dependent, head, dependent * head], 2))
