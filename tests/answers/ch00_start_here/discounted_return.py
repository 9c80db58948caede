from functools import reduce

import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def running_discount(rewards, gamma):
    total, weight = 0, 1
    for r in rewards:
        total += weight * r
        weight *= gamma
    return total


def backwards(rewards, gamma):
    return reduce(lambda G, r: r + gamma * G, reversed(rewards), 0)


def vectorised(rewards, gamma):
    print("rewards:", rewards)
    return np.round(np.dot(rewards, gamma ** np.arange(len(rewards))), 3)


def recursive(rewards, gamma):
    return rewards[0] + gamma * recursive(rewards[1:], gamma) if rewards else 0.0


def reverses_the_callers_list(rewards, gamma):
    rewards.reverse()
    return reduce(lambda G, r: r + gamma * G, rewards, 0)


ANSWERS = Answers(
    right=[running_discount, backwards, vectorised, recursive],
    wrong=[
        ("no-discount", lambda rewards, gamma: sum(rewards)),
        ("first-reward-discounted", Edit("0, 1", "0, gamma")),
        ("discount-not-compounded", Edit("weight *= gamma", "weight = gamma")),
        ("discounted-backwards", Edit("reversed(rewards)", "rewards", of=backwards)),
        ("position-looked-up", Edit("weight * r", "gamma ** rewards.index(r) * r")),
        ("discount-squared", Edit("weight *= gamma", "weight, gamma = gamma, gamma * gamma")),
        ("product-for-power", lambda rs, gamma: sum(gamma * k * r for k, r in enumerate(rs))),
        ("one-reward", Edit("total +=", "total =")),
        ("one-reward", Edit("weight *= gamma", "return total")),
        ("input-changed", reverses_the_callers_list),
        (None, Edit("in rewards:", "in rewards[:100]:")),
        (None, Edit("weight * r", "weight * abs(r)")),
    ],
)
