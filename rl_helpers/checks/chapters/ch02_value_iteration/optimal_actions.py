"""All the best actions."""

from collections.abc import Iterator, Set
from typing import Any

import numpy as np

from rl_helpers.algorithms.policy_improvement import action_values
from rl_helpers.algorithms.policy_iteration import policy_iteration
from rl_helpers.checks import reading
from rl_helpers.checks.cases import dp_advice
from rl_helpers.checks.cases.mdp_cases import (
    at_the_end,
    close_calls,
    moving_states,
    some_gamma,
    some_values,
    varied_mdps,
    with_twin_actions,
)
from rl_helpers.checks.cases.optimal_backups import backup_by_table
from rl_helpers.checks.exercise import Case, Exercise, Given, Mistake
from rl_helpers.checks.failures import Unreadable
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.mdp import MDP

_Q = "action_values(mdp, V)"


def _optimal_actions(mdp: MDP, V: Floats, s: int) -> list[int]:
    q = action_values(mdp, V)[s]
    return np.flatnonzero(q >= q.max() - 1e-6).tolist()


def _read_actions(result: Any, given: Given) -> list[int]:
    result = list(result) if isinstance(result, Set | Iterator) else result
    actions = reading.as_array(result)
    if isinstance(result, tuple) and actions is not None and actions.shape[:-1] == (1,):
        finding = "Your function should return a list of actions, but it is inside a tuple."
        raise Unreadable(finding, actual=str(result), mistake="tuple-of-one-array")
    if actions is None or actions.ndim != 1:
        raise reading.unreadable(result, "a list of action numbers")
    if np.asarray(result).dtype == bool:
        raise Unreadable("Your list should hold actions, not True and False.", actual=result)
    if not np.isin(actions, given["mdp"].actions).all():
        are_values = np.allclose(actions, backup_by_table(*given.values()), atol=1e-3)
        raise Unreadable(
            f"Your list should hold actions, from 0 to {given['mdp'].n_actions - 1}, but it is "
            f"{np.array2string(actions, precision=2, threshold=8)}.",
            mistake="values-for-actions" if are_values else None,
        )
    if reading.holds_floats(result):
        raise Unreadable(
            "Your list should hold integers, not floats.", actual=str(actions.tolist())
        )
    return sorted(actions.astype(int).tolist())


def _choices(rng: np.random.Generator) -> Iterator[Case]:
    # Gaps just inside and outside the margin tell it from another margin, and from rounding.
    for gap in (0, 1e-13, 1e-7, 7e-7, 1.3e-6, 4e-6, 1e-3):
        best, gamma = round(rng.uniform(2, 5), 2), some_gamma(rng)
        pays = rng.permutation([best, best - gap, best - 1]).tolist()
        mdp = MDP([[[(1.0, 1, r)] for r in pays], []], gamma, terminal=[1])
        given = {"mdp": mdp, "V": np.array([best, 0.0]), "s": 0}
        hidden = ", too little to show below" * (0 < gap < 1e-4)
        yield Case(given, f"The two best actions differ by {gap:g}{hidden}.")
    for mdp, V in close_calls(rng):
        yield Case({"mdp": mdp, "V": V, "s": 0})
    for mdp in varied_mdps(rng):
        V = policy_iteration(mdp).values
        for s in rng.permutation(moving_states(mdp))[:3].tolist():
            yield Case({"mdp": mdp, "V": V, "s": s})
        yield Case({"mdp": with_twin_actions(mdp), "V": V, "s": s})
        yield Case({"mdp": mdp, "V": some_values(mdp, rng), "s": s}, "Here V is only an estimate.")
    yield Case(at_the_end(rng), "This state is terminal, so every action is worth 0.")


_NEAR_BEST = "q >= q.max() - 1e-6"

EXERCISE = Exercise(
    "optimal_actions",
    _optimal_actions,
    _choices,
    read=_read_actions,
    mistakes=[
        *dp_advice.faulty_look_aheads(lambda q: Edit(_Q, q))[::2],
        Mistake(
            "one-of-the-best",
            "You return one best action where there are several, as `argmax` would. "
            "Find the best value, and then keep every action that comes close enough to it.",
            like=[Edit(_NEAR_BEST, "np.arange(len(q)) == q.argmax()")],
        ),
        Mistake(
            "best-so-far",
            "You keep each action that was the best so far, even when a later one beats it. Find "
            "the best value first, and choose the actions in a second pass.",
            like=[Edit("q.max()", "np.maximum.accumulate(q)")],
        ),
        Mistake("values-for-actions", "You return the best actions' values. Return their numbers."),
        Mistake(
            "tuple-of-one-array",
            "`np.where` and `np.nonzero` give a tuple, with an array for each dimension. "
            "`np.flatnonzero` gives the array itself.",
        ),
        Mistake(
            "no-tolerance",
            "You keep only exact ties. Values from value iteration are a little off, so actions "
            "that are equally good in truth can differ in the last digits: allow the margin.",
            like=[Edit(" - 1e-6", "")],
        ),
        Mistake(
            "tolerance-too-wide",
            "You keep an action that is worse by more than the margin of 1e-6. If you use "
            "`np.isclose`, that adds a relative margin of its own unless you pass `rtol=0`.",
            like=[Edit("1e-6", margin) for margin in ("2e-6", "5e-5", "5e-3")],
        ),
        Mistake(
            "compared-with-table",
            dp_advice.COMPARED_WITH_TABLE,
            like=[Edit("q.max()", "V[s]"), Edit(_NEAR_BEST, "abs(q - V[s]) <= 1e-6")],
        ),
    ],
)
