import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch01_dynamic_programming._shared import (
    greedy_skipping_terminals,
    greedy_split_among_ties,
)
from tests.harness.answers import Answers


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


ANSWERS = Answers(
    right=[greedy_by_running_maximum, greedy_split_among_ties, greedy_skipping_terminals],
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
    ],
    equivalent={"policy = np.ones(mdp.n_states, dtype=int)": "every entry is overwritten"},
)
