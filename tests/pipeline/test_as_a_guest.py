"""A parser inside another program."""

import gc
import multiprocessing
import pickle

import numpy  # noqa: F401
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import arcloom
from arcloom.pipeline import stages, stages_of
from format_samples import SAMPLES

TEXTS = ["The heron fishes.", "It waits."]


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_pool_can_map_a_parser(method):
    parser = arcloom.load(SAMPLES / "pond", until="rules", trace=True)
    with multiprocessing.get_context(method).Pool(1) as pool:
        parses = pool.map_async(parser.parse, TEXTS).get(120)
    assert [arcloom.render(p, "jsonl") for p in parses] == [arcloom.render(p, "jsonl") for p in parser.pipe(TEXTS)]


def test_a_process_loads_a_pickled_parser_once():
    pickled = pickle.dumps(arcloom.load("en", until="tokens"))
    assert len(pickled) < 1000
    stages._alive.clear()
    first = id(stages_of(pickle.loads(pickled)))
    gc.collect()
    assert [id(alive) for alive in stages._alive.values()] == [first] == [id(stages_of(pickle.loads(pickled)))]


def settings():
    return gc.get_threshold(), {pool["num_threads"] for pool in threadpool_info() if "numpy" in pool["filepath"]}


def test_the_hosts_settings_change_only_while_arcloom_works(monkeypatch):
    parser, during = arcloom.load(SAMPLES / "pond"), []
    monkeypatch.setattr(stages_of(parser)["phrases"], "run", lambda *_: during.append(settings()))
    with threadpool_limits(2):
        before = settings()
        assert [settings() for _ in parser.pipe(TEXTS)] == [before, before]
    [(threshold, threads)] = during
    assert threshold > before[0] and threads <= {1}
