import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch01_dynamic_programming._shared import sweep_by_einsum
from tests.harness.answers import Answers

action_value = rl.reference.action_value


def sweep_in_loops(mdp, policy, V):
    new = V.copy()
    for s in mdp.states:
        total = 0
        for a in mdp.actions:
            for p, s2, r in mdp.outcomes(s, a):
                total += policy[s][a] * p * (r + mdp.gamma * V[s2])
        new[s] = total
    return new


def sweep_into_a_list(mdp, policy, V):
    return [
        0
        if mdp.terminal[s]
        else np.dot(policy[s], [rl.reference.action_value(mdp, V, s, a) for a in mdp.actions])
        for s in mdp.states
    ]


def sweep_by_action_values(mdp, policy, V):
    new_V = np.zeros(mdp.n_states)
    for s in mdp.states:
        total = 0
        for a in mdp.actions:
            total += policy[s, a] * action_value(mdp, V, s, a)
        new_V[s] = total
    return new_V


def sweep_with_vectors(mdp, policy, V):
    Q = mdp.R + mdp.gamma * mdp.P @ V
    return (policy * Q).sum(axis=1)


ANSWERS = Answers(
    right=[
        sweep_in_loops,
        sweep_by_einsum,
        sweep_into_a_list,
        sweep_by_action_values,
        sweep_with_vectors,
    ],
    wrong=[
        ("in-place", Edit("V.copy()", "V")),
        ("no-discount", Edit("mdp.gamma * ", "")),
        ("discounted-reward", Edit("(r + mdp.gamma * V[s2])", "mdp.gamma * (r + V[s2])")),
        ("no-reward", Edit("r + ", "")),
        ("policy-ignored", Edit("policy[s][a]", "1 / mdp.n_actions")),
        ("one-action", Edit("policy[s][a]", "(a == policy[s].argmax())")),
        ("added-to-old-value", Edit("new[s] = ", "new[s] += ")),
        ("input-changed", Edit("return new", "V[:] = new\n    return V")),
        ("integer-table", Edit("V.copy()", "V.astype(int)")),
        (
            "total-not-reset",
            Edit("        total = 0\n", "", "V.copy()", "V.copy()\n    total = 0"),
        ),
        (None, lambda mdp, policy, V: np.zeros(len(V))),
        (
            "input-changed",
            Edit("return (policy * Q)", "policy *= Q\n    return policy", of=sweep_with_vectors),
        ),
    ],
)
