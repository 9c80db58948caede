import math

import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch08_lookahead_and_rollouts._shared import END
from tests.harness.answers import Answers


def value_in_a_loop(state):
    def value(s):
        if s.over:
            return s.outcome(s.player)
        best = -2
        for move in s.legal_moves():
            best = max(best, -value(s.play(move)))
        return best

    return value(state)


def value_by_max_and_min(state):
    def for_blue(s):
        if not s.legal_moves():
            return {0: 1.0, 1: -1.0, None: 0.0}[s.winner]
        return (min if s.player else max)(for_blue(s.play(m)) for m in s.legal_moves())

    return -for_blue(state) if state.player else for_blue(state)


def value_with_a_memory(state):
    known = {}

    def value(s):
        if s not in known:
            replies = [value(s.play(m)) for m in np.array(s.legal_moves())]
            known[s] = -np.min(replies) if replies else s.outcome(s.player)
        return known[s]

    return value(state)


def value_by_running_best(state):
    if state.over:
        return state.outcome(state.player)
    best = -math.inf
    for move in state.legal_moves():
        value = -value_by_running_best(state.play(move))
        if value > best:
            best = value
    return best


def value_from_a_list(state):
    if state.over:
        return state.outcome(state.player)
    return max([-value_from_a_list(state.play(move)) for move in state.legal_moves()])


ANSWERS = Answers(
    [
        value_in_a_loop,
        value_by_max_and_min,
        value_with_a_memory,
        value_by_running_best,
        value_from_a_list,
    ],
    [
        ("no-sign-change", Edit("-value(s.play", "value(s.play")),
        ("wrong-view-at-the-end", Edit(END, "s.outcome(1 - s.player)")),
        ("wrong-view-at-the-end", Edit(END, "s.outcome(0)")),
        ("last-mover-always-wins", Edit(END, "-1")),
        ("opponents-view", Edit("return value(state)", "return -value(state)")),
        (
            "fixed-point-of-view",
            Edit("-for_blue(state)", "for_blue(state)", of=value_by_max_and_min),
        ),
        ("worst-move", Edit("np.min", "np.max", of=value_with_a_memory)),
        ("maximum-from-zero", Edit("best = -2", "best = 0")),
        ("one-move", Edit("        return best", "            return best")),
        (None, Edit("np.min", "np.mean", of=value_with_a_memory)),
        (
            None,
            Edit(
                "best = value",
                "best = value\n        if best >= 0: break",
                of=value_by_running_best,
            ),
        ),
        (None, Edit("return best", "return 1 if best > 0 else -1", of=value_by_running_best)),
    ],
)
