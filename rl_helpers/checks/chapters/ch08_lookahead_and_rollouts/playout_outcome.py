"""One playout."""

from collections.abc import Iterator

import numpy as np

from rl_helpers.algorithms.flat_monte_carlo import playout_outcome
from rl_helpers.algorithms.random_play import random_play_values, winner_chances
from rl_helpers.checks.cases import playout_odds
from rl_helpers.checks.cases.game_cases import last_steps, open_position, some_hex
from rl_helpers.checks.cases.playout_odds import FIXED_VIEW, LONG
from rl_helpers.checks.exercise import Case, Exercise
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.frequencies import Counts
from rl_helpers.worlds.games import Game, outcome_for
from rl_helpers.worlds.hex import Hex


def _starts(rng: np.random.Generator) -> Iterator[Case]:
    states = [some_hex(1, rng), *(open_position(Hex(3), 2, rng) for _ in range(2))]
    states += [state.play(move) for state, move in last_steps(rng)[:2]]
    states += [open_position(Hex(3), choices, rng) for choices in (3, 4)]
    states += [open_position(Hex(4), 5, rng)]
    while len(winner_chances(certain := some_hex(4, rng))) > 1:
        pass
    for state in [states[0], certain, *states[1:]]:
        given = {"state": state, "rng": rng.spawn(1)[0], "_draws": playout_odds.draws_for(state)}
        yield Case(given, several_right=True)
    given = {"state": _middle_move_matters(rng), "rng": rng.spawn(1)[0], "_draws": 2500}
    yield Case(given, "Is every legal move equally likely?", several_right=True)
    given = {"state": Hex(7).play(int(rng.integers(49))), "rng": rng.spawn(1)[0], "_draws": 8}
    yield Case(given, tags=(LONG,), several_right=True)


def _middle_move_matters(rng: np.random.Generator) -> Game:
    """Here a draw that slights the ends of the list, as rounding does, changes the odds."""
    while True:
        first, middle, last = random_play_values(state := some_hex(3, rng)).values()
        if abs(middle - (first + last) / 2) >= 1:
            return state


def _verify_outcomes(case: Case, counts: Counts) -> None:
    state = case.given["state"]
    if LONG not in case.tags:
        playout_odds.require_odds(counts, state, state.player)
    elif strange := counts.keys() - {1, -1}:
        raise Wrong("A game of Hex is won or lost.", expected="+1 or −1", actual=strange.pop())


EXERCISE = Exercise(
    "playout_outcome",
    playout_outcome,
    _starts,
    observe=playout_odds.outcomes,
    verify=_verify_outcomes,
    demands_rng=True,
    off_limits=[Hex.playout, Game.playout],
    mistakes=playout_odds.scoring_mistakes(
        lambda given: given["state"],
        (
            "opponents-view",
            "Your outcomes are the opponent's: +1 when the player to move loses. Check whose "
            "result you ask for.",
            [lambda state, winner: outcome_for(1 - state.player, winner)],
        ),
        (
            "fixed-point-of-view",
            FIXED_VIEW,
            [lambda _, winner: outcome_for(0, winner), lambda _, winner: outcome_for(1, winner)],
        ),
        (
            "view-taken-at-the-end",
            "Your result is the same whoever wins. Do you ask whose turn it is after the game? In "
            "Hex that is always the loser's. Note the player before the first random move.",
            [lambda _, winner: -1, lambda _, winner: 1],
        ),
        ("winner-for-outcome", playout_odds.WINNER_FOR_OUTCOME, [lambda _, winner: winner or 0]),
        (
            "zero-for-a-loss",
            playout_odds.ZERO_FOR_LOSS,
            [lambda state, winner: winner == state.player],
        ),
    ),
)
