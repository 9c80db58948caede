"""Watching dynamic programming converge."""

from collections.abc import Callable, Sequence

import numpy as np

from rl_helpers.algorithms.policy_evaluation import in_place_sweep
from rl_helpers.algorithms.policy_improvement import action_values, best_actions
from rl_helpers.algorithms.policy_iteration import policy_iteration
from rl_helpers.worlds.arrays import Bools, Floats
from rl_helpers.worlds.mdp import MDP


def history(mdp: MDP, sweep: Callable[[Floats], Floats], sweeps: int) -> Floats:
    """Row k holds the values after k sweeps from zeros."""
    rows = [np.zeros(mdp.n_states)]
    for _ in range(sweeps):
        rows.append(sweep(rows[-1].copy()))
    return np.array(rows)


def in_place_history(mdp: MDP, policy: Floats, sweeps: int) -> Floats:
    return history(mdp, lambda V: in_place_sweep(mdp, policy, V), sweeps)


def greedy_actions(mdp: MDP, V: Floats) -> Bools:
    """Every action that is greedy for V, ties included, as a table to draw."""
    return best_actions(action_values(mdp, V))


def errors_by_pass(
    mdp: MDP,
    update: Callable[[MDP, Floats, Sequence[int]], Floats],
    order: Callable[[], Sequence[int]],
    passes: int,
) -> Floats:
    """The largest error from zeros on, as `update` works through one `order()` after another."""
    tables = history(mdp, lambda V: update(mdp, V, [int(s) for s in order()]), passes)
    return np.abs(tables - policy_iteration(mdp).values).max(axis=1)
