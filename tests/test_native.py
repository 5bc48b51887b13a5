import importlib.util

import pytest

SOURCE = "from arcloom.system.native import native\n\n@native\ndef double(number):\n    return 2 * number\n"


@pytest.fixture
def compiles(tmp_path, monkeypatch):
    """Calls the function as a new process would, and tells whether it had to be compiled."""
    (tmp_path / "kernel.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))

    def compiles():
        double = importlib.reload(importlib.import_module("kernel")).double
        assert double(21) == 42
        return bool(double.stats.cache_misses)

    return compiles


def flip_a_bit(data):
    middle = len(data) // 4
    return data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]


@pytest.mark.parametrize(("suffix", "damage"), [("nbi", lambda _: b""), ("nbc", lambda d: d[:99]), ("nbc", flip_a_bit)])
def test_a_damaged_file_is_compiled_again_and_mended(compiles, tmp_path, suffix, damage):
    assert compiles()
    [file] = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert [compiles(), compiles()] == [True, False]


def test_a_failed_write_costs_only_time(compiles, tmp_path):
    compiles()
    [file] = tmp_path.rglob("*.nbc")
    file.unlink()
    file.mkdir()
    assert [compiles(), compiles()] == [True, True]
