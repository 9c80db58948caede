import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def depth_forwards(states, rewards, V, n, gamma):
    total, weight = 0, 1
    for k in range(min(n, len(rewards))):
        total += weight * rewards[k]
        weight *= gamma
    if len(rewards) > n:
        total += weight * V[states[n]]
    return total


def depth_by_recursion(states, rewards, V, n, gamma):
    if not rewards:
        return 0
    if n == 0:
        return V[states[0]]
    return rewards[0] + gamma * depth_by_recursion(states[1:], rewards[1:], V, n - 1, gamma)


def depth_by_polynomial(states, rewards, V, n, gamma):
    terms = [*rewards[:n], *V[states[:-1]][n : n + 1]]
    return np.polyval(terms[::-1], gamma)


def depth_by_powers(states, rewards, V, n, gamma):
    total = sum(gamma**k * r for k, r in enumerate(rewards[:n]))
    if n < len(rewards):
        total += gamma**n * V[states[n]]
    return total


ANSWERS = Answers(
    right=[depth_forwards, depth_by_recursion, depth_by_polynomial, depth_by_powers],
    wrong=[
        ("value-misdiscounted", Edit("weight * V", "gamma * V")),
        ("rewards-misdiscounted", Edit("weight * rewards", "rewards")),
        ("wrong-state", Edit("states[n]", "states[n - 1]")),
        ("wrong-state", Edit("states[n]", "n")),
        ("no-estimate", Edit("weight * V[states[n]]", "0")),
        ("bootstraps-past-the-end", Edit("len(rewards) > n", "len(states) > n")),
        (
            "bootstraps-past-the-end",
            Edit("len(rewards) > n", "n", "states[n]", "states[k + 1]"),
        ),
        (None, Edit("min(n, len(rewards))", "n")),
        ("input-changed", Edit("    for k", "    V[states[-1]] = 0\n    for k")),
    ],
)
