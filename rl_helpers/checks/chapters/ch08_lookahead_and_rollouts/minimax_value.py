"""Minimax."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np

from rl_helpers.algorithms.minimax import AlphaBeta, alpha_beta, minimax_value
from rl_helpers.checks.cases.game_cases import (
    NoughtsAndCrosses,
    exposing,
    last_steps,
    name_of,
    some_hex,
    unfinished,
)
from rl_helpers.checks.cases.minimax_slips import AT_THE_END, END, NO_SIGN_CHANGE, move_table
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.games import Game
from rl_helpers.worlds.hex import Hex


def _model(state: Game) -> float:
    if state.over:
        return state.outcome(state.player)
    return max(-_model(state.play(move)) for move in state.legal_moves())


def _content_with_a_draw(state: Game) -> float:
    values = (-_model(state.play(move)) for move in state.legal_moves())
    return next((value for value in values if value >= 0), -1)


def _telling_draws(rng: np.random.Generator) -> list[Game]:
    """For each player, a position that is drawn, and one in which a draw comes before a win."""

    def shows(slip: Answer, given: Given) -> bool:
        return slip(**given) != _model(**given)

    found = []
    for choices in (3, 4):
        games = cycle([NoughtsAndCrosses(), NoughtsAndCrosses(line_loses=True)])
        candidates = ({"state": unfinished(game, choices, rng)} for game in games)
        slips: list[Answer] = [_content_with_a_draw, lambda state: _model(state) or 1]
        found += [given["state"] for given in exposing(slips, candidates, shows)]
    return found


def _positions(rng: np.random.Generator) -> Iterator[Case]:
    endings = last_steps(rng)
    states = [state.play(move) for state, move in endings[:2]]
    for choices in (1, 2, 3, 4, 5):
        for value in (1, -1) if choices > 1 else (1,):
            while minimax_value(state := some_hex(choices, rng)) != value:
                pass
            states.append(state)
        states += [some_hex(choices, rng) for _ in range(2)]
    states += [Hex(2), Hex(2).play(0), Hex(2).play(1), *(s.play(move) for s, move in endings[2:])]
    for choices in (1, 2, 3, 4, 5):
        states += [unfinished(NoughtsAndCrosses(x), choices, rng) for x in (False, True)]
    return (Case({"state": state}) for state in [*states, *_telling_draws(rng)])


def _verify_value(case: Case, value: float) -> None:
    state = case.given["state"]
    if not abs(value - (expected := minimax_value(state))) < 1e-3:
        moves = {move: -minimax_value(state.play(move)) for move in state.legal_moves()}
        raise Wrong(
            f"That is not the value of this position for {name_of(state, state.player)}, whose "
            "turn it is.",
            exhibits=move_table(state, moves),
            expected=expected,
            actual=value,
        )


_CHILD = "-_model(state.play(move))"

EXERCISE = Exercise(
    "minimax_value",
    minimax_value,
    _positions,
    verify=_verify_value,
    off_limits=[AlphaBeta, alpha_beta],
    model=_model,
    mistakes=[
        *AT_THE_END,
        Mistake(
            "no-sign-change",
            NO_SIGN_CHANGE,
            like=[Edit(_CHILD, _CHILD[1:]), Edit(_CHILD, _CHILD[1:], END, "state.outcome(0)")],
        ),
        Mistake(
            "fixed-point-of-view",
            "Your results are the values for player 0, whoever is to move. Here a value belongs to "
            "the player to move.",
            like=[lambda state: _model(state) * (1 - 2 * state.player)],
        ),
        Mistake(
            "opponents-view",
            "You have the right value with the wrong sign: it is the opponent's. The result is "
            "for the player to move in the position that you are given.",
            like=[lambda state: -_model(state)],
        ),
        Mistake(
            "worst-move",
            "Your values are those of players who choose their own worst move. Mind the order: "
            "first turn each value to the mover's point of view, and then take the best.",
            like=[Edit("max(", "min(")],
        ),
        Mistake(
            "maximum-from-zero",
            "A position in which every move loses comes out as 0. Do you keep a running maximum? "
            "It must start below any value that it may meet.",
            like=[Edit("max(", "max(0, *(", "legal_moves())", "legal_moves()))")],
        ),
        Mistake(
            "one-move",
            "Only one of the moves reaches your result. Is it returned only after the whole loop?",
            like=[Edit("legal_moves()", f"legal_moves()[{x}]") for x in (":1", "-1:")],
        ),
    ],
)
