import multiprocessing
import os
import signal
from functools import partial

import pytest

import arcloom
from arcloom.jobs import processes
from arcloom.jobs.reading import Reader
from arcloom.jobs.worker import Job

pytestmark = pytest.mark.usefixtures("small_chunks")


@pytest.fixture
def parse(text_grammar, corpus, prose, tmp_path):
    """Whole files, one that is cut, and one that is too large for a part but cannot be cut."""
    corpus[0].write_text(corpus[0].read_text() * 2)

    def parse(**options):
        files = [corpus[1], prose, corpus[0], corpus[2]]
        arcloom.parse_files(files, grammar=text_grammar, output=tmp_path / "out", output_format="xml", **options)
        return (tmp_path / "out").read_text()

    return parse


def test_two_jobs_write_what_one_does(parse):
    alone = parse()
    assert alone.count('name="echoes"') > 600
    assert parse(jobs=2) == alone


def test_a_killed_worker_loses_and_doubles_nothing(parse, monkeypatch):
    submit, submitted = processes.Processes.submit, []

    def kill_then_submit(self, task, *where):
        submitted.append(task)
        if len(submitted) == 20:
            os.kill(multiprocessing.active_children()[0].pid, signal.SIGKILL)
        return submit(self, task, *where)

    monkeypatch.setattr(processes.Processes, "submit", kill_then_submit)
    with pytest.warns(arcloom.ArcloomWarning, match="worker process died"):
        survived = parse(jobs=2)
    assert survived == parse()


class Fatal:
    def __reduce__(self):
        return partial(os._exit, 1), ()


def test_a_task_that_always_kills_its_worker_fails_with_its_place():
    with processes.processes(Job(None, {}, Reader()), 1) as workers:
        assert str(workers.submit(Fatal(), "a.txt")().outcome).startswith("a.txt: a worker process died 3 times")
    assert not multiprocessing.active_children()


def test_a_grammars_errors_come_from_the_workers(tmp_path, corpus):
    (tmp_path / "bad.rules").write_text("|N#1| one(#2) ;")
    with pytest.raises(arcloom.GrammarError, match=r"bad\.rules:1"):
        arcloom.parse_files(corpus, grammar=tmp_path / "bad.rules", output=tmp_path / "out", jobs=2)
    assert not (tmp_path / "out").exists()
