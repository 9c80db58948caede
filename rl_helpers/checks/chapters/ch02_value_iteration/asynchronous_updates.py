"""Updates in a given order."""

from collections.abc import Iterable, Iterator

import numpy as np

from rl_helpers.algorithms import asynchronous
from rl_helpers.algorithms.bellman import optimal_backup
from rl_helpers.checks import reading
from rl_helpers.checks.cases.mdp_cases import moving_states, some_values, varied_mdps
from rl_helpers.checks.exercise import Case, Exercise, Mistake
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.mdp import MDP


def _model(mdp: MDP, V: Floats, states: Iterable[int]) -> Floats:
    V = np.array(V, dtype=float)
    for s in states:
        V[s] = optimal_backup(mdp, V, s)
    return V


def _update_orders(rng: np.random.Generator) -> Iterator[Case]:
    for mdp in varied_mdps(rng):
        moving = rng.permutation(moving_states(mdp)).tolist()
        repeats = rng.choice(mdp.n_states, 2 * mdp.n_states).tolist()
        for states in (moving[:1], moving, repeats):
            yield Case({"mdp": mdp, "V": some_values(mdp, rng), "states": states})
    yield Case({"mdp": mdp, "V": some_values(mdp, rng), "states": []})


EXERCISE = Exercise(
    "asynchronous_updates",
    asynchronous.asynchronous_updates,
    _update_orders,
    read=reading.updated("V"),
    may_change=("V",),
    model=_model,
    mistakes=[
        Mistake(
            "stale-values",
            "Every update of yours reads the table as it was at the call. Each should see the "
            "updates made before it: read from the table that you write to.",
            like=[Edit("V = np", "old = V\n    V = np", "backup(mdp, V,", "backup(mdp, old,")],
        ),
        Mistake(
            "starts-from-zeros",
            "You start from a table of zeros. Start from `V`: the backups read it, and a state "
            "that is not listed keeps its value.",
            like=[
                Edit("np.array(V, dtype=float)", "0 * V"),
                Edit("V = np.array(V, dtype=float)", "old, V = V, 0 * V", "(mdp, V,", "(mdp, old,"),
            ],
        ),
        Mistake(
            "all-states",
            "You sweep over all the states. Update only those that are listed.",
            like=[Edit("s in states", "s in mdp.states")],
        ),
        Mistake(
            "order-not-kept",
            "You update the right states, but not as listed. The order matters, and a state that "
            "is listed twice is updated twice.",
            like=[
                Edit("s in states", f"s in {order}")
                for order in ("sorted(states)", "sorted(set(states))", "set(states)")
            ],
        ),
        Mistake(
            "position-for-state",
            "You update states 0, 1, 2, ..., which are positions in the list. The states are the "
            "list's entries.",
            like=[Edit("s in states", "s in range(len(states))")],
        ),
    ],
)
