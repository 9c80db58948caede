"""Judging where sweeps end when `theta` is large. Only then does the result show it.

In these worlds no state depends on another that moves, so every order of updates gives the same
tables, and each sweep multiplies both the change and the error by one `rate`. An answer may start
anywhere, and return the table from one sweep before or after the first quiet one.
"""

from collections.abc import Iterator

import numpy as np

from rl_helpers.checks.cases.symptoms import fails_only
from rl_helpers.checks.exercise import Case, Mistake, Trial
from rl_helpers.checks.failures import Wrong
from rl_helpers.worlds.arrays import Floats

TAG = "rough"

STATES = 4
"""Enough for the sum of the changes, or their Euclidean norm, to differ from the largest."""

_ROUNDING = 1e-3


def settings(rng: np.random.Generator) -> Iterator[tuple[float, float, float]]:
    """The reward, the rate and theta of each case."""
    for sign, thetas in ((1, (0.2, 0.5)), (-1, (0.01, 0.02))):
        reward, rate = sign * rng.uniform(2, 5), rng.uniform(0.75, 0.85)
        yield round(reward, 2), round(rate, 2), round(rng.uniform(*thetas), 3)


def _error(case: Case, table: Floats) -> float:
    return np.abs(table - case.expected).max()


def too_early(case: Case, table: Floats, rate: float) -> bool:
    return not _error(case, table) <= case.given["theta"] / (1 - rate) + _ROUNDING


def require_timely_stop(case: Case, table: Floats, rate: float) -> None:
    """`case.expected` holds the values that the sweeps tend to."""
    limit, theta = case.expected, case.given["theta"]
    sweeps = 1
    while np.abs(limit).max() * (1 - rate) * rate ** (sweeps - 1) >= theta:
        sweeps += 1
    too_late = _error(case, table) < theta * rate**3 / (1 - rate) - _ROUNDING
    if too_late or too_early(case, table, rate):
        raise Wrong(
            f"From zeros, sweep {sweeps} is the first to change nothing by as much as `theta`. "
            f"Your table has got {'further' if too_late else 'less far'} than a stop there, or "
            "the same stop from any other start, would leave it.",
            exhibits={"Endless sweeps would lead to": limit},
            expected=limit * (1 - rate**sweeps),
            actual=table,
        )


def _nearly_exact(trial: Trial) -> bool:
    theta = trial.case.given["theta"]
    return trial.observed is not None and _error(trial.case, trial.observed) < theta / 2


THETA_IGNORED = Mistake(
    "theta-ignored",
    "Your values are far more exact than `theta` asks for. A large `theta` is how the caller saves "
    "work, so stop as soon as the largest change is below it. Does a threshold of your own, or a "
    "fixed number of sweeps, decide instead? Or do you solve the equations without sweeping?",
    symptom=fails_only(TAG, _nearly_exact),
)
