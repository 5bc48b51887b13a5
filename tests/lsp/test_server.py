"""Drives `arcloom lsp` through a real client, over standard input and output."""

import asyncio
import sys
from collections import defaultdict
from pathlib import Path

import pytest

from workbench_samples import RULES, write_grammar

types = pytest.importorskip("lsprotocol.types")
LanguageClient = pytest.importorskip("pygls.lsp.client").LanguageClient

PATIENCE = 120
MORE = """\
feature Number = Sing Plur ; feature Case = Nom ;
set Eating = "😀" eat ;
define Meal = [lemma:$Eating] ;
feast: |"😀", VERB#1[Number:Plur, fn:<obj], Meal| feast(#1) ;
"""


class Editor:
    def __init__(self, folder):
        self.folder, self.loop = folder, asyncio.new_event_loop()
        self.client = LanguageClient("test", "1")
        self.diagnostics = defaultdict(lambda: None)
        self.opened = set()

        @self.client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def note(params):
            self.diagnostics[params.uri] = list(params.diagnostics)

        self.run(lambda: self.client.start_io(sys.executable, "-m", "arcloom", "lsp", "--stdio"))
        self.run(lambda: self.client.initialize_async(types.InitializeParams(types.ClientCapabilities())))
        self.client.initialized(types.InitializedParams())

    def run(self, request):
        async def wait():
            return await asyncio.wait_for(request(), PATIENCE)

        return self.loop.run_until_complete(wait())

    def uri(self, name):
        return (self.folder / name).as_uri()

    def type(self, name, text):
        """Nothing is saved."""

        async def send():
            if name in self.opened:
                document = types.VersionedTextDocumentIdentifier(2, self.uri(name))
                change = types.TextDocumentContentChangeWholeDocument(text)
                self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))
            else:
                item = types.TextDocumentItem(self.uri(name), "arcloom", 1, text)
                self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
            self.opened.add(name)

        self.run(send)
        self.text = text

    def wait_for(self, name, words):
        """The file's diagnostic with these words; or, with none, until the file has no diagnostics."""

        async def poll():
            while True:
                found = self.diagnostics[self.uri(name)]
                if words is None and found == []:
                    return None
                if words and (matching := [each for each in found or () if words in each.message]):
                    return matching[0]
                await asyncio.sleep(0.02)

        return self.run(poll)

    def ask(self, what, before):
        """Ask with the cursor after the last `before` in g.rules."""
        lines = self.text[: self.text.rindex(before) + len(before)].split("\n")
        position = types.Position(len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2)
        params = getattr(types, f"{what.title()}Params")(types.TextDocumentIdentifier(self.uri("g/g.rules")), position)
        return self.run(lambda: getattr(self.client, f"text_document_{what}_async")(params))

    def leave(self):
        self.run(lambda: self.client.shutdown_async(None))
        self.client.exit(None)
        self.run(self.client.stop)
        self.loop.close()


@pytest.fixture(scope="module")
def editor(tmp_path_factory):
    folder = tmp_path_factory.mktemp("an editor's földer")
    write_grammar(folder=folder / "g")
    editor = Editor(folder)
    yield editor
    editor.leave()


def place(span):
    return span.start.line, span.start.character, span.end.character


def test_errors_come_and_go_as_one_types(editor):
    editor.type("g/g.rules", (RULES + 'a: |"😀", VREB#1| a(#1) ;').replace("\n", "\r\n"))
    error = editor.wait_for("g/g.rules", "did you mean 'VERB'?")
    assert (place(error.range), error.severity) == ((3, 10, 14), types.DiagnosticSeverity.Error)
    editor.type("g/g.rules", RULES)
    editor.wait_for("g/g.rules", None)
    assert (editor.folder / "g/g.rules").read_text() == RULES


def test_a_failing_example(editor):
    editor.type("g/g.rules", RULES + 'example tagged "frogs/NOUN leap/VERB" has root(frogs) ;')
    assert editor.wait_for("g/g.rules", "missing root(frogs)").range.start.line == 3


def test_a_broken_manifest_and_a_file_that_it_leaves_out(editor):
    manifest = (editor.folder / "g/grammar.toml").read_text()
    editor.type("g/grammar.toml", manifest + "[oops")
    assert editor.wait_for("g/grammar.toml", "]").range.start.line == 7
    editor.type("g/grammar.toml", manifest)
    editor.wait_for("g/grammar.toml", None)
    editor.type("g/stray.rules", "")
    editor.wait_for("g/stray.rules", "names this file")


@pytest.mark.parametrize(
    ("before", "file", "wanted"),
    [
        ("$Eat", "g.rules", (4, 4, 10)),
        ("], Me", "g.rules", (5, 7, 11)),
        ('"😀", V', "g.constraints", (0, 24, 28)),
        ("fn:<o", "g.constraints", (0, 72, 76)),
        (":Pl", "g.rules", (3, 22, 26)),
        ("disable one-", "g.constraints", (6, 0, 8)),
    ],
)
def test_going_to_a_definition(editor, before, file, wanted):
    editor.type("g/g.rules", RULES + MORE + "disable one-verb ;")
    (found,) = editor.ask("definition", before)
    assert (Path(found.uri).name, place(found.range)) == (file, wanted)


def test_hover(editor):
    editor.type("g/g.rules", RULES + MORE)
    assert 'set Eating = "😀" eat ;' in editor.ask("hover", "$Eat").contents.value
    assert editor.ask("hover", "(#1) ;") is None


@pytest.mark.parametrize(
    ("typed", "present", "absent"),
    [("[lemma:$E", "$Eating", "VERB"), ("[Number:", "Plur", "Nom"), ("[fn:", "<obj", "VERB"), ("|V", "VERB", "top")],
)
def test_completion_in_an_unfinished_statement(editor, typed, present, absent):
    editor.type("g/g.rules", RULES + MORE + typed)
    items = {item.label: item for item in editor.ask("completion", typed)}
    assert absent not in items
    assert items[present].text_edit.range.end.character == len(typed)
