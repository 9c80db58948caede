import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch03_q_learning._shared import FAULTY_TARGETS
from tests.harness.answers import Answers


def overwrite_in_place(Q, s, a, r, s2, terminated, gamma):
    if terminated:
        Q[s][a] = r
    else:
        Q[s][a] = r + gamma * max(Q[s2])
    return Q


def overwrite_a_copy(Q, s, a, r, s2, terminated, gamma):
    new = Q.copy()
    new[s, a] = r + (1 - terminated) * gamma * Q[s2, Q[s2].argmax()]
    return new


def overwrite_as_lists(Q, s, a, r, s2, terminated, gamma):
    rows = Q.tolist()
    rows[s][a] = round(r + gamma * sorted(rows[s2])[-1] * (not terminated), 3)
    return rows


def overwrite_with_a_target(Q, s, a, r, s2, terminated, gamma):
    if terminated:  # noqa: SIM108
        target = r
    else:
        target = r + gamma * np.max(Q[s2])
    Q[s, a] = target
    return Q


ANSWERS = Answers(
    right=[overwrite_in_place, overwrite_a_copy, overwrite_as_lists, overwrite_with_a_target],
    wrong=[
        *FAULTY_TARGETS,
        ("added-to-old-value", Edit("new[s, a] =", "new[s, a] +=", of=overwrite_a_copy)),
        ("last-reward-lost", Edit("Q[s][a] = r\n", "pass\n")),
        ("nothing-stored", Edit("return new", "return Q", of=overwrite_a_copy)),
        (None, Edit("max(Q[s2])", "Q.max()")),
        (None, Edit("Q[s, a] = ", "Q[s] = ", of=overwrite_with_a_target)),
    ],
)
