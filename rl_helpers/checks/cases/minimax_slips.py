"""The mistakes that minimax and alpha-beta share."""

from rl_helpers.checks.cases.game_cases import name_of
from rl_helpers.checks.exercise import Mistake
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.games import Game

NO_SIGN_CHANGE = (
    "You pass values up the tree unchanged, so both players seem to want the same thing. After a "
    "move it is the opponent's turn, and the value of that position is the opponent's."
)

END = "state.outcome(state.player)"

AT_THE_END = [
    Mistake(
        "wrong-view-at-the-end",
        "Finished games are scored for the wrong player. The turn passes after the last move too, "
        "and there, as everywhere, the value is for the player whose turn it is.",
        like=[Edit(END, f"state.outcome({x})") for x in ("1 - state.player", "0", "1")],
    ),
    Mistake(
        "last-mover-always-wins",
        "You take every finished game as lost for the player to move. In Hex it is, but other "
        "games can be drawn, or lost by the last move. Ask the position how the game ended.",
        like=[Edit(END, "-1"), Edit(END, "0 if state.winner is None else -1")],
    ),
]


def move_table(state: Game, values: dict[int, float]) -> dict[str, str]:
    title = f"What each move is worth to {name_of(state, state.player)}"
    lines = [f"move {move}: {value + 0:+g}" for move, value in values.items()]
    return {title: "\n".join(lines)} if lines else {}
