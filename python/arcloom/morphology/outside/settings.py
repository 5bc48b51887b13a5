"""Reading `[morphology.analysers.NAME]`."""

from __future__ import annotations

import re
import shlex
from collections.abc import Mapping
from itertools import groupby
from pathlib import Path

from arcloom.errors import Report, did_you_mean
from arcloom.grammar import Settings
from arcloom.morphology.outside.analysers import Analyser, Command, Function, Pipeline
from arcloom.morphology.outside.tag_maps import TagMap

_KINDS = ("command", "pipeline", "python")
#: Programs that speak the Apertium stream, and flush on NUL only with `-z`.
_APERTIUM_PROGRAM = re.compile(r"(?:lt|cg|hfst|hfst-apertium|lrx|lsx)-proc|apertium-(?:tagger|pretransfer)")
_TIMEOUT = 120.0


def read_analyser(name: str, described: Settings, tag_maps: Mapping[str, TagMap]) -> Analyser:
    settings, report = described.section(name), described.report
    settings.allow((*_KINDS, "format", "multiwords", "timeout", "tag_map", "install"))
    map_name, install = settings.get("tag_map", ""), settings.get("install", "")
    if map_name and map_name not in tag_maps:
        report.error(settings.place("tag_map"), f"unknown tag map '{map_name}'", did_you_mean(map_name, tag_maps))
    tag_map = tag_maps.get(map_name)
    kinds = [kind for kind in _KINDS if kind in settings.names()]
    if kinds == ["python"] and (script := settings.path("python")):
        return Function(name=name, tag_map=tag_map, install=install, script=script)
    commands = _pipeline(settings) if kinds == ["pipeline"] else [list(map(str, settings.get("command", list[str]())))]
    if len(kinds) != 1 or not all(commands):
        if kinds != ["python"]:
            report.error(described.place(name), f"the analyser '{name}' needs one of 'command', 'pipeline' or 'python'")
        return Analyser(name=name, tag_map=None, install="")
    [kind] = kinds
    format, timeout = _format(settings, kind, commands), settings.get("timeout", _TIMEOUT)
    if not 0 < timeout < 1e6:
        report.error(settings.place("timeout"), "'timeout' must be a number of seconds above 0 and under a million")
    owners = [m for m in settings.manifests if kind in Settings([m], Report(), settings.name).names()]
    return (Command if kind == "command" else Pipeline)(
        name=name,
        tag_map=tag_map,
        install=install,
        multiwords=settings.get("multiwords", True) and format != "hfst",
        commands=commands,
        format=format,
        folder=owners[-1].folder,
        timeout=timeout,
    )


def _pipeline(settings: Settings) -> list[list[str]]:
    """No shell runs it, so that an error can name the program that failed."""
    lexer = shlex.shlex(settings.get("pipeline", ""), posix=True, punctuation_chars="|")
    lexer.whitespace_split, lexer.commenters = True, ""
    try:
        commands = [list(words) for is_bar, words in groupby(lexer, "|".__eq__) if not is_bar]
    except ValueError as error:
        settings.report.error(settings.place("pipeline"), f"the pipeline cannot be read: {str(error).lower()}")
        return [["?"]]
    # Arcloom escapes the text itself, and the deformatter would wait for the end of it.
    return [
        [program, "-z", *arguments] if _is_apertium(program) and "-z" not in arguments else [program, *arguments]
        for program, *arguments in commands
        if Path(program).stem != "apertium-destxt"
    ] or [[]]


def _format(settings: Settings, kind: str, commands: list[list[str]]) -> str:
    if kind == "command":
        known, usual = ("apertium", "hfst"), "hfst" if Path(commands[0][0]).stem.endswith("lookup") else "apertium"
    else:
        known, usual = ("apertium", "cg"), "apertium" if any(_is_apertium(each[0]) for each in commands) else "cg"
    format = settings.get("format", usual)
    if format not in known:
        settings.report.error(settings.place("format"), f"unknown format '{format}'", did_you_mean(format, known))
    return format


def _is_apertium(program: str) -> bool:
    return bool(_APERTIUM_PROGRAM.fullmatch(Path(program).stem))
