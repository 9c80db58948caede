"""Symptoms that any answer can show, found by looking at its results and by varying its cases."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from rl_helpers.checks.comparing import same
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Trial
from rl_helpers.checks.explain.retrying import Retrier, right_result
from rl_helpers.worlds.mdp import MDP

_ENOUGH = 3
"""Cases that must show a symptom. None may contradict it."""


def symptoms(
    retrier: Retrier, answer: Answer, trials: Sequence[Trial], shown: Trial
) -> Iterator[str]:
    """The most telling first. Each says only what was seen."""
    yield from _constant_error(retrier.exercise, trials)
    yield from _ignored_arguments(retrier, answer, trials)
    yield from _unsettled_table(retrier, answer, shown)
    yield from _dividing_flags(trials)


def _constant_error(exercise: Exercise, trials: Sequence[Trial]) -> Iterator[str]:
    if not all(isinstance(x.observed, float | np.ndarray) for x in trials):
        return
    if "rng" in exercise.parameters:
        return
    rights = [_right_numbers(exercise, trial.case) for trial in trials]
    if any(np.shape(x) != np.shape(trial.observed) for x, trial in zip(rights, trials)):
        return
    right, own = (
        np.concatenate([*map(np.ravel, xs)]) for xs in (rights, [x.observed for x in trials])
    )
    finite = np.isfinite(right)
    right, own = right[finite], own[finite]
    if len(set(right.round(2))) <= _ENOUGH or not np.isfinite(own).all():
        return
    factor, offset = float(own @ right / (right @ right)), float(np.median(own - right))
    if same(own, -right, 2e-3):
        yield "In every case, your result is the right one with its sign reversed."
    elif abs(factor - 1) > 0.01 and abs(factor) > 0.001 and same(own, factor * right, 2e-3):
        yield f"In every case, your result is {factor:.3g} times the right one."
    elif abs(offset) > 0.01 and same(own, right + offset, 2e-3):
        side = "high" if offset > 0 else "low"
        yield f"In every case, your result is too {side} by {abs(offset):.3g}."


def _right_numbers(exercise: Exercise, case: Case) -> Any:
    is_known = isinstance(case.expected, float | np.ndarray)
    return case.expected if is_known else right_result(exercise, case.given)


def _ignored_arguments(retrier: Retrier, answer: Answer, trials: Sequence[Trial]) -> Iterator[str]:
    exercise = retrier.exercise
    usable = [x for x in trials if x.observed is not None and x.seconds < 0.05][:12]
    unjudged = replace(retrier, exercise=replace(exercise, verify=lambda case, observed: None))

    def observed(case: Case, given: Given) -> Any:
        return unjudged.trial(answer, replace(case, given=given)).observed

    for what in dict.fromkeys(what for x in usable for what, _ in _varied(exercise, x.case.given)):
        evidence = 0
        for case in (trial.case for trial in usable):
            if (other := dict(_varied(exercise, case.given)).get(what)) is None:
                continue
            if not _equal(observed(case, case.given), observed(case, other), 0):
                break
            rights = [right_result(exercise, given) for given in (case.given, other)]
            evidence += all(x is not None for x in rights) and not _equal(
                rights[0], rights[1], 0.01
            )
        else:
            if evidence >= _ENOUGH:
                yield (
                    f"Changing {what} made no difference to what your function did, in {evidence} "
                    "cases where it should."
                )


def _varied(exercise: Exercise, given: Given) -> Iterator[tuple[str, Given]]:
    """The case with one argument changed. Tables that come back changed would always differ."""
    for name in (x for x in exercise.parameters if x in given and x not in exercise.may_change):
        value = given[name]
        if isinstance(value, bool):
            yield f"`{name}`", given | {name: not value}
        elif isinstance(value, int):
            yield f"`{name}`", given | {name: value - 1 if value > 0 else 1}
        elif isinstance(value, float):
            yield f"`{name}`", given | {name: value / 2 if value else 0.5}
        elif isinstance(value, np.ndarray) and value.dtype == float:
            yield f"`{name}`", given | {name: np.flip(value, -1) * (value != 0)}
        elif type(value) is MDP:
            table = [[value.outcomes(s, a) for a in value.actions] for s in value.states]
            ends = np.flatnonzero(value.terminal)
            other = MDP(table, value.gamma / 2 or 0.5, ends, value.start)
            yield f"`{name}.gamma`", given | {name: other}


def _equal(a: Any, b: Any, tolerance: float) -> bool:
    """Of records too, and of counts exactly."""
    a, b = (vars(x) if hasattr(x, "__dataclass_fields__") else x for x in (a, b))
    a, b = (dict(x) if isinstance(x, dict) else x for x in (a, b))
    try:
        return a is not None and b is not None and same(a, b, tolerance)
    except ValueError:
        return False


def _unsettled_table(retrier: Retrier, answer: Answer, shown: Trial) -> Iterator[str]:
    """For any exercise that sweeps a world, or a model `P, R`, until nothing changes by `theta`."""
    given, table = shown.case.given, shown.observed
    if "theta" not in given or not isinstance(table, np.ndarray) or not np.isfinite(table).all():
        return
    if "mdp" in given:
        mdp = given["mdp"]
        Q = mdp.R + mdp.gamma * mdp.expected_next(table)
        swept = (given["policy"] * Q).sum(axis=1) if "policy" in given else Q.max(axis=1)
    elif {"P", "R", "gamma"} <= given.keys():
        swept = given["R"] + given["gamma"] * given["P"] @ table.max(axis=1)
    else:
        return
    changes = np.abs(swept - table)
    if changes.max() > 10 * given["theta"]:
        entry = ", ".join(map(str, np.unravel_index(changes.argmax(), table.shape)))
        stricter = replace(shown.case, given=given | {"theta": given["theta"] ** 2})
        stops_early = not retrier.trial(answer, stricter, 0.3).failure
        yield (
            f"In the case below, one more correct sweep would change your entry [{entry}] by "
            f"{changes.max():.3g}, though `theta` is {given['theta']:g}. "
        ) + (
            "With a far smaller `theta` your table is right, so your sweeps stop too soon."
            if stops_early
            else "Either your sweeps stop too soon, or they make another update."
        )


def _dividing_flags(trials: Sequence[Trial]) -> Iterator[str]:
    for name, value in trials[0].case.given.items():
        if isinstance(value, bool) and not name.startswith("_"):
            groups = [
                [x.case.given.get(name) for x in trials if bool(x.failure) == failed]
                for failed in (True, False)
            ]
            if min(map(len, groups)) >= _ENOUGH and len(set(groups[0])) == 1:
                yield f"Your function goes wrong only in cases where `{name}` is {groups[0][0]}."
