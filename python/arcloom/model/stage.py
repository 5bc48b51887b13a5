"""What the pipeline asks of a stage.

Each stage's package exports `load(grammar, report)`, which returns its stage, or None when the grammar leaves the
stage out or has errors in it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from arcloom.model import Rule, Sentence


@dataclass(frozen=True, slots=True)
class Options:
    """How one run differs from the usual."""

    #: Constraints never give way: a sentence that they empty has no reading.
    strict: bool = False
    #: Keep every reading that survives the constraints, and not just the best.
    all_readings: bool = False
    #: Record each relation's support.
    trace: bool = False
    #: The name of the outside analyser to take readings from, if it is not the grammar's usual one.
    analyser: str | None = None
    #: The name of the tag map for readings that came with the input.
    tag_map: str | None = None


class Stage:
    """A stage after `tokens`. It keeps nothing between calls but caches, so that threads can share it."""

    #: The stage's rules, in order.
    rules: Sequence[Rule] = ()
    #: How many sentences on either side can affect a sentence's result.
    reach: int = 0

    def run(self, sentences: list[Sentence], options: Options) -> None:
        """Add this stage's results to the sentences."""
        raise NotImplementedError

    def stream(self, batches: Iterable[list[Sentence]], options: Options) -> Iterator[list[Sentence]]:
        """Run over consecutive batches. A stage that looks across sentences overrides this."""
        for batch in batches:
            self.run(batch, options)
            yield batch
