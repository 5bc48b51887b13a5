"""The weights file: a line that names the format, then gzip of a line of JSON and the arrays as 16-bit integers."""

from __future__ import annotations

import gzip
import json
import math
import zlib
from pathlib import Path

import numpy as np

from arcloom.errors import ArcloomError
from arcloom.weights.network import DEEPEST, GRID, LAYERS, WIDEST, Network, shapes

#: Format 1 is the same, but names no number of layers.
FORMAT = 2
_MAGIC = b"arcloom weights "
#: The header's keys, and the fields of `Network` that they hold.
_LISTS = {"word_clues": "word_features", "tag_clues": "tag_features", "functions": "functions"}
_LARGEST_CONTENT = 200_000_000


def to_bytes(network: Network) -> bytes:
    lists = {key: getattr(network, name) for key, name in _LISTS.items()}
    header = {"width": network.width, "layers": network.layers, **lists}
    arrays = (np.rint(network.arrays[name] * GRID).astype("<i2").tobytes() for name in _shapes(network))
    content = b"".join([json.dumps(header).encode(), b"\n", *arrays])
    return b"%s%d\n%s" % (_MAGIC, FORMAT, gzip.compress(content, 6, mtime=0))


def read_network(path: Path) -> Network:
    try:
        first_line, _, packed = path.read_bytes().partition(b"\n")
    except OSError as error:
        raise ArcloomError(f"{path.name} cannot be read: {error.strerror}") from None
    version = first_line.removeprefix(_MAGIC)
    if not (first_line.startswith(_MAGIC) and version.isdigit()):
        raise ArcloomError(f"{path.name} is not a weights file")
    if version not in (b"1", b"%d" % FORMAT):
        raise ArcloomError(f"{path.name} is in format {version.decode()}, and this Arcloom reads 1 to {FORMAT}")
    try:
        return _unpack(packed)
    except (zlib.error, ValueError, KeyError, TypeError, RecursionError):
        raise ArcloomError(f"{path.name} is damaged") from None


def _unpack(packed: bytes) -> Network:
    unpacker = zlib.decompressobj(wbits=31)
    line, _, data = unpacker.decompress(packed, _LARGEST_CONTENT).partition(b"\n")
    header = json.loads(line)
    lists = {name: header[key] for key, name in _LISTS.items()}
    network = Network(**lists, width=header["width"], arrays={}, layers=header.get("layers", LAYERS))
    if not (
        unpacker.eof
        and type(network.width) is type(network.layers) is int
        and 0 < network.width <= WIDEST
        and 0 < network.layers <= DEEPEST
        and all(isinstance(names, list) and set(map(type, names)) <= {str} for names in lists.values())
    ):
        raise ValueError("bad header")
    values = np.frombuffer(data, "<i2") / np.float32(GRID)
    for name, shape in _shapes(network).items():
        network.arrays[name], values = values[: math.prod(shape)].reshape(shape), values[math.prod(shape) :]
    if len(values):
        raise ValueError("too many weights")
    return network


def _shapes(network: Network) -> dict[str, tuple[int, ...]]:
    words, tags, functions = (len(getattr(network, name)) for name in _LISTS.values())
    return shapes(network.width, words, tags, functions, network.layers)
