import math
import random

import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch02_value_iteration._shared import (
    backup_by_running_maximum,
    iterate_with_vectors,
)
from tests.harness.answers import Answers

optimal_backup = rl.reference.optimal_backup


def iterate_in_place(mdp, theta):
    V = [0.0] * mdp.n_states
    while True:
        delta = 0
        for s in reversed(mdp.states):
            old, V[s] = V[s], backup_by_running_maximum(mdp, V, s)
            delta = max(delta, abs(old - V[s]))
        if delta <= theta:
            return V


def iterate_shuffled_from_a_warm_start(mdp, theta):
    V = {s: 0 if mdp.terminal[s] else random.random() for s in mdp.states}
    changes = [math.inf]
    while max(changes) >= theta:
        changes = []
        for s in random.sample(mdp.states, mdp.n_states):
            new = rl.reference.optimal_backup(mdp, V, s)
            changes.append(abs(new - V[s]))
            V[s] = new
    return V


def iterate_into_one_spare_array(mdp, theta):
    V, new = [0] * mdp.n_states, [0] * mdp.n_states
    while True:
        for s in mdp.states:
            new[s] = backup_by_running_maximum(mdp, V, s)
        if max(abs(x - y) for x, y in zip(new, V)) < theta:
            return new
        V = new


def iterate_with_two_tables(mdp, theta):
    V = np.zeros(mdp.n_states)
    while True:
        new_V = np.zeros(mdp.n_states)
        for s in mdp.states:
            new_V[s] = optimal_backup(mdp, V, s)
        delta = np.max(np.abs(new_V - V))
        V = new_V
        if delta < theta:
            return V


ANSWERS = Answers(
    right=[
        iterate_with_vectors,
        iterate_in_place,
        iterate_shuffled_from_a_warm_start,
        iterate_with_two_tables,
    ],
    wrong=[
        ("no-absolute-value", Edit("np.abs(V - old)", "(V - old)")),
        ("one-sweep", Edit("V = (mdp", "V[:] = (mdp")),
        (
            "stops-short",
            Edit("np.abs(V - old).max() < theta", "np.allclose(V, old, atol=theta)"),
        ),
        ("change-averaged", Edit("old).max()", "old).mean()")),
        ("one-state-watched", Edit("old).max()", "old)[-1]")),
        ("integer-table", Edit("axis=1)", "axis=1).astype(int)")),
        ("two-sweeps", iterate_into_one_spare_array),
        ("stops-short", Edit("iter(int, 1)", "range(1000)")),
        ("no-discount", Edit("mdp.gamma * ", "")),
        ("discounted-reward", Edit("(mdp.R +", "(mdp.gamma * mdp.R +")),
        ("maximum-starts-at-zero", Edit("axis=1", "axis=1, initial=0")),
        ("actions-averaged", Edit("max(axis=1)", "mean(axis=1)")),
        ("calls-reference", lambda mdp, theta: rl.policy_iteration(mdp).values),
        (None, Edit("np.abs(V - old).max()", "np.abs(V - old).min()")),
        ("theta-ignored", Edit("< theta", "< 1e-9")),
        ("stops-short", Edit("< theta", "< 1e-3")),
        (None, Edit("np.abs(V - old).max()", "(V - old) @ (V - old)")),
        (None, Edit("np.abs(V - old).max()", "np.linalg.norm(V - old)")),
    ],
    equivalent={"if delta <= theta:": "either comparison is allowed"},
)
