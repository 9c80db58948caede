from collections import Counter, defaultdict

import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def count_in_loops(steps, n_states, n_actions):
    P = np.zeros((n_states, n_actions, n_states))
    R, N = np.zeros((2, n_states, n_actions))
    for s, a, r, s2, _ in steps:
        N[s, a] += 1
        P[s, a, s2] += 1
        R[s, a] += r
    for s in range(n_states):
        for a in range(n_actions):
            if N[s, a] > 0:
                P[s, a] /= N[s, a]
                R[s, a] /= N[s, a]
    return P, R


def count_by_running_means(steps, n_states, n_actions):
    P = np.zeros((n_states, n_actions, n_states))
    R, N = np.zeros((n_states, n_actions)), Counter()
    for s, a, r, s2, _ in steps:
        N[s, a] += 1
        P[s, a] += (np.eye(n_states)[s2] - P[s, a]) / N[s, a]
        R[s, a] += (r - R[s, a]) / N[s, a]
    return [P.round(3), R.round(3)]


def count_into_lists(steps, n_states, n_actions):
    seen = defaultdict(list)
    for step in steps:
        seen[step[:2]].append(step)

    def mean(s, a, f):
        return sum(map(f, seen[s, a])) / max(1, len(seen[s, a]))

    S, A = range(n_states), range(n_actions)
    P = [[[mean(s, a, lambda x, t=t: x[3] == t) for t in S] for a in A] for s in S]
    return P, [[mean(s, a, lambda x: x[2]) for a in A] for s in S]


def count_with_vectors(steps, n_states, n_actions):
    table = np.array(steps).reshape(-1, 5)
    S, A, S2 = table[:, [0, 1, 3]].astype(int).T
    C, R = np.zeros((n_states, n_actions, n_states)), np.zeros((n_states, n_actions))
    np.add.at(C, (S, A, S2), 1)
    np.add.at(R, (S, A), table[:, 2])
    return np.nan_to_num(C / C.sum(axis=2, keepdims=True)), np.nan_to_num(R / C.sum(2))


def count_then_divide(steps, n_states, n_actions):
    P = np.zeros((n_states, n_actions, n_states))
    R = np.zeros((n_states, n_actions))
    for s, a, r, s2, _terminated in steps:
        P[s, a, s2] += 1
        R[s, a] += r
    for s in range(n_states):
        for a in range(n_actions):
            visits = P[s, a].sum()
            if visits > 0:
                P[s, a] /= visits
                R[s, a] /= visits
    return P, R


ANSWERS = Answers(
    right=[
        count_in_loops,
        count_by_running_means,
        count_into_lists,
        count_with_vectors,
        count_then_divide,
    ],
    wrong=[
        ("latest-only", Edit("N[s, a] += 1", "N[s, a], P[s, a], R[s, a] = 1, 0, 0")),
        ("latest-reward-only", Edit("R[s, a] += r", "R[s, a] = r")),
        ("one-visit-too-many", Edit("    for s, a, r", "    N += 1\n    for s, a, r")),
        (
            "wrong-axis",
            Edit("    for s in", "    N[:] = N.sum(1, keepdims=True)\n    for s in"),
        ),
        ("wrong-axis", Edit("axis=2", "axis=0", of=count_with_vectors)),
        ("wrong-axis", Edit("axis=2", "axis=1", of=count_with_vectors)),
        ("summed-rewards", Edit("R[s, a] /= N[s, a]", "pass")),
        ("raw-counts", Edit("P[s, a] /= N[s, a]", "pass")),
        (
            "repeats-lost",
            Edit("np.add.at(C, (S, A, S2), 1)", "C[S, A, S2] += 1", of=count_with_vectors),
        ),
        ("divides-by-zero", Edit("N[s, a] > 0", "True")),
        (
            "divides-by-zero",
            Edit("max(1, len(seen[s, a]))", "len(seen[s, a])", of=count_into_lists),
        ),
        (None, Edit("P[s, a, s2] += 1", "P[s2, a, s] += 1")),
        (None, Edit("in steps", "in steps[:-1]")),
        (None, Edit("N[s, a] += 1", "R[s, a] += r / N[s, a]", of=count_by_running_means)),
        (None, Edit("return P, R", "return P, None")),
        ("input-changed", Edit("in steps", "in steps.sort() or steps")),
    ],
)
