"""Solve the model."""

from collections.abc import Iterator, Sequence

import numpy as np

from rl_helpers.algorithms import certainty_equivalence
from rl_helpers.algorithms.convergence import distance, sweeps
from rl_helpers.algorithms.policy_iteration import modified_policy_iteration, policy_iteration
from rl_helpers.algorithms.value_iteration import value_iteration
from rl_helpers.checks import reading
from rl_helpers.checks.cases import dp_advice, rough_stops
from rl_helpers.checks.cases.mdp_cases import FALLING, MIXED, RISING, some_gamma
from rl_helpers.checks.cases.symptoms import fails_only
from rl_helpers.checks.comparing import same
from rl_helpers.checks.exercise import Case, Exercise, Mistake, Trial
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.random_mdps import random_mdp


def _model(P: Floats, R: Floats, gamma: float, theta: float) -> Floats:
    Q = np.zeros(R.shape)
    for _ in sweeps():
        Q, old_Q = R + gamma * P @ Q.max(axis=1), Q
        if distance(Q, old_Q) < theta:
            break
    return Q


def _counted_models(rng: np.random.Generator) -> Iterator[Case]:
    def case(
        P: Floats, R: Floats, gamma: float, note: str, *tags: str, theta: float = 1e-7
    ) -> Case:
        given = {"P": P, "R": R, "gamma": gamma, "theta": theta}
        limit = certainty_equivalence.solve_model(P, R, gamma, 1e-7)
        return Case(given, note, tags, limit, several_right=rough_stops.TAG in tags)

    for n_states, n_actions, rewards, gamma, unseen in [
        (3, 2, RISING, some_gamma(rng), 0),
        (3, 2, FALLING, some_gamma(rng), 0),
        (4, 3, FALLING, 1.0, 0),
        (4, 4, MIXED, some_gamma(rng), 0),
        (4, 2, MIXED, 0.0, 0),
        (5, 3, FALLING, some_gamma(rng), 2),
        (8, 3, MIXED, some_gamma(rng), 5),
    ]:
        mdp = random_mdp(n_states, n_actions, rng=rng, rewards=rewards, episodic=True)
        seen = np.tile(~mdp.terminal[:, None], n_actions)
        seen.flat[rng.choice(np.flatnonzero(seen), unseen, replace=False)] = False
        note = "Some pairs were never seen." * bool(unseen)
        yield case(mdp.P * seen[:, :, None], mdp.R * seen, gamma, note)
    lingering = np.array([[[0.5, 0, 0.5]], [[0, 0.5, 0.5]], [[0, 0, 0]]])
    R = (rng.uniform(1, 5, (3, 1)) * [[1], [-1], [0]]).round(2)
    yield case(lingering, R, some_gamma(rng), "One value rises, and another falls.")
    # The largest change leaves an error under 5 theta here, and the mean change one over 60 theta.
    P, R = np.zeros((4, 5, 4)), np.zeros((4, 5))
    P[1, 2, 1], R[1, 2] = 1, round(rng.uniform(1, 5), 2)
    yield case(P, R, 0.8, "Only one entry is slow to settle.", "crowd", theta=5e-5)
    for reward, rate, theta in rough_stops.settings(rng):
        n = rough_stops.STATES
        P, R = np.zeros((n + 1, 1, n + 1)), np.zeros((n + 1, 1))
        P[range(n), 0, range(n)], P[:n, 0, n], R[:n] = rate, 1 - rate, reward
        yield case(P, R, 0.95, "", rough_stops.TAG, theta=theta)
    R = rng.uniform(1, 2, (1, 2)).round(2)
    yield case(np.ones((1, 2, 1)), R, 0.998, "This takes thousands of sweeps to settle.", "slow")


def _rate(case: Case) -> float:
    return case.given["gamma"] * case.given["P"][0, 0, 0]


def _verify_table(case: Case, Q: Floats) -> None:
    if rough_stops.TAG in case.tags:
        rough_stops.require_timely_stop(case, Q, _rate(case))
    elif not same(Q, case.expected, 1e-3):
        finding = "Your table is not the model's optimal action values."
        raise Wrong(finding, expected=case.expected, actual=Q)


def _stops_short(trials: Sequence[Trial]) -> bool:
    """Short of the limit in the slow world, and nearly right in the others."""

    def explained(trial: Trial) -> bool:
        Q, expected = trial.observed, trial.case.expected
        if rough_stops.TAG in trial.case.tags:
            return not rough_stops.too_early(trial.case, Q, _rate(trial.case))
        if "slow" in trial.case.tags:
            return bool((expected - Q > 0.006).all())  # by more than any rounding
        return bool(np.abs(Q - expected).max() < 0.01 * (1 + np.abs(expected).max()))

    return all(trial.observed is not None and explained(trial) for trial in trials)


def _solve_in_place(P: Floats, R: Floats, gamma: float, theta: float) -> Floats:
    """Where a faulty stopping test ends depends on the kind of sweep, so look-alikes need both."""
    Q = np.zeros(R.shape)
    while True:
        old_Q = Q.copy()
        for pair in np.ndindex(R.shape):
            Q[pair] = R[pair] + gamma * P[pair] @ Q.max(axis=1)
        if distance(Q, old_Q) < theta:
            return Q


def _stopping_by(*changes: str) -> list[Edit]:
    return [
        Edit("distance(Q, old_Q)", change, of=solver)
        for change in changes
        for solver in (_model, _solve_in_place)
    ]


_BEST = "Q.max(axis=1)"

EXERCISE = Exercise(
    "solve_model",
    certainty_equivalence.solve_model,
    _counted_models,
    read=lambda result, given: reading.numbers(
        result, given["R"].shape, f"the table Q, of shape {given['R'].shape}"
    ),
    verify=_verify_table,
    off_limits=[value_iteration, policy_iteration, modified_policy_iteration],
    model=_model,
    mistakes=[
        Mistake("no-discount", dp_advice.NO_DISCOUNT, like=[Edit("gamma * P", "P")]),
        Mistake(
            "discounted-reward",
            dp_advice.DISCOUNTED_REWARD,
            like=[Edit("R + gamma * P", "gamma * R + gamma * P")],
        ),
        Mistake(
            "mean-for-max",
            "You average over the next state's actions, which evaluates the random policy. The "
            "optimal agent takes the best of them.",
            like=[Edit(_BEST, "Q.mean(axis=1)")],
        ),
        Mistake(
            "maximum-starts-at-zero",
            dp_advice.MAXIMUM_FROM_ZERO,
            like=[Edit(_BEST, "Q.max(axis=1, initial=0)")],
        ),
        Mistake("one-sweep", dp_advice.ONE_SWEEP, like=_stopping_by("0")),
        Mistake(
            "no-absolute-value",
            dp_advice.NO_ABSOLUTE_VALUE,
            like=_stopping_by("(Q - old_Q).max()", "(old_Q - Q).max()"),
        ),
        Mistake(
            "one-entry-watched",
            "You stop as soon as the last entry has settled, while others are still moving. Keep "
            "the largest change of the whole sweep, not just the latest one.",
            like=_stopping_by("abs(Q - old_Q)[-1, -1]"),
        ),
        Mistake(
            "change-averaged",
            "You stop too early when one entry is still moving among many that have settled. Do "
            "you average the changes? That hides such an entry: go by the largest.",
            symptom=fails_only("crowd", lambda trial: trial.observed is not None),
        ),
        Mistake("stops-short", dp_advice.FIXED_SWEEPS, symptom=_stops_short),
        rough_stops.THETA_IGNORED,
    ],
)
