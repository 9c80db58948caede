"""What the answers to several of the chapter's exercises have in common."""

import random

import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit


def coin_then_draw(q, epsilon, rng):
    if rng.uniform() < epsilon:
        return int(rng.integers(0, len(q)))
    best = np.flatnonzero(q == np.max(q))
    return best[rng.integers(len(best))]


def one_draw(q, epsilon, rng):
    best = np.asarray(q) == max(q)
    return np.searchsorted(
        np.cumsum(epsilon / len(q) + (1 - epsilon) * best / best.sum()), rng.random()
    )


def shuffle_with_the_standard_library(q, epsilon, rng):
    actions = random.sample(range(len(q)), len(q))
    return max(actions, key=lambda a: q[a]) if random.random() >= epsilon else actions[0]


def q_learning_plainly(env, episodes, alpha, epsilon, rng, pick=rl.reference.epsilon_greedy):
    Q = np.full((env.n_states, env.n_actions), 0.0)
    for _ in range(episodes):
        s = env.reset()
        while True:
            a = pick(Q[s], epsilon, rng)
            s2, r, terminated, truncated = env.step(a)
            target = r + (0 if terminated else env.gamma * Q[s2].max())
            Q[s, a] = (1 - alpha) * Q[s, a] + alpha * target
            s = s2
            if terminated or truncated:
                break
    return Q


def sarsa_plainly(env, episodes, alpha, epsilon, rng, pick=rl.reference.epsilon_greedy):
    Q = np.full((env.n_states, env.n_actions), 0.0)
    for _ in range(episodes):
        s = env.reset()
        a = pick(Q[s], epsilon, rng)
        while True:
            s2, r, terminated, truncated = env.step(a)
            a2 = pick(Q[s2], epsilon, rng)
            target = r + (0 if terminated else env.gamma * Q[s2, a2])
            Q[s, a] = (1 - alpha) * Q[s, a] + alpha * target
            s, a = s2, a2
            if terminated or truncated:
                break
    return Q


FAULTY_CHOICES = [
    ("first-of-ties", Edit("best[rng.integers(len(best))]", "best[0]")),
    ("epsilon-reversed", Edit("< epsilon", "> epsilon")),
    (
        "explores-only-others",
        Edit(
            "int(rng.integers(0, len(q)))",
            "random.choice([a for a, x in enumerate(q) if x < max(q)] or range(len(q)))",
        ),
    ),
    ("never-explores", Edit("< epsilon", "< 0")),
]


def with_faulty_choices(agent):
    def choosing_by(rule):
        return lambda *arguments: agent(*arguments, pick=rule.apply(coin_then_draw))

    return [(name, choosing_by(rule)) for name, rule in FAULTY_CHOICES]


UPDATE = "(1 - alpha) * Q[s, a] + alpha * target"

FAULTY_AGENTS = [
    ("past-the-end", Edit("0 if terminated else ", "")),
    ("time-limit-as-end", Edit("0 if terminated", "0 if terminated or truncated")),
    ("time-limit-ignored", Edit("if terminated or truncated", "if terminated")),
    ("flags-swapped", Edit("terminated, truncated =", "truncated, terminated =")),
    ("one-episode", Edit("    return Q", "        return Q")),
    ("no-discount", Edit("env.gamma * ", "")),
    ("overwrites", Edit(UPDATE, "target")),
    ("old-value-not-subtracted", Edit("(1 - alpha) * ", "")),
    ("integer-table", Edit("0.0", "0")),
    (
        "last-reward-lost",
        Edit(
            "target =", "if terminated or truncated:\n                break\n            target ="
        ),
    ),
    (None, Edit("range(episodes)", "range(episodes + 1)")),
    (None, Edit("env.gamma", "0.9")),
    (None, Edit("pick(Q[s],", "pick(Q[s].round(6),")),
    (None, Edit("Q[s, a] = ", "if r: Q[s, a] = ")),
]

FAULTY_TARGETS = [
    ("no-discount", Edit("gamma * ", "")),
    ("argmax-for-max", Edit("max(Q[s2])", "np.argmax(Q[s2])")),
    ("same-action", Edit("max(Q[s2])", "Q[s2][a]")),
    ("own-state", Edit("Q[s2]", "Q[s]")),
    ("maximum-starts-at-zero", Edit("max(Q[s2])", "max(0, *Q[s2])")),
    ("past-the-end", Edit("if terminated", "if False")),
    ("terminated-reversed", Edit("if terminated", "if not terminated")),
]
