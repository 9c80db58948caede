import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def solve_with_two_arrays(P, R, gamma, theta):
    Q = np.zeros_like(R)
    while True:
        old = Q
        Q = R + gamma * np.einsum("sat,t->sa", P, old.max(1))
        if np.abs(Q - old).max() <= theta:
            return Q


def solve_in_place(P, R, gamma, theta):
    Q, delta = (0 * R).tolist(), np.inf
    while delta >= theta:
        delta = 0
        for s, a in np.ndindex(R.shape):
            new = R[s, a] + gamma * sum(p * max(row) for p, row in zip(P[s, a], Q))
            delta, Q[s][a] = max(delta, abs(new - Q[s][a])), new
    return Q


def solve_through_state_values(P, R, gamma, theta):
    V, old = np.zeros(len(R)), np.inf
    while np.abs(V - old).max() >= theta:
        V, old = (R + gamma * P @ V).max(axis=1), V
    return (R + gamma * P @ V).round(3)


def solve_by_the_hints(P, R, gamma, theta):
    Q = np.zeros(R.shape)
    while True:
        V = Q.max(axis=1)
        new_Q = R + gamma * (P @ V)
        delta = np.max(np.abs(new_Q - Q))
        Q = new_Q
        if delta < theta:
            return Q


def solve_from_a_hopeful_start(P, R, gamma, theta):
    Q, old = np.full(R.shape, 100.0), np.inf
    while np.abs(Q - old).max() >= theta:
        Q, old = R + gamma * P @ Q.max(axis=1), Q
    return old


ANSWERS = Answers(
    right=[
        solve_with_two_arrays,
        solve_in_place,
        solve_through_state_values,
        solve_by_the_hints,
        solve_from_a_hopeful_start,
    ],
    wrong=[
        ("no-discount", Edit("gamma * np", "np")),
        ("discounted-reward", Edit("Q = R +", "Q = gamma * R +")),
        ("mean-for-max", Edit("old.max(1)", "old.mean(1)")),
        ("maximum-starts-at-zero", Edit("max(row)", "max(0, *row)", of=solve_in_place)),
        ("one-sweep", Edit("Q = R +", "Q[:] = R +")),
        ("no-absolute-value", Edit("np.abs(Q - old)", "(Q - old)")),
        ("no-absolute-value", Edit("abs(new - Q[s][a])", "new - Q[s][a]", of=solve_in_place)),
        (
            "one-entry-watched",
            Edit("max(delta, abs(new - Q[s][a]))", "abs(new - Q[s][a])", of=solve_in_place),
        ),
        ("change-averaged", Edit("old).max()", "old).mean()")),
        ("stops-short", Edit("<= theta", "<= 1e-3")),
        (
            "stops-short",
            Edit("while True:", "for k in range(500):", "<= theta", "<= theta or k == 499"),
        ),
        (None, Edit("sat,t", "tas,t")),
        ("theta-ignored", Edit("<= theta", "<= 1e-9")),
        (None, Edit("np.abs(Q - old).max()", "np.square(Q - old).max()")),
        (None, Edit("np.abs(Q - old).max()", "np.abs(Q - old).sum()")),
        ("input-changed", Edit("    while", "    P *= gamma\n    while", "gamma * np", "np")),
    ],
    equivalent={
        "if delta <= theta:": "the contract's boundary is met with probability 0",
        "Q = np.ones(R.shape)": "value iteration converges from any start",
    },
)
