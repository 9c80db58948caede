import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch01_dynamic_programming._shared import stable_by_vectors
from tests.harness.answers import Answers

action_value = rl.reference.action_value


def stable_by_flag(mdp, policy, V):
    stable = True
    for s in mdp.states:
        q = [rl.reference.action_value(mdp, V, s, a) for a in mdp.actions]
        if max(q) - q[policy[s]] > 1e-9:
            stable = False
    return stable


def stable_against_the_greedy_action(mdp, policy, V):
    greedy, q = rl.reference.greedy_policy(mdp, V), rl.reference.action_value
    return all(abs(q(mdp, V, s, greedy[s]) - q(mdp, V, s, a)) < 1e-9 for s, a in enumerate(policy))


_TEST = "max(q) - q[policy[s]] > 1e-9"


def stable_by_early_return(mdp, policy, V):
    for s in mdp.states:
        current = action_value(mdp, V, s, policy[s])
        for a in mdp.actions:
            if action_value(mdp, V, s, a) > current + 1e-9:
                return False
    return True


def stable_by_the_largest_gain(mdp, policy, V):
    Q = mdp.R + mdp.gamma * mdp.P @ V
    gain = Q.max(axis=1) - Q[np.arange(mdp.n_states), policy]
    return gain.max() <= 1e-9


ANSWERS = Answers(
    right=[
        stable_by_flag,
        stable_by_vectors,
        stable_against_the_greedy_action,
        stable_by_early_return,
        stable_by_the_largest_gain,
    ],
    wrong=[
        ("tie-counted-as-change", Edit(_TEST, "np.argmax(q) != policy[s]")),
        ("no-tolerance", Edit("> 1e-9", "> 0")),
        ("tolerance-too-wide", Edit(_TEST, "not np.isclose(max(q), q[policy[s]])")),
        ("one-state-decides", Edit("stable = False", "return False\n        return True")),
        ("reversed", Edit("return stable", "return not stable")),
        ("compared-with-table", Edit("q[policy[s]]", "V[s]")),
        ("compared-with-table", Edit("max(q) - q[policy[s]]", "abs(max(q) - V[s])")),
        ("worse-action-counted", Edit(_TEST, "any(abs(x - q[policy[s]]) > 1e-9 for x in q)")),
        (None, lambda mdp, policy, V: False),
        (None, Edit("mdp.gamma * ", "", of=stable_by_vectors)),
        ("tolerance-too-wide", Edit("1e-9", "1e-8")),
        (None, Edit("1e-9", "1e-12")),
        (None, Edit(_TEST, "round(max(q), 9) > round(q[policy[s]], 9)")),
        ("input-changed", Edit("stable = False", "stable, policy[s] = False, np.argmax(q)")),
    ],
    equivalent={"if max(q) >= q[policy[s]] + 1e-09:": "differs only at the margin itself"},
)
