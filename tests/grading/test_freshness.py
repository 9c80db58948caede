"""Marks follow whatever they depend on, and a person's decisions outlive later runs."""

import json
import shutil

import pytest

from rl_helpers.teaching import class_folder
from rl_helpers.teaching.errors import CourseError
from tests.grading.handing_in import CHAPTER, FIRST, SECOND, THIRD, WRITTEN, put, worth
from tests.grading.platforms import ADA, BEN, canvas_file, moodle_file

pytestmark = pytest.mark.slow


def marks(row):
    return row["score"], row["max_score"], row["status"]


def cell(key, source, **grading):
    roles = dict.fromkeys(("grade", "solution", "locked", "task"), False)
    metadata = {"nbgrader": {**roles, "schema_version": 3, "grade_id": key, **grading}}
    return {
        "cell_type": "code",
        "id": key,
        "metadata": metadata,
        "source": source,
        "outputs": [],
        "execution_count": None,
    }


def own_exercise(hidden="assert double(-7) == -14"):
    answer = "def double(x):\n    ### BEGIN SOLUTION\n    return 2 * x\n    ### END SOLUTION"
    test = f"assert double(2) == 4\n### BEGIN HIDDEN TESTS\n{hidden}\n### END HIDDEN TESTS"
    return [
        cell("double", answer, solution=True),
        cell("double-test", test, grade=True, locked=True, points=3),
    ]


def test_points_follow_the_source_and_the_settings_without_running_code(term):
    def raise_points(cells):
        next(x for x in cells if x["id"] == f"{FIRST}-check")["metadata"]["nbgrader"]["points"] = 5

    term.grade({"a.ipynb": worth(2)})
    term.edit_source(raise_points)
    assert marks(term.grade()["a"]) == ("6", "13", "graded")
    assert marks(term.set(points=f"{{{SECOND}: 0.5}}", dropped=f"[{FIRST}]")["a"]) == (
        "0.5",
        "7.5",
        "graded",
    )
    assert term.run.marked == 0 and "Not counted" in term.feedback("a")
    with class_folder.gradebook(term.folder) as book:
        submission = book.find_submission(CHAPTER, "a")
        assert (submission.score, submission.max_score) == (0.5, 7.5)
    assert marks(term.set()["a"]) == ("6", "13", "graded")


def test_a_manual_mark_is_kept_and_flagged_when_its_points_change(term):
    term.grade({"a.ipynb": worth(1).write_answers()})
    term.mark_by_hand("a", WRITTEN, 2)
    row = term.set(points=f"{{{WRITTEN}: 4}}")["a"]
    assert marks(row) == ("3", "11", "flagged") and "given out of 2" in row["notes"]
    assert marks(term.set(dropped=WRITTEN)["a"]) == ("1", "7", "graded")
    assert marks(term.set()["a"]) == ("3", "9", "graded")


def test_cells_that_are_taken_out_blame_nobody_and_come_back_with_their_marks(term):
    source = term.folder / "source" / CHAPTER / f"{CHAPTER}.ipynb"
    whole = source.read_bytes()

    def cut(cells):
        cells[:] = [x for x in cells if not x["id"].startswith((THIRD, WRITTEN))]

    term.grade({"a.ipynb": worth(3).write_answers()})
    term.mark_by_hand("a", WRITTEN, 1.5, "Still here.")
    term.edit_source(cut)
    row = term.grade()["a"]
    assert (*marks(row), row["notes"]) == ("2", "6", "graded", "")
    source.write_bytes(whole)
    assert marks(term.grade()["a"]) == ("4.5", "9", "graded") and "Still here." in term.feedback(
        "a"
    )


def test_a_reworded_release_blames_nobody(term):
    def reword(cells):
        for own in (x for x in cells if x["cell_type"] == "markdown" or x["id"] == "setup"):
            own["source"] = "".join(own["source"]) + "\n# Reworded."

    term.edit_source(reword)
    term.grade({"a.ipynb": worth(2)})
    rows = term.grade({"b.ipynb": term.released()})
    assert [(x["score"], x["pending_manual"], x["notes"]) for x in rows.values()] == [
        ("2", "0", ""),
        ("3", "0", ""),
    ]


def test_an_instructors_own_exercise_is_graded_with_its_hidden_tests(term):
    term.grade({canvas_file(1, 5): worth(3)})
    term.edit_source(lambda cells: cells.extend(own_exercise()))
    row = term.grade()[ADA]
    assert marks(row) == ("3", "12", "flagged") and "did not have" in row["notes"]
    assert not term.upload("canvas")

    bodies = {"right": "2 * x", "visible": "x * x", "wrong": "x"}
    files = {
        f"{x}.ipynb": term.released().set("double", f"def double(x):\n    return {y}")
        for x, y in bodies.items()
    }
    term.grade({**files, "blank.ipynb": term.released()})
    assert term.scores() == {"blank": "3", ADA: "3", "right": "6", "visible": "3", "wrong": "3"}
    assert "A hidden test failed" in term.feedback("visible") and "(-7)" not in term.feedback(
        "visible"
    )
    assert "assert double(2) == 4" in term.feedback("wrong")

    term.edit_source(lambda cells: cells.__setitem__(-1, own_exercise("double(1)")[1]))
    rows = term.grade()  # a number at the end is partial credit
    assert (rows["right"]["score"], rows["visible"]["score"]) == ("5", "4")
    assert rows["right"]["status"] == "flagged"


def test_a_whole_assignment_of_the_instructors_own_with_a_data_file(classroom):
    cells = own_exercise("assert double(int(open('data/n.txt').read())) == 42")
    notebook = {"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 5}
    put(
        classroom.folder / "source" / "ps1",
        {"data/n.txt": "21", "problem.ipynb": json.dumps(notebook)},
    )
    cells[0]["source"] = "def double(x):\n    return x + x"
    cells[1]["source"] = "assert double(2) == 4"
    classroom.grade({"a.ipynb": json.dumps(notebook)})
    assert classroom.scores("ps1") == {"a": "3"}


def test_a_source_that_nbgrader_refuses_leaves_the_release(term):
    term.grade({"a.ipynb": worth(1)})
    term.edit_source(
        lambda cells: cells.append(cell("open", "### BEGIN SOLUTION\n1", solution=True))
    )
    with pytest.raises(CourseError, match="could not generate .* no end solution"):
        term.grade()
    assert term.released().cells[-1]["id"] != "open" and term.scores() == {"a": "1"}


def test_a_correction_outlives_the_download_and_a_newer_attempt_is_flagged(term):
    download = {canvas_file(1, 5, late=True): worth(1), canvas_file(2, 6): worth(1)}
    term.grade(download)
    term.grade(put(term.home, {f"{ADA}.ipynb": worth(3)}) / f"{ADA}.ipynb")
    row = term.grade(download)[ADA]
    assert (row["score"], row["status"], row["late"]) == ("3", "graded", "yes")
    newer = {canvas_file(1, 9): worth(2)}
    assert marks(term.grade(newer)[ADA]) == ("3", "9", "flagged")
    term.set(f"dismissed: [{term.flag_code(ADA)}]")
    assert marks(term.grade(newer)[ADA]) == ("3", "9", "graded")
    assert marks(term.set(attempts=f"{{{ADA}: {canvas_file(1, 9)}}}")[ADA]) == ("2", "9", "graded")


def test_an_old_undated_download_does_not_undo_a_later_one(term):
    for points in (1, 3):
        row = term.grade({moodle_file(1, 11): worth(points)})["Ada One_11"]
    assert marks(row) == ("3", "9", "graded")
    assert marks(term.grade({moodle_file(1, 11): worth(1)})["Ada One_11"]) == ("3", "9", "flagged")


def test_gradescopes_active_attempt_counts_even_if_it_is_the_earlier(term):
    for number, points in ((2, 1), (1, 3)):
        index = f"submission_{number}:\n  :submitters:\n  - :email: a@example.org\n"
        index += f"  :created_at: 2027-03-0{number} 17:00:00 Z\n"
        rows = term.grade(
            {"submission_metadata.yml": index, f"submission_{number}/x.ipynb": worth(points)}
        )
    assert marks(rows["a@example.org"]) == ("3", "9", "flagged")


def test_an_untouched_notebook_replaces_no_work_and_is_not_uploaded_unasked(term):
    files = {canvas_file(1, 5): worth(2), canvas_file(1, 6): worth(0), canvas_file(2, 7): worth(0)}
    rows = term.grade(files)
    assert [marks(x) for x in rows.values()] == [("2", "9", "flagged"), ("0", "9", "flagged")]
    assert [x["ID"] for x in term.upload("canvas")] == ["101"]
    term.set(f"dismissed: {term.flag_code(BEN)}")
    assert [x[CHAPTER] for x in term.upload("canvas")] == ["2", "0"]


def test_marks_that_cannot_be_renewed_are_flagged(term):
    term.grade({"a.ipynb": worth(2)})
    shutil.rmtree(term.folder / "originals")
    assert "not up to date" in term.set(points=f"{{{FIRST}: 3}}")["a"]["notes"]
    assert marks(term.grade({"a.ipynb": worth(2)})["a"]) == ("4", "11", "graded")
