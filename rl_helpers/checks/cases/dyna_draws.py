"""Every table that a Dyna agent with one action can reach, whichever pairs its planning draws.

With plenty of planning a table settles, and forgets in which order its updates came. With one or
two imagined steps for each real one it does not, and the draws are few enough to follow them all.
"""

from collections.abc import Sequence
from math import sqrt

import numpy as np

from rl_helpers.checks.exercise import Given
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.recording import Step

RIGHT_ORDER = ("update", "store", "plan")


def reachable_tables(
    given: Given,
    steps: Sequence[Step],
    order: Sequence[str] = RIGHT_ORDER,
    plans_with_gamma: bool = True,
    before_last: Floats | None = None,
) -> Floats:
    """The tables, stacked. `before_last` is the table before the last step, if that is known."""
    world, kappa = given["_world"], given.get("kappa", 0.0)
    imagined_gamma = world.gamma if plans_with_gamma else 1.0
    tables = np.zeros((1, world.n_states, 1))
    model: dict[int, tuple[Step, int]] = {}

    def updated(step: Step, gamma: float, bonus: float = 0.0) -> Floats:
        after = tables.copy()
        target = step.r + bonus + gamma * tables[:, step.s2] * (not step.terminated)
        after[:, step.s] += given["alpha"] * (target - tables[:, step.s])
        return after

    for t, step in enumerate(steps, start=1):
        if t == len(steps) and before_last is not None:
            tables = before_last[np.newaxis]
        for task in order:
            if task == "update":
                tables = updated(step, world.gamma)
            elif task == "store":
                model[step.s] = step, t
            elif model:
                for _ in range(given["n"]):
                    tables = np.concatenate(
                        [updated(x, imagined_gamma, kappa * sqrt(t - k)) for x, k in model.values()]
                    )
    return tables


def nearest(tables: Floats, Q: Floats) -> Floats:
    return tables[np.abs(tables - Q).max(axis=(1, 2)).argmin()]
