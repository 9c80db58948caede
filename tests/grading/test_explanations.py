"""Feedback pages explain wrong answers, and no mark depends on an explanation."""

import pytest

from tests.grading.handing_in import FIRST, SECOND, Notebook

pytestmark = pytest.mark.slow


def test_a_page_shows_the_line_and_both_of_two_mistakes(classroom):
    notebook = Notebook().edit(FIRST, "total += p * r", "total += p + r < 3")
    notebook.edit(SECOND, "p * (r + mdp.gamma * V[s2])", "p * (r + V[s])")
    row = classroom.grade({"a.ipynb": notebook})["a"]
    page = classroom.feedback("a")
    assert row["score"] == "1" and "no-discount and own-value" in row["notes"]
    assert "in expected_reward:\n    total += p + r &lt; 3" in page
    assert "And a second one" in page and "own-value" in classroom.report()

    classroom.grade()  # now from the stored record
    assert classroom.feedback("a") == page


def test_changed_code_that_ends_the_process_costs_no_mark_and_no_other_explanation(classroom):
    # Only a changed copy gets into the branch, where it asks for a view far outside its array.
    crash = (
        "if len(outcomes) < 0: np.lib.stride_tricks.as_strided(np.zeros(1), (9,), (2**45,)).sum()"
    )
    notebook = Notebook().set(
        FIRST, f"def {FIRST}(outcomes):\n    {crash}\n    x = 1\n    return x"
    )
    notebook.edit(SECOND, "q += p", "q -= p")
    row = classroom.grade({"a.ipynb": notebook})["a"]
    assert row["score"] == "1" and "crashed" not in row["notes"] and "No mark" not in row["notes"]
    assert "in action_value:\n    q -= p" in classroom.feedback("a")
