"""Reading what a game of self-play leaves behind: a target (state, π, z) for each move."""

from collections.abc import Iterable
from typing import Any

from rl_helpers.algorithms.fitting import Target
from rl_helpers.checks import reading
from rl_helpers.checks.exercise import Given, Mistake
from rl_helpers.checks.failures import Unreadable, Wrong
from rl_helpers.worlds.hex import Hex

NOT_ALTERNATED = Mistake(
    "signs-not-alternated",
    "All your positions get the same z. A value is for the player to move, so z is +1 "
    "where the winner is to move and −1 where the loser is.",
)


def read_targets(result: Any, given: Given) -> list[Target]:
    wanted = "a list of `(state, pi, z)`, one for each move"
    if not isinstance(result, Iterable) or not (items := list(result)):
        raise reading.unreadable(result, wanted)
    targets = []
    for item in items:
        if not (isinstance(item, tuple | list) and len(item) == 3 and isinstance(item[0], Hex)):
            raise Unreadable(f"Your function should return {wanted}, but an item is not one.")
        state, pi, z = item
        pi = reading.numbers(pi, (state.n_moves,), "a probability for each move as each `pi`")
        targets.append((state, pi, reading.number(z)))
    return targets


def require_outcomes(targets: list[Target], winner: int) -> None:
    players = [state.player for state, _, _ in targets]
    right, zs = [1 if p == winner else -1 for p in players], [z for _, _, z in targets]
    if zs != right:
        constant = len(zs) > 1 and set(zs) in ({1}, {-1})
        raise Wrong(
            f"Player {winner} won, and your outcomes z are not those of the players to move.",
            exhibits={"Players to move": players},
            expected=right,
            actual=zs,
            mistake=NOT_ALTERNATED.name if constant else None,
        )
