"""The policy-gradient step."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np

from rl_helpers.algorithms.policy_gradient import policy_gradient
from rl_helpers.checks import reading
from rl_helpers.checks.cases.made_up_networks import random_game, some_policy
from rl_helpers.checks.exercise import Case, Exercise, Given, Mistake
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats


def _model(
    probs: Floats, moves: Sequence[int], players: Sequence[int], learner: int, winner: int
) -> Floats:
    z = 1 if winner == learner else -1
    chosen = np.eye(probs.shape[1])[list(moves)]
    own = np.array(players) == learner
    return z * own[:, None] * (chosen - probs)


def _played_games(rng: np.random.Generator) -> Iterator[Case]:
    for (size, stones), learner, winner in product([(2, 0), (3, 1), (3, 2)], (0, 1), (0, 1)):
        states = random_game(size, stones, winner, rng)
        game = {
            "probs": np.array([some_policy(state, rng) for state in states[:-1]]),
            "moves": [state.last_move for state in states[1:]],
            "players": [state.player for state in states[:-1]],
        }
        yield Case({**game, "learner": learner, "winner": winner})


def _read_pushes(result: Any, given: Given) -> Floats:
    shape = given["probs"].shape
    return reading.numbers(result, shape, f"an array of the same shape as `probs`, {shape}")


_Z, _OWN, _PUSH = "1 if winner == learner else -1", "np.array(players) == learner", "chosen - probs"

EXERCISE = Exercise(
    "policy_gradient",
    policy_gradient,
    _played_games,
    read=_read_pushes,
    model=_model,
    mistakes=[
        Mistake(
            "opponents-moves",
            "You push on the opponent's moves too. Another policy chose those, so they say "
            "nothing about the learner's logits: their rows stay 0.",
            like=[
                Edit(_OWN, "np.ones(len(moves))"),
                Edit(_OWN, f"np.where({_OWN}, 1, -1)"),
            ],
        ),
        Mistake(
            "no-row-is-the-learners",
            "All your rows are 0, the learner's too. If you compare `players` with `learner` in "
            "one go, make it an array first: a list is never equal to a number.",
            like=[Edit(_OWN, "np.zeros(len(moves))")],
        ),
        Mistake(
            "turns-assumed",
            "You take the first row for Blue's. A record can begin with either player's move, and "
            "`players` says whose each one is.",
            like=[Edit("np.array(players)", "np.arange(len(moves)) % 2")],
        ),
        Mistake(
            "blues-view",
            "Your z is Blue's outcome. It should be the learner's, whichever side that played.",
            like=[Edit("winner == learner", "winner == 0")],
        ),
        Mistake(
            "losses-mishandled",
            "You are right when the learner wins. After a loss z is −1, and the moves that it "
            "played must become less likely.",
            like=[Edit(_Z, "1"), Edit("else -1", "else 0")],
        ),
        Mistake(
            "downhill",
            "Every sign is reversed, so a winning move would become less likely. Return the "
            "direction in which z log p(move) rises.",
            like=[Edit(_PUSH, "probs - chosen")],
        ),
        Mistake(
            "only-the-chosen-move",
            "You push only the logit of the move that was played. Its probability depends on the "
            "other logits too, through the softmax's sum, so each row of pushes adds up to 0.",
            like=[Edit(_PUSH, "chosen"), Edit(_PUSH, f"chosen * ({_PUSH})")],
        ),
    ],
)
