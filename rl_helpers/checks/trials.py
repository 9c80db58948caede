"""Trying one answer on one case."""

from __future__ import annotations

import copy
import time
import zlib
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from rl_helpers.checks import catalogue, containment
from rl_helpers.checks.comparing import same
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Trial
from rl_helpers.checks.failures import Crashed, NotAttempted, Stopped, Wrong
from rl_helpers.checks.watchdog import OutOfMemory, OutOfTime, run_limited

INPUT_CHANGED, IGNORES_RNG = "input-changed", "ignores-rng"
MANNERS = (INPUT_CHANGED, IGNORES_RNG)
"""Faults that only an answer with right results is blamed for."""
_CALLS_REPEATED = 8


@lru_cache(maxsize=64)
def cases_for(exercise: Exercise, seed: int) -> list[Case]:
    """The exercise's cases under a seed, each with its expected observation."""
    rng = np.random.default_rng([seed, zlib.crc32(exercise.id.encode())])
    reference = normalised(exercise, exercise.reference)
    return [
        replace(case, expected=exercise.observe(reference, copy.deepcopy(case.given)))
        if case.expected is None and exercise.verify is None
        else case
        for case in exercise.cases(rng)
    ]


def normalised(exercise: Exercise, answer: Answer) -> Answer:
    """The answer, with its results brought to the one form that the library works with."""
    names, read = exercise.parameters, exercise.read

    def call(*args: Any, **kwargs: Any) -> Any:
        if kwargs:  # by position, in case the student renamed a parameter
            args += tuple(kwargs.pop(name) for name in names[len(args) :] if name in kwargs)
        return read(answer(*args, **kwargs), dict(zip(names, args)))

    return call


def run_trial(exercise: Exercise, answer: Answer, case: Case, seconds: float) -> Trial:
    """Any exception that leaves here is the check's own fault, not the answer's."""
    began, given, printed = time.process_time(), copy.deepcopy(case.given), containment.Printed()
    namespace = containment.namespace_of(answer)
    calls, observed, failure = 0, None, None
    to_repeat: list[tuple[tuple[Any, ...], Any]] = []

    def blamed(*args: Any) -> Any:
        try:
            return answer(*args)
        except (Exception, SystemExit) as error:
            raise blame(error, exercise, namespace) from None

    guarded = normalised(exercise, blamed)

    def watched(*args: Any) -> Any:
        nonlocal calls
        calls += 1
        if not exercise.demands_rng or calls > _CALLS_REPEATED:
            return guarded(*args)
        to_repeat.append((copy.deepcopy(args), guarded(*args)))
        return to_repeat[-1][1]

    def contained(work: Callable[[], Any]) -> Any:
        try:
            with (
                containment.quietly(printed, namespace),
                containment.forbidding([exercise.reference, *exercise.off_limits]),
            ):
                return run_limited(work, seconds)
        except (OutOfTime, OutOfMemory) as overrun:
            raise _stopped(overrun, namespace) from None

    try:
        observed = contained(lambda: exercise.observe(watched, given))
        with np.errstate(all="ignore"):
            _verify(exercise, case, observed)
        _require_unchanged(exercise, case.given, given)
        if to_repeat:
            contained(lambda: _require_repeatable(guarded, to_repeat))
    except Wrong as wrong:
        failure = wrong
    text = printed.text if failure else ""
    return Trial(case, observed, failure, text, calls, time.process_time() - began)


def blame(error: BaseException, exercise: Exercise, namespace: dict[str, Any]) -> Wrong:
    """An exception from an answer, as a finding that shows the student's own lines."""
    if isinstance(error, NotImplementedError):
        return NotAttempted(
            "Write your answer in place of the line `raise NotImplementedError()`, run that cell, "
            "and then run this one again."
        )
    where = containment.own_lines(error, namespace)
    finding = f"Your code raised `{type(error).__name__}`: {str(error)[:300]}".rstrip(": ")
    if isinstance(error, SystemExit):
        finding = "Your code tried to exit Python. Use `return` to leave a function."
    elif isinstance(error, TypeError) and not where:
        finding += f". The check calls `{exercise.id}({', '.join(exercise.parameters)})`."
    elif isinstance(error, NameError) and error.name in catalogue.earlier_ids(exercise):
        finding += (
            ". That is an earlier exercise. Run its cell if it is in this notebook, or else call "
            f"`rl.reference.{error.name}`."
        )
    return Crashed(finding, error, where)


def _stopped(overrun: BaseException, namespace: dict[str, Any]) -> Stopped:
    finding = (
        "Your function took over a gigabyte of memory, so it was stopped. Does a loop never end?"
        if isinstance(overrun, OutOfMemory)
        else "Your function was still running after several seconds, on a case that needs a "
        "moment, so it was stopped. Look for a loop whose exit is never reached."
    )
    return Stopped(finding, containment.own_lines(overrun, namespace))


def _verify(exercise: Exercise, case: Case, observed: Any) -> None:
    if exercise.verify:
        exercise.verify(case, observed)
    elif not same(observed, case.expected, exercise.tolerance):
        raise Wrong("Your result is not the expected one.", expected=case.expected, actual=observed)


def _require_repeatable(answer: Answer, calls: list[tuple[tuple[Any, ...], Any]]) -> None:
    for args, result in calls:
        if not same(result, answer(*args)):
            raise Wrong(
                "Your results are right, but two calls with the same arguments, and with `rng` in "
                "the same state, gave different ones.",
                mistake=IGNORES_RNG,
            )


def _require_unchanged(exercise: Exercise, before: Given, after: Given) -> None:
    for name, value in before.items():
        is_data = isinstance(value, np.ndarray | list | dict | set)
        if is_data and name not in exercise.may_change and not same(value, after[name]):
            raise Wrong(
                f"Your result is right, but `{name}` is different after the call.",
                mistake=INPUT_CHANGED,
                exhibits={f"{name} afterwards": after[name]},
            )
