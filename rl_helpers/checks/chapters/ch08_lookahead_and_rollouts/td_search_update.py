"""The update of TD search."""

from collections.abc import Iterator

import numpy as np

from rl_helpers.algorithms.td_search import td_search_update
from rl_helpers.checks.cases.game_cases import last_step, last_steps, some_hex
from rl_helpers.checks.exercise import Case, Exercise, Mistake
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.games import Game
from rl_helpers.worlds.hex import Hex


def _model(state: Game, move: int, q: float, q_reply: float, alpha: float) -> float:
    after = state.play(move)
    target = after.outcome(state.player) if after.over else -q_reply
    return q + alpha * (target - q)


def _steps(rng: np.random.Generator) -> Iterator[Case]:
    steps = []
    for choices in (7, 6, 8, 7):
        state = some_hex(choices, rng)
        steps.append((state, int(rng.choice(state.legal_moves()))))
    for state, move in [*steps, *last_steps(rng), last_step(Hex(4), 1, rng)]:
        q, q_reply = (rng.choice(np.arange(2, 9), 2, replace=False) / 10).tolist()
        given = {
            "state": state,
            "move": move,
            "q": q * int(rng.choice([-1, 1])),
            "q_reply": q_reply * int(rng.choice([-1, 1])),
            "alpha": float(rng.choice([0.1, 0.2, 0.3, 0.8])),
        }
        yield Case(given, "This move ends the game." * state.play(move).over)


_END = "after.outcome(state.player)"

EXERCISE = Exercise(
    "td_search_update",
    td_search_update,
    _steps,
    model=_model,
    mistakes=[
        Mistake(
            "no-sign-change",
            "You move towards the reply's value, as Sarsa does for a single agent. But the reply "
            "is the opponent's move: the better it is for them, the worse this move was for you.",
            like=[Edit("-q_reply", "q_reply")],
        ),
        Mistake(
            "wrong-view-at-the-end",
            "The last move learns the outcome for the wrong player. Its value is for the player "
            "who made it, and the turn has passed since then.",
            like=[Edit(_END, f"after.outcome({x})") for x in ("after.player", "0", "1")],
        ),
        Mistake(
            "last-mover-always-wins",
            "You take every last move as a win. In Hex it is, but other games can be drawn, or "
            "lost by the last move. Ask the new position how the game ended.",
            like=[Edit(_END, "1"), Edit(_END, "after.winner is not None")],
        ),
        Mistake(
            "bootstraps-past-the-end",
            "You use the reply's value even when the move ends the game, and there is no reply. "
            "It is the position after the move that tells whether the game is over.",
            like=[Edit("if after.over", "if False"), Edit(_END, f"{_END} - q_reply")],
        ),
        Mistake(
            "wrong-step",
            "Your target is right, but not the step. The new value lies a fraction `alpha` of the "
            "way from the old value to the target.",
            like=[
                Edit("q + alpha * (target - q)", step)
                for step in (
                    "target",
                    "target if after.over else q + alpha * (target - q)",
                    "q + alpha * target",
                    "alpha * (target - q)",
                    "q - alpha * (target - q)",
                    "target + alpha * (q - target)",
                )
            ],
        ),
    ],
)
