"""Recognising a mistake by the error that it always raises."""

from collections.abc import Callable, Sequence

from rl_helpers.checks.exercise import Mistake, Trial
from rl_helpers.checks.failures import Crashed
from rl_helpers.checks.lookalikes import Edit

NOTHING_UNSEEN = "nothing unseen"
"""Tags a case in which no count ends at 0, so that a division by zero has some other cause."""


def always_raises(words: str, inside: str = "") -> Callable[[Sequence[Trial]], bool]:
    """A symptom: every case ends in an error with these words, within a function of this name."""

    def shows(trial: Trial) -> bool:
        return (
            isinstance(trial.failure, Crashed)
            and words in trial.failure.finding
            and f"in {inside}" in trial.failure.exhibits.get("Your code", "")
        )

    return lambda trials: all(map(shows, trials))


def _divides_by_zero(trials: Sequence[Trial]) -> bool:
    return all(
        isinstance(trial.failure, Crashed)
        and isinstance(trial.failure.error, ZeroDivisionError)
        and NOTHING_UNSEEN not in trial.case.tags
        for trial in trials
        if trial.failure
    )


def nothing_to_divide(advice: str, *like: Edit) -> Mistake:
    return Mistake("divides-by-zero", advice, like=like, symptom=_divides_by_zero)
