"""Simulation."""

from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import Any

import numpy as np

from rl_helpers.algorithms import mcts_phases as phases
from rl_helpers.algorithms.random_play import winner_chances
from rl_helpers.algorithms.search_tree import Node
from rl_helpers.checks.cases import playout_odds, tree_advice
from rl_helpers.checks.cases import search_trees as trees
from rl_helpers.checks.cases.game_cases import (
    NoughtsAndCrosses,
    last_steps,
    open_position,
    some_hex,
    unfinished,
)
from rl_helpers.checks.cases.search_trees import snapshot
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake, Trial
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.frequencies import fits
from rl_helpers.worlds.games import Game, Randomness, outcome_for
from rl_helpers.worlds.hex import Hex


class _Watched(NoughtsAndCrosses):
    """Notes the use of its `playout`, which in a game such as Go is no uniformly random one."""

    played_out = False

    def playout(self, rng: Randomness) -> int | None:
        self.played_out = True
        return super().playout(rng)


def _leaves(rng: np.random.Generator) -> Iterator[Case]:
    ends = [state.play(move) for state, move in last_steps(rng)]
    states = [some_hex(1, rng), *ends[:2], *(open_position(Hex(3), n, rng) for n in (2, 3, 4))]
    states += [*ends[2:], open_position(_Watched(), 4, rng)]
    while set(winner_chances(won_or_drawn := unfinished(NoughtsAndCrosses(), 2, rng))) != {0, None}:
        pass
    for state in [*states, won_or_drawn]:
        draws = playout_odds.draws_for(state)
        yield Case(
            {"leaf": Node(state), "rng": rng.spawn(1)[0], "_draws": draws}, several_right=True
        )


def _simulated(answer: Answer, given: Given) -> Any:
    before, state = snapshot(given["leaf"]), given["leaf"].state
    if isinstance(state, _Watched):
        state.played_out = False
    counts = playout_odds.outcomes(answer, given)
    after = snapshot(given["leaf"])
    if after[()].state != before[()].state:
        trees.require_sound(before, after)
    trees.require_untouched(before, given["leaf"])
    if isinstance(state, _Watched) and not state.played_out and fits(counts, _true_odds(state)):
        raise Wrong(
            "You do not call `leaf.state.playout`. Each game knows its own best way to play itself "
            "out: in Go, uniformly random moves would kill the player's own groups."
        )
    return counts


def _true_odds(state: Game) -> dict[float, float]:
    return playout_odds.odds(state, lambda _, winner: outcome_for(1 - state.player, winner))


def _asks_two_games(trials: Sequence[Trial]) -> bool:
    """One game is tested for one outcome, a fresh one for another, and the third is the rest."""

    def odds(state: Game, first: int, second: int, third: int) -> dict[float, float]:
        true = _true_odds(state)
        p, q = true.get(first, 0.0), true.get(second, 0.0)
        return {first: p, second: max(0, 1 - p) * q, third: max(0, (1 - p) * (1 - q))}

    return any(
        all(x.observed and fits(x.observed, odds(x.case.given["leaf"].state, *zs)) for x in trials)
        for zs in permutations((1, 0, -1))
    )


EXERCISE = Exercise(
    "simulate_leaf",
    phases.simulate_leaf,
    _leaves,
    observe=_simulated,
    verify=lambda case, counts: playout_odds.require_odds(
        counts, case.given["leaf"].state, 1 - case.given["leaf"].state.player
    ),
    demands_rng=True,
    mistakes=[
        tree_advice.POSITION_CHANGED,
        *playout_odds.scoring_mistakes(
            lambda given: given["leaf"].state,
            (
                "opponents-view",
                "You score some or all games for the player to move in the leaf. A node keeps the "
                "record of the move that led to it, and the other player made that move.",
                [
                    lambda state, winner: outcome_for(state.player, winner),
                    lambda state, winner: outcome_for(state.player ^ (not state.over), winner),
                ],
            ),
            (
                "fixed-point-of-view",
                "You score every game for the same colour. The outcome is for whoever moved into "
                "the leaf, and that changes from level to level.",
                [
                    lambda _, winner: outcome_for(0, winner),
                    lambda _, winner: outcome_for(1, winner),
                ],
            ),
            (
                "draw-not-zero",
                "You count a draw as a win or a loss. When the winner is `None`, the outcome is 0.",
                [
                    lambda state, winner: outcome_for(1 - state.player, winner) or 1,
                    lambda state, winner: outcome_for(1 - state.player, winner) or -1,
                ],
            ),
            (
                "player-0-taken-for-a-draw",
                "Player 0's wins come out as draws. How do you test for a draw? In an `if`, 0 "
                "counts as false, just as `None` does: use `is None`.",
                [lambda state, winner: outcome_for(1 - state.player, winner or None)],
            ),
            (
                "winner-for-outcome",
                playout_odds.WINNER_FOR_OUTCOME,
                [lambda _, winner: winner or 0],
            ),
            (
                "zero-for-a-loss",
                playout_odds.ZERO_FOR_LOSS,
                [lambda state, winner: winner == 1 - state.player],
            ),
            others=[
                Mistake(
                    "several-playouts",
                    "Your results come up as if each of your tests were about a different game. "
                    "Every call of `playout` plays a new one: call it once, and keep the winner.",
                    symptom=_asks_two_games,
                )
            ],
        ),
    ],
)
