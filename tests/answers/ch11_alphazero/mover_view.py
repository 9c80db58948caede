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
    return [signs.ravel(order).reshape(shape), pi.reshape(shape).ravel(order)]


def view_by_masks(state, pi):
    board = np.zeros((state.size, state.size))
    board[state.board == state.player] = 1
    board[state.board == 1 - state.player] = -1
    if state.player == 1:
        board = board.T
        pi = pi.reshape(state.size, state.size).T.flatten()
    return board, pi


def view_by_subtraction(state, pi):
    mine, theirs = state.board == state.player, state.board == 1 - state.player
    board = mine.astype(int) - theirs.astype(int)
    return (board.T, pi.reshape(board.shape).T.ravel()) if state.player else (board, pi)


ANSWERS = Answers(
    right=[
        view_by_signs,
        view_cell_by_cell,
        view_by_memory_order,
        view_by_masks,
        view_by_subtraction,
    ],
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
        (None, Edit(".T.ravel()", ".T")),
        (None, Edit("return board", "return board.ravel()")),
        ("input-changed", Edit("pi = pi.reshape", "pi[:] = pi.reshape")),
    ],
)
