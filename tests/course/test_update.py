"""`--update` on the real course, starting from a copy of the first release."""

import os
import zipfile
from pathlib import Path

import pytest

from qkit import cli
from qkit.course import copying, releases
from qkit.inputs.shipped import shipped_folder

FIRST_RELEASE = Path(__file__).parents[1] / "released/v1/notebooks.zip"
QUEUES = Path("04_queues.ipynb")


def contents(folder):
    return {name: (folder / name).read_bytes() for name in copying.course_files(folder)}


COURSE = contents(shipped_folder())


@pytest.fixture
def mine(tmp_path):
    with zipfile.ZipFile(FIRST_RELEASE) as release:
        release.extractall(tmp_path)
    return tmp_path


def test_the_course_as_it_stands_is_on_record():
    known = releases.released()
    missing = [str(name) for name in COURSE if releases.entry(name, COURSE[name]) not in known]
    assert missing == [], "run: python run.py refresh --release"


def test_without_the_option_every_old_chapter_stays(mine, capsys):
    old = contents(mine)
    cli.main(["copy", str(mine)])
    assert contents(mine) == COURSE | old
    assert "--update" in capsys.readouterr().out


def test_untouched_chapters_are_replaced_and_an_edited_one_gets_a_neighbour(mine, capsys):
    edited = (mine / QUEUES).read_bytes().replace(b"answer = ...", b"answer = 3")
    (mine / QUEUES).write_bytes(edited)
    expected = COURSE | {QUEUES: edited, Path("04_queues.new.ipynb"): COURSE[QUEUES]}
    for _ in range(2):
        assert cli.main(["copy", str(mine), "--update"]) == 0
        assert contents(mine) == expected
    report = capsys.readouterr().out
    assert "11 updated, 1 kept" in report and "which is in 04_queues.new.ipynb" in report
    assert not list(mine.rglob(".*"))


def test_a_neighbour_is_replaced_only_if_it_is_untouched_too(mine):
    (mine / QUEUES).rename(mine / "04_queues.new2.ipynb")
    (mine / QUEUES).write_text("my answers")
    (mine / "04_queues.new.ipynb").write_text("more answers")
    cli.main(["copy", "--update", str(mine)])
    assert [path.read_bytes() for path in sorted(mine.glob("04_*"))] == [
        b"my answers",
        b"more answers",
        COURSE[QUEUES],
    ]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX links")
def test_a_link_is_not_written_through(mine):
    old = (mine / QUEUES).read_bytes()
    (mine / QUEUES).rename(mine / "archive.ipynb")
    (mine / QUEUES).symlink_to("archive.ipynb")
    cli.main(["copy", str(mine), "--update"])
    assert (mine / QUEUES).is_symlink() and (mine / "archive.ipynb").read_bytes() == old


@pytest.mark.parametrize("order", ["--update DIR --port 1", "DIR --port 1 --update"])
def test_lab_takes_the_option_anywhere(mine, monkeypatch, order):
    opened = []
    monkeypatch.setattr(cli, "_open_jupyterlab", lambda *arguments: opened.append(arguments))
    cli.main(["lab", *(str(mine) if word == "DIR" else word for word in order.split())])
    assert opened == [(mine, ["--port", "1"])]
    assert contents(mine) == COURSE
