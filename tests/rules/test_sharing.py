import gc
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from arcloom import bridge
from rule_samples import found, load


def variant(name):
    rule = 'same: if (#1 & t("k") = #1.form | prolog p(#1.form)) r(#1) ;'
    return load(rule, 'prolog = ["p.pl"]\n[tables]\nt = "t.tsv"', t_tsv=f"k\tv\nk\t{name}\n", p_pl=f"p({name}{name}).")


def test_threads_share_two_grammars_that_use_the_same_names():
    stages = {name: variant(name) for name in "ab"}
    jobs = "ab" * 100
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda name: found(stages[name], "a/X aa/X b/X bb/X"), jobs))
    assert results == [f"r({name}) r({name}{name})" for name in jobs]


def test_nothing_stays_in_prolog(tmp_path):
    counter = tmp_path / "counter.pl"
    counter.write_text(
        ":- module(clause_counter, []).\n"
        "count(_, Text) :- aggregate_all(sum(N), ( current_module(M), sub_atom(M, 0, _, _, arcloom_),\n"
        "    current_predicate(_, M:Head), \\+ predicate_property(M:Head, imported_from(_)),\n"
        "    predicate_property(M:Head, number_of_clauses(N)) ), Sum), number_string(Sum, Text).\n"
    )
    bridge.use_module(counter)

    def clauses_after(name):
        gc.collect()
        assert found(variant(name), f"{name}/X") == f"r({name})"
        return bridge.call("clause_counter", "count")

    assert len({clauses_after(name) for name in "cdef"}) == 1


def test_a_warm_start_imports_no_compiler_and_starts_no_prolog(tmp_path):
    (tmp_path / "g.rules").write_text("|#1| r(#1) ;")
    code = "import sys, arcloom; arcloom.load('g.rules'); print({'lark', 'pyswip'} & set(sys.modules))"
    environment = {**os.environ, "ARCLOOM_CACHE": str(tmp_path)}
    runs = [subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=environment) for _ in range(2)]
    assert runs == [b"{'lark'}\n", b"set()\n"]
