"""Join the queue."""

from collections.abc import Iterator

import numpy as np

from rl_helpers.algorithms import sweeping_steps
from rl_helpers.algorithms.sweeping_steps import Pair, Queue
from rl_helpers.checks.cases.queue_cases import queue_mistake, read_queue, some_queue
from rl_helpers.checks.cases.symptoms import fails_only
from rl_helpers.checks.exercise import Case, Exercise, Mistake
from rl_helpers.checks.lookalikes import Edit


def _model(queue: Queue, pair: Pair, error: float, theta: float) -> None:
    priority = abs(error)
    if priority > theta:
        queue[pair] = max(priority, queue.get(pair, 0.0))


def _offers(rng: np.random.Generator) -> Iterator[Case]:
    for size in (1, 3):
        queue, theta = some_queue(rng, size), round(rng.uniform(0.2, 0.5), 2)
        waiting, priority = next(iter(queue.items()))
        offers = [((7, 1), x) for x in (theta + 0.1, theta - 0.1, 0.0, 9.5)]
        offers += [(waiting, x) for x in (priority + 0.5, priority - 0.5, theta - 0.1)]
        for pair, size_of_error in offers:
            for error in dict.fromkeys([size_of_error, -size_of_error]):
                yield Case({"queue": queue, "pair": pair, "error": error, "theta": theta})
    yield Case({"queue": {}, "pair": (0, 0), "error": 3e-9, "theta": 1e-9})
    for error, theta in [(-0.5, 0.5), (0.0, 0.0)]:
        given = {"queue": {}, "pair": (0, 1), "error": error, "theta": theta}
        # Kept from the look-alikes, so that a slip here does not hide a graver one.
        yield Case(given, "The size of the error is exactly θ.", ("border",), several_right=True)


_KEPT = "max(priority, queue.get(pair, 0.0))"

EXERCISE = Exercise(
    "enqueue",
    sweeping_steps.enqueue,
    _offers,
    read=lambda result, given: read_queue(given["queue"]),
    may_change=("queue",),
    model=_model,
    mistakes=[
        queue_mistake("no-absolute-value", Edit("abs(error)", "error")),
        queue_mistake("theta-ignored", Edit("> theta", "> 0"), Edit("> theta", ">= 0")),
        queue_mistake("priority-overwritten", Edit(_KEPT, "priority")),
        queue_mistake("priority-not-raised", Edit(_KEPT, "queue.get(pair, priority)")),
        Mistake(
            "signed-priority",
            "You test the size of the error, but store it with its sign, so a large negative error "
            "goes to the back of the queue. The priority is the size.",
            like=[Edit(_KEPT, f"max(error, queue.get(pair, {x}))") for x in ("0.0", "error")],
        ),
        Mistake(
            "theta-itself-queued",
            "An error of exactly θ gets a place. It has to be larger: with θ = 0, you would queue "
            "pairs that have nothing to learn.",
            symptom=fails_only("border", lambda trial: bool(trial.observed)),
        ),
        Mistake(
            "priorities-added",
            "You add the new priority to the old. Each is a measure of the pair's whole error, so "
            "the sum counts it twice: keep the higher.",
            like=[Edit(_KEPT, "priority + queue.get(pair, 0.0)")],
        ),
    ],
)
