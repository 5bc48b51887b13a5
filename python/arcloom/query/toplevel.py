"""Running a `swipl` toplevel, and serving its requests. `prolog/shell/parent.pl` describes them."""

from __future__ import annotations

import contextlib
import os
import signal
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from arcloom import bridge
from arcloom.errors import ArcloomError
from arcloom.query.commands import Commands
from arcloom.system import progress
from arcloom.system.resources import PROLOG


def run_toplevel(commands: Commands) -> int:
    """Give the terminal to Prolog until the user leaves, and return its exit status."""
    swipl = bridge.find_swipl()
    with tempfile.TemporaryDirectory(prefix="arcloom-") as folder:
        commands.folder = Path(folder)
        facts = commands.load()
        (requests, their_requests), (their_replies, replies) = os.pipe(), os.pipe()
        command = [swipl, "-q", "--stack-limit=4g", "-g", "arcloom_shell:start", str(PROLOG / "shell" / "shell.pl")]
        command += ["--", f"/dev/fd/{their_requests}", f"/dev/fd/{their_replies}", str(facts)]
        process = subprocess.Popen(command, pass_fds=(their_requests, their_replies))
        os.close(their_requests)
        os.close(their_replies)
        try:
            # Ctrl-C reaches both processes. It is Prolog's, except while Python works on a request.
            with _on_interrupt(signal.SIG_IGN):
                _serve(commands, requests, replies)
                status = process.wait()
                return status if status >= 0 else 128 - status
        finally:
            process.terminate()
            process.wait()


def _serve(commands: Commands, requests: int, replies: int) -> None:
    with contextlib.suppress(BrokenPipeError), open(requests, "rb") as incoming, open(replies, "wb") as outgoing:
        for line in incoming:
            number, name, *arguments = commands.corpus.value(line.decode("utf-8", "replace"))
            try:
                with _on_interrupt(signal.default_int_handler):
                    reply = f"value({bridge.term(commands.run(name, arguments))})"
            except ArcloomError as error:
                reply = f"fault({bridge.string(str(error))})"
            except KeyboardInterrupt:
                reply = 'fault("interrupted")'
            except Exception as error:  # A bug in one command must not cost the user the whole shell.
                reply = f"fault({bridge.string(f'{name} failed: {error!r}')})"
            progress.clear()
            outgoing.write(f"{number}-{reply}\n".encode())
            outgoing.flush()


@contextlib.contextmanager
def _on_interrupt(handler: signal._HANDLER) -> Iterator[None]:
    before = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
