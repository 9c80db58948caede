import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch09_ucb_and_mcts._shared import (
    choose_by_argmax,
    choose_by_key,
    choose_by_sorting,
)
from tests.harness.answers import Answers

_VISITS = "item[1].visits"


ANSWERS = Answers(
    [choose_by_key, choose_by_argmax, choose_by_sorting],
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
    ],
)
