"""Readings that other programs give: running the programs, and bringing their words and tags into the grammar's."""
