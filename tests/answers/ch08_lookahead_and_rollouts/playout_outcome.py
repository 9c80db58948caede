import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch08_lookahead_and_rollouts._shared import playout_by_index
from tests.harness.answers import Answers


def playout_by_recursion(state, rng):
    if state.over:
        return -1.0
    return -playout_by_recursion(state.play(rng.choice(state.legal_moves())), rng)


def playout_by_filling_the_board(state, rng):
    board = state.board
    empty = rng.permutation(np.flatnonzero(board == -1))
    board.flat[empty[::2]], board.flat[empty[1::2]] = state.player, 1 - state.player
    return np.where(rl.reference.hex_winner(board) == state.player, 1, -1)


def playout_by_choice(state, rng):
    player = state.player
    while not state.over:
        move = rng.choice(state.legal_moves())
        state = state.play(move)
    return state.outcome(player)


_WON = "1 if state.winner == me else -1"


ANSWERS = Answers(
    [playout_by_index, playout_by_recursion, playout_by_filling_the_board, playout_by_choice],
    [
        ("opponents-view", Edit("== me", "!= me")),
        ("fixed-point-of-view", Edit("me = state.player", "me = 0")),
        ("view-taken-at-the-end", Edit("== me", "== state.player")),
        ("winner-for-outcome", Edit(_WON, "state.winner")),
        ("zero-for-a-loss", Edit("else -1", "else 0")),
        ("stopped-early", Edit("while", "if", _WON, "state.outcome(me)")),
        ("stopped-early", Edit("while", "if", _WON, "state.outcome(me) if state.over else 0")),
        ("not-random", Edit("int(rng.random() * len(moves))", "0")),
        (None, Edit("* len(moves)", "* (len(moves) - 1)")),
        ("ignores-rng", Edit("rng.choice", "np.random.choice", of=playout_by_choice)),
        ("ignores-rng", Edit("rng.choice", "np.random.default_rng().choice", of=playout_by_choice)),
        ("calls-reference", lambda state, rng: 1 if state.playout(rng) == state.player else -1),
        (None, Edit("int(rng.random() * len(moves))", "round(rng.random() * (len(moves) - 1))")),
        (
            "stopped-early",
            Edit(
                "while not state.over:",
                "for _ in range(25):\n        if state.over: break",
                of=playout_by_choice,
            ),
        ),
    ],
)
