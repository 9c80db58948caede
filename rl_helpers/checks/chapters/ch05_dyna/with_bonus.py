"""The bonus."""

from collections.abc import Iterator, Sequence
from math import sqrt

import numpy as np

from rl_helpers.algorithms import dyna_steps
from rl_helpers.algorithms.dyna_steps import Times
from rl_helpers.checks.cases.dyna_advice import BONUS
from rl_helpers.checks.cases.dyna_models import some_model
from rl_helpers.checks.cases.experience_cases import FLOAT_STEPS, read_steps
from rl_helpers.checks.exercise import Case, Exercise, Mistake
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.experience import Transition


def _model(
    steps: Sequence[Transition], last_tried: Times, t: int, kappa: float
) -> list[Transition]:
    return [
        (s, a, r + kappa * sqrt(t - last_tried[s, a]), s2, terminated)
        for s, a, r, s2, terminated in steps
    ]


def _imagined_steps(rng: np.random.Generator) -> Iterator[Case]:
    pairs = [(0, 1), (1, 0), (1, 1), (2, 0)]
    for drawn, kappa in (
        ([0], 0.5),
        ([1, 0], 2.0),
        ([3, 2, 0, 2, 1], 0.1),
        ([0, 1], 0.0),
        ([], 1.0),
    ):
        t, model = int(rng.integers(30, 90)), some_model(pairs, rng)
        last_tried = dict(zip(pairs, [t - int(rng.integers(4, 12)), 0, t, t - 1]))
        steps = [model[pairs[i]] for i in drawn]
        yield Case({"steps": steps, "last_tried": last_tried, "t": t, "kappa": kappa})


_TAU = "t - last_tried[s, a]"

EXERCISE = Exercise(
    "with_bonus",
    dyna_steps.with_bonus,
    _imagined_steps,
    read=read_steps,
    model=_model,
    mistakes=[
        Mistake("tau-for-root", BONUS["tau-for-root"], like=[Edit("sqrt", "")]),
        Mistake(
            "time-for-tau",
            "Your bonus goes by a time on the clock. τ is the time that has passed: now, minus "
            "when the pair was last tried.",
            like=[Edit(_TAU, "last_tried[s, a]"), Edit(_TAU, "t")],
        ),
        Mistake(
            "kappa-under-the-root",
            "κ is under your square root. It multiplies the root of τ from outside.",
            like=[Edit(f"kappa * sqrt({_TAU})", f"sqrt(kappa * ({_TAU}))")],
        ),
        Mistake(
            "reward-replaced",
            "The bonus takes the reward's place. It comes on top: the agent should still want the "
            "real rewards.",
            like=[Edit("r + kappa", "kappa")],
        ),
        FLOAT_STEPS,
    ],
)
