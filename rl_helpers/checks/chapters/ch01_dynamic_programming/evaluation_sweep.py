"""One sweep."""

from collections.abc import Iterator

import numpy as np

from rl_helpers.algorithms import policy_evaluation
from rl_helpers.algorithms.policy_improvement import action_values
from rl_helpers.checks import reading
from rl_helpers.checks.cases import dp_advice
from rl_helpers.checks.cases.mdp_cases import some_policy, some_values, varied_mdps
from rl_helpers.checks.exercise import Case, Exercise, Mistake, Trial
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.mdp import MDP


def _model(mdp: MDP, policy: Floats, V: Floats) -> Floats:
    Q = action_values(mdp, V)
    return (policy * Q).sum(axis=1)


_Q = "action_values(mdp, V)"


def _sweeps(rng: np.random.Generator) -> Iterator[Case]:
    for mdp in varied_mdps(rng):
        yield Case({"mdp": mdp, "policy": some_policy(mdp, rng), "V": some_values(mdp, rng)})


def _fractions_lost(trial: Trial) -> bool:
    if trial.observed is None or (trial.observed % 1).any():
        return False
    return np.abs(trial.observed - trial.case.expected).max() < trial.case.given["mdp"].n_actions


EXERCISE = Exercise(
    "evaluation_sweep",
    policy_evaluation.evaluation_sweep,
    _sweeps,
    read=reading.state_values,
    model=_model,
    mistakes=[
        *dp_advice.faulty_look_aheads(lambda q: Edit(_Q, q)),
        Mistake(
            "in-place",
            "Later states in your sweep see the new values of earlier ones. That is the in-place "
            "method; here every update must read the old table. If you meant to use two arrays, "
            "note that `new = V` gives one array a second name, and makes no copy.",
            like=[policy_evaluation.in_place_sweep],
        ),
        Mistake(
            "policy-ignored",
            "You count all actions alike. Each action's value should be weighed by the "
            "probability that the policy takes it in that state.",
            like=[Edit("(policy * Q).sum", "Q.mean"), Edit("(policy * Q)", "Q")],
        ),
        Mistake(
            "one-action",
            "Only one action of each state reaches your result. Evaluation asks how good the given "
            "policy is, so it adds up a term for everything that the policy might do.",
            like=[
                Edit("(policy * Q).sum", "Q.max"),
                Edit("(policy * Q).sum(axis=1)", "Q[mdp.states, policy.argmax(axis=1)]"),
                Edit("(policy * Q).sum(axis=1)", "(policy * Q)[:, -1]"),
            ],
        ),
        Mistake(
            "added-to-old-value",
            "Each new value has the old one added in. An update replaces the value: begin each "
            "state's sum from zero.",
            like=[Edit("return (", "return V + (")],
        ),
        Mistake(
            "total-not-reset",
            dp_advice.TOTAL_NOT_RESET,
            like=[Edit("axis=1)", f"axis=1).cumsum(){x}") for x in ("", " * ~mdp.terminal")],
        ),
        Mistake(
            "integer-table",
            dp_advice.INTEGER_TABLE,
            symptom=lambda trials: all(map(_fractions_lost, trials)),
        ),
    ],
)
