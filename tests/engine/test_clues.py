"""The moment, the symptom, and the names of mistakes: each says only what is so."""

import re
from dataclasses import replace

import numpy as np
import pytest

import rl_helpers as rl
from rl_helpers.checks import catalogue
from rl_helpers.checks.drawing import draw
from rl_helpers.checks.engine import examine
from rl_helpers.checks.exercise import Mistake
from rl_helpers.checks.explain import explanation
from rl_helpers.checks.explain.explanation import explained, judge
from rl_helpers.checks.explain.smaller_worlds import smaller_worlds
from rl_helpers.checks.trials import cases_for
from rl_helpers.checks.verdict import Status
from tests.harness.answers import CHAPTER_OF, checked, typed_in


def said(verdict, heading):
    return " ".join(f"{x.text}\n{x.picture}" for x in verdict.clues if x.heading == heading)


def without_names(exercise_id, source):
    """The verdict as it would be for an exercise whose author had listed no mistakes."""
    exercise = replace(catalogue.find(exercise_id), mistakes=())
    answer = typed_in(CHAPTER_OF[exercise_id], source)[exercise_id]
    return explained(examine(exercise, answer), seconds=2)


def test_a_long_list_is_shrunk_to_the_item_that_matters():
    source = """
    def discounted_return(rewards, gamma):
        return sum(gamma**k * r for k, r in enumerate(rewards) if k < 10)
    """
    verdict, case = without_names("discounted_return", source)
    assert len(case.given["rewards"]) == 11
    assert "right without the last item of `rewards`" in said(verdict, "The moment")


def test_a_large_world_is_shrunk():
    source = """
    def greedy_policy(mdp, V):
        return (mdp.R + mdp.gamma * mdp.P @ V)[:, :3].argmax(axis=1)
    """
    exercise = catalogue.find("greedy_policy")
    trials = examine(exercise, typed_in("00_start_here", source)["greedy_policy"]).trials
    first = next(trial.case for trial in trials if trial.failure)
    _, case = without_names("greedy_policy", source)
    assert case.given["mdp"].n_states <= 3 < first.given["mdp"].n_states


def test_smaller_worlds_are_worlds_whose_tables_fit():
    for case in cases_for(catalogue.find("expected_target"), 0):
        for given in smaller_worlds(case.given):
            mdp = given["mdp"]
            assert given["Q"].shape == given["policy"].shape == (mdp.n_states, mdp.n_actions)
            assert np.allclose(mdp.P.sum(axis=2), 1)
            assert np.array_equal(given["Q"][given["s"]], case.given["Q"][case.given["s"]])


def test_probabilities_are_never_shrunk_away():
    source = "def expected_reward(outcomes): return sum(p * r for p, _, r in outcomes[:3])"
    _, case = without_names("expected_reward", source)
    assert sum(p for p, _, _ in case.given["outcomes"]) == pytest.approx(1)


def test_a_loop_shows_the_pass_that_goes_astray_and_the_queue_then():
    verdict = checked(
        "sweep_backwards",
        """
        def sweep_backwards(Q, model, predecessors, queue, n, alpha, gamma, theta):
            for _ in range(n):
                if queue:
                    s, a = pop_highest(queue)
                    Q[s, a] += alpha * td_error(Q, model[s, a], gamma)
                    for pair in predecessors[s]:
                        enqueue(queue, pair, td_error(Q, model[pair], alpha), theta)
        """,
    )
    moment = said(verdict, "The moment")
    assert "pass 1 of the loop at line 7" in moment
    assert "queue = " in moment and re.search(r"queue\S* ?\S* is .*, but .* with the", moment)


def test_a_recursion_shows_the_window_that_it_is_handed():
    verdict = checked(
        "alpha_beta",
        """
        def alpha_beta(state, depth, evaluate, alpha, beta):
            if state.over or depth == 0:
                return state.outcome(state.player) if state.over else evaluate(state)
            for move in state.legal_moves():
                value = -alpha_beta(state.play(move), depth - 1, evaluate, -beta, alpha)
                alpha = max(alpha, value)
                if alpha >= beta:
                    break
            return alpha
        """,
    )
    assert re.search(r"passes to itself(.|\n)*beta is \S+, but", said(verdict, "The moment"))


@pytest.mark.parametrize(
    ("exercise_id", "source", "words"),
    [
        ("expected_reward", "(outcomes): return -sum(p * r for p, _, r in outcomes)", "sign"),
        ("expected_reward", "(outcomes): return sum(3 * p * r for p, _, r in outcomes)", "3 times"),
        (
            "expected_reward",
            "(outcomes): return sum(p * r for p, _, r in outcomes) - 2",
            "low by 2",
        ),
        (
            "discounted_return",
            "(rewards, gamma): return sum(0.9**k * r for k, r in enumerate(rewards))",
            "Changing `gamma` made no difference",
        ),
        (
            "action_value",
            "(mdp, V, s, a): return mdp.R[s, a] + 0.8 * mdp.P[s, a] @ V",
            "Changing `mdp.gamma` made no difference",
        ),
        (
            "solve_model",
            "(P, R, gamma, theta): return R + gamma * P @ R.max(axis=1) + theta",
            "one more correct sweep would change",
        ),
    ],
)
def test_symptoms_need_no_work_by_the_author(exercise_id, source, words):
    verdict, _ = without_names(exercise_id, f"def {exercise_id}{source}")
    assert words in said(verdict, "The symptom")


def test_an_argument_that_is_used_wrongly_is_not_called_ignored():
    source = """
    def discounted_return(rewards, gamma):
        return sum(gamma ** (2 * k) * r for k, r in enumerate(rewards))
    """
    assert not said(without_names("discounted_return", source)[0], "The symptom")


def test_a_formula_is_shown_term_by_term():
    source = """
    def puct_score(total, visits, prior, parent_visits, c):
        return total / max(visits, 1) + 2 * c * prior * parent_visits**0.5 / (1 + visits)
    """
    verdict, case = without_names("puct_score", source)
    terms = said(verdict, "The terms")
    assert "size or sign of `2 * c * prior" in terms
    shown = float(re.search(r"total / max\(visits, 1\) +(\S+)", terms)[1])
    assert shown == pytest.approx(case.given["total"] / case.given["visits"], abs=1e-3)


def test_two_known_mistakes_are_both_named():
    verdict = checked(
        "deterministic_update",
        """
        def deterministic_update(Q, s, a, r, s2, terminated, gamma):
            Q[s, a] = r + max(Q[s2])
            return Q
        """,
    )
    assert {verdict.mistake, verdict.second_mistake} == {"past-the-end", "no-discount"}
    assert verdict.second_advice in " ".join(str(verdict).split())


@pytest.mark.slow
def test_two_mistakes_of_an_agent_are_named_through_their_repair():
    verdict = checked(
        "q_learning",
        """
        def q_learning(env, episodes, alpha, epsilon, rng):
            Q = np.zeros((env.n_states, env.n_actions))
            for _ in range(episodes):
                s, done = env.reset(), False
                while not done:
                    a = epsilon_greedy(Q[s], 1 - epsilon, rng)
                    s2, r, terminated, truncated = env.step(a)
                    target = r if terminated else r + max(Q[s2])
                    Q[s, a] += alpha * (target - Q[s, a])
                    s, done = s2, terminated or truncated
            return Q
        """,
    )
    assert {verdict.mistake, verdict.second_mistake} == {"epsilon-reversed", "no-discount"}


def test_a_name_that_fits_only_the_visible_cases_is_not_given():
    exercise = catalogue.find("discounted_return")
    visible = [case.given["rewards"] for case in cases_for(exercise, 0)]
    assert judge(exercise, lambda rs, gamma: sum(rs)).mistake == "no-discount"
    assert judge(exercise, lambda rs, gamma: sum(rs) + (rs not in visible)).mistake is None


def test_a_faulty_explanation_costs_no_mark(monkeypatch):
    monkeypatch.setattr(explanation, "strict", False)
    faulty = Mistake("faulty", "Advice.", symptom=lambda trials: 1 / 0)
    exercise = replace(catalogue.find("discounted_return"), mistakes=[faulty])
    verdict = judge(exercise, lambda rewards, gamma: 0)
    assert verdict.status is Status.WRONG and verdict.mistake is None


def test_a_note_is_not_put_after_an_unrelated_error():
    exercise = catalogue.find("discounted_return")
    noted = replace(exercise, cases=lambda rng: list(exercise.cases(rng))[::-1])
    assert "No rewards" not in judge(noted, lambda rewards, gamma: undefined).finding  # noqa: F821
    assert (
        "No rewards" in judge(exercise, lambda rs, g: rs[0] + np.polyval(rs[:0:-1], g) * g).finding
    )


def test_a_missing_return_is_not_suggested_under_another_diagnosis():
    named = Mistake("named", "Advice.", symptom=lambda trials: True)
    exercise = catalogue.find("discounted_return")
    assert "`return` missing" in judge(exercise, lambda *_: None).finding
    assert "`return`" not in judge(replace(exercise, mistakes=[named]), lambda *_: None).finding


def test_a_wrong_shape_is_shown():
    verdict = judge(catalogue.find("discounted_return"), lambda rewards, gamma: [1.5, 2.5])
    assert [x.text for x in verdict.exhibits if x.title == "Yours"] == ["[1.5, 2.5]"]


def test_a_line_of_a_traceback_is_shown_once():
    verdict = checked("discounted_return", "def discounted_return(r, g): return [x.y for x in r]")
    assert str(verdict).count("[x.y for x in r]") == 1


def test_unequal_numbers_are_never_drawn_alike():
    exact = replace(catalogue.find("discounted_return"), tolerance=1e-12)
    close = judge(exact, lambda rs, g: float(np.polyval(rs[::-1], g)) + 3e-8)
    assert len({x.text for x in close.exhibits if x.title in ("Expected", "Yours")}) == 2
    world = rl.MDP([[[(1.0, 1, 2.5)], [(1.0, 1, 2.5000001)]], []], 0.9, terminal=[1])
    assert "2.5000001" in draw(world) and draw([1 / 3, 0.5]) == "[0.3333, 0.5]"
