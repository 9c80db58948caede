from collections import Counter

import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch06_prioritized_sweeping._shared import error_of, td_error
from tests.harness.answers import Answers


def mean_error_at_the_end(Q, counts, gamma):
    total, visits = 0, 0
    for step, times in counts.items():
        total += times * error_of(Q, step, gamma)
        visits += times
    return total / visits


def mean_error_by_columns(Q, counts, gamma):
    s, a, r, s2, ended = map(np.array, zip(*counts))
    targets = r + gamma * ~ended * Q[s2].max(axis=1)
    return np.average(targets, weights=list(counts.values())) - Q[s[0], a[0]]


def mean_error_of_every_visit(Q, counts, gamma):
    return round(np.mean([error_of(Q, step, gamma) for step in Counter(counts).elements()]), 3)


def mean_error_as_the_hints_say(Q, counts, gamma):
    total = sum(counts.values())
    error = 0.0
    for step, count in counts.items():
        error += count / total * td_error(Q, step, gamma)
    return error


ANSWERS = Answers(
    right=[
        mean_error_at_the_end,
        mean_error_by_columns,
        mean_error_of_every_visit,
        mean_error_as_the_hints_say,
    ],
    wrong=[
        ("unweighted-outcomes", Edit("times * ", "", "+= times", "+= 1")),
        ("wrong-total", Edit("+= times\n", "+= 1\n")),
        ("latest-outcome-only", Edit("total +=", "total =", "visits +=", "visits =")),
        ("latest-outcome-only", Edit("total +=", "total =")),
        ("sign-lost", Edit("total / visits", "abs(total / visits)")),
        ("target-for-error", Edit(" - Q[s[0], a[0]]", "", of=mean_error_by_columns)),
        ("past-the-end", Edit(" * ~ended", "", of=mean_error_by_columns)),
        (None, Edit(".max(axis=1)", ".mean(axis=1)", of=mean_error_by_columns)),
        ("input-changed", Edit("    return", "    Q[step[:2]] += total / visits\n    return")),
        ("input-changed", Edit("    return", "    counts.clear()\n    return")),
    ],
)
