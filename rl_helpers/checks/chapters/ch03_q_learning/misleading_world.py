"""A gamble that looks good."""

from collections.abc import Iterator

import numpy as np

from rl_helpers.checks.cases.built_worlds import ACTION_MISSING, read_world
from rl_helpers.checks.exercise import Case, Exercise, Mistake
from rl_helpers.checks.failures import Wrong
from rl_helpers.worlds.counterexamples import misleading_world
from rl_helpers.worlds.mdp import MDP


def _shares(rng: np.random.Generator) -> Iterator[Case]:
    for low, high in ((0.6, 0.8), (0.1, 0.4), (0.9, 0.95), (0.98, 0.99)):
        yield Case({"share": round(rng.uniform(low, high), 3)})
    yield Case({"share": 0.999})
    yield Case({"share": 0.9999995}, "Here `share` is 0.9999995: close to 1, but below it.")


def _verify_misleading(case: Case, mdp: MDP) -> None:
    shown = {"Your world": mdp}
    safe, gamble = mdp.outcomes(0, 0), mdp.outcomes(0, 1)
    if not all(mdp.terminal[s2] for _, s2, _ in safe + gamble):
        raise Wrong("Both actions in state 0 must always end the episode.", exhibits=shown)
    misled = sum(p * q for p, _, r in gamble for q, _, other in safe if r > other)
    if abs(misled - case.given["share"]) > 1e-4:
        raise Wrong(
            f"The latest reward of action 1 beats that of action 0 with probability {misled:.4g}.",
            mistake="share-reversed" if np.isclose(misled, 1 - case.given["share"]) else None,
            exhibits=shown,
        )
    rounding = 1e-15 * sum(p * abs(r) for p, _, r in safe + gamble)
    if not mdp.R[0, 1] < mdp.R[0, 0] - rounding:
        raise Wrong(
            f"On average action 0 pays {mdp.R[0, 0]:.4g}, and action 1 pays {mdp.R[0, 1]:.4g}.",
            mistake="gamble-not-worse",
            exhibits=shown,
        )


EXERCISE = Exercise(
    "misleading_world",
    misleading_world,
    _shares,
    read=read_world,
    verify=_verify_misleading,
    mistakes=[
        Mistake(
            "share-reversed",
            "Action 1 looks worse with probability `share`. That should be the probability with "
            "which it looks better.",
        ),
        Mistake(
            "gamble-not-worse",
            "Action 1 looks better as often as it should, but here it is no worse on average, so "
            "nobody is misled. The rarer its bad outcome is, the worse that has to be.",
        ),
        ACTION_MISSING,
    ],
)
