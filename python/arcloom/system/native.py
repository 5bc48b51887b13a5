"""Compiling inner loops with numba."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Integers: TypeAlias = NDArray[np.int64]
Table: TypeAlias = NDArray[np.int32]
Flags: TypeAlias = NDArray[np.bool_]


def native(function: Function) -> Function:
    """Compile on first use, and keep the machine code on disk where that is possible.

    numba notices changes only in a function's own file, so functions that call each other must share one.
    """
    try:
        return cast("Function", numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    except RuntimeError:  # No folder can be written.
        return cast("Function", numba.njit(nogil=True, error_model="numpy")(function))
