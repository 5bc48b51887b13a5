"""The escapes that the bracketed formats use."""

from arcloom.text.escapes import escaper, unescape

__all__ = ["escaper", "unescape"]
