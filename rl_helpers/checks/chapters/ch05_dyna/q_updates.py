"""One update for both."""

from collections.abc import Iterator

import numpy as np

from rl_helpers.algorithms import dyna_steps
from rl_helpers.checks.cases.dyna_models import ignored
from rl_helpers.checks.cases.mdp_cases import FALLING, MIXED, RISING, some_gamma
from rl_helpers.checks.cases.update_slips import UPDATE_SLIPS, model_updates
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats


def _batches(rng: np.random.Generator) -> Iterator[Case]:
    def case(span: tuple[float, float], *moves: tuple[int, int, int, bool], note: str = "") -> Case:
        steps = [(s, a, round(rng.uniform(*span), 1), s2, ended) for s, a, s2, ended in moves]
        rates = {"alpha": round(rng.uniform(0.1, 0.7), 1), "gamma": some_gamma(rng)}
        return Case({"Q": (2 * rng.uniform(*span, (3, 3))).round(1), "steps": steps, **rates}, note)

    for span in (RISING, FALLING, MIXED):
        yield case(span, (0, 1, 2, False))
        yield case(span, (2, 0, 1, True))
    yield case(MIXED, (1, 0, 0, True), (0, 2, 1, False))
    yield case(MIXED, (1, 2, 0, False), (1, 2, 0, False), note="One step comes twice.")
    for span in (RISING, MIXED):
        moves = rng.integers(3, size=(20, 4)).tolist()
        yield case(span, *((s, a, s2, x == 0) for s, a, s2, x in moves))
    yield case(MIXED)


def _table_afterwards(answer: Answer, given: Given) -> Floats:
    answer(*given.values())
    return given["Q"]


EXERCISE = Exercise(
    "q_updates",
    dyna_steps.q_updates,
    _batches,
    read=ignored,
    observe=_table_afterwards,
    may_change=("Q",),
    model=model_updates,
    mistakes=[
        *(Mistake(name, advice, like=[edit]) for name, advice, edit in UPDATE_SLIPS),
        Mistake(
            "not-in-place",
            "The caller's table is unchanged. Each new value must be stored in `Q` itself: a copy, "
            "or a variable that holds the entry, does not change it.",
            like=[Edit("in steps", "in []")],
        ),
        Mistake(
            "one-step-only",
            "Not all of the steps reach the table. Is the update inside the loop, and does the "
            "loop go on to the end, past any step that terminates?",
            like=[
                Edit("in steps", "in steps[:1]"),
                Edit("in steps", "in steps[-1:]"),
                Edit("- Q[s][a])", "- Q[s][a])\n        if terminated: break"),
            ],
        ),
        Mistake(
            "all-at-once",
            "All your updates read the table as it was at the start. Take the steps in turn: each "
            "must see what the earlier ones did, or a batch could carry news back only one step.",
            like=[
                Edit("    for s,", "    old = Q.copy()\n    for s,", "max(Q[", "max(old[", *change)
                for change in [
                    (),
                    ("+= alpha * (target - Q", "= old[s][a] + alpha * (target - old"),
                ]
            ],
        ),
    ],
)
