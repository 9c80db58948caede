import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def q_in_two_sums(mdp, V, s, a):
    now = sum(p * r for p, _, r in mdp.outcomes(s, a))
    later = sum(p * V[s2] for p, s2, _ in mdp.outcomes(s, a))
    return now + mdp.gamma * later


def q_from_arrays(mdp, V, s, a):
    return mdp.R[s, a] + mdp.gamma * mdp.P[s, a] @ V


def q_minding_terminals(m, values, state, action):
    outcomes = m.outcomes(state, action)
    later = [0 if m.terminal[s2] else p * values[s2] for p, s2, _ in outcomes]
    return np.array([rl.reference.expected_reward(outcomes) + m.gamma * sum(later)])


def q_in_a_loop(mdp, V, s, a):
    total = 0
    for p, s2, r in mdp.outcomes(s, a):
        total += p * (r + mdp.gamma * V[s2])
    return total


def q_in_one_line(mdp, V, s, a):
    return sum(p * (r + mdp.gamma * V[s2]) for p, s2, r in mdp.outcomes(s, a))


ANSWERS = Answers(
    right=[q_in_two_sums, q_from_arrays, q_minding_terminals, q_in_a_loop, q_in_one_line],
    wrong=[
        ("unweighted-reward", Edit("p * r for", "r for")),
        ("no-discount", Edit("mdp.gamma * ", "", of=q_from_arrays)),
        ("discounted-reward", Edit("now + mdp.gamma * later", "mdp.gamma * (now + later)")),
        ("no-reward", Edit("now + ", "")),
        ("unweighted-value", Edit("p * V[s2]", "V[s2]")),
        ("own-value", Edit("V[s2]", "V[s]")),
        (
            "last-reward-lost",
            lambda mdp, V, s, a: sum(
                p * (r + mdp.gamma * V[s2])
                for p, s2, r in mdp.outcomes(s, a)
                if not mdp.terminal[s2]
            ),
        ),
        ("fixed-discount", Edit("mdp.gamma", "0.9")),
        (
            "one-outcome",
            lambda mdp, V, s, a: [p * (r + mdp.gamma * V[s2]) for p, s2, r in mdp.outcomes(s, a)][
                -1
            ],
        ),
        (
            None,
            Edit(
                "p * V[s2] for p, s2, _ in mdp.outcomes(s, a)",
                "V[s2] * p for s2, p in {o[1]: o[0] for o in mdp.outcomes(s, a)}.items()",
            ),
        ),
        ("calls-reference", lambda mdp, V, s, a: rl.action_values(mdp, V)[s, a]),
        ("input-changed", Edit("return total", "V[s] = total\n    return total", of=q_in_a_loop)),
        (None, Edit("return now", "return None if mdp.terminal[s] else now")),
    ],
)
