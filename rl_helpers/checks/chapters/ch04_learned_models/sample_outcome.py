"""From a distribution to a sample."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rl_helpers.algorithms import sampling
from rl_helpers.checks import reading
from rl_helpers.checks.cases.experience_cases import FLOAT_STEPS, distinct_rewards, require_indices
from rl_helpers.checks.cases.single_draws import Weights, chances_of, draw_many, draws_by
from rl_helpers.checks.exercise import Case, Exercise, Given, Mistake
from rl_helpers.checks.frequencies import require_frequencies


def _outcome_lists(rng: np.random.Generator) -> Iterator[Case]:
    def case(chances: list[float], arrivals: list[int], note: str = "") -> Case:
        outcomes = list(zip(chances, arrivals, distinct_rewards(len(chances), rng)))
        return Case({"outcomes": outcomes, "rng": rng.spawn(1)[0]}, note)

    states = rng.permutation(9).tolist()
    yield case([0.15, 0.85], states[:2])
    yield case([0.3, 0.6, 0.1], states[2:5])
    # No one number from [0, 1) picks the likeliest outcome both here and in the next case.
    yield case([0.2, 0.27, 0.53], states[5:8])
    yield case([0.04, 0.41, 0.0, 0.2, 0.35], states[:2] * 2 + states[2:3], "Next states repeat.")
    yield case([1.0], states[:1])


def _read_outcome(result: Any, given: Given) -> tuple[float, float]:
    result = tuple(result) if isinstance(result, Iterator) else result
    pair = reading.as_array(result)
    if pair is None or pair.shape != (2,):
        raise reading.unreadable(result, "two numbers, `s2, r`")
    s2, r = pair[0].item(), round(pair[1].item(), 3)
    if (s2, r) in dict(_by_probability(given)):
        require_indices(result, result[0])  # a float elsewhere may be a reward in the wrong place
    return int(s2) if s2.is_integer() else s2, r


def _by_probability(given: Given) -> Weights:
    return [((s2, r), p) for p, s2, r in given["outcomes"]]


def _without_running_total(given: Given, fresh_draws: bool) -> Weights:
    """Each probability is compared with a draw as it stands, and the last takes the rest."""
    weights, left = [], 1.0
    for result, p in _by_probability(given):
        weights.append((result, left * p if fresh_draws else max(0.0, p - (1 - left))))
        left -= weights[-1][1]
    return [*weights, (result, left)]


def _with_a_draw_each(given: Given) -> Weights:
    """The running total is kept, but meets a new draw at each outcome."""
    weights, left, total = [], 1.0, 0.0
    for result, p in _by_probability(given):
        total += p
        weights.append((result, left * min(total, 1.0)))
        left -= weights[-1][1]
    return weights


EXERCISE = Exercise(
    "sample_outcome",
    sampling.sample_outcome,
    _outcome_lists,
    read=_read_outcome,
    observe=draw_many,
    verify=lambda case, counts: require_frequencies(
        counts, chances_of(_by_probability(case.given)), "outcome"
    ),
    mistakes=[
        Mistake(
            "probabilities-ignored",
            "You draw all outcomes equally often. Each should come up with its own probability.",
            symptom=draws_by(lambda given: [(x, 1) for x, _ in _by_probability(given)]),
        ),
        Mistake(
            "likeliest-outcome",
            "You always return the likeliest outcome. A sample model must also produce the rare "
            "ones, or a planner would never hear of the risks.",
            symptom=draws_by(lambda given: [max(_by_probability(given), key=lambda x: x[1])]),
        ),
        Mistake(
            "no-running-total",
            "Your first outcome has the right share, but the later ones come up too seldom, "
            "except the last. Do you compare a draw with each probability on its own? Make one "
            "draw, and compare it with their running total, so that each outcome owns its own "
            "stretch of [0, 1).",
            symptom=draws_by(
                lambda given: _without_running_total(given, fresh_draws=True),
                lambda given: _without_running_total(given, fresh_draws=False),
            ),
        ),
        Mistake(
            "a-draw-for-each-outcome",
            "You seem to make a new draw at each outcome. An outcome's stretch of [0, 1) has the "
            "right length only if one and the same draw meets every running total: draw once, "
            "before the loop.",
            symptom=draws_by(_with_a_draw_each),
        ),
        Mistake(
            "position-for-state",
            "You return the outcome's position in the list. The next state is the one that is "
            "stored in that outcome.",
            symptom=draws_by(
                lambda given: [((i, r), p) for i, (p, _, r) in enumerate(given["outcomes"])]
            ),
        ),
        FLOAT_STEPS,
        Mistake(
            "drawn-separately",
            "You draw the next state and the reward separately, and so make up combinations that "
            "never happen. Draw one outcome, and take both from it.",
            symptom=draws_by(
                lambda given: [
                    ((s2, r), p * q)
                    for p, s2, _ in given["outcomes"]
                    for q, _, r in given["outcomes"]
                ]
            ),
        ),
        Mistake(
            "swapped",
            "You return the reward and then the next state. Return `s2, r`.",
            symptom=draws_by(lambda given: [(x[::-1], p) for x, p in _by_probability(given)]),
        ),
    ],
)
