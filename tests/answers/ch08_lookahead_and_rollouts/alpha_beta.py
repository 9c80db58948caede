import functools
import math

import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch08_lookahead_and_rollouts._shared import END
from tests.harness.answers import Answers


def fail_soft(state, depth, evaluate, alpha, beta):
    def search(s, d, a, b):
        if s.over:
            return s.outcome(s.player)
        if d == 0:
            return evaluate(s)
        best = -math.inf
        for move in s.legal_moves():
            best = max(best, -search(s.play(move), d - 1, -b, -a))
            a = max(a, best)
            if a >= b:
                break
        return best

    return search(state, depth, alpha, beta)


def fail_hard(state, depth, evaluate, alpha, beta):
    if state.over or not depth:
        return np.clip(state.outcome(state.player) if state.over else evaluate(state), alpha, beta)
    for move in state.legal_moves():
        value = -fail_hard(state.play(move), depth - 1, evaluate, -beta, -alpha)
        if value >= beta:
            return beta
        if value > alpha:
            alpha = value
    return alpha


def maximiser_and_minimiser(state, depth, evaluate, alpha, beta):
    def search(s, d, a, b):
        mine = s.player == state.player
        if s.over:
            return s.outcome(state.player)
        if d == 0:
            return evaluate(s) if mine else -evaluate(s)
        values = []
        for move in s.legal_moves():
            values.append(search(s.play(move), d - 1, a, b))
            a, b = (max(a, values[-1]), b) if mine else (a, min(b, values[-1]))
            if a >= b:
                break
        return max(values) if mine else min(values)

    return search(state, depth, alpha, beta)


def as_in_the_pseudocode(state, depth, evaluate, alpha, beta):
    if state.over:
        return state.outcome(state.player)
    if depth == 0:
        return evaluate(state)
    for move in state.legal_moves():
        child = state.play(move)
        value = -as_in_the_pseudocode(child, depth - 1, evaluate, -beta, -alpha)
        if value > alpha:
            alpha = value
        if alpha >= beta:
            return alpha
    return alpha


def with_remembered_guesses(state, depth, evaluate, alpha, beta):
    return fail_soft(state, depth, functools.cache(evaluate), alpha, beta)


ANSWERS = Answers(
    [fail_soft, fail_hard, maximiser_and_minimiser, as_in_the_pseudocode, with_remembered_guesses],
    [
        ("no-sign-change", Edit("-search(", "search(")),
        ("window-not-turned", Edit("-b, -a", "a, b")),
        ("window-not-turned", Edit("-b, -a", "-a, -b")),
        ("wrong-view-at-the-end", Edit(END, "s.outcome(1 - s.player)")),
        ("last-mover-always-wins", Edit(END, "-1")),
        ("evaluation-negated", Edit("return evaluate(s)", "return -evaluate(s)")),
        ("wrong-depth", Edit("d == 0", "d <= 1")),
        ("wrong-depth", Edit("d - 1", "d")),
        ("cutting-move-forgotten", Edit("return beta", "break", of=fail_hard)),
        ("evaluates-finished-game", Edit("if s.over:", "if s.over and d:")),
        ("no-pruning", Edit("a >= b", "False")),
        ("weak-pruning", Edit("a = max(a, best)", "pass", "a >= b", "best >= b")),
        ("weak-pruning", Edit("-b, -a", "-math.inf, -a")),
        (None, Edit("best = -math.inf", "best = 0")),
        ("tie-not-pruned", Edit("a >= b", "a > b")),
        ("tie-not-pruned", Edit("alpha >= beta", "alpha > beta", of=as_in_the_pseudocode)),
        ("weak-pruning", Edit("a >= b", "a > b or (mine and a == b)", of=maximiser_and_minimiser)),
        (
            "weak-pruning",
            Edit("a >= b", "a > b or (not mine and a == b)", of=maximiser_and_minimiser),
        ),
        (None, Edit("s.legal_moves()", "s.legal_moves()[::-1]")),
        (None, Edit("return evaluate(s)", "return (evaluate(s) + evaluate(s)) / 2")),
        (None, Edit("best = -math.inf", "best = min(-math.inf, evaluate(s))")),
    ],
)
