import multiprocessing
import os
import signal

import pytest

import arcloom
from arcloom.jobs import processes

pytestmark = pytest.mark.usefixtures("small_chunks")


@pytest.fixture
def parse(grammar, corpus, tmp_path):
    def parse(**options):
        arcloom.parse_files(corpus, grammar=grammar, output=tmp_path / "out", output_format="xml", **options)
        return (tmp_path / "out").read_text()

    return parse


def kill_workers(monkeypatch, when):
    submit = processes.Processes.submit
    submitted = []

    def submit_then_kill(self, chunk):
        submitted.append(chunk)
        if when(len(submitted)):
            os.kill(multiprocessing.active_children()[0].pid, signal.SIGKILL)
        return submit(self, chunk)

    monkeypatch.setattr(processes.Processes, "submit", submit_then_kill)


def test_two_jobs_write_what_one_does(parse):
    alone = parse()
    assert alone.count('name="echoes"') > 400
    assert parse(jobs=2) == alone


def test_a_killed_worker_loses_and_doubles_nothing(parse, monkeypatch):
    kill_workers(monkeypatch, lambda count: count == 20)
    with pytest.warns(arcloom.ArcloomWarning, match="worker process died"):
        survived = parse(jobs=2)
    assert survived == parse()


def test_workers_that_always_die_fail_the_run_and_leave_no_file(parse, monkeypatch, tmp_path):
    def doomed_pool(self):
        return processes.ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), os._exit, (1,))

    monkeypatch.setattr(processes.Processes, "_new_pool", doomed_pool)
    with (
        pytest.warns(arcloom.ArcloomWarning),
        pytest.raises(arcloom.ArcloomError, match=r"a\.brackets:1.*died 3 times"),
    ):
        parse(jobs=2)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["corpus", "grammars"]
