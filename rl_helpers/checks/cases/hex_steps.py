"""Wrong ideas of which cells touch in Hex."""

from collections.abc import Iterable

from rl_helpers.algorithms.hex_connections import STEPS

Cell = tuple[int, int]

_STRAIGHT, _OTHER_DIAGONAL = STEPS[:4], ((1, 1), (-1, -1))

WRONG_STEPS = [
    (
        "both-diagonals",
        "You count both diagonals, as on a chessboard. A hexagon has six sides: each row is "
        "shifted half a cell to the right, so only one of the diagonals touches.",
        (*STEPS, *_OTHER_DIAGONAL),
    ),
    (
        "wrong-diagonal",
        "You use the wrong diagonal. Each row is shifted to the right of the one above, so a cell "
        "touches the next column in the row above, and the previous column in the row below.",
        (*_STRAIGHT, *_OTHER_DIAGONAL),
    ),
    (
        "no-diagonal",
        "You count four neighbours, as on a square grid. A hexagon has two more: one in the row "
        "above, and one in the row below.",
        _STRAIGHT,
    ),
]


def slanted(symbols: Iterable[Iterable[str]]) -> str:
    return "\n".join(" " * indent + " ".join(row) for indent, row in enumerate(symbols))
