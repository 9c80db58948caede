"""Made-up models and queues for the steps of prioritized sweeping."""

import copy
from collections.abc import Callable
from typing import Any

import numpy as np

from rl_helpers.algorithms import sweeping_steps
from rl_helpers.algorithms.sweeping_steps import Model, Pair, Predecessors, Queue
from rl_helpers.checks import reading
from rl_helpers.checks.cases.queue_advice import ADVICE
from rl_helpers.checks.comparing import same
from rl_helpers.checks.exercise import Answer, Case, Given, Mistake
from rl_helpers.checks.failures import Unreadable, Wrong
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.experience import Transition


def queue_mistake(name: str, *like: Edit) -> Mistake:
    return Mistake(name, ADVICE[name], like)


def leaving(*names: str) -> Callable[[Case, Any], None]:
    """Verifies the arguments that an answer changes in place, and shows the first that is wrong."""

    def verify(case: Case, observed: Any) -> None:
        for name, expected, actual in zip(names, case.expected, observed):
            if not same(actual, expected, 2e-3):
                finding = f"After the call, `{name}` is not as it should be."
                raise Wrong(finding, expected=expected, actual=actual)

    return verify


def in_place_case(reference: Answer, read: reading.Reader, given: Given, note: str = "") -> Case:
    after = copy.deepcopy(given)
    return Case(given, note, expected=read(reference(**after), after))


def some_step(rng: np.random.Generator, pair: Pair, s2: int, terminated: bool) -> Transition:
    return *pair, round(rng.uniform(-5, 5), 1), s2, terminated


def some_model(rng: np.random.Generator, n_states: int, pairs: int) -> tuple[Model, Predecessors]:
    """Every third step ends its episode, in a state that is otherwise like any other."""
    model: Model = {}
    predecessors: Predecessors = [set() for _ in range(n_states)]
    for k, number in enumerate(rng.permutation(2 * n_states)[:pairs].tolist()):
        step = some_step(rng, divmod(number, 2), int(rng.integers(n_states)), k % 3 == 2)
        sweeping_steps.remember_step(model, predecessors, step)
    return model, predecessors


def read_queue(queue: dict[Any, Any]) -> Queue:
    for pair, priority in queue.items():
        if reading.as_array(priority) is None or np.size(priority) != 1:
            raise Unreadable(f"A priority should be one number, but {pair} has `{priority}`.")
    return {pair: reading.number(queue[pair]) for pair in sorted(queue, key=str)}


def some_queue(rng: np.random.Generator, size: int) -> Queue:
    pairs = [divmod(k, 3) for k in rng.permutation(18)[:size].tolist()]
    return dict(zip(pairs, ((20 + rng.permutation(70)[:size]) / 10).tolist()))
