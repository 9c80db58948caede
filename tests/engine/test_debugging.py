"""`rl.debug` and `rl.failing_case` give a student the failing case, with no guards."""

import sys
import traceback

import pytest

import rl_helpers as rl
from rl_helpers.checks import catalogue
from tests.harness.answers import CHAPTER_OF, solved_namespace, typed_in

LOUD = """
def discounted_return(rewards, gamma):
    print("got", rewards, gamma)
    breakpoint()
    return sum(rewards[:5])
"""


def run(notebook, call, exercise_id="discounted_return"):
    return eval(f"rl.{call}({exercise_id!r})", notebook)


def test_prints_and_breakpoints_work_in_debug_and_only_there(capsys, monkeypatch):
    stops = []
    monkeypatch.setattr(sys, "breakpointhook", lambda: stops.append(1))
    notebook = typed_in("00_start_here", LOUD)
    verdict = run(notebook, "check")
    assert 'rl.debug("discounted_return")' in str(verdict)
    assert stops == [] and capsys.readouterr().out == ""

    run(notebook, "debug")
    rewards, gamma = run(notebook, "failing_case").values()
    assert stops == [1]
    assert capsys.readouterr().out.count(f"got {rewards} {gamma}") == 1
    assert f"gamma = {gamma}" in str(verdict)
    assert sum(rewards) != pytest.approx(rl.reference.discounted_return(rewards, gamma))


def test_the_answers_own_exception_comes_through_with_its_frames():
    with pytest.raises(IndexError) as caught:
        rl.debug("discounted_return", lambda rs, g: rs[999])
    assert traceback.extract_tb(caught.tb)[-1].name == "<lambda>"


def test_of_many_calls_the_one_that_breaks_is_rerun(capsys):
    source = """
    def epsilon_greedy(q, epsilon, rng):
        luck = rng.random()
        print("luck", luck)
        assert luck < 0.97
        return np.argmax(q)
    """
    notebook = typed_in("03_q_learning", source)
    with pytest.raises(AssertionError):
        run(notebook, "debug", "epsilon_greedy")
    assert capsys.readouterr().out.count("luck") == 1
    assert run(notebook, "failing_case", "epsilon_greedy")["rng"].random() >= 0.97


def test_debug_follows_a_new_definition():
    notebook = typed_in("00_start_here", "def discounted_return(rs, g): return sum(rs)")
    run(notebook, "check")
    exec("def discounted_return(rs, g): return rs[0] + g * np.polyval(rs[:0:-1], g)", notebook)
    assert run(notebook, "failing_case")["rewards"] == []


def test_debug_says_so_if_there_is_nothing_wrong(capsys):
    run(solved_namespace("00_start_here"), "debug")
    assert "passes its check" in capsys.readouterr().out


def test_a_stand_in_is_used_and_then_removed(capsys):
    notebook = typed_in(
        "01_dynamic_programming",
        "def action_value(mdp, V, s, a): raise KeyError",
        "def greedy_policy(mdp, V): return action_value(mdp, V, 0, 0)",
    )
    own = notebook["action_value"]
    run(notebook, "debug", "greedy_policy")
    assert "stands in" in capsys.readouterr().out and notebook["action_value"] is own


def test_a_leftover_call_does_nothing_at_grading(monkeypatch, capsys):
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    rl.debug("discounted_return", lambda rewards, gamma: 1 / 0)
    assert capsys.readouterr().out == ""


@pytest.mark.slow
@pytest.mark.parametrize("exercise_id", CHAPTER_OF)
def test_every_exercise_can_be_debugged(exercise_id):
    def unfinished(*arguments):
        raise KeyError(len(arguments))

    with pytest.raises(KeyError):
        rl.debug(exercise_id, unfinished)
    arguments = rl.failing_case(exercise_id, unfinished)
    assert list(arguments) == catalogue.find(exercise_id).parameters
    solved_namespace(CHAPTER_OF[exercise_id])[exercise_id](*arguments.values())
