"""A sentence as plain data: the one record that XML and JSON Lines each spell in their own way.

A node is named by a reference: `3` for a word, and `2-4` for the lowest phrase over those words, with `2-4.1` for its
mother if she has no other daughter. `-1:3` is a word of the sentence before.
"""

from arcloom.formats.records.packing import pack
from arcloom.formats.records.schema import VERSION, Record, check_version
from arcloom.formats.records.unpacking import Unpacker

__all__ = ["VERSION", "Record", "Unpacker", "check_version", "pack"]
