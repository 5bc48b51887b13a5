"""The check that fails CI when a score drops."""

import runpy
from pathlib import Path

ACCURACY = runpy.run_path(str(Path(__file__).parent.parent / "benchmarks" / "accuracy.py"))


def test_the_page_of_figures_is_the_record():
    recorded = ACCURACY["recorded"]()
    assert ("Raw text: LAS", "Finnish") in recorded
    assert ACCURACY["as_table"](recorded) in ACCURACY["PAGE"].read_text("utf-8")


def test_only_a_worse_or_missing_figure_fails():
    def fails(label, new):
        return bool(ACCURACY["drops"]({(label, "English"): 50.0}, {(label, "English"): new} if new else {}))

    assert [fails("Raw text: LAS", new) for new in (51, 49.7, 49.69, None)] == [False, False, True, True]
    assert [fails("Raw text: fallback links", new) for new in (49, 50.31)] == [False, True]
