"""Value iteration."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rl_helpers.algorithms import asynchronous
from rl_helpers.algorithms.policy_improvement import action_values
from rl_helpers.algorithms.policy_iteration import modified_policy_iteration, policy_iteration
from rl_helpers.algorithms.value_iteration import value_iteration
from rl_helpers.checks import reading
from rl_helpers.checks.cases import dp_advice, sweeping_loops
from rl_helpers.checks.cases.optimal_backups import AVERAGED
from rl_helpers.checks.exercise import Case, Exercise, Mistake
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.mdp import MDP

_Q = "action_values(mdp, V)"


def _value_iteration(mdp: MDP, theta: float) -> Floats:
    return value_iteration(mdp, theta).values


def _planning_problems(rng: np.random.Generator) -> Iterator[Case]:
    for case in sweeping_loops.stopping_cases(rng):
        yield replace(case, expected=policy_iteration(case.given["mdp"]).values)


def _sweep(case: Case, V: Floats) -> Floats:
    return action_values(case.given["mdp"], V).max(axis=1)


def _sweep_in_place(case: Case, V: Floats) -> Floats:
    return asynchronous.asynchronous_updates(case.given["mdp"], V, case.given["mdp"].states)


def _plain_sweeps(mdp: MDP, theta: float) -> Floats:
    V = np.zeros(mdp.n_states)
    for _ in range(20_000):
        V, old_V = action_values(mdp, V).max(axis=1), V
        if np.abs(V - old_V).max() < theta:
            break
    return V


def _sweeps_with(old: str, new: str) -> Edit:
    return Edit(old, new, of=_plain_sweeps)


EXERCISE = Exercise(
    "value_iteration",
    _value_iteration,
    _planning_problems,
    read=reading.state_values,
    verify=sweeping_loops.verify_values,
    tolerance=sweeping_loops.TOLERANCE,
    off_limits=[value_iteration, policy_iteration, modified_policy_iteration],
    mistakes=[
        *sweeping_loops.stopping_mistakes(_sweep, _sweep_in_place),
        *dp_advice.faulty_look_aheads(lambda q: _sweeps_with(_Q, q))[:2],
        Mistake(
            "maximum-starts-at-zero",
            dp_advice.MAXIMUM_FROM_ZERO,
            like=[_sweeps_with("max(axis=1)", "max(axis=1, initial=0)")],
        ),
        Mistake("actions-averaged", AVERAGED, like=[_sweeps_with("max(axis=1)", "mean(axis=1)")]),
    ],
)
