import math

import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def loss_by_terms(log_p, v, pi, z, weights, c):
    value = np.mean((z - v) ** 2)
    policy = -np.mean(np.sum(pi * log_p, axis=1))
    return value + policy + c * np.sum(weights**2)


def loss_in_loops(log_p, v, pi, z, weights, c):
    total = 0
    for i in range(len(z)):
        total += (z[i] - v[i]) ** 2 - sum(a * b for a, b in zip(pi[i], log_p[i]))
    return total / len(z) + c * sum(w * w for w in weights)


def loss_by_products(log_p, v, pi, z, weights, c):
    total = np.dot(z - v, z - v) - np.vdot(pi, log_p)
    return round(float(total / len(v) + c * math.hypot(*weights) ** 2), 3)


def loss_by_examples(log_p, v, pi, z, weights, c):
    value_loss = (z - v) ** 2
    policy_loss = -(pi * log_p).sum(axis=1)
    penalty = c * (weights**2).sum()
    return (value_loss + policy_loss).mean() + penalty


def loss_in_one_line(log_p, v, pi, z, weights, c):
    return ((z - v) ** 2 - (pi * log_p).sum(axis=1)).mean() + c * (weights**2).sum()


ANSWERS = Answers(
    right=[loss_by_terms, loss_in_loops, loss_by_products, loss_by_examples, loss_in_one_line],
    wrong=[
        ("cross-entropy-sign", Edit("-np.mean", "np.mean")),
        ("summed-over-batch", Edit(" / len(z)", "", of=loss_in_loops)),
        ("summed-over-batch", Edit("-np.mean", "-np.sum")),
        ("averaged-over-moves", Edit("np.sum(pi", "np.mean(pi")),
        ("wrong-axis", Edit("axis=1", "axis=0")),
        ("logarithm-twice", Edit("* log_p", "* np.log(log_p)")),
        ("error-halved", Edit("return value", "return value / 2")),
        ("best-move-only", Edit("pi * log_p", "np.eye(pi.shape[1])[pi.argmax(1)] * log_p")),
        ("error-not-squared", Edit("(z - v) ** 2", "abs(z - v)")),
        ("weight-penalty", Edit("np.sum(weights**2)", "np.mean(weights**2)")),
        ("weight-penalty", Edit("np.sum(weights**2)", "np.linalg.norm(weights)")),
        (None, Edit("* log_p", "* np.exp(log_p)")),
        (None, Edit("* log_p", "* np.log(np.exp(log_p) + 1e-8)")),
        ("input-changed", Edit("return value", "v -= z; return value")),
    ],
)
