import random

import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def outcome_by_running_total(outcomes, rng):
    u, total = rng.random(), 0
    for p, s2, r in outcomes:
        total += p
        if u < total:
            return s2, r
    return s2, r


def outcome_by_choice(outcomes, rng):
    _, s2, r = rng.choice(outcomes, p=[p for p, _, _ in outcomes])
    return int(s2), r


def outcome_by_the_standard_library(outcomes, rng):
    _, s2, r = random.choices(outcomes, weights=[x[0] for x in outcomes])[0]
    return [s2, r]


def outcome_by_rejection(outcomes, rng):
    while True:
        p, s2, r = random.choice(outcomes)
        if rng.random() < p:
            return np.int64(s2), np.float32(r)


def outcome_in_two_draws(outcomes, rng):
    first, second = random.choices(outcomes, weights=[x[0] for x in outcomes], k=2)
    return first[1], second[2]


def outcome_by_position(outcomes, rng):
    chances = [p for p, s2, r in outcomes]
    i = rng.choice(len(outcomes), p=chances)
    _p, s2, r = outcomes[i]
    return s2, r


ANSWERS = Answers(
    right=[
        outcome_by_running_total,
        outcome_by_choice,
        outcome_by_the_standard_library,
        outcome_by_rejection,
        outcome_by_position,
    ],
    wrong=[
        ("probabilities-ignored", lambda outcomes, rng: random.choice(outcomes)[1:]),
        ("likeliest-outcome", lambda outcomes, rng: max(outcomes)[1:]),
        ("no-running-total", Edit("u < total", "u < p")),
        ("no-running-total", Edit("u < total", "rng.random() < p")),
        ("a-draw-for-each-outcome", Edit("u < total", "rng.random() < total")),
        (
            "position-for-state",
            Edit("p, s2, r in outcomes", "s2, (p, _, r) in enumerate(outcomes)"),
        ),
        ("float-steps", Edit("int(s2)", "s2", of=outcome_by_choice)),
        ("drawn-separately", outcome_in_two_draws),
        ("swapped", lambda outcomes, rng: outcome_by_running_total(outcomes, rng)[::-1]),
        (None, Edit("u < total", "u > total")),
        (None, Edit("rng.random()", "0.37")),
        ("input-changed", Edit("    for p", "    outcomes.sort()\n    for p")),
        ("float-steps", Edit("np.int64", "np.float32", of=outcome_by_rejection)),
    ],
    equivalent={"if luck <= 0:": "the draw lands exactly on a boundary with probability 0"},
)
