"""Workers that read for themselves. They are in this process here, so that what they do can be seen and changed."""

import gzip
import pickle
import warnings
from contextlib import nullcontext

import pytest

import arcloom
from arcloom.errors import Report
from arcloom.grammar import read_grammar
from arcloom.jobs import parts, run
from arcloom.jobs.reading import Reader
from arcloom.jobs.worker import Job, Worker

pytestmark = pytest.mark.usefixtures("small_chunks")


@pytest.fixture
def tasks(monkeypatch):
    """The names of the tasks that were given to workers."""
    names = []

    class OneWorker:
        def __init__(self, job):
            self.worker = Worker(pickle.loads(pickle.dumps(job)))

        def capacity(self):
            return 2

        def submit(self, task, place, near=None):
            names.append(getattr(task, "func", task).__name__)
            answer = self.worker.do(pickle.loads(pickle.dumps(task)))
            return lambda: answer

    monkeypatch.setattr(run, "_workers", lambda job, jobs, _: nullcontext(OneWorker(job) if jobs > 1 else None))
    return names


@pytest.fixture
def compare(text_grammar, tmp_path, tasks):
    """Checks that workers give the output, warnings and error that one process gives, and returns the last two."""

    def outcome(files, jobs, options):
        output, said = tmp_path / f"{jobs}.out", []
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", arcloom.ArcloomWarning)
            try:
                arcloom.parse_files(files, output=output, jobs=jobs, **options)
            except arcloom.InputError as error:
                said.append(str(error))
        return output.exists() and output.read_bytes(), said + [str(warning.message) for warning in caught]

    def compare(files, **options):
        options = {"grammar": text_grammar, "output_format": "jsonl", **options}
        alone = outcome(files, 1, options)
        assert outcome(files, 2, options) == alone
        return alone[1]

    return compare


@pytest.mark.parametrize("output_format", ["jsonl", "conllu", "prolog", "relations"])
def test_a_plain_file_is_read_in_stretches(compare, tasks, prose, corpus, output_format):
    compare([corpus[0], prose, prose], output_format=output_format)
    assert tasks.count("parse_part") > 10 and "parse_chunk" not in tasks


@pytest.mark.parametrize("options", [{"grammar": "en", "until": "tokens"}, {"skip": ["tokens"]}])
def test_other_tokenisers_are_cut_alike(compare, tasks, prose, options):
    compare(prose, **options)
    assert "parse_chunk" not in tasks


def test_text_with_no_line_break_is_cut_too(compare, tasks, prose):
    prose.write_text(" ".join(prose.read_text("utf-8-sig").split()), "utf-8")
    compare(prose)
    assert "parse_chunk" not in tasks


def test_a_warning_is_given_once_with_its_place(compare, prose):
    text = prose.read_text("utf-8-sig")
    prose.write_text(f"{text}\n\n{'so ' * 300}\n\n{text}", "utf-8")
    [warning] = compare(prose)
    assert "250" in warning


def test_a_seam_that_neighbours_see_differently_is_not_used(compare, tasks, prose, monkeypatch):
    prepare = Worker.prepare

    def far_sighted(self, items):
        """As a tokeniser would, which decided by all the text before."""
        has_seen_mark = False
        for sentence in prepare(self, items):
            has_seen_mark = (has_seen_mark and not sentence.starts_document) or "MARK" in sentence.text
            sentence.starts_paragraph = has_seen_mark
            yield sentence

    monkeypatch.setattr(Worker, "prepare", far_sighted)
    prose.write_bytes(prose.read_bytes() + b"MARK. " + prose.read_bytes()[3:])
    compare([prose, prose])
    assert "parse_part" in tasks and "parse_chunk" in tasks


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-16"),
        lambda text: gzip.compress(text.encode()),
        lambda text: text.encode() + b"\xff and more.",
        lambda text: text.encode("ascii", "ignore") + "Un café.".encode("cp1252"),
        lambda text: text.encode() + b" " * 40_000 + text.encode(),
    ],
)
def test_what_cannot_be_cut_is_read_as_ever(compare, prose, save):
    prose.write_bytes(save(prose.read_text("utf-8-sig")))
    compare(prose)


def test_workers_that_cannot_reach_the_files_are_sent_their_text(compare, tasks, prose, corpus, monkeypatch):
    monkeypatch.setattr(parts.Source, "is_here", lambda _: False)
    compare([*corpus, prose])
    assert "parse_part" not in tasks


@pytest.mark.parametrize("is_shared", [True, False])
def test_a_folder_is_written_by_workers_where_they_can(text_grammar, tasks, tmp_path, monkeypatch, is_shared):
    files = [tmp_path / f"{number}.txt" for number in range(20)]
    for file in files:
        file.write_text(f"This is {file.stem}. So it is.")
    monkeypatch.setattr(parts.Source, "is_here", lambda _: is_shared)
    written = []
    for jobs in (1, 2):
        folder = tmp_path / str(jobs)
        arcloom.parse_files(files, grammar=text_grammar, output_dir=folder, output_format="conllu", jobs=jobs)
        written.append({path.name: path.read_text() for path in folder.glob("*.conllu")})
    assert written[0] == written[1] and len(written[0]) == 20
    assert ("parse_chunk" in tasks) != is_shared


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_consumer_can_ask_for_whole_documents(text_grammar, tasks, prose, jobs):
    job = Job(read_grammar(text_grammar, Report()), {}, Reader(), whole_documents=True)
    with run.running(job, jobs) as started:
        assert [group[0].index for group in started.map(list, [prose, prose])] == [0, 0]
