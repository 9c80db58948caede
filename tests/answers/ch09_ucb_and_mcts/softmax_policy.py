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


def softmax_in_steps(Q, temperature):
    shifted = Q - Q.max()
    weights = np.exp(shifted / temperature)
    return weights / weights.sum()


def softmax_scaled_first(Q, temperature):
    x = Q / temperature
    e = np.exp(x - np.max(x))
    return e / np.sum(e)


ANSWERS = Answers(
    [
        softmax_in_lists,
        softmax_by_logarithms,
        softmax_by_differences,
        softmax_in_steps,
        softmax_scaled_first,
    ],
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
        ("overflow", Edit("Q.max()", "Q.mean()", of=softmax_in_steps)),
        ("overflow", Edit("Q.max()", "Q[0]", of=softmax_in_steps)),
        (
            "input-changed",
            Edit("shifted = Q - Q.max()", "Q -= Q.max(); shifted = Q", of=softmax_in_steps),
        ),
    ],
)
