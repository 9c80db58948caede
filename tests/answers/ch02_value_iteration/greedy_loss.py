import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch02_value_iteration._shared import iterate_with_vectors
from tests.harness.answers import Answers


def loss_by_library(mdp, V):
    best = rl.policy_iteration(mdp).values
    got = rl.evaluate_policy(mdp, rl.greedy_policy(mdp, V))
    return max(best - got)


def loss_by_linear_algebra(mdp, V):
    chosen = mdp.states, (mdp.R + mdp.gamma * mdp.P @ V).argmax(axis=1)
    got = np.linalg.solve(np.eye(len(V)) - mdp.gamma * mdp.P[chosen], mdp.R[chosen])
    return np.abs(got - iterate_with_vectors(mdp, 1e-8)).max()


def loss_from_earlier_exercises(mdp, V):
    policy = np.eye(mdp.n_actions)[[rl.reference.optimal_actions(mdp, V, s)[0] for s in mdp.states]]
    got = rl.reference.evaluate_policy(mdp, policy, 1e-6)
    return round(max(b - g for b, g in zip(rl.reference.value_iteration(mdp, 1e-6), got)), 3)


def loss_step_by_step(mdp, V):
    policy = rl.greedy_policy(mdp, V)
    v_pi = rl.solve_policy(mdp, policy)
    v_star = rl.value_iteration(mdp).values
    return np.max(v_star - v_pi)


ANSWERS = Answers(
    right=[loss_by_library, loss_by_linear_algebra, loss_from_earlier_exercises, loss_step_by_step],
    wrong=[
        ("error-for-loss", Edit("best - got", "abs(best - V)")),
        ("table-for-optimum", Edit("best - got", "V - got")),
        ("not-the-worst-state", Edit("max(", "np.mean(")),
        ("subtracted-backwards", Edit("best - got", "got - best")),
        ("maxima-subtracted", Edit("best - got", "best) - max(got")),
        (None, Edit("rl.greedy_policy(mdp, V)", "mdp.R.argmax(axis=1)")),
        ("input-changed", Edit("got = ", "got = V[:] = ")),
    ],
)
