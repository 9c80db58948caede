"""The spreadsheets and pages, from one download that mixes every platform."""

import re
from datetime import datetime

import nbformat
import pytest
from bs4 import BeautifulSoup

from rl_helpers.teaching import class_folder
from rl_helpers.teaching.errors import CourseError
from rl_helpers.teaching.intake.origins import Platform
from tests.grading.handing_in import (
    CHAPTER,
    FIRST,
    Notebook,
    read_csv,
    solution,
    text,
    worth,
)
from tests.grading.test_rosters import NAMES, SHEETS, as_text

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("results")]

MARKUP = "<img src=x onerror=alert(1)>"
FORMULA = "=1+1"
GRADESCOPE = f"""
submission_31:
  :submitters:
  - :name: {MARKUP}
    :sid: '0031'
    :email: g1@example.org
  - :name: '{FORMULA}'
    :email: g2@example.org
  :created_at: 2026-03-01 10:30:00.000000000 -08:00
"""
SNOOPING = """import inspect
seeds = next(x for y in inspect.stack() if (x := getattr(y[0].f_locals.get('self'), '_seeds', 0)))
print(f'{seeds[1]} {seeds[1]:x}')"""


def unweighted():
    return Notebook().edit(FIRST, "p * r", "r")


@pytest.fixture(scope="module")
def graded(new_classroom):
    classroom = new_classroom()
    loud = Notebook().begin_with(FIRST, f"print({MARKUP!r})", f"raise ValueError({MARKUP!r})")
    loud.write_answers(f"$a<b$ {MARKUP} [x](javascript:alert(1))").add("setup", text(MARKUP))
    classroom.grade(
        {
            "same_1011_901_x.ipynb": worth(3),
            "same_LATE_1012_902_x.ipynb": unweighted(),
            "cut_1013_903_x.ipynb": bytes(worth(3))[:4000],
            "Same Name_1011_assignsubmission_file_/x.ipynb": worth(1),
            "Same Name_1012_assignsubmission_file_x.ipynb": unweighted(),
            "Lab_1_b_b_attempt_2026-03-01-10-00-00.txt": "Name: Student B (b_b)\r\nComments:\r\n",
            "Lab_1_b_b_attempt_2026-03-01-10-00-00_x.ipynb": worth(2),
            "submission_metadata.yml": GRADESCOPE,
            "submission_31/x.ipynb": loud,
            f"on time/{CHAPTER}/x.ipynb": worth(3),
            f"on time/{CHAPTER}/timestamp.txt": "2026-03-01 16:59:59.5 UTC",
            f"{FORMULA}/x.ipynb": Notebook().edit(FIRST, "p * r", "p * _s2"),
            "Ünal, 王/x.ipynb": Notebook().prepend(FIRST, SNOOPING).edit(FIRST, "p * r", "seeds"),
        }
    )
    return classroom


def parsed(html):
    return BeautifulSoup(html, "html.parser")


def test_the_table_of_grades(graded):
    header = (graded.folder / "grades.csv").read_bytes()
    assert header.startswith(b"student,assignment,score,max_score,pending_manual,status,notes,")
    scores = graded.scores()
    assert scores.pop(next(x for x in scores if "1+1" in x)) == "2"
    assert scores == {
        **{"same_1011": "3", "same_1012": "2", "cut_1013": ""},
        **{"Same Name_1011": "1", "Same Name_1012": "2", "b_b": "2"},
        **{"g1@example.org": "2", "g2@example.org": "2", "on time": "3", "Ünal, 王": "2"},
    }
    rows = graded.rows()
    assert {row["max_score"] for row in rows.values()} == {"9"}
    assert [x for x, row in rows.items() if row["late"]] == ["same_1012"]
    assert rows["g1@example.org"]["pending_manual"] == "2"


def test_each_platform_gets_its_own_file(graded):
    canvas = graded.upload("canvas")
    assert list(canvas[0]) == ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", CHAPTER]
    assert {x["ID"]: x[CHAPTER] for x in canvas} == {"1011": "3", "1012": "2"}
    assert [
        (x["Identifier"], x["Grade"], x["Last modified (grade)"]) for x in graded.upload("moodle")
    ] == [
        ("Participant 1011", "1", "-"),
        ("Participant 1012", "2", "-"),
    ]
    assert graded.upload("blackboard") == [{"Username": "b_b", CHAPTER: "2"}]
    assert [(x["SID"], x["Email"], x["Score"]) for x in graded.upload("gradescope")] == [
        ("0031", "g1@example.org", "2"),
        ("", "g2@example.org", "2"),
    ]


def test_names_stay_text_in_spreadsheets(graded):
    assert graded.rows()["g2@example.org"]["name"] == f"'{FORMULA}"
    for sheet in graded.folder.rglob("*.csv"):
        for row in read_csv(sheet):
            assert not any(re.match("[-=+@].", value) for value in row.values())


def test_names_and_outputs_stay_text_in_pages(graded):
    feedback = parsed(graded.feedback("g1@example.org"))
    assert feedback.text.count(MARKUP) >= 5
    for shown in (feedback, parsed(graded.report())):
        assert MARKUP in shown.text
        assert not shown.select("img, script, link, [src], [onerror]")
        assert not any(":" in link["href"] for link in shown.select("a"))


def test_formgrader_is_given_no_markup_of_a_students(graded):
    path = graded.folder / "autograded" / "g1@example.org" / CHAPTER / f"{CHAPTER}.ipynb"
    cells = nbformat.read(path, 4).cells
    shown = [x.source for x in cells if x.cell_type == "markdown"]
    shown += [y.data["text/html"] for x in cells for y in x.get("outputs", []) if "data" in y]
    assert any("$a< b$" in x for x in shown)
    assert not any("<img" in x or "javascript:" in x for x in shown)


def test_feedback_has_the_diagnosis_but_no_solution(graded):
    shown = parsed(graded.feedback("same_1012")).text
    assert (
        "The likely mistake." in shown
        and "Expected" in shown
        and "2 out of 9" in shown
        and "Late." in shown
    )
    untouched = parsed(graded.feedback("Same Name_1011")).text
    assert "Model answer" not in untouched and "Rubric" not in untouched
    assert solution("action_value").splitlines()[-2].strip() not in untouched
    assert "cut short" in parsed(graded.feedback("cut_1013")).text


def test_the_seed_is_written_nowhere_even_if_an_answer_prints_it(graded):
    seed = class_folder.hidden_seed(graded.folder)
    printed = graded.folder / "autograded" / "Ünal, 王" / CHAPTER / f"{CHAPTER}.ipynb"
    assert "… …" in printed.read_text(encoding="utf-8")
    for path in graded.folder.rglob("*"):
        if path.is_file() and path.name != class_folder.SEED_FILE:
            assert not re.search(f"{seed}|{seed:x}".encode(), path.read_bytes()), path


def test_the_report(graded):
    report = parsed(graded.report())
    assert report.select_one(".histogram")["aria-label"].split(". ")[:-1] == [
        "1 with 1 points",
        "7 with 2 points",
        "2 with 3 points",
    ]
    first = report.select_one(".exercise")
    assert "4 of 10 passed" in first.text
    mistakes = [" ".join(x.get_text(" ").split()[:3]) for x in first.select(".mistake")]
    assert mistakes == ["2 × unweighted-reward", "1 × state-for-reward", "3 × Wrong"]
    assert "1 answer to mark" in report.text and "cut_1013_903_x.ipynb is cut short" in report.text


def test_the_reports_links_lead_to_the_feedback(graded, page):
    page.goto((graded.folder / "report.html").as_uri())
    page.get_by_role("link", name="Ünal, 王").last.click()
    assert page.title().endswith("feedback for Ünal, 王")


def test_lateness_follows_nbgraders_due_date_and_penalty(classroom):
    files = {
        f"{student}/{CHAPTER}/{name}": content
        for student, time in {"a": "17:00:00 UTC", "b": "10:30:00 -0800"}.items()
        for name, content in {"x.ipynb": worth(3), "timestamp.txt": f"2026-03-01 {time}"}.items()
    }
    classroom.grade(files)
    with class_folder.gradebook(classroom.folder) as book:
        book.update_or_create_assignment(CHAPTER, duedate=datetime(2026, 3, 1, 17))
    assert {x: (y["late"], y["score"]) for x, y in classroom.grade().items()} == {
        "a": ("", "3"),
        "b": ("1 h 30 min", "3"),
    }
    with (classroom.folder / class_folder.CONFIG_FILE).open("a", encoding="utf-8") as config:
        config.write('c.LateSubmissionPlugin.penalty_method = "zero"\n')
    assert "penalty for lateness is 3 points" in classroom.grade()["b"]["notes"]
    assert classroom.scores() == {"a": "3", "b": "0"}


@pytest.mark.parametrize(
    ("platform", "name", "column"),
    [
        (Platform.CANVAS, "{1}_{0}_5_x.ipynb", "Dynamic programming (7)"),
        (Platform.MOODLE, "{1}_{0}_assignsubmission_file_x.ipynb", "Grade"),
        (
            Platform.BLACKBOARD,
            "L_{0}_attempt_2026-03-01-10-00-00_x.ipynb",
            SHEETS["blackboard"][0][3],
        ),
    ],
)
def test_a_roster_gives_the_column_the_scale_and_who_is_missing(classroom, platform, name, column):
    files = {name.format(1012, "studenttwo"): worth(3), name.format(99, "x"): worth(1)}
    classroom.grade(files, roster=as_text(SHEETS[platform]))
    listed, stranger = classroom.grade().values()  # the roster is remembered
    assert (listed["name"], listed["status"]) == (NAMES[1], "graded")
    assert listed["late"] == "2 h" * (platform is Platform.MOODLE)
    assert (stranger["status"], stranger["notes"]) == ("flagged", "Not on the roster.")
    assert [row[column] for row in classroom.upload(platform)] == ["6", "2"]
    assert f"nothing handed in: {NAMES[0]}" in parsed(classroom.report()).text

    with pytest.raises(CourseError, match="lists none of these students"):
        classroom.grade(roster="id,name\n1,Somebody Else\n")
