import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def actions_from_arrays(mdp, V, s):
    q = mdp.R[s] + mdp.gamma * mdp.P[s] @ V
    return np.where(q > q.max() - 1e-6)[0]


def actions_as_a_set(mdp, V, s):
    best = rl.reference.optimal_backup(mdp, V, s)
    return {a for a in mdp.actions if abs(rl.reference.action_value(mdp, V, s, a) - best) < 1e-6}


def actions_by_rank(mdp, V, s):
    q = rl.action_values(mdp, V)[s]
    ranked = np.argsort(-q)
    return tuple(a for a in ranked if np.isclose(q[a], q[ranked[0]], rtol=0, atol=1e-6))


def actions_in_two_passes(mdp, V, s):
    values = [rl.reference.action_value(mdp, V, s, a) for a in mdp.actions]
    best = max(values)
    actions = []
    for a in mdp.actions:
        if values[a] >= best - 1e-6:
            actions.append(a)
    return actions


ANSWERS = Answers(
    right=[actions_from_arrays, actions_as_a_set, actions_by_rank, actions_in_two_passes],
    wrong=[
        ("no-discount", Edit("mdp.gamma * ", "")),
        ("no-reward", Edit("mdp.R[s] + ", "")),
        ("one-of-the-best", Edit("np.where(q > q.max() - 1e-6)[0]", "[q.argmax()]")),
        ("best-so-far", Edit("q.max()", "np.array([max(q[: a + 1]) for a in mdp.actions])")),
        (
            "values-for-actions",
            Edit("np.where(q > q.max() - 1e-6)[0]", "q[q > q.max() - 1e-6]"),
        ),
        ("tuple-of-one-array", Edit("1e-6)[0]", "1e-6)")),
        ("no-tolerance", Edit("> q.max() - 1e-6", "== q.max()")),
        ("tolerance-too-wide", Edit("rtol=0, ", "", of=actions_by_rank)),
        ("compared-with-table", Edit("q.max()", "V[s]")),
        (None, Edit("np.where(q > q.max() - 1e-6)[0]", "q > q.max() - 1e-6")),
        (None, Edit("q > q.max() - 1e-6", "q.round(6) == q.round(6).max()")),
        (None, Edit("1e-6", "1e-9")),
        ("tolerance-too-wide", Edit("1e-6", "2e-6")),
        (None, Edit("1e-6)[0]", "1e-6)[0] / 1")),
        (None, Edit("return np", "return [] if mdp.terminal[s] else np")),
    ],
    equivalent={
        "return [a for a in mdp.actions if best - q[a] < 1e-06]": "differs only at the margin"
    },
)
