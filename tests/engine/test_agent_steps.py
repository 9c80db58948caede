"""Finding the step at which a whole agent first goes wrong."""

import random
import re
import time

import numpy as np
import pytest

from rl_helpers.checks import catalogue, drawing
from rl_helpers.checks.cases.agent_runs import STOP_AFTER, read_table, run_agent
from rl_helpers.checks.engine import VISIBLE_SEED, run_trials
from rl_helpers.checks.exercise import Case, Exercise
from rl_helpers.checks.explain.agent_steps import first_wrong_step
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.checks.trials import run_trial
from rl_helpers.worlds.mdp import MDP
from tests.harness.answers import answers_to

SECONDS = 5.0


def wrong_answer(exercise_id, name):
    answers = answers_to(exercise_id)
    return answers.wrong_answer([x for x, _ in answers.wrong].index(name))[1]


def first_failure(exercise, answer):
    return next(x for x in run_trials(exercise, answer, VISIBLE_SEED, SECONDS) if x.failure)


def moment(exercise_id, answer):
    exercise = catalogue.find(exercise_id)
    answer = wrong_answer(exercise_id, answer) if isinstance(answer, str) else answer
    return first_wrong_step(exercise, answer, first_failure(exercise, answer), SECONDS)


def shown(trial):
    return {x.title: x.text for x in drawing.exhibits(trial.case.given, trial.failure)}


def blamed_step(trial):
    return int(re.search(r"wrong at step (\d+)", trial.failure.finding)[1])


@pytest.mark.parametrize(
    ("exercise_id", "name", "title"),
    [
        ("q_learning", "past-the-end", "Expected"),
        ("q_learning", "chooses-too-soon", "when the action should be chosen"),
        ("sarsa", "no-discount", "Expected"),
        ("sarsa", "epsilon-reversed", "Expected"),
        ("dyna_q", "model-not-refreshed", "The model"),
        ("dyna_q", "plans-before-direct-update", "The model"),
        ("dyna_q_plus", "tau-for-root", "the bonuses"),
        ("prioritized_sweeping", "smallest-first", "The queue"),
        ("stochastic_sweeping", "unweighted-outcomes", "The counts"),
    ],
)
def test_the_run_fails_at_that_step_and_at_no_earlier_one(exercise_id, name, title):
    exercise, answer = catalogue.find(exercise_id), wrong_answer(exercise_id, name)
    trial = moment(exercise_id, answer)
    last = len(trial.observed.steps)
    assert blamed_step(trial) == last
    assert run_trial(exercise, answer, trial.case, SECONDS).failure
    assert any(title in x for x in shown(trial))
    assert not any(x.startswith("Steps") for x in shown(trial))
    episode_of = [k for k, steps in enumerate(trial.observed.episodes, 1) for _ in steps]
    for t in range(1, last):
        shorter = Case(trial.case.given | {"episodes": episode_of[t - 1], STOP_AFTER: t})
        assert not run_trial(exercise, answer, shorter, SECONDS).failure


def test_the_step_can_be_worked_by_hand_from_what_is_shown():
    trial = moment("q_learning", "no-discount")
    before, expected, actual = (
        {
            int(s): np.array(row.split(","), float)
            for s, row in re.findall(r"\[(\d)\] = \[(.*)\]", x)
        }
        for x in list(shown(trial).values())[-3:]
    )
    s, a, r, s2, *_ = trial.observed.steps[-1]
    gamma, alpha = trial.case.given["_world"].gamma, trial.case.given["alpha"]
    for table, discount in ((expected, gamma), (actual, 1)):
        entry = before[s][a] + alpha * (r + discount * before[s2].max() - before[s][a])
        assert table.keys() == {s}
        assert table[s][a] == pytest.approx(entry, abs=1e-3)


def test_sarsa_is_blamed_for_the_step_before_the_action_that_gives_it_away():
    trial = moment("sarsa", "q-learning-target")
    assert blamed_step(trial) == len(trial.observed.steps) - 1
    assert f"a′ = {trial.observed.steps[-1].a}" in trial.failure.finding


@pytest.mark.parametrize(
    ("exercise_id", "name"),
    [
        ("q_learning", "never-explores"),
        ("q_learning", "time-limit-ignored"),
        ("q_learning", "one-episode"),
        ("dyna_q", "replays-latest-step"),
        ("deterministic_update", "no-discount"),
    ],
)
def test_no_step_is_blamed_for_frequencies_crashes_or_other_exercises(exercise_id, name):
    assert moment(exercise_id, name) is None


def test_an_agent_that_never_repeats_itself_is_not_explained():
    calls, undiscounted = iter(range(1000)), wrong_answer("q_learning", "no-discount")

    def restless(*arguments):
        a = next(calls) % 2
        return undiscounted(*arguments, pick=lambda *_: a)

    assert moment("q_learning", restless) is None


def test_the_global_generators_are_left_as_they_were():
    exercise, answer = catalogue.find("dyna_q"), wrong_answer("dyna_q", "model-not-refreshed")
    trial, state = first_failure(exercise, answer), random.getstate()
    assert first_wrong_step(exercise, answer, trial, SECONDS)
    assert random.getstate() == state


def test_the_search_keeps_to_its_time():
    exercise, answer = catalogue.find("q_learning"), wrong_answer("q_learning", "no-discount")
    trial, start = first_failure(exercise, answer), time.process_time()

    def endless(*arguments):
        while True:
            pass

    assert first_wrong_step(exercise, endless, trial, 0.1) is None
    assert time.process_time() - start < 0.5


def total_rewards(env, episodes):
    Q = np.zeros((env.n_states, env.n_actions))
    for _ in range(episodes):
        s, done = env.reset(), False
        while not done:
            _, r, _, done = env.step(0)
            Q[s, 0] += r
    return Q


@pytest.mark.parametrize(("most", "claim"), [(2, "for 2 steps"), (70, "after 70 steps")])
def test_a_new_agent_exercise_needs_nothing_more(most, claim):
    def verify(case, run):
        expected = np.array([[float(len(run.steps))]])
        if not np.allclose(run.Q, expected):
            raise Wrong("Not the total.", expected=expected, actual=run.Q)

    world = {"_world": MDP([[[(1.0, 0, 1.0)]]], 0.5), "_luck": np.random.default_rng(0)}
    case = Case({"episodes": 10, "_time_limit": 9, **world})
    exercise = Exercise(
        "total_rewards", total_rewards, lambda rng: [case], [], read_table, run_agent, verify
    )
    capped = Edit("return Q", f"return Q.clip(max={most})").apply(total_rewards)
    trial = first_wrong_step(exercise, capped, first_failure(exercise, capped), SECONDS)
    assert trial.failure.finding.startswith(f"Your table is right {claim}. It goes wrong at step")
    assert blamed_step(trial) == most + 1
