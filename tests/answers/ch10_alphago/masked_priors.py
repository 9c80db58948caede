import math

import numpy as np
from scipy.special import softmax

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def priors_by_minus_infinity(logits, legal):
    masked = np.where(legal, logits, -np.inf)
    weights = np.exp(masked - masked.max())
    return weights / weights.sum()


def priors_in_lists(logits, legal):
    top = max(h for h, allowed in zip(logits, legal) if allowed)
    weights = [math.exp(h - top) if allowed else 0 for h, allowed in zip(logits, legal)]
    return [round(w / sum(weights), 3) for w in weights]


def priors_from_scipy(logits, legal):
    return softmax(logits - 1e9 * ~legal)


def priors_masked_afterwards(logits, legal):
    p = np.exp(logits - logits.max())
    p = p / p.sum() * legal
    return p / p.sum()


def priors_by_indexing(logits, legal):
    legal_logits = logits[legal]
    weights = np.exp(legal_logits - np.max(legal_logits))
    priors = np.zeros(len(logits))
    priors[legal] = weights / np.sum(weights)
    return priors


ANSWERS = Answers(
    right=[priors_by_minus_infinity, priors_in_lists, priors_from_scipy, priors_by_indexing],
    wrong=[
        (
            "not-renormalised",
            Edit("return p / p.sum()", "return p", of=priors_masked_afterwards),
        ),
        ("not-renormalised", lambda h, legal: np.exp(h) / np.exp(h).sum() * legal),
        ("logits-zeroed", lambda h, legal: softmax(h * legal)),
        ("no-mask", lambda h, legal: softmax(h)),
        ("no-exponential", lambda h, legal: h * legal / (h * legal).sum()),
        ("overflow", Edit(" - masked.max()", "")),
        ("overflow", Edit(" - top", "", of=priors_in_lists)),
        ("overflow", priors_masked_afterwards),
        ("overflow", Edit("masked.max()", "logits[legal].mean()")),
        (None, lambda h, legal: softmax(h[legal])),
        (None, Edit("return weights /", "return (weights + 1e-8) /")),
        (None, Edit("-np.inf", "-5000")),
        (None, Edit("1e9", "1e4", of=priors_from_scipy)),
        (None, Edit("where(legal,", "where(legal * logits != 0,")),
        (
            "input-changed",
            Edit(
                "masked = np.where(legal, logits, -np.inf)",
                "masked = logits; masked[~legal] = -np.inf",
            ),
        ),
        ("input-changed", Edit("return ", "legal[:] = True; return ")),
    ],
)
