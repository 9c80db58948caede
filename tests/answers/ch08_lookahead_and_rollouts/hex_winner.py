from collections import deque

import numpy as np
from scipy import ndimage

from rl_helpers.algorithms.hex_connections import hex_neighbours
from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def winner_breadth_first(board):
    n = len(board)
    for player, grid in enumerate([board, board.T]):
        queue = deque((0, c) for c in range(n) if grid[0][c] == player)
        seen = set(queue)
        while queue:
            r, c = queue.popleft()
            if r == n - 1:
                return player
            for dr, dc in [(1, 0), (1, -1), (0, 1), (0, -1), (-1, 0), (-1, 1)]:
                cell = r + dr, c + dc
                on_board = min(cell) >= 0 and max(cell) < n
                if on_board and grid[cell] == player and cell not in seen:
                    seen.add(cell)
                    queue.append(cell)
    return None


def winner_by_recursion_from_the_far_edge(board):
    n = len(board)

    def reaches(cell, player, seen):
        if board[cell] != player or cell in seen:
            return False
        seen.add(cell)
        return cell[player] == 0 or any(reaches(x, player, seen) for x in hex_neighbours(*cell, n))

    if any(reaches((i, n - 1), 1, set()) for i in range(n)):
        return 1
    if any(reaches((n - 1, i), 0, set()) for i in range(n)):
        return 0
    return None


def winner_by_union_find(board):
    n, parent = len(board), {}

    def find(x):
        while x in parent:
            x = parent[x]
        return x

    for cell in np.ndindex(n, n):
        owner = board[cell]
        if owner >= 0:
            edges = [("edge", owner, cell[owner])] * (cell[owner] in (0, n - 1))
            for other in [x for x in hex_neighbours(*cell, n) if board[x] == owner] + edges:
                if find(other) != find(cell):
                    parent[find(other)] = find(cell)
    return next((p for p in (0, 1) if find(("edge", p, 0)) == find(("edge", p, n - 1))), None)


def winner_by_labelling(board):
    for player in np.arange(2):
        labels, _ = ndimage.label(board == player, [[0, 1, 1], [1, 1, 1], [1, 1, 0]])
        if set(labels.take(0, player)) & set(labels.take(-1, player)) - {0}:
            return player
    return None


def winner_with_a_stack(board):
    size = len(board)
    for player in (0, 1):
        grid = board if player == 0 else board.T
        stack = []
        for c in range(size):
            if grid[0, c] == player:
                stack.append((0, c))
        reached = set(stack)
        while stack:
            r, c = stack.pop()
            if r == size - 1:
                return player
            for r2, c2 in hex_neighbours(r, c, size):
                if grid[r2, c2] == player and (r2, c2) not in reached:
                    reached.add((r2, c2))
                    stack.append((r2, c2))
    return None


def winner_by_sweeps(board):
    size = len(board)
    for player, grid in enumerate([board, board.T]):
        wet = {(0, c) for c in range(size) if grid[0, c] == player}
        for _ in range(size * size):
            wet |= {x for cell in wet for x in hex_neighbours(*cell, size) if grid[x] == player}
        if any(r == size - 1 for r, _ in wet):
            return player
    return None


_SIX = "[(1, 0), (1, -1), (0, 1), (0, -1), (-1, 0), (-1, 1)]"


ANSWERS = Answers(
    [
        winner_breadth_first,
        winner_by_recursion_from_the_far_edge,
        winner_by_union_find,
        winner_by_labelling,
        winner_with_a_stack,
        winner_by_sweeps,
    ],
    [
        ("both-diagonals", Edit(_SIX, f"{_SIX} + [(1, 1), (-1, -1)]")),
        ("wrong-diagonal", Edit("(1, -1)", "(1, 1)", "(-1, 1)", "(-1, -1)")),
        ("no-diagonal", Edit("(1, -1), ", "", ", (-1, 1)", "")),
        ("forwards-only", Edit(_SIX, f"{_SIX}[:4]")),
        ("forwards-only", Edit(_SIX, f"{_SIX}[:2]")),
        ("wraps-round", Edit("min(cell) >= 0", "min(cell) >= -n")),
        ("wraps-round", Edit("min(cell) >= 0 and ", "")),
        ("edges-swapped", Edit("[board, board.T]", "[board.T, board]")),
        ("edges-swapped", Edit("[board, board.T]", "[board, board]")),
        (
            "one-start",
            Edit("seen = set(queue)", "queue = deque([*queue][:1]); seen = {*queue}"),
        ),
        ("starts-anywhere", Edit(" if grid[0][c] == player", "")),
        ("crosses-empty-cells", Edit("grid[cell] == player", "grid[cell] != 1 - player")),
        ("winner-by-default", Edit("return None", "return 1")),
        ("one-player", Edit("[board, board.T]", "[board]")),
        ("goes-in-circles", Edit(" and cell not in seen", "")),
        (
            "goes-in-circles",
            Edit(" or cell in seen", "", of=winner_by_recursion_from_the_far_edge),
        ),
        ("input-changed", Edit("seen.add(cell)", "grid[cell] = -1")),
        (None, Edit("(-1, 0), ", "")),
        (None, Edit("(0, -1), ", "")),
        (
            None,
            Edit("n = len(board)", "n, seen = len(board), set()", "seen = set(q", "seen |= set(q"),
        ),
        (None, Edit("return None", "return -1")),
        (None, Edit("size * size", "3 * size", of=winner_by_sweeps)),
    ],
)
