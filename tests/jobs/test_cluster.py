import os
import shutil
import signal

import pytest

import arcloom

distributed = pytest.importorskip("distributed", reason="Dask is not installed")
pytestmark = pytest.mark.usefixtures("small_chunks")


@pytest.fixture
def client():
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**settings) as cluster, distributed.Client(cluster) as client:
        yield client


def test_a_users_grammar_reaches_workers_and_a_killed_one_loses_nothing(client, grammar, corpus, tmp_path, monkeypatch):
    from arcloom.jobs.cluster import Cluster

    options = {"grammar": grammar, "output_format": "xml"}
    arcloom.parse_files(corpus, output=tmp_path / "alone", **options)
    victim = min(client.run(os.getpid).values())
    submit, submitted = Cluster.submit, []

    def submit_and_sabotage(self, chunk):
        submitted.append(chunk)
        if len(submitted) == 1:
            shutil.rmtree(grammar.parent)  # Workers on other machines do not see these files either.
        elif len(submitted) == 20:
            os.kill(victim, signal.SIGKILL)
        return submit(self, chunk)

    monkeypatch.setattr(Cluster, "submit", submit_and_sabotage)
    arcloom.parse_files(corpus, output=tmp_path / "shared", scheduler=client.scheduler.address, **options)
    assert len(submitted) > 40
    assert (tmp_path / "shared").read_text() == (tmp_path / "alone").read_text()
    client.wait_for_workers(2)
    assert victim not in client.run(os.getpid).values()
