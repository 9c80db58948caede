import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch03_q_learning._shared import FAULTY_TARGETS
from tests.harness.answers import Answers


def average_incrementally(Q, N, s, a, r, s2, terminated, gamma):
    N[s, a] += 1
    target = r + (0 if terminated else gamma * max(Q[s2]))
    Q[s, a] += (target - Q[s, a]) / N[s, a]
    return Q, N


def average_by_weights(Q, N, s, a, r, s2, terminated, gamma):
    Q, N, alpha = Q.copy(), N.copy(), 1 / (N[s][a] + 1)
    Q[s, a] = (1 - alpha) * Q[s, a] + alpha * (r + gamma * Q[s2].max() * (not terminated))
    N[s, a] += 1
    return Q, N


def average_from_the_total(Q, N, s, a, r, s2, terminated, gamma):
    target = rl.reference.deterministic_update(Q.copy(), s, a, r, s2, terminated, gamma)[s, a]
    Q[s, a] = (N[s, a] * Q[s, a] + target) / (N[s, a] + 1)
    N[s, a] += 1
    return [Q.tolist(), N.tolist()]


def average_as_the_hints_say(Q, N, s, a, r, s2, terminated, gamma):
    if terminated:  # noqa: SIM108
        target = r
    else:
        target = r + gamma * np.max(Q[s2])
    alpha = 1 / (1 + N[s, a])
    Q[s, a] = Q[s, a] + alpha * (target - Q[s, a])
    N[s, a] += 1
    return Q, N


ANSWERS = Answers(
    right=[
        average_incrementally,
        average_by_weights,
        average_from_the_total,
        average_as_the_hints_say,
    ],
    wrong=[
        *FAULTY_TARGETS,
        ("overwrites", Edit(" / N[s, a]", "")),
        ("this-visit-counted-twice", Edit("/ N[s, a]", "/ (1 + N[s, a])")),
        ("last-reward-lost", Edit("r + (0 if terminated else ", "(0 if terminated else r + ")),
        ("other-pairs-counted", Edit("N[s, a] += 1", "N += 1")),
        ("step-for-value", Edit("Q[s, a] += ", "Q[s, a] = ")),
        ("visit-not-counted", Edit("N[s, a] += 1", "", of=average_by_weights)),
        ("weights-swapped", Edit("1 / (N", "N[s, a] / (N", of=average_by_weights)),
        (None, Edit("/ N[s, a]", "/ N[s].sum()")),
        *((None, Edit("return Q, N", x)) for x in ("pass", "return Q", "return N, Q")),
        (None, Edit("return Q, N", "return Q[s, a], N[s, a]")),
        (None, Edit("return Q, N", "return Q, None")),
    ],
)
