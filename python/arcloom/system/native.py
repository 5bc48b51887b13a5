"""Compiling inner loops with numba."""

from __future__ import annotations

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.core.serialize import dumps
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Integers: TypeAlias = NDArray[np.int64]
Table: TypeAlias = NDArray[np.int32]
Flags: TypeAlias = NDArray[np.bool_]


class _CheckedFiles:
    """numba's cache files, with a checksum in each entry: damaged machine code would crash the process."""

    def __init__(self, files: Any) -> None:
        self._files, self.flush = files, files.flush

    def load(self, key: object) -> object:
        try:
            checksum, data = self._files.load(key)
            if hashlib.sha256(data).digest() != checksum:
                return None
            # Two processes that save at once can leave the index pointing at another signature's code.
            saved_key, entry = pickle.loads(data)
            return entry if saved_key == key else None
        except Exception:  # Unpickling a damaged file can raise anything.
            return None

    def save(self, key: object, entry: object) -> None:
        data = dumps((key, entry))
        checked = hashlib.sha256(data).digest(), data
        try:
            self._files.save(key, checked)
        except Exception:  # Saving reads the index, which may be what is damaged.
            self._files.flush()
            self._files.save(key, checked)


class _Cache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file: Any = _CheckedFiles(self._cache_file)

    def load_overload(self, signature: object, context: object) -> object:
        # numba's own method first imports all that compiling needs, which is a sixth of a warm start.
        rtsys.initialize(context)
        return self._load_overload(signature, context)

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(OSError):
            super().save_overload(signature, compiled)


def native(function: Function) -> Function:
    """Compile on first use, and keep the machine code on disk where that is possible.

    numba notices changes only in a function's own file, so functions that call each other must share one.
    """
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    with suppress(RuntimeError):  # No folder can be written.
        compiled._cache = _Cache(function)  # As `cache=True` does with numba's own class.
    return cast("Function", compiled)
