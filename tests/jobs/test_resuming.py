import os
import re

import pytest

import arcloom

pytestmark = pytest.mark.usefixtures("small_chunks")


def identities(folder):
    return {path.name: (path.stat().st_ino, path.stat().st_mtime_ns) for path in folder.glob("*.relations")}


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_interrupted_job_goes_on_where_it_stopped(grammar, corpus, tmp_path, jobs):
    folder, good = tmp_path / "parsed", corpus[1].read_text()
    corpus[1].write_text(good + "N{unclosed\n")
    with pytest.raises(arcloom.InputError, match=r"b\.brackets"):
        arcloom.parse_files(corpus, grammar=grammar, output_dir=folder, jobs=jobs)
    first = identities(folder)
    assert "a.brackets.relations" in first and "b.brackets.relations" not in first
    first.pop("c.brackets.relations", None)  # Another worker may have got that far.

    corpus[1].write_text(good)
    arcloom.parse_files(corpus, grammar=grammar, output_dir=folder, jobs=jobs)
    assert first.items() < identities(folder).items()
    for file in corpus:
        arcloom.parse_files(file, grammar=grammar, output=tmp_path / "alone")
        assert (folder / f"{file.name}.relations").read_text() == (tmp_path / "alone").read_text()


def test_a_change_to_input_output_or_grammar_is_parsed_again(grammar, corpus, tmp_path):
    def redone():
        before = identities(tmp_path / "parsed")
        arcloom.parse_files(corpus, grammar=grammar, output_dir=tmp_path / "parsed")
        return "".join(sorted(name[0] for name, _ in identities(tmp_path / "parsed").items() - before.items()))

    assert [redone(), redone()] == ["abc", ""]
    corpus[0].write_text("N{x} V{y}\n")
    (tmp_path / "parsed" / "c.brackets.relations").write_text("cut short")
    assert redone() == "ac"
    (grammar / "words.tsv").write_text("runs\trun\tN\n")
    assert redone() == "abc"


def test_files_of_one_name_in_two_folders_stay_apart(grammar, tmp_path):
    files = [tmp_path / name / "text.brackets" for name in ("one", "two")]
    for file in files:
        file.parent.mkdir()
        file.write_text(f"N{{{file.parent.name}}} V{{runs}}\n")
    arcloom.parse_files(files, grammar=grammar, output_dir=tmp_path / "parsed")
    assert "two" in (tmp_path / "parsed/two/text.brackets.relations").read_text()
    assert "one" in (tmp_path / "parsed/one/text.brackets.relations").read_text()


@pytest.fixture
def years(tmp_path):
    files = [tmp_path / year / "text.brackets" for year in ("2023", "2024")]
    for file in files:
        file.parent.mkdir()
        file.write_text(f"N{{y{file.parent.name}}} V{{runs}}\n")
        os.utime(file, ns=(0, 0))
    return files


def test_later_runs_into_one_folder_lose_and_double_nothing(grammar, years, tmp_path):
    def parse(files):
        arcloom.parse_files(files, grammar=grammar, output_dir=tmp_path / "o", output_format="conllu")
        return {path: path.read_text() for path in sorted((tmp_path / "o").rglob("*.conllu"))}

    parse(years[0])
    with pytest.warns(arcloom.ArcloomWarning, match="is the parse of another file"):
        both = parse(years[1])
    assert re.findall(r"# (?:text|sent_id) = (\S+)", "".join(both.values())) == [
        *("2024%2Ftext.brackets-1", "y2024"),
        *("text.brackets-1", "y2023"),
    ]
    assert parse(years) == parse(years[1]) == both
    assert parse(years[0].parent.rename(tmp_path / "moved") / "text.brackets") == both


def test_an_edit_that_keeps_size_and_date_is_noticed(grammar, years, tmp_path):
    arcloom.parse_files(years[0], grammar=grammar, output_dir=tmp_path / "o")
    years[0].write_text("N{other} V{runs}\n")
    os.utime(years[0], ns=(0, 0))
    arcloom.parse_files(years[0], grammar=grammar, output_dir=tmp_path / "o")
    assert "other" in (tmp_path / "o" / "text.brackets.relations").read_text()


def test_an_edit_to_an_included_tag_map_is_noticed(grammar, tmp_path):
    with (grammar / "grammar.toml").open("a") as manifest:
        manifest.write('[morphology.tag_maps]\nown = ["own.tagmap"]\n')
    (grammar / "own.tagmap").write_text('include "maps/inner.tagmap" ;')
    (grammar / "maps").mkdir()
    (tmp_path / "in.tagged").write_text("owls/NNS\n")
    for category in ("FIRST", "SECOND"):
        (grammar / "maps" / "inner.tagmap").write_text(f"NNS -> {category} ;")
        options = {"grammar": grammar, "tag_map": "own", "output_format": "conllu"}
        arcloom.parse_files(tmp_path / "in.tagged", output_dir=tmp_path / "o", **options)
        assert category in (tmp_path / "o" / "in.tagged.conllu").read_text()


def test_what_was_skipped_is_not_kept_without_skip_bad(grammar, years, tmp_path):
    years[0].write_text("N{good}\nN{unclosed\n")
    with pytest.warns(arcloom.ArcloomWarning):
        arcloom.parse_files(years[0], grammar=grammar, output_dir=tmp_path / "o", skip_bad=True)
    with pytest.raises(arcloom.InputError):
        arcloom.parse_files(years[0], grammar=grammar, output_dir=tmp_path / "o")


def test_a_file_that_can_no_longer_be_read_keeps_no_output(grammar, years, tmp_path):
    options = {"grammar": grammar, "output_dir": tmp_path / "o", "skip_bad": True}
    arcloom.parse_files(years, **options)
    years[0].write_bytes(b"%PDF-1.7")
    with pytest.warns(arcloom.ArcloomWarning, match="skipped a file.*PDF"):
        arcloom.parse_files(years, **options)
    assert [path.parent.name for path in (tmp_path / "o").rglob("*.relations")] == ["2024"]
