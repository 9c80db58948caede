import math

import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def threshold_in_one_line(loss, gamma):
    return loss * (1 - gamma) / (2 * gamma) if gamma else math.inf


def threshold_by_numpy_division(loss, gamma):
    return np.float64(loss) / (2 * gamma / (1 - gamma))


def threshold_by_asking_forgiveness(loss, gamma):
    try:
        return 0.5 * loss * (1 / gamma - 1)
    except ZeroDivisionError:
        return float("inf")


def threshold_in_two_branches(loss, gamma):
    if gamma == 0:
        return np.inf
    return loss * (1 - gamma) / (2 * gamma)


ANSWERS = Answers(
    right=[
        threshold_in_one_line,
        threshold_by_numpy_division,
        threshold_by_asking_forgiveness,
        threshold_in_two_branches,
    ],
    wrong=[
        ("bound-not-inverted", lambda loss, gamma: 2 * loss * gamma / (1 - gamma)),
        ("factor-two", Edit("2 * gamma", "gamma")),
        ("brackets", Edit("(2 * gamma)", "2 * gamma")),
        (None, Edit(" if gamma else math.inf", "")),
        (
            None,
            Edit("loss * (1 - gamma) / (2 * gamma)", "round(loss * (1 - gamma) / (2 * gamma), 12)"),
        ),
    ],
)
