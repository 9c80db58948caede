"""From visits to a policy."""

from collections.abc import Iterator, Sequence

import numpy as np

from rl_helpers.algorithms import alphazero
from rl_helpers.checks import reading
from rl_helpers.checks.cases.made_up_networks import broke_down
from rl_helpers.checks.cases.symptoms import fails_only
from rl_helpers.checks.exercise import Case, Exercise, Mistake, Trial
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats, Ints


def _model(visits: Ints, temperature: float) -> Floats:
    shares = visits / visits.max()  # at most 1, so that no power of it overflows
    weights = shares == 1 if temperature == 0 else shares ** (1 / temperature)
    return weights / weights.sum()


def _visit_counts(rng: np.random.Generator) -> Iterator[Case]:
    def counts(n: int, *largest: int) -> np.ndarray:
        some = rng.choice(np.arange(1, 20), n - 1 - len(largest), replace=False)
        return rng.permutation([0, *some, *largest])

    for n, temperature in [(3, 1.0), (3, 0.5), (4, 2.0), (9, 0.25), (9, 1), (16, 0.8)]:
        yield Case({"visits": counts(n), "temperature": temperature})
    most = int(rng.integers(500, 900))
    extremes: list[tuple[np.ndarray, float, *tuple[str, ...]]] = [
        (counts(4), 0.0, "zero"),
        (counts(5, most, most - 1), 0, "zero"),
        (counts(5, 25, 25), 0.0, "zero", "tie"),
        (counts(6, most, most, most), 0, "zero", "tie"),
        (counts(4, most, most), 0.001, "tiny"),
        (counts(4, most), 0.005, "tiny"),
        (counts(5, most, most - 1, most - 2), 0.001, "tiny"),
    ]
    for visits, temperature, *tags in extremes:
        given = {"visits": visits, "temperature": temperature}
        yield Case(given, tags=tuple(tags), several_right=True)


def _overflows(trials: Sequence[Trial]) -> bool:
    """Whether or not a temperature of 0 is handled yet."""
    above_zero = [trial for trial in trials if "zero" not in trial.case.tags]
    return any(trial.failure for trial in above_zero) and fails_only("tiny", broke_down)(above_zero)


def _divides_by_zero(trials: Sequence[Trial]) -> bool:
    at_zero = [trial for trial in trials if "zero" in trial.case.tags]
    return fails_only("zero")(trials) and all(map(broke_down, at_zero))


def _rounded_to_zeros(trials: Sequence[Trial]) -> bool:
    return all(x.observed is not None and not x.observed.any() for x in trials if x.failure)


_POWER = "shares ** (1 / temperature)"

EXERCISE = Exercise(
    "search_policy",
    alphazero.search_policy,
    _visit_counts,
    read=lambda result, given: reading.numbers(
        result, given["visits"].shape, "one probability for each move"
    ),
    model=_model,
    mistakes=[
        Mistake(
            "temperature-inverted",
            "Your policy gets flatter as the temperature falls. The power is 1/τ, so that a cold "
            "policy favours the most visited move.",
            like=[Edit(_POWER, "shares**temperature")],
        ),
        Mistake(
            "softmax-of-counts",
            "You take a softmax of the counts. Here they are raised to a power, so that τ = 1 "
            "gives each move its share of the visits, and a move without visits gets 0.",
            like=[Edit(_POWER, "np.exp((visits - visits.max()) / temperature)")],
        ),
        Mistake(
            "temperature-ignored",
            "Above 0, the temperature makes no difference to your result. It belongs in the "
            "exponent, with brackets round 1/τ. To divide all the counts by it would cancel out.",
            like=[Edit(_POWER, "shares")],
        ),
        Mistake(
            "not-normalised",
            "Your probabilities do not sum to 1. Divide by the sum after taking the power.",
            like=[
                Edit("weights / weights.sum()", result)
                for result in (
                    "weights",
                    "visits ** (1 / temperature)",
                    "(visits / visits.sum()) ** (1 / temperature)",
                    "visits ** (1 / temperature) / visits.sum()",
                )
            ],
        ),
        Mistake(
            "overflow",
            "You are right at ordinary temperatures, but at a small one the arithmetic breaks "
            "down, as it does when powers leave the range of a float. Scaling all counts alike "
            "changes no probability: scale them so that the largest is exactly 1.",
            symptom=_overflows,
        ),
        Mistake(
            "zero-temperature",
            "Your arithmetic breaks down only at a temperature of 0. Do you divide by it? That "
            "case needs its own line: it is the limit, in which only the most visited moves keep "
            "any probability.",
            symptom=_divides_by_zero,
        ),
        Mistake(
            "integer-array",
            "Where you go wrong, your probabilities all come out as 0. Do you store them in an "
            "array made from `visits`, by a copy or by `np.zeros_like`? That holds integers, and "
            "drops every fraction.",
            symptom=_rounded_to_zeros,
        ),
        Mistake(
            "tie-not-shared",
            "At a temperature of 0, moves that tie for the most visits should share the "
            "probability equally, as they do at every other temperature.",
            symptom=fails_only("tie", lambda trial: not broke_down(trial)),
        ),
    ],
)
