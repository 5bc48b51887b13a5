"""The morphology stage: all readings of each word, from a lexicon, a guesser and outside analysers."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from arcloom.errors import Report, did_you_mean, shown
from arcloom.grammar import DERIVED, Grammar, Settings
from arcloom.grammar.settings import is_file
from arcloom.model import Sentence
from arcloom.morphology.analysers import Analyser
from arcloom.morphology.entries import Entry, count_entries, derive_lexicon, read_entries
from arcloom.morphology.lexicon import Lexicon
from arcloom.morphology.stage import MorphologyStage
from arcloom.morphology.tables import Tables
from arcloom.morphology.tag_maps import TagMap, read_tag_map
from arcloom.notation.items import file_key, read_source
from arcloom.system import cache

__all__ = ["LEXICON", "Morphology", "derive_lexicon", "from_sentences", "load"]

#: Where `arcloom train` writes the lexicon. It is read if it is there.
LEXICON = f"{DERIVED}/lexicon.tsv"
_SETTINGS = ("lexicon", "files", "compounds", "compound_mark", "tag_maps", "analysers")


def load(grammar: Grammar, report: Report) -> MorphologyStage | None:
    settings = grammar.settings("morphology", report)
    derived = [path for manifest in grammar.manifests if is_file(path := manifest.folder / LEXICON)][-1:]
    if not (derived or settings.names()):
        return None
    lexicons = derived + _written_lexicons(settings)
    key = [settings.get("compound_mark", ""), *file_key(lexicons), "files", *file_key(settings.paths("files"))]

    def build(own: Report) -> Tables:
        tables = _compile([], lexicons, settings, own)
        _lexicon(tables, settings, sampled=bool(derived)).rank_known_forms()
        return tables

    tables = cache.cached("morphology", key, report, build)
    return _stage(grammar, settings, _lexicon(tables, settings, sampled=bool(derived)))


def from_sentences(grammar: Grammar, sentences: Iterable[Sentence], report: Report) -> MorphologyStage:
    """The stage as it would be with the lexicon derived from these sentences."""
    settings = grammar.settings("morphology", report)
    tables = _compile(count_entries(sentences), _written_lexicons(settings), settings, report)
    return _stage(grammar, settings, _lexicon(tables, settings, sampled=True))


def _written_lexicons(settings: Settings) -> list[Path]:
    return [path for path in settings.paths("lexicon") if not path.match(LEXICON)]


def _compile(entries: list[Entry], lexicons: list[Path], settings: Settings, report: Report) -> Tables:
    from arcloom.morphology.compiling import compile_tables
    from arcloom.morphology.descriptions import read_description

    for path in lexicons:
        entries += read_entries(read_source(path, report), shown(path), report)
    return compile_tables(entries, read_description(settings.paths("files"), report), settings.get("compound_mark", ""))


def _lexicon(tables: Tables, settings: Settings, *, sampled: bool) -> Lexicon:
    compounds, mark = settings.get("compounds", False), settings.get("compound_mark", "")
    return Lexicon(tables, compounds=compounds, compound_mark=mark, sampled=sampled)


def _stage(grammar: Grammar, settings: Settings, lexicon: Lexicon) -> MorphologyStage:
    settings.allow(_SETTINGS)
    maps, described = settings.section("tag_maps"), settings.section("analysers")
    tag_maps = {name: _tag_map(name, maps) for name in maps.names()}
    analysers = {name: _analyser(name, described, tag_maps) for name in described.names()}
    return MorphologyStage(lexicon, grammar.declarations.categories, tag_maps, analysers)


def _tag_map(name: str, maps: Settings) -> TagMap:
    """The first rule to settle a tag wins, so an extending grammar's files come first."""
    return read_tag_map([path for paths in reversed(maps.paths_by_grammar(name)) for path in paths], maps.report)


def _analyser(name: str, described: Settings, tag_maps: dict[str, TagMap]) -> Analyser:
    settings, report = described.section(name), described.report
    settings.allow(("command", "python", "tag_map", "install"))
    command: list[object] = settings.get("command", [])
    if bool(command) == ("python" in settings.names()):
        report.error(described.place(name), f"the analyser '{name}' needs either 'command' or 'python'")
    map_name = settings.get("tag_map", "")
    if map_name and map_name not in tag_maps:
        report.error(settings.place("tag_map"), f"unknown tag map '{map_name}'", did_you_mean(map_name, tag_maps))
    owners = [m for m in settings.manifests if "command" in Settings([m], Report(), settings.name).names()]
    return Analyser(
        name=name,
        tag_map=tag_maps.get(map_name),
        install=settings.get("install", ""),
        command=[str(argument) for argument in command],
        folder=(owners or settings.manifests)[-1].folder,
        script=settings.path("python"),
    )
