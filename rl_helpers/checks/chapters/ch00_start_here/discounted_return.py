"""The discounted return."""

from collections.abc import Iterator, Sequence

import numpy as np

from rl_helpers.algorithms.returns import discounted_return
from rl_helpers.checks.exercise import Case, Exercise, Mistake
from rl_helpers.checks.lookalikes import Edit


def _model(rewards: Sequence[float], gamma: float) -> float:
    return float(sum(gamma**k * r for k, r in enumerate(rewards)))


def _episodes(rng: np.random.Generator) -> Iterator[Case]:
    def rewards(length: int) -> list[float]:
        return rng.choice(np.r_[-9.0:0, 1:10], length, replace=length > 9).tolist()

    yield Case({"rewards": np.abs(rewards(3)).tolist(), "gamma": 0.5})
    for length in (1, 2, 4, 7, 30):
        yield Case({"rewards": rewards(length), "gamma": round(rng.uniform(0.6, 0.95), 2)})
    yield Case({"rewards": [0.0, 0.0, *rewards(1), 0.0, *rewards(1)], "gamma": 0.9})
    yield Case({"rewards": rng.uniform(-1, 1, 300).round(2).tolist(), "gamma": 0.999})
    yield Case({"rewards": rewards(4), "gamma": 1.0})
    yield Case({"rewards": rewards(3), "gamma": 0.0}, "With γ = 0 only the first reward counts.")
    yield Case({"rewards": [], "gamma": 0.9}, "No rewards at all are worth 0.")


EXERCISE = Exercise(
    "discounted_return",
    discounted_return,
    _episodes,
    model=_model,
    mistakes=[
        Mistake(
            "no-discount",
            "You add the rewards as they are. A reward should count for less the longer the "
            "agent has to wait for it: one more factor of γ for each step.",
            like=[Edit("gamma**k * r", "r")],
        ),
        Mistake(
            "first-reward-discounted",
            "Every reward has one factor of γ too many. The first reward involves no waiting, "
            "so it counts in full.",
            like=[Edit("gamma**k", "gamma ** (k + 1)")],
        ),
        Mistake(
            "discount-not-compounded",
            "You discount a distant reward no more than a near one. The factors of γ should "
            "pile up, one for each step of waiting.",
            like=[Edit("gamma**k", "gamma"), Edit("gamma**k", "gamma ** min(k, 1)")],
        ),
        Mistake(
            "discount-squared",
            "Your discount is squared at each step: γ, γ², γ⁴, γ⁸. It should gain just one "
            "factor of γ, so keep the running discount in a variable of its own.",
            like=[Edit("gamma**k", f"gamma ** ({power})") for power in ("2**k // 2", "2**k")],
        ),
        Mistake(
            "product-for-power",
            "You multiply γ by the number of steps. Each step of waiting is one more factor of "
            "γ, which makes a power.",
            like=[Edit("gamma**k", "gamma * k")],
        ),
        Mistake(
            "one-reward",
            "Only one of the rewards reaches your result. Does the total build up over the "
            "whole loop, and is it returned only after the loop?",
            like=[
                Edit("enumerate(rewards)", f"[*enumerate(rewards)][{part}]")
                for part in (":1", "-1:")
            ],
        ),
        Mistake(
            "discounted-backwards",
            "You count the last reward in full and discount the first one most. It should be "
            "the other way round: the return looks forward from the start.",
            like=[Edit("enumerate(rewards)", "enumerate(rewards[::-1])")],
        ),
        Mistake(
            "position-looked-up",
            "Equal rewards get equal discounts from you, wherever they stand. Searching the "
            "list for a reward finds only its first occurrence; count the steps instead.",
            like=[Edit("gamma**k", "gamma ** rewards.index(r)")],
        ),
    ],
)
