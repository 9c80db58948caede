"""Trying many versions of an answer quickly. Nearly all of them fail their first case."""

import time
from collections.abc import Sequence
from enum import Enum, auto

from rl_helpers.checks.comparing import same
from rl_helpers.checks.exercise import Answer, Case, Exercise, Trial
from rl_helpers.checks.explain.retrying import Retrier
from rl_helpers.checks.failures import Crashed, Stopped

_GATES = 4
_LEAST_SECONDS, _SLOWNESS = 0.01, 5
_LATER_PATIENCE = 4
"""Few versions get past the first case, so those can be given longer."""
_FRESH_SECONDS = 2.0


class Outcome(Enum):
    PASSED = auto()
    BETTER = auto()
    """It still fails, but has got further than the student's own version."""
    DIFFERENT = auto()
    UNCHANGED = auto()
    WORSE = auto()


class Bench:
    """`yardstick` is a correct answer, which shows how long a case may take."""

    def __init__(
        self, retrier: Retrier, trials: Sequence[Trial], shown: Trial, yardstick: Answer
    ) -> None:
        self._retrier, self._yardstick = retrier, yardstick
        self._own = {trial.case: trial for trial in trials}
        failed = sorted([x for x in trials if x.failure][: _GATES + 2], key=lambda x: x.seconds)
        self._gates = list(dict.fromkeys(x.case for x in (*failed[:_GATES], shown)))
        self._limits: dict[Case, float] = {}

    @property
    def exercise(self) -> Exercise:
        return self._retrier.exercise

    def screen(self, version: Answer) -> Outcome:
        """On some cases that the student's version fails, and those that caught other versions."""
        progress = False
        for case in self._gates:
            seconds = self._limit(case) * (1 if case is self._gates[0] else _LATER_PATIENCE)
            trial, own = self._retrier.trial(version, case, seconds), self._own.get(case)
            if trial.failure:
                self._promote(case)
                return Outcome.BETTER if progress else _compared(trial, own)
            progress |= bool(own and own.failure)
        return Outcome.PASSED

    def confirm(self, version: Answer) -> bool:
        """On a whole set of fresh cases."""
        for case in self._retrier.fresh_cases():
            if (
                case not in self._gates
                and self._retrier.trial(version, case, _FRESH_SECONDS).failure
            ):
                self._gates.append(case)
                return False
        return True

    def _promote(self, case: Case) -> None:
        """One step forwards, past a case that it is not much dearer than."""
        i = self._gates.index(case)
        if i > 1 and self._limit(case) <= 2 * self._limit(self._gates[i - 1]):
            self._gates[i - 1 : i + 1] = case, self._gates[i - 1]

    def _limit(self, case: Case) -> float:
        if case not in self._limits:
            began = time.process_time()
            self._retrier.trial(self._yardstick, case, _FRESH_SECONDS)
            seconds = time.process_time() - began
            if (own := self._own.get(case)) and not isinstance(own.failure, Stopped):
                seconds = max(seconds, min(own.seconds, 10 * seconds))
            self._limits[case] = _LEAST_SECONDS + _SLOWNESS * seconds
        return self._limits[case]


def _compared(trial: Trial, own: Trial | None) -> Outcome:
    assert trial.failure
    if own is None or own.failure is None:
        return Outcome.WORSE
    broke, had_broken = (isinstance(x.failure, Crashed | Stopped) for x in (trial, own))
    if broke != had_broken:
        return Outcome.WORSE if broke else Outcome.DIFFERENT
    try:
        alike = trial.failure.finding == own.failure.finding and same(trial.observed, own.observed)
    except ValueError:  # records that hold arrays have no one truth value
        alike = False
    return Outcome.UNCHANGED if alike else Outcome.DIFFERENT
