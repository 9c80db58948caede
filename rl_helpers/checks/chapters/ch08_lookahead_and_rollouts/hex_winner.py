"""Who has won?"""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from rl_helpers.algorithms.hex_connections import STEPS, hex_neighbours, hex_winner
from rl_helpers.checks import reading
from rl_helpers.checks.cases.hex_steps import WRONG_STEPS, Cell, slanted
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake, Trial
from rl_helpers.checks.failures import Stopped, Wrong
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Ints
from rl_helpers.worlds.hex import Rhombus
from rl_helpers.worlds.stones import EMPTY


def _model(board: Ints) -> int | None:
    size = len(board)
    for player in (0, 1):
        # A cell's coordinate number `player` runs from that player's first edge to the other.
        edge = [(i, 0) if player else (0, i) for i in range(size)]
        waiting = [cell for cell in edge if board[cell] == player]
        seen = set(waiting)
        while waiting:
            cell = waiting.pop()
            if cell[player] == size - 1:
                return player
            for other in hex_neighbours(*cell, size):
                if board[other] == player and other not in seen:
                    seen.add(other)
                    waiting.append(other)
    return None


_BACKWARDS = "The winning chain turns back on its way."

_SHAPES = [
    ("B. ..", ""),
    ("B. B.", ""),
    (".B B.", ""),
    ("B. .B", "These stones look diagonal in the array, but do not touch on the board."),
    ("B.B ..B ..B", "The first stone on the edge leads nowhere."),
    ("..B ..B OOO", "The loser's stones touch the winning chain."),
    (".B. ... .B.", "Stones on both edges are not enough."),
    ("B.. B.. ...", "The chain stops one row short."),
    ("B... B..B ...B ...B", "Opposite edges do not touch."),
    ("B... B.BB BB.B ...B", _BACKWARDS),
    ("B... ..BB BB.B ...B", "The chain has a gap."),
    ("B...... B..BBB. B.B..B. B.B..B. BB...B. ...BB.. ..B....", _BACKWARDS),
]


def _serpent(size: int) -> str:
    """A chain that runs down and up every other column: a few sweeps cannot follow it."""
    cells = np.full((size, size), ".")
    cells[1:-1, ::2] = cells[0, 0] = cells[-1, -1] = "B"
    cells[-2, 1::4] = cells[1, 3::4] = "B"
    return " ".join(map("".join, cells))


def _boards(rng: np.random.Generator) -> Iterator[Case]:
    boards = [(np.full((2, 2), EMPTY), "")]
    for rows, note in [*_SHAPES, (_serpent(9), _BACKWARDS)]:
        shape = np.array([[".BO".index(x) for x in row] for row in rows.split()])
        as_drawn, exchanged = np.array([EMPTY, 0, 1]), np.array([EMPTY, 1, 0])
        for stones in (shape, shape[::-1, ::-1]):
            boards += [(as_drawn[stones], note), (exchanged[stones.T], note)]
    for size in (3, 4, 5, 6, 8, 11):
        for gaps in (0, 0, 0.1, 0.2, 0.4):
            owners = rng.choice([EMPTY, 0, 1], (size, size), p=[gaps, *[(1 - gaps) / 2] * 2])
            boards.append((owners, ""))
    for board, note in sorted(boards, key=lambda pair: pair[0].size):
        yield Case({"board": board.copy()}, note)


def _read_winner(result: Any, given: Given) -> int | None:
    return None if result is None else reading.index(result, 2, "`None` or the winner")


def _announce(winner: int | None) -> str:
    return "None" if winner is None else f"{winner} ({('Blue', 'Orange')[winner]})"


def _verify_winner(case: Case, announced: str) -> None:
    board = case.given["board"]
    if announced != (expected := _announce(hex_winner(board))):
        raise Wrong(
            "That is not the winner. Blue joins top to bottom, and Orange left to right.",
            exhibits={"As a Hex board": slanted(["BO."[x] for x in row] for row in board)},
            expected=expected,
            actual=announced,
        )


def _searching(steps: Sequence[Cell], orange_steps: Sequence[Cell] = (), low: str = "0") -> Edit:
    """The reference with other steps between cells, or another lower bound on them."""
    cells = f"[(cell[0] + r, cell[1] + c) for r, c in {[steps, orange_steps or steps]}[player]]"
    on_board = f"[x for x in {cells} if {low} <= min(x) and max(x) < size]"
    return Edit("hex_neighbours(*cell, size)", on_board)


def _one_way_searches() -> list[Edit]:
    searches = [_searching([(0, 1), (1, 0), x]) for x in ((1, -1), (-1, 1))]
    for steps in ([x for x in STEPS if x[0] >= 0], [(1, 0), (1, -1)], [(0, 1), (1, 0), (1, -1)]):
        searches.append(_searching(steps, [(c, r) for r, c in steps]))
    return searches


def _transposed(search: Answer, board: Ints) -> int | None:
    return search(board.T)


def _goes_round_in_circles(trials: Sequence[Trial]) -> bool:
    failure = trials[-1].failure
    crashes = [getattr(trial.failure, "error", None) for trial in trials if trial.failure]
    return isinstance(failure, Stopped) or all(isinstance(x, RecursionError) for x in crashes)


EXERCISE = Exercise(
    "hex_winner",
    hex_winner,
    _boards,
    read=_read_winner,
    observe=lambda answer, given: _announce(answer(given["board"])),
    verify=_verify_winner,
    off_limits=[Rhombus.around],
    model=_model,
    mistakes=[
        *(Mistake(name, advice, like=[_searching(steps)]) for name, advice, steps in WRONG_STEPS),
        Mistake(
            "forwards-only",
            "You miss the chains that a search heading only for the far edge would miss. A chain "
            "may run sideways and even turn back, so every stone must pass the search on to all "
            "six of its neighbours.",
            like=_one_way_searches(),
        ),
        Mistake(
            "wraps-round",
            "Your chains jump from one edge to the opposite one. Python reads index −1 as the "
            "last row or column. Do you test that a neighbour is on the board before you look?",
            like=[_searching(STEPS, low="-size")],
        ),
        Mistake(
            "edges-swapped",
            "The players have the wrong edges. Player 0 joins the first row to the last, and "
            "player 1 the first column to the last.",
            like=[
                partial(_transposed, _model),
                Edit("(i, 0) if player else (0, i)", "(0, i)", "cell[player]", "cell[0]"),
            ],
        ),
        Mistake(
            "one-start",
            "You find only the chains that begin at one particular stone of the first edge. Any of "
            "the stones there might begin the winning chain. Do you give up after one?",
            like=[Edit("== player]", f"== player][{x}]") for x in (":1", "-1:")],
        ),
        Mistake(
            "starts-anywhere",
            "Your search sets out from every cell of the first edge, whoever holds it. A chain "
            "must begin with one of the player's own stones.",
            like=[Edit(" if board[cell] == player", "")],
        ),
        Mistake(
            "crosses-empty-cells",
            "Your chains run through empty cells. Only the player's own stones connect.",
            like=[
                Edit("[other] == player", "[other] != 1 - player", *start)
                for start in [(), ("[cell] == player", "[cell] != 1 - player")]
            ],
        ),
        Mistake(
            "winner-by-default",
            "You give the game to one player whenever the other has no chain. That holds only "
            "on a full board. Until then, it may be that nobody has won.",
            like=[Edit("return None", f"return {player}") for player in (0, 1)],
        ),
        Mistake(
            "one-player",
            "Only one of the players can ever win. Look for a chain of each colour before you "
            "conclude that there is none.",
            like=[Edit("in (0, 1)", f"in [{player}]") for player in (0, 1)],
        ),
        Mistake(
            "goes-in-circles",
            "Your search does not finish. Does it remember every cell that it has reached, and is "
            "it done with each after one look? Otherwise two stones that touch can send it back "
            "and forth for ever.",
            symptom=_goes_round_in_circles,
        ),
    ],
)
