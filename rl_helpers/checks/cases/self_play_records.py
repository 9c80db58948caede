"""Reading what a game of self-play leaves behind: a target (state, π, z) for each move."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from rl_helpers.algorithms.fitting import Target
from rl_helpers.checks import reading
from rl_helpers.checks.cases.game_cases import misshapen, read_part
from rl_helpers.checks.exercise import Given, Mistake, Trial
from rl_helpers.checks.failures import Wrong
from rl_helpers.worlds.hex import Hex


def not_alternated(games_of: Callable[[Any], list[list[Target]]]) -> Mistake:
    """`games_of` finds the records in an observation. One short game would prove nothing."""

    def constant(trials: Sequence[Trial]) -> bool:
        return all(
            trial.observed
            and all({z for _, _, z in game} in ({1}, {-1}) for game in games_of(trial.observed))
            for trial in trials
        )

    return Mistake(
        "signs-not-alternated",
        "All the positions of a game get the same z. A value is for the player to move, so z is +1 "
        "where the winner is to move and −1 where the loser is.",
        symptom=constant,
    )


def read_targets(result: Any, given: Given) -> list[Target]:
    wanted = "a list of `(state, pi, z)`, one for each move"
    if not isinstance(result, Iterable) or not (items := list(result)):
        raise reading.unreadable(result, wanted)
    targets = []
    for item in items:
        if not (isinstance(item, tuple | list) and len(item) == 3 and isinstance(item[0], Hex)):
            raise misshapen(repr(item), f"{wanted}, but this item is not one")
        state, pi, z = item
        pi = read_part(pi, (state.n_moves,), f"{state.n_moves} probabilities as each `pi`")
        if z is None:
            raise misshapen(z, "+1 or −1 as each `z`")
        targets.append((state, pi, reading.number(z)))
    return targets


def require_outcomes(targets: list[Target], winner: int) -> None:
    players = [state.player for state, _, _ in targets]
    right, zs = [1 if p == winner else -1 for p in players], [z for _, _, z in targets]
    if zs != right:
        raise Wrong(
            f"Player {winner} won, and your outcomes z are not those of the players to move.",
            exhibits={"Players to move": players},
            expected=right,
            actual=zs,
        )
