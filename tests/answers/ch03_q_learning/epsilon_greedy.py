import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch03_q_learning._shared import (
    FAULTY_CHOICES,
    coin_then_draw,
    one_draw,
    shuffle_with_the_standard_library,
)
from tests.harness.answers import Answers


def choose_as_the_hints_say(q, epsilon, rng):
    if rng.random() < epsilon:
        return rng.integers(len(q))
    best = np.flatnonzero(q == np.max(q))
    return rng.choice(best)


ANSWERS = Answers(
    right=[coin_then_draw, one_draw, shuffle_with_the_standard_library, choose_as_the_hints_say],
    wrong=[
        *FAULTY_CHOICES,
        ("same-draw-every-time", Edit("    if", "    rng = np.random.default_rng(3)\n    if")),
        ("last-action-unexplored", Edit("0, len(q)", "0, len(q) - 1")),
        ("value-for-action", Edit("int(rng.integers(0, len(q)))", "rng.choice(q)")),
        ("place-for-action", Edit("best[rng.integers(len(best))]", "rng.integers(len(best))")),
        ("near-ties", Edit("q == np.max(q)", "np.isclose(q, np.max(q))")),
        ("near-ties", Edit("q == np.max(q)", "np.isclose(q, np.max(q), rtol=1e-9, atol=0)")),
        ("input-changed", Edit("    return best", "    q[q < q.max()] = -99\n    return best")),
        (None, lambda q, epsilon, rng: np.argmin(q)),
        (None, lambda q, epsilon, rng: max(zip(q, range(len(q))))[1]),
    ],
    equivalent={"if rng.random() <= epsilon:": "equality has probability 0"},
)
