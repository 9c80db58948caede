import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch01_dynamic_programming._shared import (
    greedy_skipping_terminals,
    greedy_split_among_ties,
)
from tests.harness.answers import Answers

action_value = rl.reference.action_value


def greedy_by_running_maximum(mdp, V):
    policy = []
    for s in mdp.states:
        best, choice = -np.inf, 0
        for a in mdp.actions:
            q = sum(p * (r + mdp.gamma * V[s2]) for p, s2, r in mdp.outcomes(s, a))
            if q >= best:
                best, choice = q, a
        policy.append(choice)
    return policy


_TERM = "p * (r + mdp.gamma * V[s2])"


def greedy_by_argmax(mdp, V):
    policy = np.zeros(mdp.n_states, dtype=int)
    for s in mdp.states:
        values = [action_value(mdp, V, s, a) for a in mdp.actions]
        policy[s] = np.argmax(values)
    return policy


def greedy_with_vectors(mdp, V):
    Q = mdp.R + mdp.gamma * mdp.P @ V
    return Q.argmax(axis=1)


ANSWERS = Answers(
    right=[
        greedy_by_running_maximum,
        greedy_split_among_ties,
        greedy_skipping_terminals,
        greedy_by_argmax,
        greedy_with_vectors,
    ],
    wrong=[
        ("maximum-starts-at-zero", Edit("-np.inf", "0")),
        ("no-reward", Edit(_TERM, "p * V[s2]")),
        ("no-discount", Edit("mdp.gamma * ", "")),
        ("discounted-reward", Edit(_TERM, "p * (mdp.gamma * r + V[s2])")),
        ("reward-only", Edit(_TERM, "p * r")),
        ("worst-action", Edit("= max(", "= min(", of=greedy_skipping_terminals)),
        ("max-for-argmax", Edit("append(choice)", "append(best)")),
        (
            "best-not-reset",
            Edit("best, choice = -np.inf, 0", "choice = 0", "= []", "= []\n    best = -np.inf"),
        ),
        (None, Edit(_TERM, "r + p * mdp.gamma * V[s2]")),
        ("float-actions", Edit("append(choice)", "append(float(choice))")),
        ("float-actions", Edit("axis=1)", "axis=1) * np.ones(len(V))", of=greedy_with_vectors)),
        (
            "input-changed",
            Edit(
                "mdp.gamma * mdp.P @ V",
                "mdp.P @ np.multiply(V, mdp.gamma, out=V)",
                of=greedy_with_vectors,
            ),
        ),
        (None, Edit("Q.argmax", "Q.round(2).argmax", of=greedy_with_vectors)),
        (None, Edit("append(choice)", "append(mdp.n_actions if mdp.terminal[s] else choice)")),
    ],
    equivalent={"policy = np.ones(mdp.n_states, dtype=int)": "every entry is overwritten"},
)
