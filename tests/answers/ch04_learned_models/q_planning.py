import random

import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def plan_pair_by_pair(model, updates, alpha, gamma, rng):
    Q = np.zeros((model.n_states, model.n_actions))
    for _ in range(updates):
        s, a = random.choice(model.pairs)
        _, _, r, s2, terminated = model.sample(s, a, rng)
        future = 0 if terminated else max(Q[s2])
        Q[s, a] += alpha * (r + gamma * future - Q[s, a])
    return Q


def plan_state_then_action(model, updates, alpha, gamma, rng):
    Q = [[0] * model.n_actions for _ in range(model.n_states)]
    states = sorted({s for s, _ in model.pairs})
    for _ in range(updates):
        s = states[rng.integers(len(states))]
        a = random.choice([b for x, b in model.pairs if x == s])
        r, s2, end = model.sample(s, a, rng)[2:]
        Q[s][a] = (1 - alpha) * Q[s][a] + alpha * (r + gamma * (not end) * max(Q[s2]))
    return Q


def plan_from_a_batch(model, updates, alpha, gamma, rng):
    batch = [model.sample(s, a, rng) for s, a in rng.choice(model.pairs, updates)]
    Q = np.zeros((model.n_states, model.n_actions))
    for s, a, r, s2, terminated in batch:
        Q[s, a] -= alpha * (Q[s, a] - r - (0 if terminated else gamma * Q[s2].max()))
    return Q.round(3)


_PAIR = "s, a = random.choice(model.pairs)"


def plan_by_the_hints(model, updates, alpha, gamma, rng):
    Q = np.zeros((model.n_states, model.n_actions))
    for _ in range(updates):
        s, a = model.pairs[rng.integers(len(model.pairs))]
        _, _, r, s2, terminated = model.sample(s, a, rng)
        target = r
        if not terminated:
            target += gamma * np.max(Q[s2])
        Q[s, a] += alpha * (target - Q[s, a])
    return Q


ANSWERS = Answers(
    right=[plan_pair_by_pair, plan_state_then_action, plan_from_a_batch, plan_by_the_hints],
    wrong=[
        ("past-the-end", Edit("0 if terminated else ", "")),
        ("no-discount", Edit("gamma * ", "")),
        ("argmax-for-max", Edit("max(Q[s2])", "Q[s2].argmax()")),
        ("overwrites", Edit("alpha * ", "")),
        ("maximum-starts-at-zero", Edit("max(Q[s2])", "Q[s2].max(initial=0)")),
        ("same-action", Edit("max(Q[s2])", "Q[s2, a]")),
        ("own-state", Edit("Q[s2]", "Q[s]")),
        ("old-value-not-subtracted", Edit(" - Q[s, a]", "")),
        ("change-for-value", Edit("+=", "=")),
        ("last-reward-lost", Edit("(r + ", "(r * (not terminated) + ")),
        ("stops-at-an-end", Edit("    return Q", "        if terminated: break\n    return Q")),
        ("integer-table", Edit("n_actions))", "n_actions), int)")),
        ("unseen-pair", Edit(_PAIR, "s, a = rng.integers(Q.shape)")),
        ("unseen-pair", Edit(_PAIR, _PAIR + "; a = rng.integers(model.n_actions)")),
        (
            "draws-not-independent",
            Edit("for _ in", "for k in", _PAIR, "s, a = model.pairs[k % len(model.pairs)]"),
        ),
        (
            "follows-a-trajectory",
            Edit(
                "    for _ in",
                "    s2 = 0\n    for _ in",
                _PAIR,
                "s, a = random.choice([x for x in model.pairs if x[0] == s2])",
            ),
        ),
        (None, Edit("range(updates)", "range(updates - 1)")),
        (None, Edit("model.pairs", "model.pairs[1:]")),
        ("input-changed", Edit(_PAIR, "rng.shuffle(model.pairs); s, a = model.pairs[0]")),
    ],
)
