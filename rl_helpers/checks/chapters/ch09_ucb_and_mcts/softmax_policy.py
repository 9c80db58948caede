"""Softmax."""

from collections.abc import Iterator

import numpy as np

from rl_helpers.algorithms.bandit_rules import softmax_policy
from rl_helpers.checks import reading
from rl_helpers.checks.cases.symptoms import fails_only
from rl_helpers.checks.exercise import Case, Exercise, Mistake, Trial
from rl_helpers.checks.failures import Crashed
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats


def _model(Q: Floats, temperature: float) -> Floats:
    weights = np.exp((Q - np.max(Q)) / temperature)
    return weights / weights.sum()


_EXTREME = "extreme"


def _preferences(rng: np.random.Generator) -> Iterator[Case]:
    for arms, temperature, shift in [
        (2, 0.5, 0),
        (3, 2.0, 0),
        (3, 0.2, -1),
        (6, 1.0, 0),
        (1, 3, 0),
    ]:
        Q = rng.choice(np.arange(1, 20), arms, replace=False) / 20 + shift
        yield Case({"Q": Q, "temperature": float(temperature)})
    yield Case({"Q": np.array([0.0, 0.0, 0.0]), "temperature": 0.1})
    for best in (rng.uniform(0.8, 1), rng.uniform(-1, -0.8)):
        Q = rng.permutation(round(best, 3) - np.array([0, 0.001, 1]))
        note = "The temperature is very low."
        yield Case({"Q": Q, "temperature": 0.001}, note, (_EXTREME,), several_right=True)
    # Only the largest value will do as a shift: not the first, the last, the mean or the median.
    Q = rng.uniform(-1, -0.8, 5).round(3)
    Q[rng.integers(1, 4)] *= -1
    yield Case({"Q": Q, "temperature": 0.001}, note, (_EXTREME,), several_right=True)
    Q = rng.permutation([best := round(rng.uniform(0.8, 1), 3), best, -best])
    yield Case({"Q": Q, "temperature": 0.001}, note, (_EXTREME,), several_right=True)


def _blew_up(trial: Trial) -> bool:
    if isinstance(trial.failure, Crashed):
        return isinstance(trial.failure.error, ArithmeticError)
    return trial.observed is not None and not np.isfinite(trial.observed).all()


EXERCISE = Exercise(
    "softmax_policy",
    softmax_policy,
    _preferences,
    read=lambda result, given: reading.numbers(
        result, (len(given["Q"]),), f"a probability for each of the {len(given['Q'])} arms"
    ),
    model=_model,
    mistakes=[
        Mistake(
            "temperature-misplaced",
            "The temperature is missing or misplaced. It divides the values, inside the "
            "exponential, so that a high one makes all arms alike.",
            like=[Edit("/ temperature", "* temperature"), Edit(" / temperature", "")],
        ),
        Mistake(
            "not-normalised",
            "Your numbers are in the right proportions, but do not sum to 1. Divide by their sum.",
            like=[
                Edit(" / weights.sum()", ""),
                Edit(" / weights.sum()", "", "Q - np.max(Q)", "Q"),
            ],
        ),
        Mistake(
            "prefers-the-worst",
            "Your worst arm is the likeliest. Check the sign of what goes into the exponential.",
            like=[Edit("Q - np.max(Q)", "np.max(Q) - Q")],
        ),
        Mistake(
            "no-exponential",
            "Your probabilities are in proportion to the values themselves. That fails for "
            "negative values. The exponential makes every weight positive.",
            like=[Edit("np.exp((Q - np.max(Q)) / temperature)", "Q")],
        ),
        Mistake(
            "overflow",
            "You are right at ordinary temperatures, but at a low one the arithmetic breaks down, "
            "as it does when exponentials overflow or all vanish. Shifting all values by one "
            "amount changes no probability: shift them so that the largest exponent is 0.",
            symptom=fails_only(_EXTREME, _blew_up),
        ),
    ],
)
