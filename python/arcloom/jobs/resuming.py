"""One output file for each input file, and the record that lets an interrupted job go on."""

from __future__ import annotations

import glob
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from arcloom.errors import ArcloomError
from arcloom.system import cache

_RECORDS = ".arcloom-finished"


@dataclass(frozen=True, slots=True)
class Target:
    source: Path
    output: Path
    record: Path
    #: Stands for the input file's state and all that the job does to it.
    stamp: str

    def is_finished(self) -> bool:
        try:
            return self.record.read_bytes() == self._record()
        except OSError:
            return False

    def begin(self) -> None:
        self.output.parent.mkdir(parents=True, exist_ok=True)
        self.record.unlink(missing_ok=True)
        for left_over in self.output.parent.glob(f".{glob.escape(self.output.name)}.*.partial"):
            left_over.unlink(missing_ok=True)

    def finish(self) -> None:
        self.record.parent.mkdir(exist_ok=True)
        self.record.write_bytes(self._record())

    def _record(self) -> bytes:
        return f"{self.stamp} {self.output.stat().st_size}\n".encode()


def targets(files: Sequence[Path], folder: Path, extension: str, job_stamp: str) -> list[Target]:
    """Outputs lie in `folder` as the inputs lie in the folder that holds them all."""
    if not files or not all(file.is_file() for file in files):
        raise ArcloomError("an output folder needs input files, not standard input or a pipe")
    paths = {Path(os.path.abspath(file)): file for file in files}
    base = os.path.commonpath([path.parent for path in paths])
    found = []
    for path, file in paths.items():
        name = f"{path.relative_to(base)}.{extension}"
        if Path(os.path.abspath(folder / name)) in paths:
            raise ArcloomError(f"{folder / name}: is an input, and would be replaced by the parse of {file}")
        status = path.stat()
        stamp = cache.digest([job_stamp, f"{status.st_size} {status.st_mtime_ns}"])
        found.append(Target(file, folder / name, folder / _RECORDS / cache.digest([name])[:32], stamp))
    return found
