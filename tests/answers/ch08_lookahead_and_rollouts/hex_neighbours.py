import itertools

import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def neighbours_in_loops(row, column, size):
    found = []
    for dr in (-1, 0, 1):
        for dc in (-1, 0, 1):
            r, c = row + dr, column + dc
            if dr != dc and r >= 0 and c >= 0 and r < size and c < size:
                found.append([r, c])
    return found


def neighbours_as_a_set(r, c, n):
    six = {(r, c - 1), (r, c + 1), (r - 1, c), (r + 1, c), (r - 1, c + 1), (r + 1, c - 1)}
    return six & set(itertools.product(range(n), repeat=2))


def neighbours_by_distance(row, column, size):
    r, c = np.indices((size, size))
    return np.argwhere(abs(r - row) + abs(c - column) + abs(r - row + c - column) == 2)


def neighbours_one_by_one(row, column, size):
    for dr, dc in [(0, 1), (1, 0), (1, -1), (0, -1), (-1, 0), (-1, 1)]:
        if {row + dr, column + dc} <= set(range(size)):
            yield row + dr, column + dc


def neighbours_by_steps(row, column, size):
    steps = [(0, 1), (0, -1), (1, 0), (-1, 0), (-1, 1), (1, -1)]
    neighbours = []
    for dr, dc in steps:
        r = row + dr
        c = column + dc
        if 0 <= r < size and 0 <= c < size:
            neighbours.append((r, c))
    return neighbours


def neighbours_filtered(row, column, size):
    cells = [
        (row, column - 1),
        (row, column + 1),
        (row - 1, column),
        (row + 1, column),
        (row - 1, column + 1),
        (row + 1, column - 1),
    ]
    return [(r, c) for r, c in cells if 0 <= r < size and 0 <= c < size]


ANSWERS = Answers(
    [
        neighbours_in_loops,
        neighbours_as_a_set,
        neighbours_by_distance,
        neighbours_one_by_one,
        neighbours_by_steps,
        neighbours_filtered,
    ],
    [
        ("both-diagonals", Edit("dr != dc", "(dr or dc)")),
        ("wrong-diagonal", Edit("dr != dc", "dr != -dc")),
        ("no-diagonal", Edit("dr != dc", "abs(dr) != abs(dc)")),
        ("own-cell", Edit("dr != dc", "dr * dc < 1")),
        ("off-the-board", Edit("r >= 0 and c >= 0 and ", "")),
        ("off-the-board", Edit("r < size and c < size", "r <= size and c <= size")),
        (
            "wraps-round",
            Edit("row + dr, column + dc", "(row + dr) % size, (column + dc) % size"),
        ),
        ("edge-left-out", Edit("r >= 0 and c >= 0", "r > 0 and c > 0")),
        (None, Edit("found.append([r, c])", "found.append([c, r])")),
        (None, Edit("found.append([r, c])", "found.append(r * size + c)")),
        (None, Edit("return found", "return found + found[:1]")),
        (None, Edit("found.append([r, c])", "found.append([r / 1, c / 1])")),
        (None, Edit("return found", "return found or None")),
    ],
)
