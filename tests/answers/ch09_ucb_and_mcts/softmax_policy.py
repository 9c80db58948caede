import math

import numpy as np
from scipy.special import logsumexp

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def softmax_in_lists(Q, temperature):
    top = max(Q)
    weights = [math.exp((q - top) / temperature) for q in Q]
    return [w / sum(weights) for w in weights]


def softmax_by_logarithms(Q, temperature):
    return np.exp(Q / temperature - logsumexp(Q / temperature))


def softmax_by_differences(Q, tau):
    return (1 / np.exp((Q[None, :] - Q[:, None]) / tau).sum(axis=1)).round(3)


ANSWERS = Answers(
    [softmax_in_lists, softmax_by_logarithms, softmax_by_differences],
    [
        ("temperature-misplaced", Edit("/ temperature", "* temperature")),
        ("temperature-misplaced", Edit(") / temperature)", ")) / temperature")),
        ("not-normalised", Edit("w / sum(weights)", "w")),
        ("prefers-the-worst", Edit("q - top", "top - q")),
        ("no-exponential", lambda Q, temperature: Q / Q.sum()),
        ("overflow", Edit("max(Q)", "0")),
        ("overflow", lambda Q, t: np.exp(Q / t) / np.exp(Q / t).sum()),
        ("overflow", Edit("max(Q)", "max(0, *Q)")),
        (None, lambda Q, temperature: np.eye(len(Q))[Q.argmax()]),
    ],
)
