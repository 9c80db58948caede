import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch02_value_iteration._shared import backup_by_running_maximum, backup_from_arrays
from tests.harness.answers import Answers

optimal_backup = rl.reference.optimal_backup


def update_a_copy(mdp, V, states):
    new = list(V)
    for s in states:
        new[s] = backup_by_running_maximum(mdp, new, s)
    return new


def update_skipping_terminals(mdp, V, states):
    for s in states:
        if not mdp.terminal[s]:
            V[s] = backup_from_arrays(mdp, V, s)
    return V


def update_recursively(mdp, V, states):
    if not states:
        return V
    new = np.where(
        np.arange(len(V)) == states[0], rl.reference.optimal_backup(mdp, V, states[0]), V
    )
    return update_recursively(mdp, new, states[1:])


def update_in_place(mdp, V, states):
    for s in states:
        V[s] = optimal_backup(mdp, V, s)
    return V


ANSWERS = Answers(
    right=[update_a_copy, update_skipping_terminals, update_recursively, update_in_place],
    wrong=[
        ("stale-values", Edit("(mdp, new, s)", "(mdp, V, s)")),
        ("starts-from-zeros", Edit("list(V)", "[0] * len(V)")),
        ("all-states", Edit("in states", "in mdp.states")),
        ("order-not-kept", Edit("in states", "in [s for s in mdp.states if s in states]")),
        ("position-for-state", Edit("in states", "in range(len(states))")),
        (None, Edit("new[s] =", "new[s] +=")),
        (None, Edit("return V", "pass", of=update_skipping_terminals)),
        (None, Edit("return V", "return V[states]", of=update_in_place)),
        (None, Edit("return V", "return V.max()", of=update_in_place)),
        ("input-changed", Edit("for s in states:", "while states:\n        s = states.pop(0)")),
    ],
)
