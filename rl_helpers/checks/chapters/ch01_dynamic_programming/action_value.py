"""Look one step ahead."""

from collections.abc import Iterator

import numpy as np

from rl_helpers.algorithms import bellman
from rl_helpers.algorithms.policy_improvement import action_values
from rl_helpers.checks.cases import dp_advice
from rl_helpers.checks.cases.mdp_cases import at_the_end, moving_states, some_values, varied_mdps
from rl_helpers.checks.exercise import Case, Exercise, Mistake
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.mdp import MDP


def _model(mdp: MDP, V: Floats, s: int, a: int) -> float:
    return float(sum(p * (r + mdp.gamma * V[s2]) for p, s2, r in mdp.outcomes(s, a)))


def _look_aheads(rng: np.random.Generator) -> Iterator[Case]:
    for mdp in varied_mdps(rng):
        V = some_values(mdp, rng)
        for s in rng.permutation(moving_states(mdp))[:2].tolist():
            yield Case({"mdp": mdp, "V": V, "s": s, "a": int(rng.integers(mdp.n_actions))})
    yield Case({**at_the_end(rng), "a": 0}, "This state is terminal.")


_TERM = "p * (r + mdp.gamma * V[s2])"

EXERCISE = Exercise(
    "action_value",
    bellman.action_value,
    _look_aheads,
    off_limits=[action_values],
    model=_model,
    mistakes=[
        Mistake(
            "one-outcome",
            dp_advice.ONE_OUTCOME,
            like=[Edit("outcomes(s, a)", f"outcomes(s, a)[{part}]") for part in (":1", "-1:")],
        ),
        *(
            Mistake(name, advice, like=[Edit(_TERM, term) for term in terms])
            for name, advice, *terms in [
                ("unweighted-reward", dp_advice.UNWEIGHTED_REWARD, "r + p * mdp.gamma * V[s2]"),
                ("no-discount", dp_advice.NO_DISCOUNT, "p * (r + V[s2])"),
                (
                    "discounted-reward",
                    dp_advice.DISCOUNTED_REWARD,
                    "p * mdp.gamma * (r + V[s2])",
                    "p * (mdp.gamma * r + V[s2])",
                ),
                ("no-reward", dp_advice.NO_REWARD, "p * mdp.gamma * V[s2]"),
                (
                    "unweighted-value",
                    dp_advice.UNWEIGHTED_VALUE,
                    "p * r + mdp.gamma * V[s2]",
                    "r + mdp.gamma * V[s2]",
                ),
                (
                    "own-value",
                    dp_advice.OWN_VALUE,
                    "p * (r + mdp.gamma * V[s])",
                ),
                (
                    "last-reward-lost",
                    "You leave out the outcomes that end the episode. A terminal state is worth 0, "
                    "but the reward for arriving there still counts.",
                    f"{_TERM} * (not mdp.terminal[s2])",
                ),
                (
                    "fixed-discount",
                    "You use the same discount in every world. Each MDP has its own, `mdp.gamma`.",
                    "p * (r + 0.9 * V[s2])",
                ),
            ]
        ),
    ],
)
