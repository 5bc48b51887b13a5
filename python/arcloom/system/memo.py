"""Remembering a function's results."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable
from typing import TypeVar

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")


class Memo(dict[Key, Value]):
    """Looking a result up runs no Python code, and touches less memory than `lru_cache` does.

    It starts again once it has `most` results.
    """

    def __init__(self, compute: Callable[[Key], Value], most: float = math.inf) -> None:
        self.compute, self.most = compute, most

    def __missing__(self, key: Key) -> Value:
        return self.keep(key, self.compute(key))

    def keep(self, key: Key, value: Value) -> Value:
        """Remember a result, which may have been worked out elsewhere."""
        if len(self) >= self.most:
            self.clear()
        self[key] = value
        return value
