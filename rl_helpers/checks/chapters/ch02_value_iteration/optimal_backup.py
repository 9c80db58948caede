"""The optimal backup."""

from collections.abc import Iterator

import numpy as np

from rl_helpers.algorithms import bellman
from rl_helpers.algorithms.bellman import action_value
from rl_helpers.checks.cases import dp_advice
from rl_helpers.checks.cases.mdp_cases import at_the_end, moving_states, some_values, varied_mdps
from rl_helpers.checks.cases.optimal_backups import AVERAGED, backup_by_table
from rl_helpers.checks.exercise import Case, Exercise, Mistake
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.mdp import MDP


def _model(mdp: MDP, V: Floats, s: int) -> float:
    return max(action_value(mdp, V, s, a) for a in mdp.actions)


_Q = "action_values(mdp, V)"


def _backups(rng: np.random.Generator) -> Iterator[Case]:
    for mdp in varied_mdps(rng):
        V = some_values(mdp, rng)
        for s in rng.permutation(moving_states(mdp))[:3].tolist():
            yield Case({"mdp": mdp, "V": V, "s": s})
    yield Case(at_the_end(rng), "This state is terminal.")


def _backup_with(old: str, new: str) -> Edit:
    return Edit(old, new, of=backup_by_table)


EXERCISE = Exercise(
    "optimal_backup",
    bellman.optimal_backup,
    _backups,
    model=_model,
    mistakes=[
        *dp_advice.faulty_look_aheads(lambda q: _backup_with(_Q, q)),
        Mistake(
            "maximum-starts-at-zero",
            dp_advice.MAXIMUM_FROM_ZERO,
            like=[_backup_with("max()", "max(initial=0)")],
        ),
        Mistake(
            "maximum-starts-at-old-value",
            "Your result is never below `V[s]`. A backup replaces the old value, and may lower it: "
            "take the maximum over the actions alone.",
            like=[_backup_with("max()", "max(initial=V[s])")],
        ),
        Mistake(
            "argmax-for-max",
            "You return which action is best. The backup is how good that action is: its value.",
            like=[_backup_with("max()", "argmax()")],
        ),
        Mistake("worst-action", dp_advice.WORST_ACTION, like=[_backup_with("max()", "min()")]),
        Mistake("actions-averaged", AVERAGED, like=[_backup_with("max()", "mean()")]),
        Mistake(
            "total-not-reset",
            dp_advice.TOTAL_NOT_RESET,
            like=[_backup_with("max()", "cumsum().max()")],
        ),
        Mistake(
            "best-outcome",
            "You take the best single outcome. The agent chooses its action, but not its luck: "
            "average over each action's outcomes first, and only then take the maximum.",
            like=[
                Edit(
                    "action_value(mdp, V, s, a) for a in mdp.actions",
                    f"{term} for a in mdp.actions for p, s2, r in mdp.outcomes(s, a)",
                )
                for term in ("r + mdp.gamma * V[s2]", "p * (r + mdp.gamma * V[s2])")
            ],
        ),
    ],
)
