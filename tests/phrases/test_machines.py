"""Time, memory and sharing. Work is counted in executed lines, so that the results repeat."""

import random
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from arcloom.model.stage import Options
from arcloom.phrases import stage as stage_module


def lines_run(stage, sentence):
    count = 0

    def tracer(frame, event, argument):
        nonlocal count
        count += 1
        return tracer

    previous = sys.gettrace()
    sys.settrace(tracer)
    try:
        stage.run([sentence], Options())
    finally:
        sys.settrace(previous)
    return count


@pytest.mark.parametrize(
    "rules",
    [
        "X = A* B ;",
        "X = A | A* B ;",
        "X = (A* A*)* B | A / A* _ A* @@ ;",
        "X(p[], q[]) = A:head (A:p* | A:q* B) ;",
        "X(v, p[]) = A:v A:p{v}* ;",
    ],
)
def test_work_is_linear_also_where_backtracking_would_not_be(bench, rules):
    short, long = (lines_run(bench.stage(rules), bench.sentence("b/B " + "a/A " * size)) for size in (300, 1200))
    assert long < 4.2 * short


def test_a_recursive_rule_is_at_worst_quadratic(bench):
    stage = bench.stage("X = (X | B) A ;")
    short, long = (lines_run(stage, bench.sentence("b/B " + "a/A " * size)) for size in (60, 240))
    assert long < 16.5 * short


def random_texts(count):
    rng = random.Random(1)
    return [" ".join(f"w{n}/{rng.choice('AB')}" for n in range(40)) for _ in range(count)]


#: Read from either side, this has millions of deterministic states.
EXPLOSIVE = "X(d[]) = .{22} A:head .:d* B .{10} ;"


def test_tables_stay_bounded_and_results_stand(bench, monkeypatch):
    texts = random_texts(40)
    roomy = bench.stage(EXPLOSIVE)
    wanted = [bench.links(roomy, text) for text in texts]
    monkeypatch.setattr(stage_module, "TABLE_SIZE", 2000)
    tight = bench.stage(EXPLOSIVE)
    assert [bench.links(tight, text) for text in texts] == wanted
    assert any(wanted)
    assert tight._cascade.growth.entries < 5000 < roomy._cascade.growth.entries


def test_threads_share_a_stage(bench, monkeypatch):
    texts = random_texts(120)
    alone = bench.stage(EXPLOSIVE)
    wanted = [bench.links(alone, text) for text in texts]
    monkeypatch.setattr(stage_module, "TABLE_SIZE", 20_000)
    shared = bench.stage(EXPLOSIVE)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(lambda text: bench.links(shared, text), texts)) == wanted
    finally:
        sys.setswitchinterval(interval)
