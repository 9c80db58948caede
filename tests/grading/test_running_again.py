"""Second runs, killed runs, runs side by side, and stock nbgrader in between."""

import json
import shutil
import subprocess
import sys
import time

import psutil
import pytest

from rl_helpers.teaching import class_folder, store
from rl_helpers.teaching import files as writing
from rl_helpers.teaching.errors import CourseError
from tests.grading.handing_in import (
    CHAPTER,
    FIRST,
    OTHER_CHAPTER,
    WRITTEN,
    Notebook,
    other_chapter,
    put,
    worth,
)
from tests.harness.notebooks import run_module

pytestmark = pytest.mark.slow


def contents(folder):
    return {x: (x.read_bytes(), x.stat().st_mtime_ns) for x in folder.rglob("*") if x.is_file()}


def test_only_what_changed_is_redone_and_manual_marks_are_kept(classroom):
    files = {"a_1_5_x.ipynb": worth(2).write_answers(), "b_2_6_x.ipynb": worth(1).write_answers()}
    download = put(classroom.home / "download", files)
    originals = contents(download)
    classroom.grade(download)
    assert (classroom.run.marked, contents(download)) == (2, originals)
    before = contents(classroom.folder / "autograded")

    classroom.mark_by_hand("a_1", WRITTEN, 1.5, "Nearly <all> there.")
    classroom.mark_by_hand("b_2", WRITTEN, 2)
    row = classroom.grade(download)["a_1"]
    assert (classroom.run.marked, contents(classroom.folder / "autograded")) == (0, before)
    assert (row["score"], row["pending_manual"]) == ("3.5", "0")
    assert classroom.upload("canvas")[0][CHAPTER] == "3.5"
    assert "Nearly &lt;all&gt; there." in classroom.feedback("a_1")

    later = {
        "a_1_7_x.ipynb": worth(3).write_answers(),
        "b_2_8_x.ipynb": worth(1).write_answers("No"),
    }
    rows = classroom.grade(put(download, {**later, "c_3_9_x.ipynb": worth(1)}))
    assert (rows["a_1"]["score"], rows["a_1"]["status"]) == ("4.5", "graded")
    assert (rows["b_2"]["score"], rows["b_2"]["status"]) == ("3", "flagged")
    assert "given to an earlier answer" in classroom.grade(download)["b_2"]["notes"]
    classroom.mark_by_hand("b_2", WRITTEN, 2)
    assert classroom.grade()["b_2"]["status"] == "graded"

    classroom.grade(files)  # the first download again
    assert classroom.scores() == {"a_1": "4.5", "b_2": "3", "c_3": "1"}


def test_a_new_seed_or_a_lost_file_is_marked_again(classroom):
    classroom.grade({"a.ipynb": worth(3)})
    (classroom.folder / "gradebook.db").unlink()
    shutil.rmtree(classroom.folder / "autograded")
    assert classroom.grade({"a.ipynb": worth(3)})["a"]["score"] == "3"
    assert classroom.run.marked == 0
    put(classroom.folder, {class_folder.SEED_FILE: "abc123" * 5})
    classroom.grade({"a.ipynb": worth(3)})
    assert classroom.run.marked == 1


def test_marks_survive_a_broken_file_and_a_file_of_the_wrong_chapter(classroom):
    classroom.grade({"a_1_5_x.ipynb": worth(3), "b_2_6_x.ipynb": worth(3), "c_3_7_x.ipynb": ""})
    row = classroom.grade({"a_1_8_x.ipynb": bytes(worth(3))[:4000]})["a_1"]
    assert (row["score"], row["status"]) == ("3", "flagged")
    assert classroom.grade({"c_3.ipynb": worth(2)})["c_3"]["score"] == "2"  # sent by e-mail
    assert [x[CHAPTER] for x in classroom.upload("canvas")] == ["3", "3", "2"]

    next_week = {f"{x}_20_x.ipynb": other_chapter() for x in ("a_1", "c_3")}
    assert classroom.grade({**next_week, "b_2_21_x.ipynb": worth(0)})["b_2"]["score"] == "3"
    row = classroom.rows(OTHER_CHAPTER)["b_2"]
    assert (row["score"], row["status"]) == ("", "flagged") and CHAPTER in row["notes"]


def test_stock_nbgrader_keeps_working_beside_it(classroom):
    collected = put(classroom.folder / "submitted", {f"b/{CHAPTER}/mine (1).ipynb": worth(1)})
    originals = contents(collected)
    classroom.grade(collected)
    assert contents(collected) == originals

    stripped = worth(2).stripped()
    stripped.cells[:] = [x for x in stripped.cells if "def " in x["source"][:4]]
    rows = classroom.grade({"a.ipynb": stripped})
    assert classroom.grade(collected) == rows and classroom.run.marked == 0
    run_module("nbgrader", "autograde", CHAPTER, "--force", "--student=a", cwd=classroom.folder)
    assert classroom.grade() == rows and classroom.scores() == {"a": "2", "b": "1"}


def test_a_collected_notebook_is_never_replaced(classroom):
    collected = f"submitted/a/{CHAPTER}/{CHAPTER}.ipynb"
    put(classroom.folder, {collected: worth(1)})
    assert classroom.grade({"a.ipynb": worth(2)})["a"]["score"] == "2"
    assert (classroom.folder / collected).read_bytes() == bytes(worth(1))


def test_a_class_folder_of_a_later_format_is_refused(classroom):
    classroom.grade({"a.ipynb": worth(1)})
    path = classroom.folder / store.FOLDER / CHAPTER / "a.json"
    stored = json.loads(path.read_bytes())
    put(path.parent, {path.name: json.dumps(stored | {"format": store.FORMAT + 1})})
    with pytest.raises(CourseError, match="a newer version"):
        classroom.grade()


def test_a_damaged_gradebook_is_named_and_left_alone(classroom):
    put(classroom.folder, {"gradebook.db": "not a database, " * 99})
    with pytest.raises(CourseError, match="gradebook in .* cannot be used: file is not a database"):
        classroom.grade({"a.ipynb": worth(1)})
    assert (classroom.folder / "gradebook.db").read_bytes().startswith(b"not a database")


def start(download, class_dir):
    command = [sys.executable, "-m", "rl_helpers", "grade", download, "--class-dir", class_dir]
    return subprocess.Popen([*command, "--jobs=1"], stdout=subprocess.PIPE, encoding="utf-8")


def wait_for(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_killed_midway_and_then_run_twice_at_once(classroom):
    slow = Notebook().prepend(FIRST, "import time; time.sleep(0.5)")
    files = {"a.ipynb": worth(1), "b.ipynb": worth(2), "c.ipynb": slow, "d.ipynb": slow}
    download = put(classroom.home / "download", files)
    shutil.rmtree(classroom.folder)

    with start(download, classroom.folder) as first:
        wait_for(lambda: any(classroom.folder.glob(f"{store.FOLDER}/*/a.json")))
        children = psutil.Process(first.pid).children(recursive=True)
        first.kill()
    assert children and not (classroom.folder / "grades.csv").exists()
    wait_for(lambda: not any(map(is_alive, children)))

    with class_folder.locked(classroom.folder, print):
        rivals = [start(download, classroom.folder) for _ in range(2)]
        assert all(
            "Waiting" in rival.stdout.readline() + rival.stdout.readline() for rival in rivals
        )
    said = sorted(rival.communicate()[0].partition("Marked ")[2] for rival in rivals)
    assert [rival.returncode for rival in rivals] == [0, 0]
    assert said[0].startswith("0 notebooks; 4 had not changed") and said[1][0] in "123"
    assert classroom.scores() == {"a": "1", "b": "2", "c": "3", "d": "3"}


def test_a_kill_between_any_two_writes_changes_no_grade(classroom, monkeypatch):
    """Each run gets one write further than the last, and dies there."""
    download = {"a_1_5_x.ipynb": worth(1).write_answers()}
    write, seen = writing.write, set()

    def dying(path, *arguments):
        if path not in seen:
            seen.add(path)
            raise KeyboardInterrupt
        return write(path, *arguments)

    monkeypatch.setattr(writing, "write", dying)
    while not (classroom.folder / "grades.csv").exists():
        try:
            classroom.grade(download)
        except KeyboardInterrupt:
            continue
    row = classroom.rows()["a_1"]
    assert len(seen) >= 8 and (row["score"], row["pending_manual"], row["notes"]) == ("1", "2", "")
