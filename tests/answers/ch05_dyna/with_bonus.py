import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def bonus_in_a_loop(steps, last_tried, t, kappa):
    result = []
    for s, a, r, s2, terminated in steps:
        tau = t - last_tried[s, a]
        result.append((s, a, r + kappa * np.sqrt(tau), s2, terminated))
    return result


def bonus_by_slices(steps, last_tried, t, kappa):
    return (x[:2] + (x[2] + kappa * (t - last_tried[x[:2]]) ** 0.5,) + x[3:] for x in steps)


def bonus_with_vectors(steps, last_tried, t, kappa):
    extra = kappa * np.sqrt([t - last_tried[s, a] for s, a, *_ in steps])
    return [[s, a, round(r + b, 3), s2, end] for (s, a, r, s2, end), b in zip(steps, extra)]


ANSWERS = Answers(
    right=[bonus_in_a_loop, bonus_by_slices, bonus_with_vectors],
    wrong=[
        ("tau-for-root", Edit("np.sqrt(tau)", "tau")),
        ("time-for-tau", Edit("t - last", "last")),
        ("kappa-under-the-root", Edit("kappa * np.sqrt(", "np.sqrt(kappa * ")),
        ("reward-replaced", Edit("r + ", "")),
        ("float-steps", Edit("return result", "return np.array(result)")),
        (None, Edit("np.sqrt(tau)", "np.sqrt(tau) * (not terminated)")),
        ("input-changed", Edit("return result", "steps[:] = result\n    return steps")),
        ("input-changed", Edit("return result", "last_tried.clear()\n    return result")),
    ],
)
