import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch07_where_to_update._shared import action_value
from tests.harness.answers import Answers


def target_in_loops(mdp, policy, Q, s, a):
    total = 0
    for p, s2, r in mdp.outcomes(s, a):
        later = 0
        for a2 in mdp.actions:
            later += policy[s2][a2] * Q[s2][a2]
        total += p * (r + mdp.gamma * later)
    return total


def target_by_einsum(mdp, policy, Q, s, a):
    return mdp.R[s, a] + mdp.gamma * np.einsum("t,tb,tb", mdp.P[s, a], policy, Q)


def target_through_state_values(mdp, policy, Q, s, a):
    return round(action_value(mdp, (policy * Q).sum(axis=1), s, a), 3)


def target_by_the_hints(mdp, policy, Q, s, a):
    total = 0
    for p, s2, r in mdp.outcomes(s, a):
        total += p * (r + mdp.gamma * np.dot(policy[s2], Q[s2]))
    return total


ANSWERS = Answers(
    right=[target_in_loops, target_by_einsum, target_through_state_values, target_by_the_hints],
    wrong=[
        ("best-next-action", Edit("* later)", "* max(Q[s2]))")),
        ("policy-ignored", Edit("policy[s2][a2] * Q[s2][a2]", "Q[s2][a2] / mdp.n_actions")),
        ("policy-of-this-state", Edit("policy[s2]", "policy[s]")),
        ("same-action-again", Edit("Q[s2][a2]", "Q[s2][a]")),
        ("reward-for-each-action", Edit("(r +", "(r * len(Q[s]) +")),
        ("no-discount", Edit("mdp.gamma * ", "")),
        ("unweighted-reward", Edit("p * (r + mdp.gamma * later)", "r + p * mdp.gamma * later")),
        ("discounted-reward", Edit("(r + mdp.gamma * later)", "mdp.gamma * (r + later)")),
        (None, Edit("later +=", "later =")),
        ("input-changed", Edit("return total", "Q[s, a] = total\n    return total")),
    ],
)
