"""The expected reward."""

from collections.abc import Iterator, Sequence

import numpy as np

from rl_helpers.algorithms import bellman
from rl_helpers.checks.cases import dp_advice
from rl_helpers.checks.exercise import Case, Exercise, Mistake
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.random_mdps import random_mdp
from rl_helpers.worlds.transitions import Outcome


def _model(outcomes: Sequence[Outcome]) -> float:
    return sum(p * r for p, s2, r in outcomes)


def _outcome_lists(rng: np.random.Generator) -> Iterator[Case]:
    for branching in (2, 1, 2, 3, 3, 4, 6, 6):
        mdp = random_mdp(4, 1, rng=rng, branching=branching)
        yield Case({"outcomes": list(mdp.outcomes(0, 0))})


EXERCISE = Exercise(
    "expected_reward",
    bellman.expected_reward,
    _outcome_lists,
    model=_model,
    mistakes=[
        Mistake(
            "unweighted-reward",
            "You count every outcome alike. An expectation weighs each reward by the probability "
            "of its outcome.",
            like=[Edit("p * r for", "r for"), Edit("p * r for", "r / len(outcomes) for")],
        ),
        Mistake(
            "averaged-twice",
            "You weigh the rewards and then also divide by their number. The probabilities "
            "already sum to 1, so the weighted sum is the average.",
            like=[Edit("p * r for", "p * r / len(outcomes) for")],
        ),
        Mistake(
            "state-for-reward",
            "You are averaging the next state's number. Each outcome is (probability, next state, "
            "reward), in that order.",
            like=[Edit("p * r for", "p * s2 for")],
        ),
        Mistake(
            "one-outcome",
            dp_advice.ONE_OUTCOME,
            like=[Edit("in outcomes", "in outcomes[:1]"), Edit("in outcomes", "in outcomes[-1:]")],
        ),
    ],
)
