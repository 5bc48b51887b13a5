"""The `[train]` table of `grammar.toml`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TypeVar

from arcloom import morphology, tokens
from arcloom.errors import Report, did_you_mean
from arcloom.grammar import DERIVED, Grammar, Settings
from arcloom.notation.declarations import Declarations, check_name
from arcloom.notation.node_tests import BUILT_IN
from arcloom.training.clauses import ClauseScheme
from arcloom.training.functions import FunctionScheme
from arcloom.training.tables import VALUES, Key, TableScheme
from arcloom.weights.network import DEEPEST, LAYERS, WIDEST
from arcloom.weights.settings import WEIGHTS, read_pruning

N = TypeVar("N", int, float)

CREDIT = f"{DERIVED}/CREDIT.txt"
_CREDITS = ("source", "credit", "licence")
_KEY = re.compile(r"(relation|direction)|(head|dependent)(?:\.([\w:|]+))?\.([^.\s]+)")
_MANY = 1_000_000


@dataclass(frozen=True, slots=True)
class Learning:
    epochs: int = 30
    #: Passes over the silver sentences. They are fewer, so that the treebank weighs more.
    silver_epochs: int = 8
    width: int = 64
    dropout: float = 0.25
    layers: int = LAYERS


@dataclass(frozen=True, slots=True)
class Training:
    #: The source, credit and licence, a line each.
    credits: tuple[str, ...]
    silver_credits: tuple[str, ...]
    learning: Learning
    functions: FunctionScheme
    clauses: ClauseScheme
    tables: tuple[TableScheme, ...]


def checked_training(grammar: Grammar) -> Training:
    """The settings, or an error that lists every fault in them and in `[weights]`."""
    report = Report()
    training = read_training(grammar, report)
    read_pruning(grammar, report)
    report.raise_errors()
    return training


def read_training(grammar: Grammar, report: Report) -> Training:
    settings = grammar.settings("train", report)
    default = Learning()
    settings.allow([*_CREDITS, "silver_credits", *asdict(default), "functions", "clauses", "tables"])
    # The credits of an extended grammar that has been trained are for its own treebank.
    *extended, last = grammar.manifests
    own = Settings([*(m for m in extended if not (m.folder / CREDIT).exists()), last], report, settings.name)
    stated = {name: " ".join(own.get(name, "").split()) for name in _CREDITS}
    tables = settings.section("tables")
    epochs = _number(settings, "epochs", default.epochs, 1, 1000)
    return Training(
        credits=tuple(f"{name.capitalize()}: {text}" for name, text in stated.items() if text),
        silver_credits=tuple(f"Text: {' '.join(text.split())}" for text in _strings(own, "silver_credits")),
        learning=Learning(
            epochs=epochs,
            silver_epochs=_number(settings, "silver_epochs", min(default.silver_epochs, (epochs + 1) // 2), 1, epochs),
            width=_number(settings, "width", default.width, 8, WIDEST),
            dropout=_number(settings, "dropout", default.dropout, 0.0, 0.9),
            layers=_number(settings, "layers", default.layers, LAYERS, DEEPEST),
        ),
        functions=_read_functions(settings.section("functions"), grammar.declarations),
        clauses=_read_clauses(settings.section("clauses")),
        tables=tuple(_read_table(tables, name, grammar) for name in tables.names()),
    )


def _read_functions(settings: Settings, declarations: Declarations) -> FunctionScheme:
    settings.allow(["undirected", "minimum", "refine"])
    refine = settings.section("refine")
    for tag in refine.names():
        if not re.fullmatch(r"<?[\w-]+|[\w-]+>", tag):
            hint = "write it as in 'conj', '<conj' or 'nmod-poss>'"
            refine.report.error(refine.place(tag), f"'{tag}' is not a plain function tag", hint)
    return FunctionScheme(
        undirected=_strings(settings, "undirected", ["punct"]),
        minimum=_number(settings, "minimum", 10, 1, _MANY),
        refine={tag: _categories(refine, tag, declarations) for tag in refine.names()},
    )


def _read_clauses(settings: Settings) -> ClauseScheme:
    defaults = asdict(ClauseScheme())
    settings.allow(defaults)
    return ClauseScheme(**{name: _strings(settings, name, default) for name, default in defaults.items()})


def _read_table(tables: Settings, name: str, grammar: Grammar) -> TableScheme:
    settings, report, declarations = tables.section(name), tables.report, grammar.declarations
    settings.allow(["keys", "relations", "heads", "dependents", "value", "given", "minimum", "smoothing"])
    if name not in grammar.tables or grammar.tables[name].parent.name != DERIVED:
        hint = f'write {name} = "{DERIVED}/{name}.tsv" under [tables]'
        report.error(tables.place(name), f"the table '{name}' has no file in {DERIVED}/", hint)
    else:
        taken = [path.name for other, path in grammar.tables.items() if other != name and other in tables.names()]
        taken += [Path(file).name for file in (CREDIT, WEIGHTS, morphology.LEXICON, tokens.MODEL)]
        if grammar.tables[name].name in taken:
            report.error(tables.place(name), f"the file name '{grammar.tables[name].name}' is taken")
    keys, given = _keys(settings, "keys", declarations), _keys(settings, "given", declarations)
    if not _strings(settings, "keys"):
        report.error(tables.place(name), f"the table '{name}' needs 'keys'")
    for key in given:
        if key not in keys:
            report.error(settings.place("given"), f"'{key}' is not one of the table's keys")
    value = settings.get("value", "count")
    if value not in VALUES:
        report.error(settings.place("value"), f"unknown value '{value}'", did_you_mean(value, VALUES))
    return TableScheme(
        name=name,
        keys=keys,
        relations=_strings(settings, "relations"),
        heads=tuple(_categories(settings, "heads", declarations)),
        dependents=tuple(_categories(settings, "dependents", declarations)),
        value=value,
        given=given,
        minimum=_number(settings, "minimum", 2, 1, _MANY),
        smoothing=_number(settings, "smoothing", 5.0, 0.01, _MANY),
    )


def _keys(settings: Settings, name: str, declarations: Declarations) -> tuple[Key, ...]:
    keys = []
    for text in _strings(settings, name):
        if not (found := _KEY.fullmatch(text)):
            hint = "write it as in 'relation', 'direction', 'head.lemma' or 'dependent.case.lemma'"
            settings.report.error(settings.place(name), f"'{text}' is not a key", hint)
            continue
        key = Key(found[1] or found[2], found[3] or "", found[4] or "")
        if key.attribute and key.attribute not in BUILT_IN and declarations.features:
            known = [*BUILT_IN, *declarations.features]
            check_name("attribute", key.attribute, known, settings.place(name), settings.report)
        keys.append(key)
    return tuple(keys)


def _categories(settings: Settings, name: str, declarations: Declarations) -> dict[str, str]:
    """The categories in a list of categories and `$sets`, each with the name of the first item that covers it."""
    names: dict[str, str] = {}
    for item in _strings(settings, name):
        place = settings.place(name)
        if item.startswith("$"):
            categories = [member.text for member in declarations.members(item[1:], place, settings.report)]
        else:
            categories = [item]
        for category in categories:
            check_name("category", category, declarations.categories, place, settings.report)
            names.setdefault(category, item.removeprefix("$"))
    return names


def _strings(settings: Settings, name: str, default: Sequence[str] = ()) -> tuple[str, ...]:
    values = settings.get(name, list(default))
    if all(isinstance(value, str) for value in values):
        return tuple(values)
    settings.report.error(settings.place(name), f"'{name}' must be a list of strings")
    return tuple(default)


def _number(settings: Settings, name: str, default: N, lowest: N, highest: N) -> N:
    value = settings.get(name, default)
    if lowest <= value <= highest:
        return value
    settings.report.error(settings.place(name), f"'{name}' must be from {lowest} to {highest}")
    return default
