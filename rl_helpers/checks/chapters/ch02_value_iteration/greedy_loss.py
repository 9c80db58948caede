"""What the greedy policy loses."""

from collections.abc import Iterator

import numpy as np

from rl_helpers.algorithms import loss_bound
from rl_helpers.algorithms.policy_evaluation import solve_policy
from rl_helpers.algorithms.policy_improvement import action_values, greedy_policy
from rl_helpers.algorithms.policy_iteration import policy_iteration
from rl_helpers.checks.cases.mdp_cases import some_gamma, some_values
from rl_helpers.checks.exercise import Case, Exercise, Mistake
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.mdp import MDP
from rl_helpers.worlds.random_mdps import random_mdp


def _model(mdp: MDP, V: Floats) -> float:
    best = policy_iteration(mdp).values
    achieved = solve_policy(mdp, greedy_policy(mdp, V))
    return float((best - achieved).max())


def _estimates(rng: np.random.Generator) -> Iterator[Case]:
    for n_states in (2, 3, 3, 4, 4, 5, 6, 8, 12, 20):
        mdp = random_mdp(n_states, 2 + n_states // 5, rng=rng, gamma=some_gamma(rng))
        V = 3 * some_values(mdp, rng)
        # With a close call, a rounded look-ahead could pick another policy.
        if np.diff(np.sort(action_values(mdp, V))).min() > 2e-3:
            yield Case({"mdp": mdp, "V": V})
    shifted = policy_iteration(mdp).values + rng.integers(5, 50)
    yield Case({"mdp": mdp, "V": shifted}, "Here V is too high by the same amount everywhere.")


_GAP = "(best - achieved).max()"

EXERCISE = Exercise(
    "greedy_loss",
    loss_bound.greedy_loss,
    _estimates,
    model=_model,
    mistakes=[
        Mistake(
            "error-for-loss",
            "You measure how wrong the table is. The loss is about the policy that the table "
            "leads to: evaluate that policy, and compare its true values with the optimal ones.",
            like=[Edit(_GAP, "abs(best - V).max()"), Edit(_GAP, "(best - V).max()")],
        ),
        Mistake(
            "table-for-optimum",
            "You compare the greedy policy's values with `V`, which is only an estimate. The "
            "yardstick is the optimal values.",
            like=[Edit(_GAP, "abs(V - achieved).max()"), Edit(_GAP, "(V - achieved).max()")],
        ),
        Mistake(
            "not-the-worst-state",
            "You have the shortfall of each state, but do not return the largest. The loss is "
            "that of the state where the policy falls furthest short.",
            like=[Edit(".max()", x) for x in (".mean()", ".sum()", ".min()", "[mdp.start]")],
        ),
        Mistake(
            "subtracted-backwards",
            "You subtract the optimal values from the policy's. No policy beats them, so that is "
            "never positive: subtract the other way round.",
            like=[Edit(_GAP, "(achieved - best).max()"), Edit(_GAP, "(achieved - best).min()")],
        ),
        Mistake(
            "maxima-subtracted",
            "You compare the largest entries of the two tables, which may belong to different "
            "states. Subtract state by state, and then take the largest difference.",
            like=[Edit(_GAP, "best.max() - achieved.max()")],
        ),
    ],
)
