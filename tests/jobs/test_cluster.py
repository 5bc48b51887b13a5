import os
import signal

import pytest

import arcloom

distributed = pytest.importorskip("distributed", reason="Dask is not installed")
pytestmark = pytest.mark.usefixtures("small_chunks")


@pytest.fixture(scope="module")
def client():
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**settings) as cluster, distributed.Client(cluster) as client:
        yield client


def test_a_users_grammar_reaches_workers_and_a_killed_one_loses_nothing(client, grammar, corpus, tmp_path, monkeypatch):
    from arcloom.jobs.cluster import Cluster

    options = {"grammar": grammar, "output_format": "xml"}
    corpus[0].write_text(corpus[0].read_text() * 2)  # Too large for one part, so it is sent in chunks.
    arcloom.parse_files(corpus, output=tmp_path / "alone", **options)
    victim = min(client.run(os.getpid).values())
    submit, submitted = Cluster.submit, []

    def submit_and_sabotage(self, task, *where):
        submitted.append(task)
        if len(submitted) == 1:
            hidden = grammar.parent.rename(tmp_path / "hidden")  # Workers on other machines do not see it either.
            loaded = submit(self, task, *where)()
            hidden.rename(grammar.parent)
            return lambda: loaded
        if len(submitted) == 20:
            os.kill(victim, signal.SIGKILL)
        return submit(self, task, *where)

    monkeypatch.setattr(Cluster, "submit", submit_and_sabotage)
    arcloom.parse_files(corpus, output=tmp_path / "shared", scheduler=client.scheduler.address, **options)
    assert len(submitted) > 30
    assert (tmp_path / "shared").read_text() == (tmp_path / "alone").read_text()
    client.wait_for_workers(2)
    assert victim not in client.run(os.getpid).values()


def test_workers_read_and_write_files_themselves(client, text_grammar, prose, tmp_path, monkeypatch):
    options = {"grammar": text_grammar, "output_format": "jsonl"}
    files = [prose, tmp_path / "small.txt"]
    files[1].write_text("Owls hunt. Voles hide.")
    arcloom.parse_files(files, output_dir=tmp_path / "alone", **options)
    monkeypatch.delattr("arcloom.jobs.worker.Worker.prepare")  # Only in this process.
    arcloom.parse_files(files, output_dir=tmp_path / "shared", scheduler=client, **options)
    for name in (f"{file.name}.jsonl" for file in files):
        assert (tmp_path / "shared" / name).read_bytes() == (tmp_path / "alone" / name).read_bytes()
