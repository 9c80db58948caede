"""What a check says, to a student and to nbgrader."""

from dataclasses import replace

import nbformat
import numpy as np
import pytest
from nbgrader.utils import determine_grade
from scipy.stats import binom

import rl_helpers as rl
from rl_helpers.checks import catalogue
from rl_helpers.checks.drawing import draw
from rl_helpers.checks.explain.explanation import judge
from rl_helpers.checks.frequencies import FALSE_ALARM, plausible, plausible_total
from rl_helpers.checks.verdict import Status, Verdict
from tests.harness.answers import solution_source, solved_namespace
from tests.harness.mutations import mutants

WRONG_LOOK_AHEAD = "def action_value(mdp, V, s, a): return 0.0"


@pytest.mark.parametrize("status", Status)
@pytest.mark.parametrize("points", [1, 3])
def test_nbgrader_scores_only_a_pass(status, points):
    cell = nbformat.v4.new_code_cell(
        metadata={"nbgrader": {"grade": True, "solution": False, "points": points}},
        outputs=[
            nbformat.v4.new_output(
                "execute_result", {"text/plain": repr(Verdict("x", status, "Some words."))}
            )
        ],
    )
    assert determine_grade(cell) == (points * (status is Status.PASSED), points)


def test_a_students_text_stays_text():
    def shouting(rewards, gamma):
        print("<script>printed</script>")
        raise ValueError("<img src=x>")

    page = rl.check("discounted_return", shouting)._repr_html_()
    assert "&lt;script&gt;printed" in page and "&lt;img" in page
    assert "<script" not in page and "<img" not in page


def test_a_fault_of_the_check_is_not_blamed_on_the_answer():
    faulty = replace(catalogue.find("discounted_return"), verify=lambda case, observed: 1 / 0)
    assert judge(faulty, lambda rewards, gamma: 0).status is Status.BROKEN


def test_an_unknown_exercise_gets_a_suggestion():
    with pytest.raises(ValueError, match="did you mean 'discounted_return'"):
        rl.check("discounted_returns")


def test_a_failed_exercise_does_not_cost_the_next(capsys):
    notebook = solved_namespace("01_dynamic_programming")
    exec(WRONG_LOOK_AHEAD, notebook)
    assert not eval("rl.check('action_value')", notebook).passed
    verdict = eval("rl.check('evaluation_sweep')", notebook)
    assert verdict.passed and "`action_value` does not pass yet" in verdict.notes[0]

    grid = rl.corner_grid()
    sweep = eval("rl.use('evaluation_sweep')", notebook)
    assert sweep(grid, rl.uniform_policy(grid), np.zeros(16))[1] == -1
    assert capsys.readouterr().out == "Using your evaluation_sweep.\n"


def test_use_follows_the_latest_definition(capsys):
    notebook = solved_namespace("01_dynamic_programming")
    for source in (WRONG_LOOK_AHEAD, solution_source("action_value")):
        exec(f"{source}\nrl.use('action_value')", notebook)
    first, second = capsys.readouterr().out.splitlines()
    assert "reference version" in first and second == "Using your action_value."


def test_values_in_a_gridworld_are_drawn_as_the_grid():
    assert draw(np.array([1.5, 0, 2, 10]), rl.GridWorld("S#\n.G")) == "1.5   #\n  2  10"


@pytest.mark.parametrize("chance", [0.01, 0.3, 0.5])
def test_frequency_tests_rarely_fail_the_right_chance_and_do_fail_others(chance):
    counts, tries = np.arange(601), 600
    for accepts in (
        lambda k: plausible(k, tries, chance),
        lambda k: plausible_total(k, [chance] * tries),
    ):
        rejected = [k for k in counts.tolist() if not accepts(k)]
        assert binom.pmf(rejected, tries, chance).sum() < FALSE_ALARM
        assert binom.pmf(rejected, tries, chance + 0.3).sum() > 0.999


def test_the_mutations_cover_operators_extremes_abs_and_constants():
    source = "def f(x):\n    ### BEGIN\n    return max(abs(x) + 1, x)\n    ### END"
    assert {line.removeprefix("return ") for line in mutants(source)} == {
        "min(abs(x) + 1, x)",
        "max(abs(x) - 1, x)",
        "max(x + 1, x)",
        "max(abs(x) + 2, x)",
        "max(abs(x) + 0, x)",
    }


def test_a_list_of_boards_is_drawn_side_by_side():
    assert draw(["ab\ncd", "e\nf"]) == "ab    e\ncd    f"


def test_an_exercise_of_an_earlier_chapter_is_offered_by_its_reference_name():
    def defined(source):
        exec(source, namespace := {})
        return rl.check("optimal_backup", namespace["optimal_backup"])

    borrowing = defined("def optimal_backup(mdp, V, s): return action_value(mdp, V, s, 0)")
    assert "`rl.reference.action_value`" in borrowing.finding
    recursing = defined("def optimal_backup(mdp, V, s): return value_iteration(mdp, 0.1)[s]")
    assert "rl.reference" not in recursing.finding


def test_a_drawing_hides_no_outcome_and_no_gap_below_certainty():
    crowded = rl.random_mdp(8, 1, branching=8, gamma=0.9, rng=np.random.default_rng(0))
    assert "…" not in draw(crowded)
    assert draw([0.9999995, 0.1 + 0.2 + 0.7, 1 - 1e-12]) == "[0.9999995, 1, 1]"
