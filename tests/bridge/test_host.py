"""A program that uses Arcloom, and Prolog or signals for itself."""

import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from arcloom import bridge
from arcloom.bridge import locating
from arcloom.errors import MissingDependencyError

START = """
import signal, threading, arcloom
def parse():
    global doc
    doc = arcloom.load("g.rules").parse("owls/N hunt/V", "tagged")
    print(*doc.relations, flush=True)
"""
OWN_PROLOG = """
from pyswip import Functor, Prolog, registerForeign
Functor("f", 1)
registerForeign(lambda number: number == 1, name="one", arity=1)
print(len(list(Prolog.query("one(1)"))), flush=True)
"""


@pytest.fixture
def host(tmp_path):
    (tmp_path / "g.rules").write_text("|N#2, V#1| nsubj(#1,#2) ;")
    (tmp_path / "swi-prolog").mkdir()

    def host(code):
        environment = os.environ | {"XDG_CONFIG_HOME": str(tmp_path)}
        command = [sys.executable, "-c", START + code]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=120)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.split()

    return host


@pytest.mark.parametrize("first", ["parse()", "thread = threading.Thread(target=parse); thread.start(); thread.join()"])
def test_pyswip_works_after_a_parse(host, first):
    assert host(first + OWN_PROLOG + "parse()") == ["nsubj(hunt,owls)", "1", "nsubj(hunt,owls)"]


def test_the_hosts_facts_flags_and_macros_change_nothing(host):
    code = """
for fact in ["member(a,b)", "append(a,b,c)", "maplist(a,b)", "interrupt", "goal_expansion(_ is _, fail)"]:
    Prolog.assertz(fact)
list(Prolog.query("set_prolog_flag(double_quotes, codes), set_prolog_flag(occurs_check, error), op(0, yfx, -)"))
parse()
print(doc.query("dep(nsubj, _, _D), word(_D, W)")[0]["W"], list(Prolog.query("member(X, _), interrupt"))[0]["X"])
"""
    assert host(OWN_PROLOG + code) == ["1", "nsubj(hunt,owls)", "owls", "a"]


def test_a_query_can_call_the_hosts_own_predicates(host):
    code = """
for fact in ["bird(owls)", "word(a,b)", "member(a,b)"]:
    Prolog.assertz(fact)
parse()
print(*(answer["W"] for answer in doc.query("word(_, W), bird(W), member(W, [owls])")))
"""
    assert host(OWN_PROLOG + code) == ["1", "nsubj(hunt,owls)", "owls"]


def test_init_pl_is_loaded_only_for_the_hosts_own_pyswip(host, tmp_path):
    (tmp_path / "swi-prolog" / "init.pl").write_text(":- writeln(hello), flush_output.\nmine.\n")
    code = "parse()\nfrom pyswip import Prolog\nlist(Prolog.query('mine, write(unflushed)'))"
    assert host(code) == ["nsubj(hunt,owls)", "hello", "unflushed"]


def test_signal_handlers_stay_and_can_stop_a_goal(host, tmp_path):
    (tmp_path / "spin.pl").write_text(":- module(spin, []).\nspin(_, _) :- repeat, fail.")
    code = """
def late(*_): raise TimeoutError
for number in (signal.SIGALRM, signal.SIGUSR2): signal.signal(number, late)
arcloom.bridge.use_module("spin.pl")
signal.setitimer(signal.ITIMER_REAL, 0.2)
try: arcloom.bridge.call("spin", "spin")
except TimeoutError: parse()
try: signal.raise_signal(signal.SIGUSR2)
except TimeoutError: print("handled")
"""
    assert host("import arcloom.bridge" + code) == ["nsubj(hunt,owls)", "handled"]


@pytest.mark.parametrize(
    ("home", "program"),
    [
        ("lib/swipl", "lib/swipl/bin/arm64-darwin/swipl"),
        ("swipl", "swipl/bin/swipl.exe"),
        ("Contents/swipl", "Contents/MacOS/swipl"),
    ],
)
def test_the_program_is_that_of_the_library_in_use(tmp_path, monkeypatch, home, program):
    for folder in (tmp_path / home, (tmp_path / program).parent):
        folder.mkdir(parents=True, exist_ok=True)
    (tmp_path / program).touch(0o755)
    monkeypatch.setattr(locating, "c_interface", lambda: SimpleNamespace(SWI_HOME_DIR=str(tmp_path / home)))
    assert os.path.samefile(bridge.find_swipl(), tmp_path / program)


def test_an_old_prolog_is_refused(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyswip.core", SimpleNamespace(SWI_HOME_DIR="/", PL_VERSION=80402, _path="lib"))
    with pytest.raises(MissingDependencyError, match=r"lib is 8\.4: install"):
        locating.c_interface.__wrapped__()


def test_a_prolog_with_bounded_integers_is_refused(host):
    """The flag cannot be set, so the module that reads it is given a predicate of its own for it."""
    code = """
list(Prolog.query("arcloom_bridge:redefine_system_predicate(current_prolog_flag(_, _))"))
Prolog.assertz("arcloom_bridge:current_prolog_flag(bounded, true)")
try: parse()
except arcloom.MissingDependencyError as error: print(error)
"""
    assert "without unbounded integers" in " ".join(host(OWN_PROLOG + code))
