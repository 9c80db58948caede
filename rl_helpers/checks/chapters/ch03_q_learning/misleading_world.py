"""A gamble that looks good."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from rl_helpers.checks.cases.built_worlds import ACTION_MISSING, read_world
from rl_helpers.checks.exercise import Case, Exercise, Mistake, Trial
from rl_helpers.checks.failures import Wrong
from rl_helpers.worlds.counterexamples import misleading_world
from rl_helpers.worlds.mdp import MDP


def _shares(rng: np.random.Generator) -> Iterator[Case]:
    for low, high in ((0.6, 0.8), (0.1, 0.4), (0.9, 0.95), (0.98, 0.99), (0.001, 0.009)):
        yield Case({"share": round(rng.uniform(low, high), 3)})
    yield Case({"share": 0.999})
    yield Case({"share": 0.9999995}, "Here `share` is 0.9999995: close to 1, but below it.")


def _ends_at_once(mdp: MDP) -> bool:
    return all(mdp.terminal[s2] for a in (0, 1) for _, s2, _ in mdp.outcomes(0, a))


def _misled(mdp: MDP) -> float:
    safe, gamble = mdp.outcomes(0, 0), mdp.outcomes(0, 1)
    return sum(p * q for p, _, r in gamble for q, _, other in safe if r > other)


def _misleads(mdp: MDP, share: float) -> bool:
    # Near 0 or 1, it is the rare outcome's chance that has to be right.
    return _ends_at_once(mdp) and abs(_misled(mdp) - share) <= 1e-3 * min(share, 1 - share)


def _verify_misleading(case: Case, mdp: MDP) -> None:
    shown, share = {"Your world": mdp}, case.given["share"]
    if not _ends_at_once(mdp):
        raise Wrong("Both actions in state 0 must always end the episode.", exhibits=shown)
    if not _misleads(mdp, share):
        raise Wrong(
            "The latest reward of action 1 beats that of action 0 with probability "
            f"{_misled(mdp):.12g}, not {share:.12g}.",
            exhibits=shown,
        )
    rounding = 1e-15 * sum(p * abs(r) for a in (0, 1) for p, _, r in mdp.outcomes(0, a))
    if not mdp.R[0, 1] < mdp.R[0, 0] - rounding:
        safe, gamble = (f"{round(x, 12) + 0.0:.10g}" for x in mdp.R[0])
        raise Wrong(
            f"On average action 0 pays {safe}, and action 1 pays {gamble}, which is no less.",
            exhibits=shown,
        )


def _always_misleads(chance: Callable[[float], float]) -> Callable[[Sequence[Trial]], bool]:
    return lambda trials: all(
        x.observed is not None and _misleads(x.observed, chance(x.case.given["share"]))
        for x in trials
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
            "Action 1 looks better with probability 1 − `share`, where it should be `share`. Are "
            "two outcomes, or the two actions, the wrong way round?",
            symptom=_always_misleads(lambda share: 1 - share),
        ),
        Mistake(
            "gamble-not-worse",
            "Action 1 looks better as often as it should, but here it is no worse on average, so "
            "nobody is misled. The rarer it is for action 1 to lose, the more it must lose by.",
            symptom=_always_misleads(lambda share: share),
        ),
        ACTION_MISSING,
    ],
)
