import math

import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def score_in_cases(total, visits, prior, parent_visits, c):
    bonus = c * prior * math.sqrt(parent_visits) / (1 + visits)
    if visits == 0:
        return bonus
    return total / visits + bonus


def score_with_a_floor(total, visits, prior, parent_visits, c):
    return total / max(visits, 1) + prior / (visits + 1) * np.sqrt(parent_visits) * c


def score_with_nan(W, n, P, N, c):
    return round(np.nan_to_num(np.float64(W) / n) + c * P * N**0.5 / (n + 1), 3)


def score_in_two_terms(total, visits, prior, parent_visits, c):
    if visits == 0:  # noqa: SIM108
        q = 0
    else:
        q = total / visits
    return q + c * prior * np.sqrt(parent_visits) / (1 + visits)


def score_in_one_line(total, visits, prior, parent_visits, c):
    return (total / visits if visits else 0) + c * prior * np.sqrt(parent_visits) / (1 + visits)


ANSWERS = Answers(
    right=[
        score_in_cases,
        score_with_a_floor,
        score_with_nan,
        score_in_two_terms,
        score_in_one_line,
    ],
    wrong=[
        ("wrong-mean", Edit("total / visits", "total")),
        ("unvisited-move", Edit("return bonus", "return math.inf")),
        ("unvisited-move", Edit("visits == 0", "False")),
        ("prior-ignored", Edit("prior * ", "")),
        (
            "counts-swapped",
            Edit("(parent_visits) / (1 + visits)", "(visits) / (1 + parent_visits)"),
        ),
        (
            "root-misplaced",
            Edit("(parent_visits) / (1 + visits)", "(parent_visits / (1 + visits))"),
        ),
        ("root-misplaced", Edit("(parent_visits)", "(parent_visits + 1)")),
        ("root-misplaced", Edit("(parent_visits)", "(math.log(parent_visits))")),
        ("wrong-mean", Edit("total / visits", "total / (1 + visits)")),
        ("mean-negated", Edit("total / visits", "-total / visits")),
        (None, Edit("(1 + visits)", "1 + visits")),
        (None, Edit("(parent_visits)", "(max(parent_visits, 1))")),
        (None, Edit("visits == 0", "total == 0", "return bonus", "return bonus * (1 + visits)")),
    ],
)
