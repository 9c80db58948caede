"""Replay."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rl_helpers.algorithms import sampling
from rl_helpers.algorithms.table_model import TableModel
from rl_helpers.checks.cases.experience_cases import FLOAT_STEPS, distinct_rewards, read_step
from rl_helpers.checks.cases.single_draws import Weights, chances_of, draw_many, draws_by
from rl_helpers.checks.exercise import Case, Exercise, Given, Mistake
from rl_helpers.checks.frequencies import require_frequencies
from rl_helpers.worlds.experience import Transition


def _memories(rng: np.random.Generator) -> Iterator[Case]:
    def case(own: list[int], others: int, note: str = "") -> Case:
        """`own` says how often each outcome of the pair was seen."""
        s, a = rng.permutation(3)[:2].tolist()
        rewards = iter(distinct_rewards(len(own) + 3 * others, rng))
        steps = [
            (*pair, next(rewards), int(rng.integers(3)), False)
            for pair in [(s, (a + 1) % 3), ((s + 1) % 3, a), (a, s)] * others
        ]
        for i, times in enumerate(own):
            steps += [(s, a, next(rewards), 3 - i % 2, i % 2 == 0)] * times
        steps = [steps[i] for i in rng.permutation(len(steps))]
        return Case({"steps": steps, "s": s, "a": a, "rng": rng.spawn(1)[0]}, note)

    yield case([1, 1], 1)
    yield case([5, 1], 0, "One outcome was seen five times.")
    yield case([1, 6, 2], 2)
    yield case([1, 1, 1], 0)
    yield case([1], 1)
    yield case([1] * 14, 0)


def _matching(given: Given, keys: str = "sa") -> list[Transition]:
    return [x for x in given["steps"] if all(x["sa".index(key)] == given[key] for key in keys)]


def _evenly(steps: Any) -> Weights:
    return [(step, 1) for step in steps]


EXERCISE = Exercise(
    "replay_step",
    sampling.replay_step,
    _memories,
    read=read_step,
    observe=draw_many,
    verify=lambda case, counts: require_frequencies(
        counts, chances_of(_evenly(_matching(case.given))), "step"
    ),
    off_limits=[TableModel],
    mistakes=[
        Mistake(
            "latest-only",
            "You always return the same one of the pair's steps, its latest or its first. That "
            "would do in a deterministic world. Here each stored step needs the same chance.",
            symptom=draws_by(
                lambda given: _evenly(_matching(given)[-1:]),
                lambda given: _evenly(_matching(given)[:1]),
            ),
        ),
        Mistake(
            "repeats-lost",
            "You draw evenly among the different outcomes, as from a set. One that was seen five "
            "times should come up five times as often: the repeats are the probabilities.",
            symptom=draws_by(lambda given: _evenly(set(_matching(given)))),
        ),
        Mistake(
            "other-pairs",
            "You also draw steps of other pairs. A step is evidence about this pair only if both "
            "its state and its action match.",
            symptom=draws_by(
                lambda given: _evenly(_matching(given, "s")),
                lambda given: _evenly(_matching(given, "a")),
                lambda given: _evenly(given["steps"]),
                lambda given: _evenly(
                    x for x in given["steps"] if x[0] == given["s"] or x[1] == given["a"]
                ),
            ),
        ),
        Mistake(
            "last-never-drawn",
            "The last of the pair's steps never comes up. Do you subtract 1 from their number? "
            "`rng.integers(k)` already stops below k.",
            # With a single step to draw from, such an answer may crash.
            symptom=lambda trials: draws_by(lambda given: _evenly(_matching(given)[:-1]))(
                [x for x in trials if len(_matching(x.case.given)) > 1]
            ),
        ),
        FLOAT_STEPS,
    ],
)
