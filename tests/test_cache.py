import pytest

from arcloom.errors import Place, Report
from arcloom.system import cache


@pytest.fixture
def builds(tmp_path, monkeypatch):
    monkeypatch.setenv("ARCLOOM_CACHE", str(tmp_path / "cache"))
    return []


def get(builds, *key, error=False):
    def build(report):
        builds.append(key)
        (report.error if error else report.warning)(Place("file"), "remark")
        return {"key": key}

    report = Report()
    assert cache.cached("rules", key, report, build) == {"key": key}
    assert [diagnostic.message for diagnostic in report.diagnostics] == ["remark"]


def test_an_entry_is_built_once_for_each_key(builds):
    for key in [("a", "b"), ("a", "b"), ("ab",)]:
        get(builds, *key)
    assert builds == [("a", "b"), ("ab",)]


def test_a_new_version_builds_again(builds, monkeypatch):
    get(builds, "a")
    monkeypatch.setattr(cache, "__version__", "99")
    get(builds, "a")
    assert len(builds) == 2


def test_a_failed_build_is_not_kept(builds):
    get(builds, "a", error=True)
    get(builds, "a", error=True)
    assert len(builds) == 2


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-9], lambda data: data.replace(b"key", b"kez")]
)
def test_a_damaged_entry_is_replaced(builds, damage):
    get(builds, "a")
    path = cache.entry("rules", ["a"])
    path.write_bytes(damage(path.read_bytes()))
    get(builds, "a")
    get(builds, "a")
    assert len(builds) == 2


def test_a_folder_that_cannot_be_written_does_no_harm(builds):
    cache.folder().write_text("a file is in the way")
    get(builds, "a")
    get(builds, "a")
    assert len(builds) == 2


def test_the_fingerprint_covers_what_a_stage_imports():
    names = {file.name for file in cache.code_files("constraints")}
    assert {"search.py", "constraints.lark", "minimise.py", "spelling.py", "assembling.py"} <= names
    assert not {"planner.py", "guessing.py"} & names
