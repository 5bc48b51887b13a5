"""Asking Prolog about parsed sentences: in this process, in a `swipl` of its own, or at a toplevel."""

from arcloom.query.answering import QueryError, query_document

__all__ = ["QueryError", "query_document"]
