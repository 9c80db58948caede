"""Imagine some steps."""

from collections.abc import Iterator, Sequence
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
                unseen = "unseen-pair" if step[:2] not in model else None
                raise Wrong(f"Your step {step} is not in the model.", mistake=unseen)
        drawn += steps
    return drawn


def _verify_draws(case: Case, drawn: Sequence[Transition]) -> None:
    if len(drawn) > 100 and len(set(drawn)) == 1:
        raise Wrong(f"All of {len(drawn)} draws gave {drawn[0]}.", mistake="always-one-step")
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
        ),
        Mistake(
            "pairs-for-steps",
            "Looping over a dict gives its keys, and `items()` gives keys with values. The steps "
            "are the values alone.",
        ),
        FLOAT_STEPS,
    ],
)
