"""Single steps to learn from, and the wrong targets that they expose."""

from collections.abc import Iterator

import numpy as np

from rl_helpers.checks.cases import dp_advice, td_advice
from rl_helpers.checks.cases.mdp_cases import FALLING, MIXED, RISING, some_gamma
from rl_helpers.checks.exercise import Case, Mistake
from rl_helpers.checks.lookalikes import Edit


def single_steps(rng: np.random.Generator) -> Iterator[Case]:
    for shape in [(2, 2), (3, 3), (3, 4)]:
        for span in (RISING, FALLING, MIXED):
            for terminated, stays in ((False, False), (True, False), (False, True)):
                s, s2 = rng.permutation(shape[0])[:2].tolist()
                given = {
                    "Q": (2 * rng.uniform(*span, shape)).round(1),
                    "s": s,
                    "a": int(rng.integers(shape[1])),
                    "r": round(rng.uniform(*span), 1),
                    "s2": s if stays else s2,
                    "terminated": terminated,
                    "gamma": 1.0 if shape[1] == 4 and stays else some_gamma(rng),
                }
                yield Case(given)


_BEST = "Q[s2].max()"

FAULTY_TARGETS = [
    Mistake("past-the-end", td_advice.PAST_THE_END, like=[Edit("r if terminated else ", "")]),
    Mistake(
        "last-reward-lost",
        td_advice.LAST_REWARD_LOST,
        like=[Edit("r if terminated", f"{x} if terminated") for x in ("0", "Q[s, a]")],
    ),
    Mistake(
        "terminated-reversed",
        "You add the next state's value only when the episode has terminated. It is the other way "
        "round: that is the one case in which nothing follows.",
        like=[Edit("if terminated", "if not terminated")],
    ),
    Mistake("no-discount", td_advice.NO_DISCOUNT, like=[Edit("gamma * ", "")]),
    Mistake("argmax-for-max", td_advice.ARGMAX_FOR_MAX, like=[Edit(_BEST, "Q[s2].argmax()")]),
    Mistake(
        "same-action",
        "Your target takes the same action again in the next state. The agent is free to choose "
        "afresh there, so use the best of that state's actions.",
        like=[Edit(_BEST, "Q[s2, a]")],
    ),
    Mistake(
        "own-state",
        "Your target looks at the state that the agent has left. What follows the reward is the "
        "state that it arrived in.",
        like=[Edit(_BEST, "Q[s].max()")],
    ),
    Mistake(
        "maximum-starts-at-zero",
        dp_advice.MAXIMUM_FROM_ZERO,
        like=[Edit(_BEST, "Q[s2].max(initial=0)")],
    ),
]
