"""The marking page, without its browser."""

import pytest

from rl_helpers.teaching import materials
from rl_helpers.teaching.by_question import marking_page
from rl_helpers.teaching.by_question.rubrics import model_answer
from rl_helpers.teaching.intake import releases
from tests.grading.handing_in import WRITTEN, worth


@pytest.mark.parametrize("chapter", materials.chapters())
def test_every_rubric_of_the_course_can_be_ticked(chapter):
    for part in releases.load(materials.master(chapter)).having(releases.Role.WRITTEN):
        model = model_answer(part.source, part.points)
        assert len(model.lines) >= 2 and "Rubric" not in model.text


@pytest.mark.parametrize(
    ("rubric", "points"),
    [
        (
            "One point for a; half a point if b. Half a point for c, and half for d.",
            [1, 0.5, 0.5, 0.5],
        ),
        ("\n- 1.5 points: a\n- b (0.5 points)", [1.5, 0.5]),
        ("One point for a.", []),
        ("One point for a. Take off a point for b. One point for c.", []),
    ],
)
def test_a_rubric_becomes_lines_only_if_all_of_it_is_understood(rubric, points):
    assert [line.points for line in model_answer(f"So.\n\n**Rubric.** {rubric}", 2).lines] == points


@pytest.mark.slow
def test_partners_are_marked_once_and_a_changed_answer_is_not_marked_unseen(term):
    term.write_settings("partners: [[a, b]]", points=f"{{{WRITTEN}: 4}}")
    term.grade({"a.ipynb": worth(1).write_answers(), "c.ipynb": worth(1)})
    page = marking_page(term.folder)
    for request in ({"tick": 0}, {"tick": 1}, {"tick": 2}, {"mark": "5"}):
        page.act(request)
    assert (page.view["count"], page.view["mark"]) == (1, 3) and "between 0 and 4" in page.view[
        "notice"
    ]
    assert [line["ticked"] for line in marking_page(term.folder).view["lines"]] == [
        False,
        True,
        True,
    ]
    term.grade({"a.ipynb": worth(1).write_answers("Changed.")})
    page.act({"full": True})
    assert "Not saved" in page.view["notice"]
    assert {x["status"] for x in term.grade().values()} == {"flagged", "graded"}
    assert term.scores() == {"a": "4", "b": "4", "c": "1"}
    marking_page(term.folder).act({"unmarked": True})
    assert {x["status"] for x in term.grade().values()} == {"graded"}
