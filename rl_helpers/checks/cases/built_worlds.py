"""Reading a world that a student has built."""

from typing import Any

from rl_helpers.checks import reading
from rl_helpers.checks.cases.crashes import always_raises
from rl_helpers.checks.exercise import Given, Mistake
from rl_helpers.checks.failures import Wrong
from rl_helpers.worlds.mdp import MDP

ACTION_MISSING = Mistake(
    "action-missing",
    "A state without actions has to be named in `terminal=[...]`. Every other state needs both "
    "action 0 and action 1.",
    symptom=always_raises("is missing"),
)


def read_world(result: Any, given: Given) -> MDP:
    if not isinstance(result, MDP):
        raise reading.unreadable(result, "a world made by `rl.MDP(...)`")
    if result.n_actions != 2 or result.terminal[0]:
        raise Wrong("Your world needs exactly two actions, and state 0 must not be terminal.")
    return result
