"""The averaging rule."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rl_helpers.algorithms import q_updates
from rl_helpers.checks import reading
from rl_helpers.checks.cases import td_advice
from rl_helpers.checks.cases.td_targets import FAULTY_TARGETS, single_steps
from rl_helpers.checks.exercise import Case, Exercise, Given, Mistake
from rl_helpers.checks.failures import Unreadable
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats, Ints


def _model(
    Q: Floats, N: Ints, s: int, a: int, r: float, s2: int, terminated: bool, gamma: float
) -> tuple[Floats, Ints]:
    target = r if terminated else r + gamma * Q[s2].max()
    alpha = 1 / (1 + N[s, a])
    Q[s, a] += alpha * (target - Q[s, a])
    N[s, a] += 1
    return Q, N


def _counted_transitions(rng: np.random.Generator) -> Iterator[Case]:
    for i, case in enumerate(single_steps(rng)):
        Q, s, a = (case.given[name] for name in "Qsa")
        N = rng.integers(1, 9, Q.shape)
        N[s, a] *= i % 4 != 3  # now and then, a first visit
        yield Case({"Q": Q, "N": N} | case.given)


def _read_both_tables(result: Any, given: Given) -> tuple[Floats, ...]:
    Q, N = reading.parts(result, "Q", "N")
    if Q is given["N"] and N is given["Q"]:
        raise Unreadable("Your function should return `Q, N`, but it returned `N, Q`.")
    shape = given["Q"].shape
    Q = reading.numbers(Q, shape, f"`Q, N`, with Q a table of shape {shape}")
    N = reading.numbers(N, shape, f"`Q, N`, with N a table of shape {shape}")
    given["Q"][...], given["N"][...] = Q, N  # the experiments keep their own two tables
    return Q, N


_ALPHA = "1 / (1 + N[s, a])"

EXERCISE = Exercise(
    "averaging_update",
    q_updates.averaging_update,
    _counted_transitions,
    read=_read_both_tables,
    may_change=("Q", "N"),
    model=_model,
    mistakes=[
        *FAULTY_TARGETS,
        Mistake("overwrites", td_advice.OVERWRITES, like=[Edit(_ALPHA, "1")]),
        Mistake(
            "this-visit-counted-twice",
            "Your steps are a little too small: a first visit moves only half way. `N` holds the "
            "earlier visits, and the 1 in the formula is this one, so do not count it again.",
            like=[Edit(_ALPHA, "1 / (2 + N[s, a])")],
        ),
        Mistake(
            "visit-not-counted",
            "Your value is right, but `N` does not record the visit, so α would never fall.",
            like=[Edit("N[s, a] += 1", "pass")],
        ),
        Mistake(
            "other-pairs-counted",
            "Your value is right, but other pairs' counts rise too. Raise only `N[s, a]`.",
            like=[Edit("N[s, a] += 1", f"{counts} += 1") for counts in ("N", "N[s]")],
        ),
        Mistake(
            "step-for-value",
            "You store the step, α times the TD error, in place of the entry. Add it to the entry.",
            like=[Edit("Q[s, a] += ", "Q[s, a] = ")],
        ),
        Mistake(
            "weights-swapped",
            "You give the old estimate the weight α, and the target the rest. The old estimate "
            "stands for all the earlier visits, so it is the target that gets only α.",
            like=[Edit(_ALPHA, f"1 - {_ALPHA}")],
        ),
    ],
)
