"""`arcloom lsp`."""

from __future__ import annotations

from importlib.util import find_spec

import click

from arcloom.errors import MissingDependencyError


@click.command()
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False, help="Some editors always pass this.")
def command() -> None:
    """Serve an editor: errors, definitions and completion.

    The editor starts this command, and speaks the Language Server Protocol on standard input and output.
    """
    if not (find_spec("pygls") and find_spec("pygls.lsp.server")):
        raise MissingDependencyError("the language server needs pygls 2 or later: pip install 'pygls>=2'")
    from arcloom.lsp.server import serve

    serve()
