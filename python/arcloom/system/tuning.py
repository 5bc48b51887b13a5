"""Settings that suit a process of Arcloom's own, and that a library must not force on its host."""

import atexit
import gc
import os


def tune_process() -> None:
    # Matrices here are small, and `--jobs` is the way to use more cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Parses hold no cycles, so collections would find nothing. A grammar and its memos are about a million objects.
    gc.set_threshold(1_500_000, 20, 20)
    # Nor is there any point in the full collections that Python makes on leaving.
    atexit.register(gc.freeze)
