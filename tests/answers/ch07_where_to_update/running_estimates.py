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
    drawn = rng.choice(targets, size=updates).tolist()
    return tuple(round(sum(drawn[:t]) / t, 3) for t in range(1, updates + 1))


def estimates_by_cumulative_sum(targets, updates, rng):
    picks = (rng.random(updates) * targets.size).astype(int)
    return targets[picks].cumsum() / (1 + np.arange(updates))


DRAW = "targets[rng.integers(len(targets))]"


def estimates_by_choice(targets, updates, rng):
    estimate = 0
    estimates = []
    for t in range(1, updates + 1):
        target = rng.choice(targets)
        estimate += (1 / t) * (target - estimate)
        estimates.append(estimate)
    return estimates


ANSWERS = Answers(
    right=[
        estimates_one_by_one,
        estimates_from_prefixes,
        estimates_by_cumulative_sum,
        estimates_by_choice,
    ],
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
        ("ignores-rng", Edit("rng.integers", "np.random.randint")),
        (
            "ignores-rng",
            Edit("rng.choice", "np.random.default_rng().choice", of=estimates_from_prefixes),
        ),
        ("input-changed", Edit(DRAW, "rng.shuffle(targets) or targets[0]")),
        (None, Edit("/ t", "/ (t + 2)")),
        (None, Edit(DRAW, f"{DRAW} if t != 2 else target")),
        (
            None,
            Edit(
                "rng.random(updates)",
                "np.resize(rng.random(targets.size), updates)",
                of=estimates_by_cumulative_sum,
            ),
        ),
    ],
    equivalent={"estimate, estimates = (1.0, [])": "the first step replaces the start"},
)
