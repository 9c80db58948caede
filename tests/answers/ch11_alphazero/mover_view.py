import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def view_by_signs(state, pi):
    board = np.array([1, -1, 0])[state.board]
    if state.player == 1:
        board = -board.T
        pi = pi.reshape(state.size, -1).T.ravel()
    return board, pi


def view_cell_by_cell(state, pi):
    n, owners = state.size, state.board
    board, policy = [[0] * n for _ in range(n)], [0] * n * n
    for r, c in np.ndindex(n, n):
        r2, c2 = (c, r) if state.player else (r, c)
        if owners[r, c] != -1:
            board[r2][c2] = 1 if owners[r, c] == state.player else -1
        policy[r2 * n + c2] = pi[r * n + c]
    return board, policy


def view_by_memory_order(state, pi):
    order = "CF"[state.player]
    signs = np.select([state.board == state.player, state.board >= 0], [1.0, -1.0])
    shape = signs.shape
    return [signs.ravel(order).reshape(shape), pi.reshape(shape, order=order)]


ANSWERS = Answers(
    right=[view_by_signs, view_cell_by_cell, view_by_memory_order],
    wrong=[
        ("move-not-transposed", Edit(".reshape(state.size, -1).T.ravel()", ".T")),
        ("board-not-transposed", Edit("-board.T", "-board")),
        ("colours-not-swapped", Edit("-board.T", "board.T")),
        ("quarter-turn", Edit("(c, r) if", "(c, n - 1 - r) if", of=view_cell_by_cell)),
        (
            "wrong-player-turned",
            Edit("if state.player else", "if True else", of=view_cell_by_cell),
        ),
        ("owners-for-signs", Edit("np.array([1, -1, 0])[state.board]", "state.board")),
        ("empty-cells-filled", Edit("[1, -1, 0]", "[1, -1, -1]")),
        (None, Edit("return board", "return -board")),
    ],
)
