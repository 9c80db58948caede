"""The targets."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from rl_helpers.algorithms import alphazero
from rl_helpers.algorithms.fitting import Target
from rl_helpers.checks.cases.made_up_networks import random_game, some_policy
from rl_helpers.checks.cases.self_play_records import not_alternated, read_targets, require_outcomes
from rl_helpers.checks.comparing import same
from rl_helpers.checks.exercise import Case, Exercise, Mistake
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.hex import Hex


def _model(states: Sequence[Hex], policies: Sequence[Floats], winner: int) -> list[Target]:
    return [(s, pi, 1.0 if s.player == winner else -1.0) for s, pi in zip(states, policies)]


def _records(rng: np.random.Generator) -> Iterator[Case]:
    for (size, stones), winner in product([(2, 0), (2, 1), (3, 2), (3, 3)], (0, 1)):
        states = random_game(size, stones, winner, rng)[:-1]
        policies = [some_policy(state, rng) for state in states]
        yield Case({"states": states, "policies": policies, "winner": winner})
    yield Case({"states": states[-1:], "policies": policies[-1:], "winner": winner})


def _verify_targets(case: Case, targets: list[Target]) -> None:
    states, policies, winner = case.given.values()
    if len(targets) != len(states):
        finding = "There should be one target for each position."
        raise Wrong(finding, expected=f"{len(states)} targets", actual=f"{len(targets)} targets")
    for t, (state, pi, _) in enumerate(targets):
        if state != states[t] or not same(pi, policies[t], 1e-3):
            raise Wrong(
                f"Target {t} should begin with `states[{t}]` and `policies[{t}]`.",
                expected=states[t] if state != states[t] else policies[t],
                actual=state if state != states[t] else pi,
            )
    require_outcomes(targets, winner)


EXERCISE = Exercise(
    "training_targets",
    alphazero.training_targets,
    _records,
    read=read_targets,
    verify=_verify_targets,
    model=_model,
    mistakes=[
        not_alternated(lambda targets: [targets]),
        Mistake(
            "signs-reversed",
            "Every z has the wrong sign. It is for the player who is about to move in that "
            "position, not for the one who has just moved.",
            like=[Edit("== winner", "!= winner")],
        ),
        Mistake(
            "turns-assumed",
            "Your signs are right only when Blue moves first. A game can start from an opening in "
            "which Orange is to move, and each position knows whose turn it is.",
            like=[Edit("s.player", "states.index(s) % 2")],
        ),
        Mistake(
            "winner-ignored",
            "Your signs alternate, but do not depend on who won.",
            like=[
                Edit("== winner", "== 0"),
                Edit("== winner", "== states[0].player"),
            ],
        ),
        Mistake(
            "loss-as-zero",
            "Some of your outcomes are 0. Every position gets the final result, undiscounted, and "
            "a loss is −1.",
            like=[
                Edit("else -1.0", "else 0.0"),
                Edit("s.player == winner else -1", "s is states[-1] else 0"),
            ],
        ),
    ],
)
