import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def updates_by_increment(Q, steps, alpha, gamma):
    for s, a, r, s2, terminated in steps:
        future = 0 if terminated else np.max(Q[s2])
        Q[s, a] += alpha * (r + gamma * future - Q[s, a])


def updates_by_weighted_mean(Q, steps, alpha, gamma):
    for step in steps:
        target = step[2] + gamma * max(Q[step[3]]) * (1 - step[4])
        Q[step[:2]] = (1 - alpha) * Q[step[:2]] + alpha * target
    return Q


def updates_by_recursion(table, steps, rate, discount):
    if steps:
        (s, a, r, s2, end), *rest = steps
        row = table[s]
        row[a] -= rate * (row[a] - r - (0 if end else discount * sorted(table[s2])[-1]))
        updates_by_recursion(table, rest, rate, discount)


def updates_as_the_hints_say(Q, steps, alpha, gamma):
    for s, a, r, s2, terminated in steps:
        if terminated:  # noqa: SIM108
            target = r
        else:
            target = r + gamma * max(Q[s2])
        Q[s][a] += alpha * (target - Q[s][a])


ANSWERS = Answers(
    right=[
        updates_by_increment,
        updates_by_weighted_mean,
        updates_by_recursion,
        updates_as_the_hints_say,
    ],
    wrong=[
        ("past-the-end", Edit("0 if terminated else ", "")),
        ("no-discount", Edit("gamma * ", "")),
        ("argmax-for-max", Edit("np.max", "np.argmax")),
        ("overwrites", Edit("alpha * ", "")),
        ("maximum-starts-at-zero", Edit("Q[s2]", "Q[s2], initial=0")),
        ("same-action", Edit("Q[s2]", "Q[s2, a]")),
        ("own-state", Edit("Q[s2]", "Q[s]")),
        ("old-value-not-subtracted", Edit(" - Q[s, a]", "")),
        ("change-for-value", Edit("+=", "=")),
        ("last-reward-lost", Edit("(r + ", "(r * (not terminated) + ")),
        ("not-in-place", lambda Q, *rest: updates_by_weighted_mean(Q.copy(), *rest)),
        (
            "one-step-only",
            Edit("    return Q", "        return Q", of=updates_by_weighted_mean),
        ),
        (
            "all-at-once",
            Edit("    for s,", "    V = Q.max(1)\n    for s,", "np.max(Q[s2])", "V[s2]"),
        ),
        (None, Edit("in steps", "in steps[::-1]")),
        ("input-changed", Edit("in steps", "in [steps.pop(0) for _ in steps[:]]")),
    ],
)
