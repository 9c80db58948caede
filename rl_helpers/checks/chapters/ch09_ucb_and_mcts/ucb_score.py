"""The upper confidence bound."""

import math
from collections.abc import Iterator

import numpy as np

from rl_helpers.algorithms.bandit_rules import ucb_score
from rl_helpers.checks.cases.symptoms import fails_only
from rl_helpers.checks.exercise import Case, Exercise, Mistake
from rl_helpers.checks.failures import Unreadable
from rl_helpers.checks.lookalikes import Edit


def _model(total: float, visits: int, parent_visits: int, c: float) -> float:
    if visits == 0:
        return math.inf
    return total / visits + c * math.sqrt(math.log(parent_visits) / visits)


_UNTRIED = "untried"


def _records(rng: np.random.Generator) -> Iterator[Case]:
    def case(total: float, visits: int, parent_visits: int, c: float) -> Case:
        given = {"total": float(total), "visits": visits, "parent_visits": parent_visits, "c": c}
        return Case(given) if visits else Case(given, "This arm is untried.", (_UNTRIED,))

    for c, sign in [(2.0, 1), (0.5, 1), (1.4, -1), (3.0, -1), (1.0, 1), (0.0, -1)]:
        visits = int(rng.integers(3, 12))
        yield case(
            sign * int(rng.integers(2, visits)), visits, visits + int(rng.integers(2, 40)), c
        )
    yield from (case(1, 1, 1, 2.0), case(0, 1, 2, 2.0), case(0, 700, 5000, 1.5))
    yield from (case(0, 0, int(rng.integers(2, 9)), 1.0), case(0, 0, 0, 2.0), case(0, 0, 3, 0.0))


_BONUS = "c * math.sqrt(math.log(parent_visits) / visits)"

EXERCISE = Exercise(
    "ucb_score",
    ucb_score,
    _records,
    model=_model,
    mistakes=[
        Mistake(
            "counts-swapped",
            "The two counts have changed places. The bonus should shrink as this arm is tried, "
            "and grow, slowly, as the others are.",
            like=[Edit("log(parent_visits) / visits", "log(visits) / parent_visits")],
        ),
        Mistake(
            "log-of-own-count",
            "You take the logarithm of the arm's own count. Then a neglected arm's bonus never "
            "grows, and an arm that began badly is never tried again.",
            like=[Edit("log(parent_visits)", "log(visits)")],
        ),
        Mistake(
            "sums-for-means",
            "You use the arm's total as its value, which favours an arm merely for having been "
            "tried often. The value is the mean.",
            like=[Edit("total / visits", "total")],
        ),
        Mistake(
            "constant-misplaced",
            "Your bonus has the right shape and the wrong size. Here `c` stands outside the "
            "square root, there is no further factor of 2, and the logarithm is the natural one.",
            like=[
                Edit(_BONUS, f"{outside} * math.sqrt({inside}(parent_visits) / visits)")
                for outside, inside in [
                    ("1", "c * math.log"),
                    ("1", "math.log"),
                    ("1", "2 * math.log"),
                    ("c", "2 * math.log"),
                    ("c", "math.log2"),
                    ("c", "math.log10"),
                ]
            ],
        ),
        Mistake(
            "wrong-shape",
            "Your bonus does not follow the formula. The logarithm covers only the parent's "
            "count, and the square root covers the whole fraction.",
            like=[
                Edit(_BONUS, bonus)
                for bonus in (
                    "c * math.log(parent_visits) / visits",
                    "c * math.sqrt(parent_visits / visits)",
                    "c * math.sqrt(math.log(parent_visits)) / visits",
                    "c * math.sqrt(math.log(parent_visits / visits))",
                )
            ],
        ),
        Mistake(
            "untried-scored-finitely",
            "You go wrong only for an untried arm. It must score infinity, whatever the other "
            "arguments are, so that no tried arm can outbid it. Deal with that case before any "
            "division or logarithm.",
            symptom=fails_only(_UNTRIED, lambda trial: not isinstance(trial.failure, Unreadable)),
        ),
    ],
)
