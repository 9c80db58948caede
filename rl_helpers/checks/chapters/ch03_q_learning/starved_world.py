"""One door never opened."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rl_helpers.algorithms.policy_improvement import action_values
from rl_helpers.algorithms.policy_iteration import policy_iteration
from rl_helpers.checks.cases.built_worlds import ACTION_MISSING, read_world
from rl_helpers.checks.cases.mdp_cases import moving_states, some_gamma
from rl_helpers.checks.exercise import Case, Exercise, Mistake, Trial
from rl_helpers.checks.failures import Wrong
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.counterexamples import NEVER_TRIED, starved_world
from rl_helpers.worlds.mdp import MDP


def _optimal_q(mdp: MDP) -> Floats:
    return action_values(mdp, policy_iteration(mdp, theta=1e-13).values)


def starved_limit(mdp: MDP) -> Floats:
    """Where the rule ends from zeros, if one pair is never tried. Its entry stays 0 for ever."""
    table = [[mdp.outcomes(s, a) for a in mdp.actions] for s in mdp.states]
    table[NEVER_TRIED[0]][NEVER_TRIED[1]] = ((1.0, mdp.n_states, 0.0),)
    ends = [*np.flatnonzero(mdp.terminal).tolist(), mdp.n_states]
    return _optimal_q(MDP([*table, []], mdp.gamma, ends))[:-1]


def _errors(rng: np.random.Generator) -> Iterator[Case]:
    yield Case({"error": float(rng.integers(2, 50)), "gamma": 0.5})
    for error in (rng.uniform(1, 9), rng.uniform(500, 5000)):
        for gamma in (some_gamma(rng), 0.1):
            yield Case({"error": round(error, 2), "gamma": gamma})
    yield Case({"error": round(rng.uniform(0.05, 0.3), 2), "gamma": some_gamma(rng)})
    yield Case({"error": int(rng.integers(2, 9)) / 1e4, "gamma": 0.1})


class _Unmet(Wrong):
    """A clause that the world does not meet, with the mistake that this case points to."""

    def __init__(self, finding: str, suggests: str | None, shown: dict[str, Any]) -> None:
        super().__init__(finding, exhibits=shown)
        self.suggests = suggests


def _verify_starved(case: Case, mdp: MDP) -> None:
    error, gamma = case.given.values()
    shown: dict[str, Any] = {"Your world": mdp}
    if mdp.gamma != gamma:
        raise Wrong("Your world does not have the discount `gamma`.", exhibits=shown)
    if mdp.n_states < 2 or mdp.terminal[1]:
        raise Wrong("Your world needs a state 1 that is not terminal.", exhibits=shown)
    if any(len(mdp.outcomes(s, a)) > 1 for s in moving_states(mdp) for a in mdp.actions):
        raise Wrong("Your world must be deterministic: one outcome an action.", exhibits=shown)
    true, learned = _optimal_q(mdp), starved_limit(mdp)
    shown |= {"True action values": true, "Where the learner ends": learned}
    short = true[0, 0] - learned[0, 0]
    if not np.isclose(short, error, rtol=1e-3, atol=min(1e-3, error / 50)):
        discounted = any(np.isclose(short, error * gamma**k, rtol=1e-6) for k in (1, 2, 3))
        gap = f"{abs(short):.6g} {'below' if short > 0 else 'above'}"
        suggests = "error-discounted" if discounted else None
        if abs(short) < 1e-9:
            gap, suggests = "at", "nothing-missed"
        finding = f"The learner's Q(0, 0) ends {gap} the true value, not {error:g} below it."
        raise _Unmet(finding, suggests, shown)
    if not true[0, 0] > true[0, 1] + 1e-9:
        finding = "In state 0, action 0 is not truly better than action 1."
        raise _Unmet(finding, "choice-is-right", shown)
    if not learned[0, 1] > learned[0, 0] + 1e-9:
        finding = "In state 0, the learner does not strictly prefer action 1."
        raise _Unmet(finding, "choice-unharmed", shown)


def _mistake(name: str, advice: str) -> Mistake:
    """One case can point to a mistake by coincidence, so all the failures have to."""

    def symptom(trials: Sequence[Trial]) -> bool:
        failures = [trial.failure for trial in trials if trial.failure]
        return all(isinstance(x, _Unmet) and x.suggests == name for x in failures)

    return Mistake(name, advice, symptom=symptom)


EXERCISE = Exercise(
    "starved_world",
    starved_world,
    _errors,
    read=read_world,
    verify=_verify_starved,
    mistakes=[
        _mistake(
            "nothing-missed",
            "Missing that pair costs Q(0, 0) nothing. Action 0 must lead on to state 1, and the "
            "untried action must be the best one there.",
        ),
        _mistake(
            "error-discounted",
            "What the learner misses shrinks by γ with each step on its way back to state 0. So "
            "where it arises, it has to be larger than `error`.",
        ),
        _mistake(
            "choice-unharmed",
            "The value is wrong, as asked, but the learner is not misled by it. Action 1 in state "
            "0 must be worth more than the learner's Q(0, 0), and less than the true one.",
        ),
        _mistake(
            "choice-is-right",
            "The learner loses nothing by taking action 1 in state 0. That action must be worth "
            "less than the true value of action 0, however small `error` is.",
        ),
        ACTION_MISSING,
    ],
)
