"""Choose the threshold."""

import math
from collections.abc import Iterator

import numpy as np

from rl_helpers.algorithms import loss_bound
from rl_helpers.checks.cases.mdp_cases import some_gamma
from rl_helpers.checks.exercise import Case, Exercise, Mistake
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.lookalikes import Edit


def _model(loss: float, gamma: float) -> float:
    return loss * (1 - gamma) / (2 * gamma) if gamma > 0 else math.inf


def _tolerances(rng: np.random.Generator) -> Iterator[Case]:
    for gamma in (some_gamma(rng), 0.5, 0.2, 0.99, 0.999):
        yield Case({"loss": round(rng.uniform(0.1, 9), 1), "gamma": gamma})
    for loss in (1e-6, 1e-14):
        yield Case({"loss": loss, "gamma": some_gamma(rng)})
    yield Case({"loss": 0.0, "gamma": some_gamma(rng)})
    yield Case({"loss": 1.0, "gamma": 0.0}, "With γ = 0 any table gives an optimal policy.")


def _verify_threshold(case: Case, theta: float) -> None:
    loss, gamma = case.given.values()
    expected = loss * (1 - gamma) / (2 * gamma) if gamma else np.inf
    if not np.isclose(theta, expected, rtol=1e-6, atol=0):
        finding = "Your result is not the expected one."
        raise Wrong(finding, expected=f"{expected:.8g}", actual=f"{theta:.8g}")


_THRESHOLD = "loss * (1 - gamma) / (2 * gamma)"

EXERCISE = Exercise(
    "stopping_threshold",
    loss_bound.stopping_threshold,
    _tolerances,
    verify=_verify_threshold,
    model=_model,
    mistakes=[
        Mistake(
            "bound-not-inverted",
            "You put the loss where ε belongs. The bound turns a change into a loss; you need the "
            "other direction, so set the bound equal to `loss` and solve for ε.",
            like=[
                Edit(_THRESHOLD, "2 * loss * gamma / (1 - gamma)", "math.inf", at_zero)
                for at_zero in ("0", "math.inf")
            ],
        ),
        Mistake(
            "factor-two",
            "You are off by a factor of 2. The bound pays twice: once from the table to the "
            "optimal values, and once from the table to the policy's.",
            like=[Edit("(2 * gamma)", "gamma")],
        ),
        Mistake(
            "brackets",
            "You multiply by γ where you should divide. Are brackets missing? `x / 2 * gamma` is "
            "`(x / 2) * gamma`.",
            like=[Edit("(2 * gamma)", "2 * gamma")],
        ),
    ],
)
