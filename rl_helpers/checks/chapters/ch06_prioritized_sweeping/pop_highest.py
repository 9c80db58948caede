"""Next, please."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rl_helpers.algorithms import sweeping_steps
from rl_helpers.algorithms.sweeping_steps import Pair, Queue
from rl_helpers.checks import reading
from rl_helpers.checks.cases.queue_cases import queue_mistake, read_queue, some_queue
from rl_helpers.checks.comparing import same
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.lookalikes import Edit


def _model(queue: Queue) -> Pair:
    pair = max(queue, key=queue.__getitem__)
    del queue[pair]
    return pair


def _stands_out(queue: Queue) -> bool:
    """Whether the highest, or a long queue's lowest, is first or last by arrival or by pair."""
    first, *_, last = queue
    lowest, *_, highest = sorted(queue, key=queue.__getitem__)
    ends = first, last, min(queue), max(queue)
    return highest in ends or (len(queue) > 5 and lowest in ends)


def _queues(rng: np.random.Generator) -> Iterator[Case]:
    for size in (3, 3, 1, 4, 6, 12):
        queue = some_queue(rng, size)
        while size > 2 and _stands_out(queue):
            queue = some_queue(rng, size)
        yield Case({"queue": queue})
    yield Case({"queue": {pair: x / 1e9 for pair, x in some_queue(rng, 4).items()}})
    tied = {(2, 0): 1.0, (0, 1): 4.0, (3, 1): 4.0}
    yield Case({"queue": tied}, "Two pairs tie here.", several_right=True)


def _read_pair(result: Any, given: Given) -> Pair:
    pair = reading.as_array(result)
    if pair is None or pair.shape != (2,) or not np.isfinite(pair).all() or (pair % 1).any():
        raise reading.unreadable(result, "the pair `(s, a)` alone")
    return int(pair[0]), int(pair[1])


def _pop(answer: Answer, given: Given) -> tuple[Pair, Queue]:
    return answer(given["queue"]), read_queue(given["queue"])


def _verify_pop(case: Case, observed: tuple[Pair, Queue]) -> None:
    queue, (pair, left) = case.given["queue"], observed
    if queue.get(pair) != max(queue.values()):
        best = max(queue, key=queue.get)
        raise Wrong("That is not the pair with the highest priority.", expected=best, actual=pair)
    rest = read_queue({other: x for other, x in queue.items() if other != pair})
    if not same(left, rest, 1e-4 * min(queue.values())):
        raise Wrong("The pair is right, but not the queue afterwards.", expected=rest, actual=left)


_HIGHEST = "max(queue, key=queue.__getitem__)"

EXERCISE = Exercise(
    "pop_highest",
    sweeping_steps.pop_highest,
    _queues,
    read=_read_pair,
    observe=_pop,
    verify=_verify_pop,
    may_change=("queue",),
    model=_model,
    mistakes=[
        queue_mistake("smallest-first", Edit("max(", "min(")),
        Mistake(
            "compares-pairs",
            "You pick the pair with the highest state number, as comparing the pairs themselves "
            "would. Going through a dictionary gives its keys; the priorities are its values.",
            like=[Edit(_HIGHEST, "max(queue)")],
        ),
        Mistake(
            "order-of-arrival",
            "You always take the pair at one end of the dictionary, whatever the priorities are. "
            "Look at how you compare them: the order of arrival should not matter.",
            like=[Edit(_HIGHEST, f"list(queue)[{end}]") for end in (0, -1)],
        ),
        Mistake(
            "not-removed",
            "The pair stays in the caller's queue, so it would come out again for ever.",
            like=[Edit("del queue[pair]", "pass")],
        ),
    ],
)
