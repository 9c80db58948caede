"""One person is one student for the whole term, and partners share a mark."""

import pytest

from rl_helpers.teaching import materials
from rl_helpers.teaching.by_question import marking_page
from rl_helpers.teaching.errors import CourseError
from tests.grading.handing_in import (
    CHAPTER,
    OTHER_CHAPTER,
    WRITTEN,
    Notebook,
    other_chapter,
    put,
    worth,
)
from tests.grading.platforms import (
    ADA,
    BEN,
    COLUMN,
    CY,
    canvas_file,
    canvas_roster,
    moodle_file,
    worksheet,
)

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("has_worksheets", [True, False])
def test_moodles_new_numbers_make_no_new_students(term, has_worksheets):
    for first_id, work in ((10, worth(3)), (11, other_chapter())):  # Ada gets Ben's old number
        files = {moodle_file(x, first_id + x): work for x in (1, 2)}
        term.grade(files, roster=worksheet(first_id) if has_worksheets else None)
    totals = {student: row["total"] for student, row in term.totals().items() if row[CHAPTER]}
    assert totals == {"Ada One_11": "4", "Ben Two_12": "4"}
    uploaded = [(x["Identifier"], x["Full name"]) for x in term.upload("moodle", OTHER_CHAPTER)]
    assert uploaded == [("Participant 12", "Ada One"), ("Participant 13", "Ben Two")]
    assert ("by name" in term.rows(OTHER_CHAPTER)["Ada One_11"]["notes"]) != has_worksheets


def test_namesakes_are_kept_apart_until_the_settings_join_them(term):
    term.grade({moodle_file(1, 11): worth(1), moodle_file(1, 12): worth(2)})
    term.grade({moodle_file(1, 31): other_chapter()})
    term.mark_by_hand("Ada One_31", "tipping_point", 0.5, "Kept.", chapter=OTHER_CHAPTER)
    assert "may be Ada One_11 and Ada One_12" in term.rows(OTHER_CHAPTER)["Ada One_31"]["notes"]
    term.set("same_person: [[Ada One_12, Ada One_31]]")
    assert {x: y["total"] for x, y in term.totals().items()} == {
        "Ada One_11": "1",
        "Ada One_12": "3.5",
    }
    assert "Kept." in term.feedback("Ada One_12", OTHER_CHAPTER)
    term.set("")
    assert term.scores(OTHER_CHAPTER) == {"Ada One_31": "1.5"}


def test_a_groups_mark_goes_to_its_members_and_not_to_whoever_has_its_number(term):
    files = {moodle_file("Pair A", 13): worth(3), moodle_file("Pair B", 12): worth(1)}
    rows = term.grade(files)
    assert {x["status"] for x in rows.values()} == {"flagged"} and not term.upload("moodle")
    term.grade(roster=worksheet(groups={1: "Pair A", 2: "Pair A", 3: "Pair B", 4: "Pair B"}))
    assert [x["Grade"] for x in term.upload("moodle")] == ["3", "3", "1", "1"]
    assert len(term.rows()) == 4 and term.run.marked == 0


def test_a_folder_whose_name_the_worksheet_contradicts_is_not_uploaded(term):
    term.grade(
        {moodle_file("Bandits", 13): worth(3), moodle_file(1, 11): worth(1)}, roster=worksheet()
    )
    assert [x["Full name"] for x in term.upload("moodle")] == ["Ada One"]
    term.set(owners="{Bandits: [Ben Two, s4@example.org]}")
    assert term.scores() == {"Ada One_11": "1", "Ben Two_12": "3", "Dee Four_14": "3"}


def test_partners_share_the_notebook_and_the_manual_marks(term):
    rows = term.grade({"pair1_101_5_x.ipynb": worth(3).write_answers()}, roster=canvas_roster())
    assert list(rows) == [ADA] and "group" in rows[ADA]["notes"]
    term.mark_by_hand(ADA, WRITTEN, 1, "To both.")
    rows = term.set("partners: [[ada, Ben Two]]")
    assert {x["ID"]: x[COLUMN] for x in term.upload("canvas")} == {"101": "4", "102": "4"}
    assert rows[ADA]["status"] == "graded" and "To both." in term.feedback(BEN)
    term.mark_by_hand(BEN, WRITTEN, 2)
    term.grade()
    assert term.scores() == {ADA: "5", BEN: "5"}
    term.mark_by_hand(ADA, WRITTEN, 0)
    term.mark_by_hand(BEN, WRITTEN, 1)
    assert "different marks" in term.grade()[ADA]["notes"]
    assert term.scores() == {ADA: "3", BEN: "4"}
    term.set("")
    assert term.scores() == {ADA: "3"} and not (term.folder / "feedback" / BEN).exists()


def test_the_summary_names_the_partner_whom_the_feedback_zip_does_not_reach(term):
    term.grade({canvas_file(1, 5): worth(1)}, roster=canvas_roster())
    term.set(partners=f"[[{ADA}, {BEN}]]")
    assert f"whoever handed in, and not to {BEN}." in term.summary


def test_partners_who_hand_in_different_work_are_flagged(term):
    term.grade({canvas_file(1, 5): worth(1), canvas_file(2, 6): worth(2)})
    rows = term.set(partners=f"[[{ADA}, {BEN}]]")
    assert {(x["score"], x["status"]) for x in rows.values()} == {("2", "flagged")}
    rows = term.set(partners=f"[[{ADA}, {BEN}]]", attempts=f"{{{BEN}: {canvas_file(1, 5)}}}")
    assert {(x["score"], x["status"]) for x in rows.values()} == {("1", "graded")}


def test_a_mark_for_the_notebook_that_no_longer_counts_does_not_spread(term):
    term.grade({canvas_file(1, 5): worth(1).write_answers(), canvas_file(2, 6): worth(2)})
    term.mark_by_hand(ADA, WRITTEN, 1)
    rows = term.set(partners=f"[[{ADA}, {BEN}]]")
    assert term.scores() == {ADA: "3", BEN: "2"} and "different marks" in rows[BEN]["notes"]
    marking_page(term.folder).act({"mark": "0"})
    assert "marks" not in term.grade()[BEN]["notes"] and term.scores() == {ADA: "2", BEN: "2"}


def test_marks_given_in_anonymity_follow_the_file_to_its_student(term):
    work = worth(2).write_answers()
    term.grade({"anon_aB3xZ_5_x.ipynb": work}, roster=canvas_roster())
    assert not term.upload("canvas")
    term.mark_by_hand("anon_aB3xZ", WRITTEN, 1.5)
    term.grade({canvas_file(1, 5): work})
    term.grade({"anon_aB3xZ_5_x.ipynb": work})
    assert term.scores() == {ADA: "3.5"} and term.rows()[ADA]["status"] == "graded"


def test_a_file_without_a_name_is_nobodys_until_the_settings_say(term):
    files = {
        f"HW/{CHAPTER}.ipynb": worth(1),
        "HW/Ben Two - x.ipynb": worth(2),
        "HW/Cy Three - x.ipynb": worth(3),
    }
    rows = term.grade(files, roster=canvas_roster())
    assert {x["ID"]: x[COLUMN] for x in term.upload("canvas")} == {"102": "2", "103": "3"}
    code = rows[CHAPTER]["file"][-7:-1]
    assert term.set(owners=f"{{{code}: ada}}")[ADA]["score"] == "1" and CHAPTER not in term.rows()
    assert len(term.set(owners=f"{{{code}: nobody}}")) == 2


@pytest.mark.parametrize("name", [ADA, "ada", "101", "Ada One", "one, ada"])
def test_a_correction_finds_its_student_by_any_of_their_names(term, name):
    term.grade({canvas_file(1, 5): worth(1), canvas_file(3, 6): worth(1)}, roster=canvas_roster())
    term.grade(put(term.home, {"fix.ipynb": worth(3)}) / "fix.ipynb", student=name)
    assert term.scores() == {ADA: "3", CY: "1"}


def test_a_correction_for_nobody_is_flagged_or_refused(term):
    term.grade({canvas_file(1, 5): worth(1)})
    fix = put(term.home, {"fix.ipynb": worth(3)}) / "fix.ipynb"
    with pytest.raises(CourseError, match=f"no student `oneada_11`.*nearest is `{ADA}`"):
        term.grade(fix, student="oneada_11")
    assert term.grade(fix)["fix"]["status"] == "flagged"


def test_a_clone_of_the_course_earns_nothing_by_its_solutions(term):
    files = {}
    for student, work in {"a": worth(1), "b": worth(0)}.items():
        for chapter in materials.chapters()[:4]:
            clone = f"hw-submissions/hw-{student}/{{}}/{chapter}/{chapter}.ipynb"
            files[clone.format("solutions")] = materials.master(chapter).read_bytes()
            files[clone.format("course")] = work if chapter == CHAPTER else Notebook(chapter, [])
    rows = term.grade(files)
    assert {x: (y["score"], y["status"]) for x, y in rows.items()} == {
        "a": ("1", "graded"),
        "b": ("0", "flagged"),
    }
    assert list(term.totals()["a"]) == [CHAPTER, "total"]


def test_a_master_and_a_pasted_model_answer_are_flagged_to_the_staff_alone(term):
    master = Notebook(solved=[], path=materials.master(CHAPTER))
    pasted = worth(1).set(WRITTEN, "I think: " + master[WRITTEN]["source"].partition("**Rubric")[0])
    rows = term.grade({canvas_file(1, 5): master, canvas_file(2, 6): pasted})
    assert "solved notebook" in rows[ADA]["notes"] and "word for word" in rows[BEN]["notes"]
    assert [x["ID"] for x in term.upload("canvas")] == ["102"]
    assert "word for word" not in term.feedback(BEN)
