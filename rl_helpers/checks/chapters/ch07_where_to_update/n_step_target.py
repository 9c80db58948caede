"""Any depth."""

from collections.abc import Iterator, Sequence

import numpy as np

from rl_helpers.algorithms import update_targets
from rl_helpers.checks.cases.mdp_cases import some_gamma
from rl_helpers.checks.exercise import Case, Exercise, Mistake
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats


def _model(
    states: Sequence[int], rewards: Sequence[float], V: Floats, n: int, gamma: float
) -> float:
    target = sum(gamma**k * r for k, r in enumerate(rewards[:n]))
    if n < len(rewards):
        target += gamma**n * V[states[n]]
    return float(target)


def _episodes(rng: np.random.Generator) -> Iterator[Case]:
    sizes = [(3, 2), (3, 1), (4, 3), (7, 4), (2, 2), (1, 1), (5, 5), (2, 3), (3, 50), (12, 11)]
    for length, n in sizes:
        for gamma in (some_gamma(rng), 1.0):
            states = [*rng.integers(4, size=length).tolist(), 4]
            rewards = (rng.uniform(1, 5, length) * rng.choice([-1, 1], length)).round(1).tolist()
            V = rng.permutation([-8, -5, 3, 6, 9]) + rng.random(5).round(1)
            given = {"states": states, "rewards": rewards, "V": V, "n": n, "gamma": gamma}
            yield Case(given, "The episode ends within these n steps." * (n >= length))


_TAIL = "gamma**n * V[states[n]]"

EXERCISE = Exercise(
    "n_step_target",
    update_targets.n_step_target,
    _episodes,
    model=_model,
    mistakes=[
        Mistake(
            "value-misdiscounted",
            "The rewards are right, but the estimate that follows them has the wrong discount. "
            "It stands for rewards that begin n steps from now.",
            like=[Edit("gamma**n", x) for x in ("gamma", "1", "gamma**(n - 1)", "gamma**(n + 1)")],
        ),
        Mistake(
            "rewards-misdiscounted",
            "The rewards have the wrong discounts. The first counts in full, and each later one "
            "by a further factor of γ.",
            like=[Edit("gamma**k", x) for x in ("1", "gamma", "gamma**(k + 1)", "gamma**n")],
        ),
        Mistake(
            "wrong-state",
            "You complete the target with the value of the wrong state. After n rewards the agent "
            "has made n moves, and `states` says which state it is then in.",
            like=[
                Edit("V[states[n]]", x)
                for x in ("V[states[n - 1]]", "V[states[n + 1]]", "V[states[0]]", "V[n]")
            ],
        ),
        Mistake(
            "no-estimate",
            "Your target stops after n rewards. If the episode goes on, the table's estimate must "
            "stand in for the rest of it.",
            like=[Edit(_TAIL, "0")],
        ),
        Mistake(
            "bootstraps-past-the-end",
            "You add the table's entry for the state in which the episode ended. Nothing follows "
            "the end, whatever the table holds there.",
            like=[
                Edit("n < len", "n <= len"),
                Edit("if n < len(rewards):", "if n := min(n, len(rewards)):"),
                Edit("n < len(rewards)", "n", "states[n]", "states[min(n, len(rewards))]"),
            ],
        ),
    ],
)
