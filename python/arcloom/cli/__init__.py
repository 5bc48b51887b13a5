"""The `arcloom` command. Each subcommand is a module here, imported only when it is run."""

from __future__ import annotations

import os
import signal
import sys
import warnings
from importlib import import_module
from types import FrameType

import click

from arcloom.errors import ArcloomError, ArcloomWarning
from arcloom.system import progress
from arcloom.system.tuning import tune_process
from arcloom.version import __version__

COMMANDS = (
    "parse",
    "convert",
    "query",
    "shell",
    "explain",
    "check",
    "test",
    "evaluate",
    "train",
    "teach",
    "fit",
    "new",
    "lsp",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"arcloom.cli.{cmd_name}").command if cmd_name in COMMANDS else None

    def invoke(self, ctx: click.Context) -> object:
        try:
            with warnings.catch_warnings(), progress.showing():
                warnings.simplefilter("always", ArcloomWarning)
                warnings.showwarning = _show_warning
                return super().invoke(ctx)
        except ArcloomError as error:
            click.echo(str(error), err=True)
        except BrokenPipeError:
            # The reader has all it wanted. Python would complain again when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(0)
        except OSError as error:
            click.echo(f"{error.filename or 'arcloom'}: {error.strerror or error}", err=True)
        ctx.exit(1)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    progress.clear()
    click.echo(f"warning: {message}", err=True)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="arcloom")
def arcloom() -> None:
    """A rule-based dependency parser and grammar workbench."""


def _terminate(number: int, _: FrameType | None) -> None:
    raise SystemExit(128 + number)  # Unwinding removes partial files and stops workers.


def main() -> None:
    tune_process()
    signal.signal(signal.SIGTERM, _terminate)
    arcloom(prog_name="arcloom")
