"""Sweep backwards."""

import copy
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rl_helpers.algorithms import sweeping_steps
from rl_helpers.algorithms.agents import Table
from rl_helpers.algorithms.sweepers import SampleSweeper
from rl_helpers.algorithms.sweeping_steps import (
    Model,
    Predecessors,
    Queue,
    enqueue,
    pop_highest,
    td_error,
)
from rl_helpers.checks.cases import td_advice
from rl_helpers.checks.cases.mdp_cases import some_gamma
from rl_helpers.checks.cases.queue_cases import (
    in_place_case,
    leaving,
    queue_mistake,
    read_queue,
    some_model,
    some_queue,
)
from rl_helpers.checks.exercise import Case, Exercise, Given, Mistake, Trial
from rl_helpers.checks.failures import Crashed
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats


def _model(
    Q: Table,
    model: Model,
    predecessors: Predecessors,
    queue: Queue,
    n: int,
    alpha: float,
    gamma: float,
    theta: float,
) -> None:
    for _ in range(n):
        if not queue:
            break
        s, a = pop_highest(queue)
        Q[s][a] += alpha * td_error(Q, model[s, a], gamma)
        for pair in predecessors[s]:
            enqueue(queue, pair, td_error(Q, model[pair], gamma), theta)


_Round = tuple[Floats, Queue]


def _has_close_call(given: Given) -> bool:
    """Whether a tie in the queue lets correct answers differ."""
    given = copy.deepcopy(given)
    for _ in range(given["n"]):
        if (np.diff(sorted(given["queue"].values())[-2:]) < 1e-6).any():
            return True
        sweeping_steps.sweep_backwards(**{**given, "n": 1})
    return False


def _rounds(rng: np.random.Generator) -> Iterator[Case]:
    def some_round(n_states: int, waiting: int, n: int, theta: float) -> Given:
        model, predecessors = some_model(rng, n_states, 2 * n_states - 1)
        chosen = [list(model)[k] for k in rng.permutation(len(model))[:waiting]]
        return {
            "Q": rng.uniform(-9, 9, (n_states, 2)).round(1),
            "model": model,
            "predecessors": predecessors,
            "queue": dict(zip(chosen, some_queue(rng, waiting).values())),
            "n": n,
            "alpha": round(rng.uniform(0.3, 0.8), 1),
            "gamma": some_gamma(rng),
            "theta": theta,
        }

    # No error of a few decimals can equal these thresholds.
    low, high = 1 / 300, 5 / 3
    settings = [(2, 1, 1, low), (3, 2, 1, low), (3, 3, 2, high), (3, 0, 3, low), (3, 2, 0, low)]
    settings += [(3, 2, 4, low), (4, 3, 5, high), (4, 2, 40, high), (3, 3, 9, 100.0)]
    settings += [(5, 4, 8, low), (6, 6, 12, high), (6, 9, 7, high), (8, 12, 25, low)]
    for setting in settings:
        while _has_close_call(given := some_round(*setting)):
            pass
        yield in_place_case(sweeping_steps.sweep_backwards, _read_round, given)


def _read_round(result: Any, given: Given) -> _Round:
    return given["Q"], read_queue(given["queue"])


def _crashes_once_the_queue_is_empty(trials: Sequence[Trial]) -> bool:
    def runs_out(given: Given) -> bool:
        given = copy.deepcopy(given)
        sweeping_steps.sweep_backwards(**{**given, "n": given["n"] - 1})
        return given["n"] > 0 and not given["queue"]

    return all(
        isinstance(x.failure, Crashed) and runs_out(x.case.given) for x in trials if x.failure
    ) and all(x.failure for x in trials if runs_out(x.case.given) and x.case.given["queue"])


_UPDATE = "alpha * td_error(Q, model[s, a], gamma)"

_OFFER = "enqueue(queue, pair, td_error(Q, model[pair], gamma), theta)"

EXERCISE = Exercise(
    "sweep_backwards",
    sweeping_steps.sweep_backwards,
    _rounds,
    read=lambda result, given: None,  # the widget calls it thousands of times
    observe=lambda answer, given: _read_round(answer(*given.values()), given),
    verify=leaving("Q", "queue"),
    may_change=("Q", "queue"),
    off_limits=[SampleSweeper],
    model=_model,
    mistakes=[
        queue_mistake(
            "priority-as-error",
            Edit(
                "s, a = pop_highest(queue)",
                "P = max(queue.values()); s, a = pop_highest(queue)",
                _UPDATE,
                "alpha * P",
            ),
        ),
        Mistake(
            "sign-lost",
            "Your updates only ever raise a value. The queue goes by the size of the error, but "
            "the update needs its sign.",
            like=[Edit(_UPDATE, "alpha * abs(td_error(Q, model[s, a], gamma))")],
        ),
        queue_mistake("change-for-value", Edit("+=", "=")),
        Mistake(
            "empty-queue-popped",
            "You are right until the queue runs out, which can happen before `n` updates are made. "
            "Look before each update whether a pair is still waiting.",
            symptom=_crashes_once_the_queue_is_empty,
        ),
        queue_mistake("no-predecessors", Edit(_OFFER, "pass")),
        queue_mistake(
            "predecessors-of-next-state", Edit("predecessors[s]", "predecessors[model[s, a][3]]")
        ),
        queue_mistake("theta-ignored", *(Edit("gamma), theta)", f"gamma), {x})") for x in (0, -1))),
        queue_mistake(
            "smallest-first",
            Edit("pop_highest(queue)", "pair = min(queue, key=queue.get); del queue[pair]"),
        ),
        queue_mistake(
            "no-absolute-value",
            Edit("td_error(Q, model[pair], gamma)", "max(0, td_error(Q, model[pair], gamma))"),
        ),
        Mistake(
            "inherited-priority",
            "You queue each predecessor by the error of the pair that you have just updated. A "
            "predecessor has an error of its own, from its own step in the model.",
            like=[
                Edit("model[pair]", "model[s, a]"),
                Edit(
                    _UPDATE,
                    "alpha * (error := td_error(Q, model[s, a], gamma))",
                    "td_error(Q, model[pair], gamma)",
                    "error",
                ),
            ],
        ),
        Mistake(
            "n-ignored",
            "You go on until the queue is empty. The agent has to act again after `n` updates, and "
            "the rest of the queue waits for the next round.",
            like=[Edit("range(n)", f"range({x})") for x in ("5000", "5000 * n")],
        ),
        Mistake(
            "alpha-ignored",
            "Your update goes all the way to the target. Move only a fraction α of the way.",
            like=[Edit("alpha * ", "")],
        ),
        Mistake(
            "past-the-end",
            td_advice.PAST_THE_END,
            like=[
                Edit(
                    "    for _ in",
                    "    model = {k: (*x[:4], False) for k, x in model.items()}\n    for _ in",
                )
            ],
        ),
    ],
)
