import math
import random

import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def choose_by_running_best(state, value):
    best, choice = -math.inf, None
    for move in state.legal_moves():
        after = state.play(move)
        worth = 1 if after.over else -value(after)
        if worth >= best:
            best, choice = worth, move
    return choice


def choose_by_argmin(state, value):
    moves = state.legal_moves()
    afters = [state.play(move) for move in moves]
    theirs = np.array([value(after) for after in afters])
    theirs[[after.winner is not None for after in afters]] = -1
    return moves[np.argmin(theirs)]


def choose_with_random_ties(position, v):
    moves = random.sample(position.legal_moves(), len(position.legal_moves()))
    wins = [m for m in moves if position.play(m).winner == position.player]
    return wins[0] if wins else np.int64(sorted(moves, key=lambda m: v(position.play(m)))[0])


def choose_the_worst_for_them(state, value):
    best_move = None
    best_value = -np.inf
    for move in state.legal_moves():
        after = state.play(move)
        if after.over:
            return move
        q = -value(after)
        if q > best_value:
            best_value = q
            best_move = move
    return best_move


def choose_by_argmax(state, value):
    moves = state.legal_moves()
    scores = [1 if state.play(m).over else -value(state.play(m)) for m in moves]
    return moves[np.argmax(scores)]


ANSWERS = Answers(
    right=[
        choose_by_running_best,
        choose_by_argmin,
        choose_with_random_ties,
        choose_the_worst_for_them,
        choose_by_argmax,
    ],
    wrong=[
        ("best-for-opponent", Edit("-value", "value")),
        ("best-for-opponent", Edit("1 if after.over else -value", "value")),
        (
            "blues-view",
            Edit("-value(after)", "-value(after) if state.player else value(after)"),
        ),
        ("blues-view", Edit("1 if", "after.outcome(0) if")),
        ("winner-as-truth", Edit("after.over", "after.winner")),
        ("win-overlooked", Edit("1 if after.over else ", "")),
        ("win-counted-as-loss", Edit("1 if", "after.outcome(after.player) if")),
        (
            "index-for-move",
            Edit("moves[np.argmin(theirs)]", "theirs.argmin()", of=choose_by_argmin),
        ),
        ("maximum-starts-at-zero", Edit("-math.inf", "0")),
        (None, Edit("return choice", "return best")),
        (None, Edit("legal_moves()", "legal_moves()[1:]")),
        ("win-counted-as-loss", Edit("]] = -1", "]] = 1", of=choose_by_argmin)),
        (None, Edit("1 if", "0 if")),
        (None, Edit("return choice", "return float(choice)")),
        (None, Edit("if worth >= best", "if not choice or worth >= best")),
        (None, Edit("-value(after)", "round(-value(after), 1)")),
    ],
)
