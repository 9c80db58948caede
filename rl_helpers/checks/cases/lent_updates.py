"""Watching an answer that is lent an `update`, and decides where to apply it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rl_helpers.checks import reading
from rl_helpers.checks.exercise import Given, Mistake
from rl_helpers.checks.failures import Wrong
from rl_helpers.worlds.mdp import MDP

Pair = tuple[int, int]

BUDGET = Mistake(
    "budget-miscounted",
    "The budget counts single calls of `update`. It can run out anywhere, also in the middle of "
    "a sweep or an episode, and it should be used to the last call.",
)


def ignored(result: Any, given: Given) -> None:
    """These answers are judged by what they do."""


def read_pair(mdp: MDP, s: Any, a: Any) -> Pair:
    if isinstance(s, float | np.floating) or isinstance(a, float | np.floating):
        raise Wrong(f"You called `update({s}, {a})`. It takes integers: a float cannot index `Q`.")
    try:
        return reading.index(s, mdp.n_states, "s"), reading.index(a, mdp.n_actions, "a")
    except Wrong:
        raise Wrong(
            f"You called `update({s}, {a})`. It takes a state below {mdp.n_states}, and then an "
            f"action below {mdp.n_actions}."
        ) from None


def require_budget(pairs: Sequence[Pair], budget: int) -> None:
    if len(pairs) != budget:
        made = "more than that" if len(pairs) > budget else len(pairs) or "none"
        raise Wrong(
            f"The budget is {budget} update{'s' * (budget != 1)}, and you made {made}.",
            mistake=BUDGET.name if pairs else None,
        )
