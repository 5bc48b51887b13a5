"""One output file for each input file, and the records that let an interrupted job go on.

Each output has a record, which says whose output it is and, once it is whole, what it was made from.
"""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path, PurePath
from typing import NamedTuple

from arcloom.errors import ArcloomError, shown, warn
from arcloom.jobs.parts import Source
from arcloom.system import cache
from arcloom.system.memo import Memo
from arcloom.system.output import file_identity, remove_partial_files

_RECORDS = ".arcloom-finished"


class _Record(NamedTuple):
    #: The output and the input, both as seen from the output folder.
    name: str
    source: str
    #: Changes with any change to the input file, even one that keeps its size and date.
    source_state: str
    job: str = ""
    output_state: str = ""

    @classmethod
    def read(cls, path: Path | str) -> _Record | None:
        try:
            with open(path, "rb") as file:
                return cls(**{key: str(value) for key, value in json.load(file).items()})
        except (OSError, ValueError, TypeError, AttributeError):
            return None


@dataclass(frozen=True, slots=True)
class Target:
    source: Source
    folder: Path
    record: _Record

    @property
    def output(self) -> Path:
        return self.folder / self.record.name

    @property
    def stem(self) -> str:
        """The output's name without the format."""
        return self.record.name.rpartition(".")[0]

    def begin(self) -> None:
        path = self._record_path()
        if (other := _Record.read(path)) and not _is_same_input(other, self.record) and self.output.exists():
            raise ArcloomError(f"{self.output}: another run has just written the parse of {other.source} here")
        self.output.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(self.record._replace(job="")._asdict()))

    def finish(self) -> None:
        self._record_path().write_text(json.dumps(self.record._replace(output_state=_state(self.output))._asdict()))

    def _record_path(self) -> Path:
        return self.folder / _RECORDS / cache.digest([self.record.name])[:32]


def unfinished_targets(files: Sequence[Path], folder: Path, extension: str, job: str) -> list[Target]:
    """Outputs lie in `folder` as the inputs lie in the folder that holds them all.

    But an input keeps the output that an earlier run gave it, and never takes that of another input.
    """
    sources = {source.real_path: source for source in map(Source.of, files) if source}
    if len(sources) < len(set(map(os.path.abspath, files))):
        raise ArcloomError("an output folder needs input files, not standard input or a pipe")
    home = Path(os.path.realpath(folder))
    inputs = {file_identity(file) for file in files}
    earlier = {record.name: record for record in _records(home) if record.name.endswith(f".{extension}")}
    by_source = {record.source: record for record in earlier.values()}
    # A file is the same input still after the folder that holds it has moved.
    moved = {record.source_state: record for record in earlier.values() if not os.path.exists(home / record.source)}
    base = len(PurePath(os.path.commonpath([os.path.dirname(path) for path in sources])).parts)
    real_folders = Memo[str, str](lambda name: os.path.relpath(os.path.realpath(name), home))
    taken = set(earlier)
    found = []
    for path, source in sources.items():
        origin, state = os.path.join(real_folders[os.path.dirname(path)], os.path.basename(path)), _source_state(path)
        old = by_source.get(origin) or moved.pop(state, None)
        name = old.name if old else _free_name(PurePath(path), base, extension, taken, folder)
        taken.add(name)
        target = Target(source, home, _Record(name, origin, state, job))
        if file_identity(target.output) in inputs:
            raise ArcloomError(f"{folder / name}: is an input, and would be replaced by the parse of {source.path}")
        if not old or (old.source_state, old.job, old.output_state) != (state, job, _state(target.output)):
            found.append(target)
    return found


def _free_name(path: PurePath, base: int, extension: str, taken: set[str], folder: Path) -> str:
    """The name below `base` folders, or else with as many of those folders as it takes, or else with a number."""
    stems = ("/".join(path.parts[depth:]) for depth in range(base, 0, -1))
    usual = "/".join(path.parts[base:])
    names = (f"{stem}.{extension}" for stem in chain(stems, (f"{usual}.{number}" for number in count(2))))
    name = next(name for name in names if name not in taken)
    if name != f"{usual}.{extension}":
        owned = f"{folder / usual}.{extension}"
        warn(f"{shown(Path(path))}: is parsed into {folder / name}, because {owned} is the parse of another file")
    return name


def _records(folder: Path) -> Iterator[_Record]:
    """The records whose outputs are still there."""
    with suppress(FileNotFoundError), os.scandir(folder / _RECORDS) as entries:
        for entry in entries:
            record = _Record.read(entry.path)
            is_inside = record and not os.path.isabs(record.name) and ".." not in PurePath(record.name).parts
            if record and is_inside and os.path.exists(folder / record.name):
                yield record


def _is_same_input(one: _Record, other: _Record) -> bool:
    return one.source == other.source or one.source_state == other.source_state


def _source_state(path: str) -> str:
    status = os.stat(path)
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns} {status.st_ino}"


def _state(output: Path) -> str:
    try:
        status = output.stat()
    except OSError:
        return "absent"
    return f"{status.st_size} {status.st_mtime_ns}"


@contextmanager
def writing_to(folder: Path, targets: Sequence[Target]) -> Iterator[Path]:
    """Gives a file that exists only during this run. A worker that sees it shares the folder."""
    token = Path(os.path.realpath(folder), _RECORDS, f"run-{os.urandom(8).hex()}")
    token.parent.mkdir(parents=True, exist_ok=True)
    token.touch()
    try:
        yield token
    finally:
        token.unlink(missing_ok=True)
        remove_partial_files(target.output for target in targets)
