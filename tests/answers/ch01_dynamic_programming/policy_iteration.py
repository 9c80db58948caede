import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch01_dynamic_programming._shared import (
    evaluate_in_place,
    greedy_skipping_terminals,
    greedy_split_among_ties,
    stable_by_vectors,
)
from tests.harness.answers import Answers

is_stable = rl.reference.is_stable
greedy_policy = rl.reference.greedy_policy


def iterate_from_the_parts(mdp):
    policy = np.zeros(mdp.n_states, dtype=int)
    for _ in iter(int, 1):
        V = rl.reference.evaluate_policy(mdp, np.eye(mdp.n_actions)[policy], 1e-10)
        if rl.reference.is_stable(mdp, policy, V):
            break
        policy = rl.reference.greedy_policy(mdp, V)
    return V, policy


def iterate_tables_from_uniform(mdp):
    policy, old = rl.uniform_policy(mdp), np.inf
    while True:
        V = rl.solve_policy(mdp, policy)
        policy = greedy_split_among_ties(mdp, V)
        if np.abs(V - old).max() < 1e-9:
            return [V.tolist(), policy]
        old = V


def iterate_with_random_ties(mdp):
    policy = np.random.randint(mdp.n_actions, size=mdp.n_states)
    while True:
        V = rl.solve_policy(mdp, policy)
        new = np.maximum(greedy_skipping_terminals(mdp, V), 0).astype(int)
        if stable_by_vectors(mdp, policy, V):
            return V, policy
        policy = new


def evaluate_policy(mdp, policy, theta):
    return evaluate_in_place(mdp, policy, theta)


def evaluates_an_array_of_actions(mdp):
    policy = np.zeros(mdp.n_states, dtype=int)
    return evaluate_policy(mdp, policy, 1e-10), policy


def iterate_as_in_the_pseudocode(mdp):
    policy = np.zeros(mdp.n_states, dtype=int)
    while True:
        table = np.eye(mdp.n_actions)[policy]
        V = rl.reference.evaluate_policy(mdp, table, 1e-10)
        if is_stable(mdp, policy, V):
            return V, policy
        policy = greedy_policy(mdp, V)


def iterate_and_round(mdp):
    V, policy = iterate_tables_from_uniform(mdp)
    return np.round(V, 3), policy


ANSWERS = Answers(
    right=[
        iterate_from_the_parts,
        iterate_tables_from_uniform,
        iterate_with_random_ties,
        iterate_as_in_the_pseudocode,
        iterate_and_round,
    ],
    wrong=[
        ("stops-while-improving", Edit("iter(int, 1)", "range(10)")),
        ("first-values-returned", Edit("iter(int, 1)", "range(1)")),
        (
            "tie-counted-as-change",
            Edit(
                "stable_by_vectors(mdp, policy, V)",
                "(new == policy).all()",
                of=iterate_with_random_ties,
            ),
        ),
        ("float-actions", Edit(", dtype=int", "")),
        ("actions-for-table", evaluates_an_array_of_actions),
        ("swapped", Edit("return V, policy", "return policy, V")),
        (None, Edit("return V, policy", "return V + 1, policy")),
        (None, Edit("return V, policy", "return policy")),
        ("calls-reference", lambda mdp: rl.value_iteration(mdp)),
        ("first-values-returned", Edit("[policy], 1e-10", "[0 * policy], 1e-10")),
        (
            "first-values-returned",
            Edit("is_stable(mdp, policy, V)", "is_stable(mdp, policy := greedy_policy(mdp, V), V)"),
        ),
        ("stops-while-improving", Edit("iter(int, 1)", "range(2)")),
        ("float-actions", Edit("return V, policy", "return V, policy / 1")),
        (None, Edit("1e-10", "1e-6")),
        (None, Edit("return V, policy", "return V, None")),
    ],
)
