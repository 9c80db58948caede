"""Full intervals."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rl_helpers.algorithms import q_updates
from rl_helpers.algorithms.q_updates import Pair
from rl_helpers.checks import reading
from rl_helpers.checks.exercise import Case, Exercise, Given, Mistake
from rl_helpers.checks.lookalikes import Edit


def _model(visits: Sequence[Pair], pairs: Sequence[Pair]) -> list[int]:
    ends = []
    waiting = set(pairs)
    for steps, pair in enumerate(visits, start=1):
        waiting.discard(pair)
        if not waiting:
            ends.append(steps)
            waiting = set(pairs)
    return ends


def _visit_lists(rng: np.random.Generator) -> Iterator[Case]:
    for n_pairs, length in ((2, 5), (2, 7), (3, 12), (1, 3), (4, 30), (6, 90)):
        pairs = [divmod(int(x), 2) for x in rng.permutation(8)[:n_pairs]]
        visits = [pairs[i] for i in rng.integers(n_pairs, size=length)]
        yield Case({"visits": visits, "pairs": pairs})
    yield Case({"visits": pairs + pairs[::-1], "pairs": pairs}, "The last step completes one.")
    yield Case({"visits": pairs[1:] * 3, "pairs": pairs}, "One pair is never visited.")
    yield Case({"visits": [pairs[0], *pairs * 2, pairs[1]], "pairs": pairs})
    yield Case({"visits": [], "pairs": pairs})


def _read_ends(result: Any, given: Given) -> list[int]:
    ends = reading.as_array(result)
    if ends is None or ends.ndim != 1 or not (ends % 1 == 0).all():
        raise reading.unreadable(result, "a list of whole numbers")
    return ends.astype(int).tolist()


_RESTART = "            waiting = set(pairs)"

EXERCISE = Exercise(
    "full_intervals",
    q_updates.full_intervals,
    _visit_lists,
    read=_read_ends,
    model=_model,
    mistakes=[
        Mistake(
            "index-for-count",
            "Each of your numbers is one too small. Report how many steps have been taken, which "
            "is one more than the last step's index.",
            like=[Edit("start=1", "start=0")],
        ),
        Mistake(
            "never-restarts",
            "Your first interval is right, but you do not start afresh after it. Each interval "
            "begins with nothing seen, and has to see every pair again.",
            like=[Edit(_RESTART, " " * 12 + x) for x in ("pass", "break")],
        ),
        Mistake(
            "step-counted-twice",
            "The step that completes an interval also counts towards your next one. Intervals do "
            "not overlap: the next begins with the following step.",
            like=[Edit(_RESTART, _RESTART + " - {pair}")],
        ),
        Mistake(
            "repeats-counted",
            "You close an interval after as many steps as there are pairs. A repeated visit brings "
            "it no nearer to its end: keep track of which pairs have been seen.",
            like=[Edit("if not waiting", "if steps % len(pairs) == 0")],
        ),
        Mistake(
            "never-complete",
            "Your list is always empty. If your test for having seen every pair is the cause, note "
            "that a set never equals a list, and that equal lists need the same order.",
            like=[Edit("if not waiting", "if False")],
        ),
        Mistake(
            "lengths-for-ends",
            "You return each interval's length. Count from the start of the whole list instead.",
            like=[Edit("ends.append(steps)", "ends.append(steps - sum(ends))")],
        ),
    ],
)
