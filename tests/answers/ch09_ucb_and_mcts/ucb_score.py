import math

from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch09_ucb_and_mcts._shared import score_with_numpy
from tests.harness.answers import Answers


def score_in_two_terms(total, visits, parent_visits, c):
    if not visits:
        return float("inf")
    mean = total / visits
    return mean + c * (math.log(parent_visits) / visits) ** 0.5


def score_by_exception(total, visits, parent_visits, c):
    try:
        return total / visits + math.sqrt(c * c * math.log(parent_visits) / visits)
    except ZeroDivisionError:
        return math.inf


def score_with_a_bonus(total, visits, parent_visits, c):
    if visits == 0:
        return math.inf
    mean = total / visits
    bonus = c * math.sqrt(math.log(parent_visits) / visits)
    return mean + bonus


def score_in_one_line(total, visits, parent_visits, c):
    return total / visits + c * math.sqrt(math.log(parent_visits) / visits) if visits else math.inf


_BONUS = "math.log(parent_visits) / visits"


ANSWERS = Answers(
    [
        score_in_two_terms,
        score_with_numpy,
        score_by_exception,
        score_with_a_bonus,
        score_in_one_line,
    ],
    [
        ("counts-swapped", Edit(_BONUS, "math.log(visits) / parent_visits")),
        ("log-of-own-count", Edit(_BONUS, "math.log(visits) / visits")),
        ("sums-for-means", Edit("total / visits", "total")),
        ("constant-misplaced", Edit(_BONUS, f"2 * {_BONUS}")),
        ("constant-misplaced", Edit("c * (", "(c * ")),
        ("wrong-shape", Edit(" ** 0.5", "")),
        ("untried-scored-finitely", Edit('float("inf")', "0")),
        ("untried-scored-finitely", Edit('float("inf")', "1000")),
        ("untried-scored-finitely", Edit("not visits", "False")),
        (None, Edit("mean + c", "mean - c")),
        (None, Edit('return float("inf")', "return")),
    ],
)
