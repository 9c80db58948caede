"""The greedy policy."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from rl_helpers.algorithms import policy_improvement
from rl_helpers.algorithms.policy_improvement import action_values
from rl_helpers.checks import reading
from rl_helpers.checks.cases import dp_advice
from rl_helpers.checks.cases.best_actions import require_best
from rl_helpers.checks.cases.mdp_cases import (
    FALLING,
    MIXED,
    close_calls,
    some_values,
    varied_mdps,
    with_twin_actions,
)
from rl_helpers.checks.comparing import same
from rl_helpers.checks.exercise import Case, Exercise, Given, Mistake, Trial
from rl_helpers.checks.failures import Unreadable
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.mdp import MDP
from rl_helpers.worlds.random_mdps import random_mdp


def _value_tables(rng: np.random.Generator) -> Iterator[Case]:
    for mdp, V in close_calls(rng):
        yield Case({"mdp": mdp, "V": V})
    worlds = [mdp for mdp in varied_mdps(rng) if mdp.gamma > 0]
    worlds += [random_mdp(30, 4, rng=rng, gamma=0.5, rewards=r) for r in (MIXED, MIXED, FALLING)]
    for mdp in worlds:
        yield Case({"mdp": mdp, "V": some_values(mdp, rng)})
    tied = with_twin_actions(worlds[0])
    yield Case({"mdp": tied, "V": some_values(tied, rng)}, "Actions tie here.")
    low = round(rng.uniform(1, 5), 1)
    pays = [[(1.0, 2, low)], [(1.0, 2, low + 0.004)]]
    close = MDP([pays, pays[::-1], []], 0.9, terminal=[2])
    yield Case({"mdp": close, "V": np.zeros(3)}, "The actions are close here, but do not tie.")


def _verify_greedy(case: Case, policy: Floats) -> None:
    mdp = case.given["mdp"]
    Q = action_values(mdp, case.given["V"])
    require_best(Q, policy, "is not the best one step ahead", "Action values, a row per state")


def _greedy_for(*scores: Callable[[MDP, Floats], Floats]) -> Callable[[Sequence[Trial]], bool]:
    """A symptom: every choice is a best one by one of these scores, however ties are broken."""

    def follows(score: Callable[[MDP, Floats], Floats], trial: Trial) -> bool:
        mdp, V = trial.case.given.values()
        best = policy_improvement.best_actions(score(mdp, V), tolerance=1e-3)
        return trial.observed is not None and best[trial.observed > 0].all()

    return lambda trials: any(all(follows(score, x) for x in trials) for score in scores)


def _read_greedy(result: Any, given: Given) -> Floats:
    result = list(result) if isinstance(result, Iterator) else result
    try:
        return reading.policy_table(result, given)
    except Unreadable as failure:
        if same(
            reading.as_array(result), action_values(given["mdp"], given["V"]).max(axis=1), 1e-3
        ):
            failure.mistake = "max-for-argmax"
        raise


def _right_only_at_records(trials: Sequence[Trial]) -> bool:
    """Among states of positive worth: right at each new highest, and often wrong elsewhere."""
    at_records, elsewhere = [], []
    for trial in trials:
        if trial.observed is None:
            return False
        Q = action_values(*trial.case.given.values())
        worth = Q.max(axis=1)
        right = (policy_improvement.best_actions(Q, 1e-3) | (trial.observed == 0)).all(axis=1)
        record = worth > np.maximum.accumulate(np.r_[0, worth[:-1]]) + 1e-9
        at_records += right[record].tolist()
        elsewhere += right[~record & (worth > 0)].tolist()
    return all(at_records) and sum(elsewhere) < 0.6 * len(elsewhere)


EXERCISE = Exercise(
    "greedy_policy",
    policy_improvement.greedy_policy,
    _value_tables,
    read=_read_greedy,
    verify=_verify_greedy,
    mistakes=[
        Mistake(
            "max-for-argmax",
            "You return how good each state's best action is. A policy says which action that is.",
        ),
        Mistake("float-actions", dp_advice.FLOAT_ACTIONS),
        Mistake(
            "best-not-reset",
            "You are reliably right only in states that are worth more than all those before them. "
            "If you keep the best value so far, it has to start afresh in each state.",
            symptom=_right_only_at_records,
        ),
        Mistake(
            "no-discount",
            "You give the reward and the next state's value the same weight. That value lies one "
            "step in the future, so it alone is discounted by the MDP's γ.",
            symptom=_greedy_for(lambda mdp, V: mdp.R + mdp.P @ V),
        ),
        Mistake(
            "discounted-reward",
            dp_advice.DISCOUNTED_REWARD,
            symptom=_greedy_for(lambda mdp, V: mdp.gamma * mdp.R + mdp.P @ V),
        ),
        Mistake("no-reward", dp_advice.NO_REWARD, symptom=_greedy_for(lambda mdp, V: mdp.P @ V)),
        Mistake(
            "maximum-starts-at-zero",
            dp_advice.MAXIMUM_FROM_ZERO,
            symptom=_greedy_for(lambda mdp, V: np.maximum(action_values(mdp, V), 0)),
        ),
        Mistake(
            "worst-action",
            dp_advice.WORST_ACTION,
            symptom=_greedy_for(lambda mdp, V: -action_values(mdp, V)),
        ),
        Mistake(
            "reward-only",
            "You pick the action with the best immediate reward. Greedy here means greedy for the "
            "reward and the discounted value of the next state together.",
            symptom=_greedy_for(lambda mdp, V: mdp.R),
        ),
    ],
)
