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
    assert list(first) == ["a.brackets.relations"]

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
