import random

import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def estimates_one_by_one(targets, updates, rng):
    q, history = 0, []
    for t in range(1, updates + 1):
        target = targets[rng.integers(len(targets))]
        q += (target - q) / t
        history.append(q)
    return history


def estimates_from_prefixes(targets, updates, rng):
    drawn = random.choices(targets, k=updates)
    return tuple(round(sum(drawn[:t]) / t, 3) for t in range(1, updates + 1))


def estimates_by_cumulative_sum(targets, updates, rng):
    picks = (rng.random(updates) * targets.size).astype(int)
    return targets[picks].cumsum() / (1 + np.arange(updates))


DRAW = "targets[rng.integers(len(targets))]"


ANSWERS = Answers(
    right=[estimates_one_by_one, estimates_from_prefixes, estimates_by_cumulative_sum],
    wrong=[
        ("step-size-off-by-one", Edit("/ t", "/ (t + 1)")),
        ("constant-step-size", Edit("/ t", "* 0.1")),
        ("constant-step-size", Edit("/ t", "/ updates")),
        ("sums-for-means", Edit("(target - q) / t", "target")),
        ("expected-update", Edit(DRAW, "targets.mean()")),
        (
            "without-replacement",
            Edit(
                *("q, history = 0, []", "q, history, deck = 0, [], rng.permutation(targets)"),
                *(DRAW, "deck[t % len(deck)]"),
            ),
        ),
        ("place-for-target", Edit(DRAW, "rng.integers(len(targets))")),
        ("one-draw", Edit(DRAW, f"{DRAW} if t == 1 else target")),
        ("not-random", Edit("    for t", "    rng = np.random.default_rng(0)\n    for t")),
        (None, Edit("len(targets)", "max(1, len(targets) - 1)")),
    ],
    equivalent={"estimate, estimates = (1.0, [])": "the first step replaces the start"},
)
