"""Sweep until it settles."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from rl_helpers.algorithms import policy_evaluation
from rl_helpers.algorithms.policy_improvement import action_values
from rl_helpers.checks import reading
from rl_helpers.checks.cases import dp_advice, sweeping_loops
from rl_helpers.checks.cases.mdp_cases import some_policy
from rl_helpers.checks.exercise import Case, Exercise
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.mdp import MDP

_Q = "action_values(mdp, V)"


def _evaluate_policy(mdp: MDP, policy: Floats, theta: float) -> Floats:
    return policy_evaluation.evaluate_policy(mdp, policy, theta)


def _evaluations(rng: np.random.Generator) -> Iterator[Case]:
    for case in sweeping_loops.stopping_cases(rng):
        mdp, theta = case.given.values()
        policy = some_policy(mdp, rng)
        given = {"mdp": mdp, "policy": policy, "theta": theta}
        yield replace(case, given=given, expected=policy_evaluation.solve_policy(mdp, policy))


def _sweep_by(sweep: Callable[[MDP, Floats, Floats], Floats]) -> sweeping_loops.Sweep:
    return lambda case, V: sweep(case.given["mdp"], case.given["policy"], V)


def _fixed_point(mdp: MDP, policy: Floats, theta: float) -> Floats:
    """Where sweeping would settle. Look-alikes start from here, since it is quick to compute."""
    V = np.zeros(mdp.n_states)

    def sweep(V: Floats) -> Floats:
        return (policy * (action_values(mdp, V))).sum(axis=1) * ~mdp.terminal

    slopes = np.array([sweep(unit) - sweep(V) for unit in np.eye(mdp.n_states)]).T
    return np.linalg.lstsq(np.eye(mdp.n_states) - slopes, sweep(V))[0].astype(float)


EXERCISE = Exercise(
    "evaluate_policy",
    _evaluate_policy,
    _evaluations,
    read=reading.state_values,
    verify=sweeping_loops.verify_values,
    tolerance=sweeping_loops.TOLERANCE,
    off_limits=[policy_evaluation.evaluate_policy, policy_evaluation.solve_policy],
    mistakes=[
        *sweeping_loops.stopping_mistakes(
            _sweep_by(policy_evaluation.evaluation_sweep),
            _sweep_by(policy_evaluation.in_place_sweep),
        ),
        *dp_advice.faulty_look_aheads(lambda q: Edit(_Q, q, of=_fixed_point))[:2],
    ],
)
