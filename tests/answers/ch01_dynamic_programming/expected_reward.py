import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def reward_by_index(outcomes):
    total = 0
    for outcome in outcomes:
        total += outcome[0] * outcome[2]
    return total


def reward_by_average(outcomes):
    p, _, r = zip(*outcomes)
    return np.average(r, weights=p)


def reward_by_matrix(outcomes):
    table = np.array(outcomes)
    return round(table[:, 0] @ table[:, 2], 3)


def reward_by_unpacking(outcomes):
    total = 0
    for p, _s2, r in outcomes:
        total += p * r
    return total


def reward_in_one_line(outcomes):
    return sum(p * r for p, s2, r in outcomes)


ANSWERS = Answers(
    right=[
        reward_by_index,
        reward_by_average,
        reward_by_matrix,
        reward_by_unpacking,
        reward_in_one_line,
    ],
    wrong=[
        ("unweighted-reward", Edit("outcome[0] * ", "")),
        ("unweighted-reward", Edit(", weights=p", "", of=reward_by_average)),
        ("averaged-twice", Edit("return total", "return total / len(outcomes)")),
        ("state-for-reward", Edit("outcome[2]", "outcome[1]")),
        ("one-outcome", Edit("+=", "=")),
        (None, lambda outcomes: max(outcomes)[2]),
        ("input-changed", Edit("in outcomes", "in [outcomes.pop() for _ in list(outcomes)]")),
    ],
)
