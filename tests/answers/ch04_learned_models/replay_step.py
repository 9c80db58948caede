import random

import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def replay_by_index(steps, s, a, rng):
    found = [x for x in steps if x[:2] == (s, a)]
    return found[int(rng.random() * len(found))]


def replay_by_rejection(steps, s, a, rng):
    while True:
        step = random.choice(steps)
        if step[0] == s and step[1] == a:
            return list(step)


def replay_as_an_array(steps, s, a, rng):
    table = np.array(steps, dtype=object)
    return rng.choice(table[(table[:, 0] == s) & (table[:, 1] == a)])


def replay_from_a_list(steps, s, a, rng):
    matching = []
    for step in steps:
        if step[0] == s and step[1] == a:
            matching.append(step)
    i = rng.integers(len(matching))
    return matching[i]


ANSWERS = Answers(
    right=[replay_by_index, replay_by_rejection, replay_as_an_array, replay_from_a_list],
    wrong=[
        ("latest-only", Edit("int(rng.random() * len(found))", "-1")),
        ("latest-only", Edit("int(rng.random() * len(found))", "0")),
        ("repeats-lost", Edit("in steps", "in set(steps)")),
        ("other-pairs", Edit("x[:2] == (s, a)", "x[0] == s")),
        ("other-pairs", Edit("x[:2] == (s, a)", "x[0] == s or x[1] == a")),
        (
            "last-never-drawn",
            Edit("int(rng.random() * len(found))", "rng.integers(len(found) - 1)"),
        ),
        ("float-steps", Edit(", dtype=object", "", of=replay_as_an_array)),
        (None, Edit("return found", "return steps")),
        (None, Edit("rng.random()", "0.85")),
        ("input-changed", Edit("    found =", "    rng.shuffle(steps)\n    found =")),
    ],
)
