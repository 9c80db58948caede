"""Made-up models for the steps of Dyna."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rl_helpers.algorithms.dyna_steps import Model
from rl_helpers.checks.cases.experience_cases import some_reward
from rl_helpers.checks.exercise import Given


def ignored(result: Any, given: Given) -> None:
    """For answers that work in place: what they return does not matter."""


def some_model(pairs: Sequence[tuple[int, int]], rng: np.random.Generator) -> Model:
    return {
        (s, a): (s, a, some_reward(rng), int(rng.integers(4)), i % 3 == 1)
        for i, (s, a) in enumerate(pairs)
    }
