"""The project's XML, which `arcloom.dtd` defines. A record's simple fields are attributes, and the rest elements."""

from arcloom.formats.xml.reading import DTD_PATH, read
from arcloom.formats.xml.writing import WRITER

__all__ = ["DTD_PATH", "WRITER", "read"]
