"""The mover's view."""

from rl_helpers.algorithms import board_features
from rl_helpers.algorithms.board_features import View
from rl_helpers.checks.cases.board_views import lopsided_positions, read_view
from rl_helpers.checks.exercise import Exercise, Mistake
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.hex import Hex


def _model(state: Hex, pi: Floats) -> View:
    owners, grid = state.board, pi.reshape(state.size, state.size)
    board = 1.0 * (owners == state.player) - (owners == 1 - state.player)
    if state.player == 1:
        board, grid = board.T, grid.T
    return board, grid.flatten()


_TURN = "board, grid = board.T, grid.T"

EXERCISE = Exercise(
    "mover_view",
    board_features.mover_view,
    lopsided_positions,
    read=read_view,
    model=_model,
    mistakes=[
        Mistake(
            "move-not-transposed",
            "You transpose the board but not the policy, so the network would learn to play "
            "Orange's moves on the wrong cells. Mind that `pi` is flat, and that `.T` does nothing "
            "to a flat array.",
            like=[Edit("grid.T", "grid")],
        ),
        Mistake(
            "board-not-transposed",
            "Orange's board is not transposed, so its stones would be trying to join left to right "
            "in a network that has learned top to bottom.",
            like=[Edit(_TURN, "pass"), Edit("board.T", "board")],
        ),
        Mistake(
            "colours-not-swapped",
            "Your +1 is always Blue. It should be the player to move, whichever colour that is.",
            like=[Edit("board.T", "-board.T")],
        ),
        Mistake(
            "quarter-turn",
            "You give the board a quarter turn. That exchanges the edges, but also changes which "
            "diagonal cells touch. Exchanging rows with columns keeps every neighbour.",
            like=[
                Edit(_TURN, f"board, grid = np.rot90(board, {k}), np.rot90(grid, {k})")
                for k in (1, 3)
            ],
        ),
        Mistake(
            "wrong-player-turned",
            "You transpose Blue's positions. Blue already joins top to bottom; only Orange's view "
            "needs turning.",
            like=[Edit("state.player == 1:", test) for test in ("True:", "state.player == 0:")],
        ),
        Mistake(
            "empty-cells-filled",
            "Your board has no 0 on it. A cell that is not the mover's may be empty. And if you "
            "relabel one array in steps, a later step also catches what an earlier one wrote.",
            symptom=lambda trials: all(x.observed and x.observed[0].all() for x in trials),
        ),
        Mistake(
            "owners-for-signs",
            "Your board still holds the codes of `state.board`, in which 0 is a blue stone and −1 "
            "an empty cell. The network wants +1, −1, and 0 for empty.",
            like=[
                Edit("1.0 * (owners == state.player) - (owners == 1 - state.player)", board)
                for board in ("owners", "owners * (1 - 2 * state.player)")
            ],
        ),
    ],
)
