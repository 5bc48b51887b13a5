import math
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from arcloom import bridge

PROBE = """
:- module(bridge_probe, []).
echo(Text, Text).
spelling(Text, Atom) :- term_string(f(Atom, 1), Text).
rewritten(Text, Answer) :- term_string(Term, Text), format(string(Answer), "~q", [Term]).
refuse(_, _) :- fail.
divide(_, Answer) :- Answer is 1 / 0.
spin(_, _) :- writeln(spinning), flush_output, repeat, atom(a), fail.
"""


@pytest.fixture(scope="module")
def probe(tmp_path_factory):
    path = tmp_path_factory.mktemp("o'dd \\ földer") / "probe.pl"
    path.write_text(PROBE)
    bridge.use_module(path)
    return path


def host(code, *arguments, **options):
    command = [sys.executable, "-c", "import sys; from arcloom import bridge\n" + code, *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.text())
@example("C:\\new😀'+halt+'")
@example("a\0b")
@example("dynamic")
@example("[]")
@example("")
def test_text_stays_text(probe, text):
    assert bridge.call("bridge_probe", "echo", text) == text
    assert bridge.call("bridge_probe", "spelling", f"f({bridge.atom(text)},1)") == text
    assert bridge.call("bridge_probe", "spelling", f"f({bridge.string(text)},1)") == text


def test_half_a_surrogate_pair_is_replaced(probe):
    assert bridge.call("bridge_probe", "spelling", f"f({bridge.atom(chr(0xD800))},1)") == "\ufffd"


def test_values_become_terms(probe):
    written = bridge.term([1, -2.5, 1e22, math.inf, True, ("X", [])])
    assert bridge.call("bridge_probe", "rewritten", written) == "[1,-2.5,1.0e+22,1.0Inf,true,['X',[]]]"
    with pytest.raises(TypeError, match="no Prolog form"):
        bridge.term({})


@pytest.mark.parametrize(("name", "cause"), [("refuse", "failed"), ("divide", "zero_divisor"), ("absent", "absent/2")])
def test_a_fault_is_an_error_and_the_next_call_works(probe, name, cause):
    with pytest.raises(bridge.PrologError, match=cause):
        bridge.call("bridge_probe", name)
    assert bridge.call("bridge_probe", "echo", "next") == "next"


def test_threads_call_at_once(probe):
    texts = [str(number) for number in range(400)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda text: bridge.call("bridge_probe", "echo", text), texts)) == texts


def test_the_host_program_keeps_its_exit():
    process = host(
        "before = sys.exit\n"
        "assert 'pyswip' not in sys.modules\n"
        "bridge.call('system', 'string_upper', 'a')\n"
        "assert sys.exit is before\n"
        "sys.exit('goodbye')"
    )
    assert (process.communicate(), process.returncode) == (("", "goodbye\n"), 1)


@pytest.mark.skipif(not os.path.exists("/proc/self/statm"), reason="reads the memory in use as Linux gives it")
def test_answers_are_not_kept():
    process = host(
        "for calls in (5, 200):\n"
        "    for _ in range(calls): bridge.call('system', '=', 'é' * 100_000)\n"
        "    print(open('/proc/self/statm').read().split()[1])"
    )
    early, late = map(int, process.communicate(timeout=60)[0].split())
    assert late < 1.5 * early


def test_a_forked_process_can_call():
    process = host(
        "import os\n"
        "bridge.call('system', 'string_upper', 'a')\n"
        "if os.fork(): os.wait()\n"
        "else: print(bridge.call('system', 'string_upper', 'child'))"
    )
    assert process.communicate(timeout=60)[0] == "CHILD\n"


def test_ctrl_c_stops_a_goal(probe):
    process = host(
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "bridge.use_module(sys.argv[1])\n"
        "try: bridge.call('bridge_probe', 'spin')\n"
        "except KeyboardInterrupt: print(bridge.call('bridge_probe', 'echo', 'alive'))",
        probe,
    )
    assert process.stdout.readline() == "spinning\n"
    process.send_signal(signal.SIGINT)
    try:
        assert process.communicate(timeout=60)[0] == "alive\n"
    finally:
        process.kill()


def test_without_prolog_one_line_says_how_to_install_it(tmp_path):
    process = host(
        "from arcloom.errors import MissingDependencyError\n"
        "try: bridge.call('system', 'string_upper', 'a')\n"
        "except MissingDependencyError as error: print(error)",
        env={**os.environ, "PATH": str(tmp_path)},
    )
    [line] = process.communicate()[0].splitlines()
    assert "swi-prolog-nox" in line
