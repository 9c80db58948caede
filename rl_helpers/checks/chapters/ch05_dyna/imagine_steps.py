"""Imagine some steps."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from rl_helpers.algorithms import dyna_steps
from rl_helpers.checks.cases import uniform_draws
from rl_helpers.checks.cases.dyna_models import some_model
from rl_helpers.checks.cases.experience_cases import FLOAT_STEPS, read_steps
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake, Trial
from rl_helpers.checks.failures import Crashed, Wrong
from rl_helpers.worlds.experience import Transition


def _read_imagined_steps(result: Any, given: Given) -> list[Transition]:
    first = result[0] if isinstance(result, list) and result else None
    if isinstance(first, tuple) and len(first) == 2:
        raise Wrong("Your list holds pairs, not steps.", mistake="pairs-for-steps", actual=result)
    return read_steps(result, given)


def _models(rng: np.random.Generator) -> Iterator[Case]:
    def case(pairs: list[tuple[int, int]], n: int, calls: int, note: str = "") -> Case:
        given = {"model": some_model(pairs, rng), "n": n, "rng": rng.spawn(1)[0]}
        return Case({**given, "_calls": calls}, note)

    uneven = [(3, 1), (0, 0), (0, 2), (3, 0), (1, 2), (3, 2)]
    yield case(uneven[:3], 1, 20)
    yield case(uneven[:3], 0, 1)
    yield case(uneven[:1], 3, 1, "There are more draws than pairs.")
    yield case(uneven[:3], 2, 300)
    yield case(uneven, 50, 30)


def _imagine_many(answer: Answer, given: Given) -> list[Transition]:
    model, n, drawn = given["model"], given["n"], []
    for _ in range(given["_calls"]):
        steps = answer(model, n, given["rng"])
        if len(steps) != n:
            raise Wrong(f"You return {len(steps)} steps, not {n}.", actual=steps)
        for step in steps:
            if model.get(step[:2]) != step:
                # A known step with its state and action swapped is no unseen pair.
                is_garbled = any(step[2] == known[2] for known in model.values())
                unseen = None if step[:2] in model or is_garbled else "unseen-pair"
                raise Wrong(f"Your step {step} is not in the model.", mistake=unseen)
        drawn += steps
    return drawn


class _Repeated(Wrong):
    """Every call gave the same list."""


def _repeats(one_step: bool) -> Callable[[Sequence[Trial]], bool]:
    """A short list can hold a single step by chance, so the longest decides."""
    return lambda trials: (
        isinstance(trials[-1].failure, _Repeated)
        and (len(set(trials[-1].observed)) == 1) == one_step
    )


def _verify_draws(case: Case, drawn: list[Transition]) -> None:
    n, calls = case.given["n"], case.given["_calls"]
    if len(drawn) > 100 and drawn == drawn[:n] * calls:
        raise _Repeated(f"All of {calls} calls gave the same list.", actual=drawn[:n])
    uniform_draws.require_uniform([step[:2] for step in drawn], case.given["model"])


def _only_key_errors(trials: Sequence[Trial]) -> bool:
    errors = [
        x.failure.error if isinstance(x.failure, Crashed) else None for x in trials if x.failure
    ]
    return all(isinstance(x, KeyError) and np.shape(x.args) == (1, 2) for x in errors)


EXERCISE = Exercise(
    "imagine_steps",
    dyna_steps.imagine_steps,
    _models,
    read=_read_imagined_steps,
    observe=_imagine_many,
    verify=_verify_draws,
    mistakes=[
        Mistake("unseen-pair", uniform_draws.UNSEEN_PAIR, symptom=_only_key_errors),
        Mistake("draws-not-independent", uniform_draws.NOT_INDEPENDENT),
        Mistake(
            "always-one-step",
            "You always return the same step. Every pair that the model knows needs its chance.",
            symptom=_repeats(one_step=True),
        ),
        Mistake(
            "same-draw-every-time",
            "With the same model, every call of yours gives the same list. A generator that is "
            "seeded inside the function would do that, and so would going through the steps in "
            "order. Each call needs fresh draws, which `rng` gives.",
            symptom=_repeats(one_step=False),
        ),
        Mistake(
            "pairs-for-steps",
            "Your items have two parts, like the model's keys or its `items()`. The steps are the "
            "dict's values alone.",
        ),
        FLOAT_STEPS,
    ],
)
