import random

import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch01_dynamic_programming._shared import evaluate_in_place, sweep_by_einsum
from tests.harness.answers import Answers

evaluation_sweep = rl.reference.evaluation_sweep


def evaluate_with_vectors(mdp, policy, theta):
    P, r = np.einsum("sa,sat->st", policy, mdp.P), (policy * mdp.R).sum(1)
    V = np.zeros(len(r))
    for _ in iter(int, 1):
        old = V
        V = r + mdp.gamma * P @ V
        if np.abs(V - old).max() < theta:
            break
    return V


def evaluate_from_a_warm_start_in_random_order(mdp, policy, theta):
    V = np.where(mdp.terminal, 0, np.random.rand(mdp.n_states))
    change = np.inf
    while change >= theta:
        before = V.copy()
        for s in random.sample(mdp.states, mdp.n_states):
            V[s] = policy[s] @ [rl.reference.action_value(mdp, V, s, a) for a in mdp.actions]
        change = np.linalg.norm(V - before, np.inf)
    return V.round(3)


def evaluate_into_one_spare_array(mdp, policy, theta):
    V, new = np.zeros(mdp.n_states), np.zeros(mdp.n_states)
    while True:
        for s in mdp.states:
            new[s] = sweep_by_einsum(mdp, policy, V)[s]
        if np.abs(new - V).max() < theta:
            return new
        V = new


def evaluate_by_sweeps(mdp, policy, theta):
    V = np.zeros(mdp.n_states)
    while True:
        new_V = evaluation_sweep(mdp, policy, V)
        delta = np.max(np.abs(new_V - V))
        V = new_V
        if delta < theta:
            break
    return V


def evaluate_keeping_the_table_before(mdp, policy, theta):
    V = np.zeros(mdp.n_states)
    while True:
        new_V = evaluation_sweep(mdp, policy, V)
        if np.allclose(new_V, V, rtol=0, atol=theta):
            return V
        V = new_V


def evaluate_without_sweeping(mdp, policy, theta):
    P = np.einsum("sa,sat->st", policy, mdp.P) * ~mdp.terminal[:, None]
    return np.linalg.solve(np.eye(len(P)) - mdp.gamma * P, (policy * mdp.R).sum(1))


ANSWERS = Answers(
    right=[
        evaluate_in_place,
        evaluate_with_vectors,
        evaluate_from_a_warm_start_in_random_order,
        evaluate_by_sweeps,
        evaluate_keeping_the_table_before,
    ],
    wrong=[
        ("no-absolute-value", Edit("abs(V[s] - old)", "V[s] - old")),
        ("no-absolute-value", Edit("np.abs(V - old)", "(old - V)", of=evaluate_with_vectors)),
        ("one-sweep", Edit("V = r +", "V[:] = r +", of=evaluate_with_vectors)),
        ("one-sweep", Edit("delta <= theta", "delta > theta")),
        ("stops-short", Edit("iter(int, 1)", "range(1000)", of=evaluate_with_vectors)),
        ("stops-short", Edit("delta <= theta", "delta <= 1e-4")),
        ("no-discount", Edit("mdp.gamma * ", "")),
        ("discounted-reward", Edit("(r + mdp.gamma * V[s2])", "mdp.gamma * (r + V[s2])")),
        ("one-state-watched", Edit("max(delta, abs(V[s] - old))", "abs(V[s] - old)")),
        ("change-averaged", Edit(".max()", ".mean()", of=evaluate_with_vectors)),
        (
            "no-absolute-value",
            Edit("(V - old).max()", "((V - old).max())", of=evaluate_with_vectors),
        ),
        ("integer-table", Edit("[0.0] * mdp.n_states", "np.array([0] * mdp.n_states)")),
        ("two-sweeps", evaluate_into_one_spare_array),
        ("calls-reference", lambda mdp, policy, theta: rl.solve_policy(mdp, policy)),
        ("theta-ignored", Edit("< theta", "< 1e-8", of=evaluate_with_vectors)),
        ("theta-ignored", evaluate_without_sweeping),
        (None, Edit(".max()", ".sum()", of=evaluate_with_vectors)),
        (None, Edit("< theta", "< 10 * theta", of=evaluate_with_vectors)),
        (None, Edit(".max()", ".max() ** 2", of=evaluate_with_vectors)),
    ],
    equivalent={"if delta <= theta:": "either comparison is allowed"},
)
