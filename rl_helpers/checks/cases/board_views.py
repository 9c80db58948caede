"""Positions that look different however they are turned, and reading a view of one."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rl_helpers.algorithms import board_features
from rl_helpers.algorithms.board_features import View
from rl_helpers.checks import reading
from rl_helpers.checks.cases.game_cases import read_part
from rl_helpers.checks.cases.made_up_networks import position, some_policy
from rl_helpers.checks.exercise import Case, Given
from rl_helpers.worlds.arrays import Floats


def images(grid: Floats) -> list[Floats]:
    """The square's eight symmetries. The first two are those of Hex."""
    return [np.rot90(side, turns) for side in (grid, grid.T) for turns in (0, 2, 1, 3)]


def lopsided_positions(rng: np.random.Generator) -> Iterator[Case]:
    """Each looks different however it is turned or recoloured, and so does its policy."""
    for size, stones in [(3, 3), (3, 4), (3, 5), (4, 6), (5, 7)]:
        while True:
            state = position(size, stones, rng)
            board, _ = board_features.mover_view(state, np.zeros(state.n_moves))
            pi = some_policy(state, rng)
            grids = [*images(board), *images(-board), *images(pi.reshape(size, size))]
            if len({tuple(grid.flat) for grid in grids}) == len(grids):
                break
        yield Case({"state": state, "pi": pi})


def read_view(result: Any, given: Given) -> View:
    cells = given["pi"].size
    size = round(cells**0.5)
    board, pi = reading.parts(result, "board", "pi")
    return (
        read_part(board, (size, size), f"a square board, {size} by {size}, first in the pair"),
        read_part(pi, (cells,), f"a flat policy of {cells} numbers, second in the pair"),
    )
