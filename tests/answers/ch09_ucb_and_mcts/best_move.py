import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch09_ucb_and_mcts._shared import (
    choose_by_argmax,
    choose_by_key,
    choose_by_sorting,
)
from tests.harness.answers import Answers


def choose_in_a_loop(root):
    best = None
    most = -1
    for move, child in root.children.items():
        if child.visits > most:
            best = move
            most = child.visits
    return best


def choose_among_the_keys(root):
    return max(root.children, key=lambda move: root.children[move].visits)


_VISITS = "item[1].visits"


ANSWERS = Answers(
    [choose_by_key, choose_by_argmax, choose_by_sorting, choose_in_a_loop, choose_among_the_keys],
    [
        ("best-mean", Edit(_VISITS, "item[1].mean")),
        ("sums-for-visits", Edit(_VISITS, "item[1].total")),
        (
            "bonus-in-the-final-choice",
            Edit(_VISITS, f"score_with_numpy(item[1].total, {_VISITS}, root.visits, 1.4)"),
        ),
        ("place-for-move", lambda root: np.argmax([x.visits for x in root.children.values()])),
        (None, Edit("[0]", "[1]")),
        (None, lambda root: max(root.children)),
        (None, Edit("max(", "min(")),
        (None, Edit(_VISITS, "-item[1].mean")),
        (None, Edit(_VISITS, f"{_VISITS} + item[1].mean")),
        (None, Edit("if child", "if not best or child", of=choose_in_a_loop)),
        (None, Edit("return best", "return float(best)", of=choose_in_a_loop)),
        (
            None,
            Edit(
                "visits.argmax()", "np.flatnonzero(visits == visits.max())[:1]", of=choose_by_argmax
            ),
        ),
        (
            "input-changed",
            Edit("return best", "del root.children[best]; return best", of=choose_in_a_loop),
        ),
    ],
)
