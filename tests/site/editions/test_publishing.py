"""Building again in the same folder replaces the earlier build, and nothing else."""

import json
from contextlib import nullcontext
from itertools import count

import pytest

from markov_lessons.cli import main
from markov_lessons.site import commands
from markov_lessons.site.editions import publishing

FIRST = {"index.html": "1", "book/a.html": "a, solved", "sheets/a.solutions.html": "solved"}
SECOND = {"index.html": "1", "book/a.html": "a", "book/b.html": "b"}


def fill(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def contents(out):
    files = [path for path in out.rglob("*") if path.is_file() and path.name != publishing.RECORD]
    return {path.relative_to(out).as_posix(): path.read_text() for path in files}


@pytest.fixture
def out(tmp_path):
    publishing.publish(fill(tmp_path / "first", FIRST), tmp_path / "out")
    return tmp_path / "out"


@pytest.fixture
def second(tmp_path):
    return fill(tmp_path / "second", SECOND)


def test_a_withdrawn_solution_goes_and_the_lecturers_files_stay(out, second):
    own = {".git/HEAD": "main", "CNAME": "example.org", "book/notes.pdf": "notes"}
    fill(out, own)
    assert publishing.publish(second, out) == [".git", "CNAME", "book/notes.pdf"]
    assert contents(out) == SECOND | own
    assert not (out / "sheets").exists()


@pytest.mark.parametrize("name", ["book/a.html", "sheets/a.solutions.html", "book/b.html"])
def test_the_lecturers_work_is_neither_replaced_nor_deleted(out, second, name):
    fill(out, {name: "mine"})
    with pytest.raises(ValueError, match="nothing is overwritten"):
        publishing.publish(second, out)
    assert contents(out) == FIRST | {name: "mine"}
    (out / name).unlink()  # This is the advice that the refusal gives.
    publishing.publish(second, out)
    assert contents(out) == SECOND


@pytest.mark.parametrize("writes", range(4))
def test_an_interrupted_replacement_is_finished_by_the_next(out, second, monkeypatch, writes):
    def write(path, data, real=publishing.write, done=count()):  # noqa: B008
        if next(done) == writes:
            raise KeyboardInterrupt
        real(path, data)

    monkeypatch.setattr(publishing, "write", write)
    with pytest.raises(KeyboardInterrupt):
        publishing.publish(second, out)
    publishing.publish(second, out)
    assert contents(out) == SECOND


@pytest.mark.parametrize(
    ("record", "words"),
    [
        ("<<<<<<< HEAD", "is damaged"),
        ('{"format": 2}', "format 2"),
        (json.dumps({"format": 1, "files": {"../first/index.html": []}}), "nothing is overwritten"),
    ],
)
def test_a_record_that_cannot_be_trusted_is_refused(out, second, record, words):
    (out / publishing.RECORD).write_text(record)
    with pytest.raises(ValueError, match=words):
        publishing.publish(second, out)
    assert contents(out) == FIRST


def test_the_command_refuses_another_folder_and_keeps_a_site_whose_build_fails(
    out, second, monkeypatch, capsys
):
    monkeypatch.setattr(commands, "_run_sphinx", lambda root: "A cell failed.")
    (course := out.with_name("course.yml")).write_text("chapters: [queues]")
    for folder, options, words in [
        (second, ["--course", course], "is in use"),
        (out, [], "is in use"),
        (out, ["--course", course, "--all-solutions"], "holds the students' edition"),
        (out, ["--course", course], "did not build"),
    ]:
        assert main(["book", str(folder), *map(str, options)]) == 2
        assert words in capsys.readouterr().err
    assert (contents(out), contents(second)) == (FIRST, SECOND)


def test_the_lecturer_is_told_when_the_pdf_goes(out, second, monkeypatch, capsys):
    (second / "book.pdf").write_text("printed")
    publishing.publish(second, out)
    (second / "book.pdf").unlink()
    monkeypatch.setattr(commands, "_built", lambda *_: nullcontext(second))
    (course := out.with_name("course.yml")).write_text("chapters: [queues]")
    for is_told in [True, False]:
        assert main(["book", str(out), "--course", str(course)]) == 0
        assert ("book.pdf has been removed" in capsys.readouterr().out) == is_told
