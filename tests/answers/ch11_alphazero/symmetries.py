import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def copies_by_rotation(board, pi):
    return [(np.rot90(board, k), np.rot90(pi.reshape(board.shape), k).ravel()) for k in (0, 2)]


def copies_turned_first(board, pi):
    return [np.flip(board), np.flip(pi)], [board, pi]


def copies_in_lists(board, pi):
    yield board.tolist(), list(pi)
    yield [list(reversed(row)) for row in reversed(board)], list(reversed(pi))


def copies_by_slicing(board, pi):
    turned_board = board[::-1, ::-1]
    turned_pi = pi[::-1]
    return [(board, pi), (turned_board, turned_pi)]


def copies_in_one_line(board, pi):
    return [(board, pi), (np.rot90(board, 2), pi[::-1])]


ANSWERS = Answers(
    right=[
        copies_by_rotation,
        copies_turned_first,
        copies_in_lists,
        copies_by_slicing,
        copies_in_one_line,
    ],
    wrong=[
        ("not-a-symmetry", Edit("(0, 2)", "range(4)")),
        ("not-a-symmetry", lambda board, pi: [(board, pi), (board[::-1], pi[::-1])]),
        ("not-a-symmetry", lambda board, pi: [(board, pi), (board.T, pi)]),
        ("policy-not-turned", Edit("np.flip(pi)", "pi", of=copies_turned_first)),
        ("original-left-out", Edit("(0, 2)", "[2]")),
        (None, Edit("(0, 2)", "(0, 4)")),
        (None, Edit("pi[::-1]", "np.roll(pi[::-1], 1)", of=copies_by_slicing)),
        (None, Edit("pi[::-1]", "pi.reshape(board.shape)[::-1].ravel()", of=copies_by_slicing)),
        (None, Edit(".ravel()", "")),
    ],
)
