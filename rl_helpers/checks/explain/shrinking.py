"""Making a failing case smaller, and finding the first of its steps that goes wrong.

A smaller case must keep to the contract. It is taken to do so if it goes no lower than the
exercise's own cases do, and several differently written correct answers all pass it.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from rl_helpers.checks.drawing import draw
from rl_helpers.checks.exercise import Answer, Case, Given, Trial
from rl_helpers.checks.explain.known_answers import known_answers
from rl_helpers.checks.explain.retrying import Retrier, TimeIsUp, right_result
from rl_helpers.checks.explain.smaller_worlds import smaller_worlds
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.verdict import Clue

COUNTS = ("n", "budget", "updates", "limit", "max_steps", "depth", "simulations", "opening_moves")
"""The arguments that say how many steps to take."""
_WITNESSES = 3


class Shrinker:
    def __init__(self, retrier: Retrier, answer: Answer) -> None:
        self._retrier, self._answer, self._exercise = retrier, answer, retrier.exercise
        self._witnesses = [x.function for x in known_answers(self._exercise.id)[:_WITNESSES]]
        self._least: dict[str, int] = {}
        for case in retrier.fresh_cases():
            for name, value in case.given.items():
                if name in COUNTS or isinstance(value, list) and not value:
                    self._least[name] = min(_size(value), self._least.get(name, _size(value)))

    def shrunk(self, trial: Trial) -> Trial:
        """The smallest case found in time that fails in the same way."""
        with suppress(TimeIsUp):
            while smaller := next(self._smaller_failures(trial), None):
                trial = smaller
        return trial

    def first_wrong_step(self, trial: Trial) -> Clue | None:
        """If the answer is right with one step less."""
        given = trial.case.given
        for name in (x for x in given if x in self._least and _size(given[x]) > 1):
            size = _size(given[name])
            case = self._case(trial.case, given | {name: _cut(given[name], size - 1)})
            before = self._retrier.trial(self._answer, case) if case else None
            if case and before and not before.failure and self._is_valid(case):
                text = (
                    f"Your function is right with `{name}` = {size - 1}, and wrong with {size}."
                    if name in COUNTS
                    else f"Your function is right without the last item of `{name}`, and goes "
                    f"wrong with it: `{draw(given[name][-1])}`."
                )
                if picture := _picture(before.observed):
                    text += " Until then it has:"
                return Clue("The moment", text, picture)
        return None

    def _smaller_failures(self, trial: Trial) -> Iterator[Trial]:
        assert trial.failure
        for given in self._smaller(trial.case.given) if self._witnesses else ():
            if case := self._case(trial.case, given):
                new = self._retrier.trial(self._answer, case, 0.05 + 3 * trial.seconds)
                is_alike = new.failure and _kind(new.failure) == _kind(trial.failure)
                if is_alike and self._is_valid(case):
                    yield new

    def _smaller(self, given: Given) -> Iterator[Given]:
        for name, least in self._least.items():
            size = _size(given[name]) if name in given else 0
            for fewer in sorted({least, 1, 2, 3, size // 2, size * 3 // 4, size - 1}):
                if least <= fewer < size:
                    yield given | {name: _cut(given[name], fewer)}
            for i in range(size if isinstance(given.get(name), list) else 0):
                yield given | {name: given[name][:i] + given[name][i + 1 :]}
        yield from smaller_worlds(given)

    def _case(self, original: Case, given: Given) -> Case | None:
        """Its note and tags were about the original, and may no longer hold."""
        case = replace(original, given=given, note="", tags=())
        if original.expected is None:
            return case
        expected = right_result(self._exercise, given)
        return None if expected is None else replace(case, expected=expected)

    def _is_valid(self, case: Case) -> bool:
        return not any(self._retrier.trial(x, case).failure for x in self._witnesses)


def _size(value: Any) -> int:
    return len(value) if isinstance(value, list) else value


def _cut(value: Any, size: int) -> Any:
    return value[:size] if isinstance(value, list) else size


def _kind(failure: Wrong) -> tuple[object, ...]:
    return type(failure), failure.mistake, type(getattr(failure, "error", None))


def _picture(observed: Any) -> str:
    """A result, or the tables that were changed in place. Records of many calls are left out."""
    tables = observed if type(observed) is tuple else (observed,)
    if all(type(x) in (float, list, dict, np.ndarray) for x in tables):
        picture = "\n\n".join(map(draw, tables))
        return picture if picture.count("\n") < 12 else ""
    return ""
