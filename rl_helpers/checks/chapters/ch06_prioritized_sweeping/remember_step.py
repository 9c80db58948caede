"""Remember both ways."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rl_helpers.algorithms import sweeping_steps
from rl_helpers.algorithms.sweeping_steps import Model, Pair, Predecessors
from rl_helpers.checks.cases.queue_cases import (
    in_place_case,
    leaving,
    queue_mistake,
    some_model,
    some_step,
)
from rl_helpers.checks.exercise import Case, Exercise, Given, Mistake
from rl_helpers.checks.failures import Unreadable
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.experience import Transition


def _model(model: Model, predecessors: Predecessors, step: Transition) -> None:
    s, a, r, s2, terminated = step
    if (s, a) in model:
        old_s2 = model[s, a][3]
        predecessors[old_s2].discard((s, a))
    model[s, a] = step
    predecessors[s2].add((s, a))


def _steps_to_remember(rng: np.random.Generator) -> Iterator[Case]:
    for n_states, pairs in [(3, 2), (4, 7)]:
        model, predecessors = some_model(rng, n_states, pairs)
        new = next(divmod(k, 2) for k in range(2 * n_states) if divmod(k, 2) not in model)
        s, a, r, s2, _ = next(iter(model.values()))
        elsewhere = "The pair now leads somewhere else."
        steps = [
            (some_step(rng, new, s2, False), "The pair is new."),
            (
                some_step(rng, new, (new[0] + 1) % n_states, True),
                "The pair is new, and ends the episode.",
            ),
            (some_step(rng, (s, a), s2, False), "The pair leads where it did, for another reward."),
            (some_step(rng, (s, a), (s2 + 1) % n_states, False), elsewhere),
            (some_step(rng, (s, a), (s2 - 1) % n_states, False), elsewhere),
        ]
        if pairs > 2:
            x, b, pay, x2, _ = next(step for step in model.values() if step[4])
            steps += [
                ((x, b, pay, (x2 + 1) % n_states, False), "The pair used to end the episode."),
                ((s, a, r, s2, True), "The pair leads where it did, but now ends the episode."),
                (some_step(rng, new, new[0], False), "The pair is new, and stays where it is."),
            ]
        for step, note in steps:
            given = {"model": model, "predecessors": predecessors, "step": step}
            yield in_place_case(sweeping_steps.remember_step, _read_memory, given, note)


def _read_memory(result: Any, given: Given) -> tuple[Model, dict[int, set[Pair]]]:
    for s, pairs in enumerate(given["predecessors"]):
        if not isinstance(pairs, set):
            raise Unreadable(f"`predecessors[{s}]` should still be a set, but it is `{pairs}`.")
    return given["model"], dict(enumerate(given["predecessors"]))


_FORGET, _ADD = "predecessors[old_s2].discard((s, a))", "predecessors[s2].add((s, a))"

EXERCISE = Exercise(
    "remember_step",
    sweeping_steps.remember_step,
    _steps_to_remember,
    read=_read_memory,
    verify=leaving("model", "predecessors"),
    may_change=("model", "predecessors"),
    model=_model,
    mistakes=[
        queue_mistake("stale-predecessors", Edit(_FORGET, "pass")),
        Mistake(
            "unchanged-pair-dropped",
            "A pair that still leads where it did has vanished from the predecessors. If you add "
            "first and remove afterwards, the removal undoes the addition.",
            like=[Edit(_ADD, "pass", "    if (s, a) in", f"    {_ADD}\n    if (s, a) in")],
        ),
        Mistake(
            "other-predecessors-lost",
            "Other pairs lose their place. Many pairs can lead to one state, and this step says "
            "something about one of them only.",
            like=[
                Edit(_ADD, "predecessors[s2] = {(s, a)}"),
                Edit(_FORGET, "predecessors[old_s2].clear()"),
            ],
        ),
        Mistake(
            "filed-under-own-state",
            "You list the pair under the state that it leaves. It is a predecessor of the state "
            "that it arrives in.",
            like=[Edit("predecessors[s2]", "predecessors[s]", *x) for x in [(), ("[3]", "[0]")]],
        ),
        Mistake(
            "model-not-refreshed",
            "The model keeps a pair's first step. The world can change, so the latest must "
            "replace it.",
            like=[
                Edit(_FORGET, "return"),
                Edit("model[s, a] = step", "model.setdefault((s, a), step)"),
            ],
        ),
    ],
)
