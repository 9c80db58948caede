"""`rl-course mark`: a class's written answers by keyboard, with Formgrader beside it."""

import pytest
from playwright.sync_api import expect

from rl_helpers.teaching import class_folder
from tests.browser.conftest import Lab, configure
from tests.grading.handing_in import CHAPTER, WRITTEN, Classroom, worth
from tests.harness.serving import serving

pytestmark = pytest.mark.slow
ANSWERS = {
    "student-one": "Each change is a **strict** improvement, "
    "so $v_{\\pi'}(s) > v_\\pi(s)$ somewhere, "
    "and there are only $|A|^{|S|}$ policies.",
    "student-two": "The values only go up. <img src=x onerror=\"document.title='ran'\">",
    "student-three": "With ties it could switch back and forth for ever.",
}


def test_answers_are_marked_by_keyboard_and_saved_at_once(page, tmp_path):
    room = Classroom(tmp_path)
    room.grade({f"{x}.ipynb": worth(1).set(WRITTEN, text) for x, text in ANSWERS.items()})
    configure(tmp_path)
    with serving(tmp_path, arguments=["mark"]) as server:
        lab = Lab(page, server)
        lab.visit("/lab/tree/mark.ipynb")
        lab.run_all()
        desk, press, seen = page.locator(".rl-marking"), page.keyboard.press, []
        expect(desk).to_be_focused()
        expect(desk.locator(".model math").first).to_be_visible()

        def at(number):
            expect(desk.locator(".place")).to_have_text(f"Answer {number}")
            text = desk.locator(".answer").inner_text()
            seen.append(next(x for x, answer in ANSWERS.items() if answer[:15] in text))
            assert "student-" not in desk.inner_html()

        at(1)
        page.keyboard.type("1cSay why ties matter.")  # faster than the kernel answers
        press("Escape")
        press("Enter")
        at(2)
        page.keyboard.type("23a")
        expect(desk.locator("textarea")).to_have_value("Say why ties matter.")
        expect(desk.locator(".mark")).to_have_value("1.5")
        lab.screenshot("marking", desk)
        press("Enter")
        at(3)
        page.keyboard.type("m0,25\n")
        expect(desk.get_by_role("status")).to_contain_text("3 of 3 marked")

        def saved(student):
            with class_folder.gradebook(room.folder) as book:
                names = WRITTEN, CHAPTER, CHAPTER, student
                return book.find_grade(*names).manual_score, book.find_comment(
                    *names
                ).manual_comment

        assert list(map(saved, seen)) == [
            (1, "Say why ties matter."),
            (1.5, "Say why ties matter."),
            (0.25, None),
        ]
        assert page.title() != "ran"

        with class_folder.gradebook(room.folder) as book:
            submission = book.find_submission_notebook(CHAPTER, CHAPTER, seen[1]).id
        formgrader = page.context.new_page()
        formgrader.goto(
            f"{server.address}/formgrader/submissions/{submission}/?index=0&token={server.token}"
        )
        box = formgrader.locator(f"input.score#{WRITTEN}")
        expect(box).to_have_value("1.5")
        with formgrader.expect_response(lambda response: response.request.method == "PUT"):
            box.fill("2")
            box.blur()
        page.bring_to_front()
        desk.press("ArrowLeft")
        expect(desk.locator(".mark")).to_have_value("2")
    assert [room.grade()[student]["score"] for student in seen] == ["2", "3", "1.25"]
