"""The morphology stage: all readings of each word, from a lexicon, a guesser and outside analysers."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from arcloom.errors import Report, did_you_mean, shown
from arcloom.grammar import DERIVED, Grammar, Settings
from arcloom.grammar.assembling import STOCK
from arcloom.grammar.settings import is_file
from arcloom.model import Sentence
from arcloom.morphology.declared import DeclaredNames
from arcloom.morphology.entries import Entry, count_entries, derive_lexicon, read_entries
from arcloom.morphology.lexicon import Lexicon
from arcloom.morphology.outside.settings import read_analyser
from arcloom.morphology.outside.tag_maps import read_tag_map
from arcloom.morphology.stage import MorphologyStage
from arcloom.morphology.tables import Tables
from arcloom.notation.items import file_key, read_source
from arcloom.system import cache

__all__ = ["LEXICON", "derive_lexicon", "from_sentences", "load"]

#: Where `arcloom train` writes the lexicon. It is read if it is there.
LEXICON = f"{DERIVED}/lexicon.tsv"
_SETTINGS = ("lexicon", "files", "compounds", "compound_mark", "tag_maps", "analysers", "analyser")


def load(grammar: Grammar, report: Report) -> MorphologyStage | None:
    settings = grammar.settings("morphology", report)
    derived = [path for manifest in grammar.manifests if is_file(path := manifest.folder / LEXICON)][-1:]
    if not (derived or settings.names()):
        return None
    lexicons = derived + _written_lexicons(settings)
    key = [settings.get("compound_mark", ""), *file_key(lexicons), *_description_key(grammar, settings)]

    def build(own: Report) -> Tables:
        tables = _compile([], lexicons, grammar, settings, own)
        _lexicon(tables, settings, sampled=bool(derived)).rank_known_forms()
        return tables

    tables = cache.cached("morphology", key, report, build)
    return _stage(grammar, settings, _lexicon(tables, settings, sampled=bool(derived)))


def from_sentences(grammar: Grammar, sentences: Iterable[Sentence], report: Report) -> MorphologyStage:
    """The stage as it would be with the lexicon derived from these sentences."""
    settings = grammar.settings("morphology", report)
    tables = _compile(count_entries(sentences), _written_lexicons(settings), grammar, settings, report)
    return _stage(grammar, settings, _lexicon(tables, settings, sampled=True))


def _written_lexicons(settings: Settings) -> list[Path]:
    return [path for path in settings.paths("lexicon") if not path.match(LEXICON)]


def _compile(
    entries: list[Entry], lexicons: list[Path], grammar: Grammar, settings: Settings, report: Report
) -> Tables:
    from arcloom.morphology.compiling import compile_tables
    from arcloom.morphology.descriptions import read_description

    declared = DeclaredNames(grammar.declarations, report)
    for path in lexicons:
        # A treebank's rare tags are no mistakes of the grammar's writer.
        entries += read_entries(
            read_source(path, report), shown(path), report, None if path.match(LEXICON) else declared
        )
    # Kept on its own too, as training compiles the lexicon once for each fold.
    description = cache.cached(
        "morphology",
        _description_key(grammar, settings),
        report,
        lambda own: read_description(settings.paths("files"), own, DeclaredNames(grammar.declarations, own)),
    )
    return compile_tables(entries, description, settings.get("compound_mark", ""))


def _description_key(grammar: Grammar, settings: Settings) -> list[str | bytes]:
    declared = grammar.declarations
    return ["files", repr((declared.categories, declared.features)), *file_key(settings.paths("files"))]


def _lexicon(tables: Tables, settings: Settings, *, sampled: bool) -> Lexicon:
    compounds, mark = settings.get("compounds", False), settings.get("compound_mark", "")
    return Lexicon(tables, compounds=compounds, compound_mark=mark, sampled=sampled)


def _stage(grammar: Grammar, settings: Settings, lexicon: Lexicon) -> MorphologyStage:
    settings.allow(_SETTINGS)
    report, maps, described = settings.report, settings.section("tag_maps"), settings.section("analysers")
    tag_maps = {
        name: read_tag_map(_map_files(name, maps), grammar.declarations.functions, report) for name in maps.names()
    }
    analysers = {name: read_analyser(name, described, tag_maps) for name in described.names()}
    usual = settings.get("analyser", "")
    if usual and usual not in analysers:
        report.error(settings.place("analyser"), f"unknown analyser '{usual}'", did_you_mean(usual, analysers))
    return MorphologyStage(lexicon, grammar.declarations, tag_maps, analysers, usual or None)


def _map_files(name: str, maps: Settings) -> list[Path]:
    """The first rule to settle a tag wins, so an extending grammar's files come first."""
    files = []
    for path in (path for paths in reversed(maps.paths_by_grammar(name, must_exist=False)) for path in paths):
        found = [file for file in (path, STOCK / path.name) if is_file(file)]
        if not found:
            maps.report.error(maps.place(name), f"no such file: {shown(path)}")
        files += found[:1]
    return files
