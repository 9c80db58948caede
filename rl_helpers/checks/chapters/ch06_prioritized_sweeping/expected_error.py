"""The expected error."""

from collections.abc import Iterator, Mapping

import numpy as np

from rl_helpers.algorithms import sweeping_steps
from rl_helpers.algorithms.agents import Table
from rl_helpers.algorithms.sweepers import ExpectedSweeper
from rl_helpers.algorithms.sweeping_steps import td_error
from rl_helpers.checks.cases import td_advice
from rl_helpers.checks.cases.mdp_cases import some_gamma
from rl_helpers.checks.cases.queue_advice import ADVICE
from rl_helpers.checks.exercise import Case, Exercise, Mistake
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.experience import Transition


def _model(Q: Table, counts: Mapping[Transition, int], gamma: float) -> float:
    total = sum(times * td_error(Q, step, gamma) for step, times in counts.items())
    return total / sum(counts.values())


def _counted_steps(rng: np.random.Generator) -> Iterator[Case]:
    for arrivals, endings, (low, high), note in [
        ([1, 2], [], (0, 9), ""),
        ([0, 1], [], (-9, 0), ""),
        ([1], [], (-9, 9), ""),
        ([1, 2], [2], (2, 9), "One of these steps ends its episode."),
        ([2, 2, 1], [], (-9, 9), "One next state comes with two different rewards."),
        ([0, 1, 2, 1], [0, 1], (-9, -2), "Some of these steps end their episodes."),
    ]:
        for sign, gamma in [(1, some_gamma(rng)), (-1, some_gamma(rng)), (1, 1.0)]:
            Q, (s, a) = rng.uniform(low, high, (3, 2)).round(1), rng.integers(2, size=2).tolist()
            ends = [False] * len(arrivals) + [True] * len(endings)
            rewards, times = sign * (5 + rng.permutation(9)), 1 + rng.permutation(7)
            steps = [(s, a, float(r), s2, x) for r, s2, x in zip(rewards, arrivals + endings, ends)]
            yield Case({"Q": Q, "counts": dict(zip(steps, times.tolist())), "gamma": gamma}, note)


_ERROR, _VISITS = "td_error(Q, step, gamma)", "sum(counts.values())"

EXERCISE = Exercise(
    "expected_error",
    sweeping_steps.expected_error,
    _counted_steps,
    off_limits=[ExpectedSweeper],
    model=_model,
    mistakes=[
        Mistake(
            "unweighted-outcomes",
            ADVICE["unweighted-outcomes"],
            like=[Edit("times * ", "", _VISITS, x) for x in ("len(counts)", _VISITS, "1")],
        ),
        Mistake(
            "wrong-total",
            "You weigh the steps by their counts, but the weights do not sum to 1. A probability "
            "is a count divided by all the visits to the pair.",
            like=[Edit(_VISITS, "len(counts)"), Edit(_VISITS, "1")],
        ),
        Mistake(
            "latest-outcome-only",
            ADVICE["latest-outcome-only"],
            like=[
                Edit(f"total / {_VISITS}", f"td_error(Q, {step}, gamma)")
                for step in ("list(counts)[-1]", "list(counts)[0]", "max(counts, key=counts.get)")
            ]
            + [Edit("in counts.items()", f"in list(counts.items())[{x}]") for x in (":1", "-1:")],
        ),
        Mistake(
            "sign-lost",
            "Your result is never negative. It will be added to Q, so it needs its sign, and "
            "errors of opposite signs should cancel. `enqueue` takes the size later.",
            like=[Edit(_ERROR, f"abs({_ERROR})"), Edit("return total", "return abs(total)")],
        ),
        Mistake(
            "target-for-error",
            "You return the expected target. The error is how far that is above the pair's "
            "present value.",
            like=[Edit(_ERROR, f"({_ERROR} + Q[step[0]][step[1]])")],
        ),
        Mistake(
            "past-the-end",
            td_advice.PAST_THE_END,
            like=[Edit("Q, step, gamma", "Q, (*step[:4], False), gamma")],
        ),
    ],
)
