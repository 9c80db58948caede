"""The TD update in self-play."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rl_helpers.algorithms import td_self_play
from rl_helpers.algorithms.decisions import random_player
from rl_helpers.algorithms.td_self_play import Value
from rl_helpers.checks.cases.afterstates import BLUES_VIEW, WINNER_AS_TRUTH
from rl_helpers.checks.cases.game_cases import last_step
from rl_helpers.checks.cases.made_up_networks import ValueTable, position, some_values
from rl_helpers.checks.exercise import Case, Exercise, Mistake
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.hex import Hex


def _model(state: Hex, after: Hex, value: Value, alpha: float) -> float:
    target = 1.0 if after.over else -value(after)
    return value(state) + alpha * (target - value(state))


def _moves_made(rng: np.random.Generator) -> Iterator[Case]:
    states = [position(3, stones, rng) for stones in (2, 1, 0, 3)]
    steps: list[Any] = [(state, random_player(state, rng)) for state in states]
    steps += [last_step(Hex(3), winner, rng) for winner in (0, 1, 0, 1)]
    for (state, move), alpha in zip(steps, [0.5, 0.1, 1.0, 0.25, 0.1, 0.5, 0.3, 1.0]):
        after, (now, then) = state.play(move), some_values(2, rng)
        value = ValueTable({state: now, after: then})
        note = f"Here `value(state)` is {now} and `value(after)` is {then}."
        yield Case({"state": state, "after": after, "value": value, "alpha": alpha}, note)


_TARGET = "1.0 if after.over else -value(after)"

EXERCISE = Exercise(
    "td_update",
    td_self_play.td_update,
    _moves_made,
    model=_model,
    mistakes=[
        Mistake(
            "sign-not-flipped",
            "You move the value towards that of the next position as it stands. The opponent is "
            "to move there, and what is good for one player is bad for the other.",
            like=[Edit("-value(after)", "value(after)"), Edit(_TARGET, "value(after)")],
        ),
        Mistake(
            "bootstraps-past-the-end",
            "You ask the network about a finished game. The outcome is known there, and it is the "
            "only real information that self-play ever gets.",
            like=[Edit("1.0 if", "-value(after) if"), Edit("1.0 if", "1 - value(after) if")],
        ),
        Mistake("blues-view", BLUES_VIEW, like=[Edit("1.0 if", "after.outcome(0) if")]),
        WINNER_AS_TRUTH,
        Mistake(
            "win-counted-as-loss",
            "You count the winning move as a loss. The target is for the player to move in "
            "`state`, who has just made that move; `after.player` is the other one.",
            like=[Edit("1.0 if", "-1.0 if")],
        ),
        Mistake(
            "step-for-value",
            "You return the change, or the error behind it. Return the value after the change.",
            like=[Edit("value(state) + alpha", "alpha"), Edit("value(state) + alpha *", "")],
        ),
        Mistake(
            "win-assigned",
            "After a winning move you return +1 itself. That is the target: as after any other "
            "move, the value goes only a fraction α of the way towards it.",
            like=[Edit("return ", "return 1.0 if after.over else ")],
        ),
        Mistake(
            "step-size-misused",
            "The new value should lie a fraction α of the way from the old value to the target.",
            like=[
                Edit("alpha * (", "("),
                Edit("alpha * (", "(1 - alpha) * ("),
                Edit("(target - value(state))", "target"),
            ],
        ),
    ],
)
