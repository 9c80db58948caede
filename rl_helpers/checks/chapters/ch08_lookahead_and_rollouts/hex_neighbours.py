"""Neighbours."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from rl_helpers.algorithms.hex_connections import STEPS, hex_neighbours
from rl_helpers.checks import reading
from rl_helpers.checks.cases.game_cases import is_whole, misshapen
from rl_helpers.checks.cases.hex_steps import WRONG_STEPS, Cell, slanted
from rl_helpers.checks.exercise import Case, Exercise, Given, Mistake
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.hex import Rhombus


def _model(row: int, column: int, size: int) -> list[tuple[int, int]]:
    cells = [(row + down, column + across) for down, across in STEPS]
    return [(r, c) for r, c in cells if 0 <= r < size and 0 <= c < size]


def _cells(rng: np.random.Generator) -> Iterator[Case]:
    places = [(1, 1, 3)] + [(r, c, 3) for r in range(3) for c in range(3) if (r, c) != (1, 1)]
    for size in sorted([2, *rng.integers(4, 20, 5).tolist()]):
        places += [(r, c, size) for r, c in rng.integers(size, size=(3, 2)).tolist()]
        places.append((size - 1, size - 1, size))
    for row, column, size in [*places, (0, 0, 1)]:
        yield Case({"row": row, "column": column, "size": size})


def _read_cells(result: Any, given: Given) -> list[Cell]:
    wanted = "a list of `(row, column)` pairs"
    if not isinstance(result, Iterable) or isinstance(result, str):
        raise reading.unreadable(result, wanted)
    if not (items := list(result)):
        return []
    array = reading.as_array(items)
    if array is None or array.shape[1:] != (2,):
        raise misshapen(items, wanted)
    if not all(is_whole(x) for cell in items for x in cell):
        raise misshapen(repr(items), f"{wanted} of type `int`, since floats cannot index a board")
    return sorted((int(r), int(c)) for r, c in array)


def _verify_cells(case: Case, cells: list[Cell]) -> None:
    row, column, size = case.given.values()
    expected = sorted(hex_neighbours(row, column, size))

    def drawn(marked: list[Cell]) -> str:
        symbols = {(row, column): "@", **dict.fromkeys(marked, "*")}
        board = slanted([symbols.get((r, c), ".") for c in range(size)] for r in range(size))
        return f"{board}\n{marked}"

    if cells != expected:
        raise Wrong(
            "These are not the cells that touch the one marked @.",
            expected=drawn(expected),
            actual=drawn(cells),
        )


_ON_BOARD = "0 <= r < size and 0 <= c < size"

EXERCISE = Exercise(
    "hex_neighbours",
    hex_neighbours,
    _cells,
    read=_read_cells,
    verify=_verify_cells,
    off_limits=[Rhombus.around],
    model=_model,
    mistakes=[
        *(Mistake(name, say, like=[Edit("STEPS", repr(x))]) for name, say, x in WRONG_STEPS),
        Mistake(
            "off-the-board",
            "Some of your cells lie off the board. Rows and columns both run from 0 to size − 1. "
            "Take care with −1, which Python would quietly read as the far edge.",
            like=[
                Edit(_ON_BOARD, test)
                for test in (
                    "True",
                    "r < size and c < size",
                    "0 <= r and 0 <= c",
                    "0 <= r <= size and 0 <= c <= size",
                    "0 <= r < size or 0 <= c < size",
                )
            ],
        ),
        Mistake(
            "wraps-round",
            "Your board wraps round, so that opposite edges touch. A step off the board leads "
            "nowhere: leave it out.",
            like=[Edit("[(r, c) for", "[(r % size, c % size) for", _ON_BOARD, "True")],
        ),
        Mistake(
            "edge-left-out",
            "You leave out cells that lie on an edge. Row 0 and row size − 1 are both on the "
            "board, and so are those columns.",
            like=[
                Edit(_ON_BOARD, "0 < r < size and 0 < c < size"),
                Edit(_ON_BOARD, "0 <= r < size - 1 and 0 <= c < size - 1"),
            ],
        ),
        Mistake(
            "own-cell",
            "The cell itself is in your list. A step of no rows and no columns is not a step.",
            like=[Edit("STEPS", "(*STEPS, (0, 0))")],
        ),
    ],
)
