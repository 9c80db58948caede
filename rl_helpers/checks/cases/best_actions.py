"""Judging a policy by a table of action values."""

import numpy as np

from rl_helpers.algorithms import policy_improvement
from rl_helpers.checks.failures import Wrong
from rl_helpers.worlds.arrays import Floats


def require_best(Q: Floats, policy: Floats, fault: str, title: str) -> None:
    best = policy_improvement.best_actions(Q, tolerance=1e-3)
    for s, a in np.argwhere((policy > 0) & ~best)[:1]:
        raise Wrong(
            f"In state {s} your policy takes action {a}, which {fault}.",
            exhibits={title: Q},
            expected=np.where(best[range(len(Q)), policy.argmax(1)], policy.argmax(1), Q.argmax(1)),
            actual=((policy > 0) * (1 + ~best)).argmax(axis=1),
        )
