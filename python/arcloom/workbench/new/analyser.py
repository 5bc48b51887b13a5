"""Giving a new grammar its writer's own analyser."""

from __future__ import annotations

import json
import os
import shlex
from pathlib import Path
from typing import NamedTuple

from arcloom.text.encodings import read_text

_MAP = "analyser.tagmap"


class OutsideAnalyser(NamedTuple):
    #: Programs joined by `|`, as typed in the working folder.
    pipeline: str
    tag_map: Path | None

    def add_to(self, manifest: Path) -> None:
        rules = read_text(self.tag_map) if self.tag_map else 'include "apertium-common.tagmap" ;\n'
        manifest.with_name(_MAP).write_text(rules, "utf-8")
        text = manifest.read_text("utf-8")
        text += "" if "[morphology]\n" in text else "\n[morphology]\n"
        text = text.replace("[morphology]\n", f'[morphology]\nanalyser = "outside"\ntag_maps.outside = "{_MAP}"\n')
        pipeline = json.dumps(self._with_whole_paths(), ensure_ascii=False)
        text += f'\n[morphology.analysers.outside]\npipeline = {pipeline}\ntag_map = "outside"\n'
        manifest.write_text(text, "utf-8")

    def _with_whole_paths(self) -> str:
        """The programs will run in the grammar's folder."""
        lexer = shlex.shlex(self.pipeline, posix=True, punctuation_chars="|")
        lexer.whitespace_split, lexer.commenters = True, ""
        try:
            words = [os.path.abspath(word) if os.path.isfile(word) else word for word in lexer]
        except ValueError:  # Loading the grammar reports it.
            return self.pipeline
        return " ".join(word if word == "|" else shlex.quote(word) for word in words)
