"""The protocol's side of the language server."""

from __future__ import annotations

import asyncio
import contextvars
import os
import sys
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from arcloom.errors import Diagnostic, Place
from arcloom.grammar.unsaved import UNSAVED
from arcloom.lsp import diagnosing
from arcloom.lsp.names import Cursor, Name, meant, names_in, offered, without_disabling
from arcloom.version import __version__

T = TypeVar("T")

#: Seconds without a change before the grammar is checked.
_PAUSE = 0.3
_ITEM_KINDS = {
    "set": types.CompletionItemKind.Variable,
    "definition": types.CompletionItemKind.Function,
    "rule": types.CompletionItemKind.Reference,
    "feature": types.CompletionItemKind.Property,
}


class Server(LanguageServer):
    def __init__(self) -> None:
        # With whole texts, it does not matter that pygls ends lines at more characters than editors do.
        super().__init__("arcloom", __version__, text_document_sync_kind=types.TextDocumentSyncKind.Full)
        self._found: dict[Path, list[Diagnostic]] = {}
        self._published: dict[str, list[types.Diagnostic]] = {}
        self._changes = 0
        self._checking = asyncio.Lock()

    def _texts(self) -> dict[Path, str]:
        documents = self.workspace.text_documents.values()
        return {
            file: document.source.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
            for document in documents
            if (file := _file(document.uri))
        }

    def _uri(self, file: str) -> str:
        """An open file keeps the editor's name for it, which may lead through a link."""
        path = Path(file).resolve()
        documents = self.workspace.text_documents.values()
        return next((document.uri for document in documents if _file(document.uri) == path), path.as_uri())

    async def check(self) -> None:
        """Check every grammar that has an open file, since one may extend another. A later change takes over."""
        change = self._changes = self._changes + 1
        await asyncio.sleep(_PAUSE)
        async with self._checking:
            if change != self._changes:
                return
            texts = self._texts()
            open_files: dict[Path, list[Path]] = defaultdict(list)
            for file in texts:
                if grammar := _with_texts(texts, diagnosing.grammar_of, file, [*open_files]):
                    open_files[grammar].append(file)
            self._found = {grammar: found for grammar, found in self._found.items() if grammar in open_files}
            self._publish()
            for grammar, files in open_files.items():
                found: list[Diagnostic] = []
                for step in diagnosing.faults, diagnosing.failing_examples:
                    if any(diagnostic.is_error for diagnostic in found):
                        break
                    found = found + await asyncio.to_thread(_with_texts, texts, step, grammar, files)
                    if change != self._changes:
                        return
                    self._found[grammar] = found
                    self._publish(files)

    def _publish(self, checked: list[Path] | None = None) -> None:
        """Send what has changed. A file that was checked for the first time is told that it has no faults."""
        current: dict[str, list[types.Diagnostic]] = {self._uri(str(file)): [] for file in checked or ()}
        for found in dict.fromkeys(diagnostic for some in self._found.values() for diagnostic in some):
            severity = types.DiagnosticSeverity.Error if found.is_error else types.DiagnosticSeverity.Warning
            message = f"{found.message}\n{found.hint}".rstrip()
            diagnostic = types.Diagnostic(self._range(found.place), message, severity, source="arcloom")
            current.setdefault(self._uri(found.place.file), []).append(diagnostic)
        for uri in {**self._published, **current}:
            diagnostics = current.get(uri, [])
            if diagnostics != self._published.get(uri):
                self._published[uri] = diagnostics
                self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, diagnostics))

    def _range(self, place: Place) -> types.Range:
        units, line = self.workspace.position_codec.client_num_units, max(0, place.line - 1)
        start, end = (units(place.text[: place.column - 1 + length]) for length in (0, place.length))
        return types.Range(types.Position(line, start), types.Position(line, end))

    def location(self, name: Name) -> types.Location:
        return types.Location(self._uri(name.place.file), self._range(name.place))

    def look(self, uri: str, position: types.Position) -> tuple[list[Name], Cursor, types.Range]:
        """The names that the file can use, the cursor, and the range of its token."""
        texts, file = self._texts(), _file(uri)
        lines = texts[file].split("\n") if file in texts else []
        line = lines[position.line] if position.line < len(lines) else ""
        units = self.workspace.position_codec.client_num_units
        column = bisect_left(range(len(line)), position.character, key=lambda count: units(line[:count]))
        cursor = Cursor.at(line, column)
        span = self._range(Place("", position.line + 1, len(cursor.before) + 1, len(cursor.token), line))
        texts = {name: without_disabling(text) for name, text in texts.items()}
        path = _with_texts(texts, diagnosing.grammar_of, file, [*self._found]) if file else None
        grammar = _with_texts(texts, diagnosing.readable, path) if path else None
        return names_in(grammar, file) if grammar and file else [], cursor, span


def _file(uri: str) -> Path | None:
    """None for a buffer that has never been saved."""
    path = to_fs_path(uri) if uri.startswith("file:") else None
    return Path(path).resolve() if path else None


def _with_texts(texts: dict[Path, str], function: Callable[..., T], *arguments: object) -> T:
    context = contextvars.copy_context()
    context.run(UNSAVED.set, texts)
    return context.run(function, *arguments)


async def _changed(ls: Server, params: object) -> None:
    await ls.check()


def _definition(ls: Server, params: types.DefinitionParams) -> list[types.Location]:
    names, cursor, _ = ls.look(params.text_document.uri, params.position)
    return [ls.location(name) for name in meant(names, cursor)]


def _hover(ls: Server, params: types.HoverParams) -> types.Hover | None:
    names, cursor, span = ls.look(params.text_document.uri, params.position)
    parts = [
        f"{name.kind}, `{name.place.file}:{name.place.line}`\n\n````arcloom\n{name.source}\n````"
        for name in meant(names, cursor)
    ]
    return types.Hover(types.MarkupContent(types.MarkupKind.Markdown, "\n\n".join(parts)), span) if parts else None


def _completion(ls: Server, params: types.CompletionParams) -> list[types.CompletionItem]:
    names, cursor, span = ls.look(params.text_document.uri, params.position)
    # Editors disagree on whether `$`, `<` and `-` are part of a word, so each item says what it replaces.
    return [
        types.CompletionItem(
            name.text,
            kind=_ITEM_KINDS.get(name.kind, types.CompletionItemKind.EnumMember),
            detail=name.kind,
            text_edit=types.TextEdit(span, name.text),
        )
        for name in {(name.text, name.kind): name for name in offered(names, cursor)}.values()
    ]


def serve() -> None:
    """Talk to an editor over standard input and output until it leaves."""
    server = Server()
    server.feature(types.TEXT_DOCUMENT_DEFINITION)(_definition)
    server.feature(types.TEXT_DOCUMENT_HOVER)(_hover)
    server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(["$", ":", "="]))(_completion)
    for event in "didOpen", "didChange", "didSave", "didClose":
        server.feature(f"textDocument/{event}")(_changed)
    # A grammar's own Python or Prolog may print or read, and must not do so in the middle of the protocol.
    incoming, outgoing = open(os.dup(0), "rb"), open(os.dup(1), "wb")  # noqa: SIM115
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(sys.stderr.fileno(), 1)
    server.start_io(incoming, outgoing)
