"""Judging a function that draws one outcome, by how often each comes up."""

from collections.abc import Callable, Sequence
from typing import Any

from rl_helpers.checks.exercise import Answer, Given, Trial
from rl_helpers.checks.frequencies import Counts, fits

_DRAWS = 1200

Weights = list[tuple[Any, float]]
"""Results with their relative chances. A result may be listed more than once."""


def draw_many(answer: Answer, given: Given) -> Counts:
    return Counts(answer(*given.values()) for _ in range(_DRAWS))


def chances_of(weights: Weights) -> dict[Any, float]:
    total = sum(weight for _, weight in weights)
    chances: dict[Any, float] = {}
    for result, weight in weights:
        chances[result] = chances.get(result, 0.0) + weight / total
    return chances


def draws_by(*rules: Callable[[Given], Weights]) -> Callable[[Sequence[Trial]], bool]:
    """A symptom: in every case, the results come up as one of the rules would have them."""
    return lambda trials: any(
        all(x.observed and fits(x.observed, chances_of(rule(x.case.given))) for x in trials)
        for rule in rules
    )
