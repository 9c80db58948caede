"""Replaying what a learner did, under the right update rule or a wrong one.

Whatever it drew at random, its recorded steps fix the table that it must end with, and the chances
with which each of its actions had to be chosen.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from rl_helpers.checks.cases.exploring import Decision
from rl_helpers.checks.exercise import Case, Trial
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.mdp import MDP
from rl_helpers.worlds.recording import Step

MOST_UNSEEN_CHOICES = 8


class Run(NamedTuple):
    Q: Floats
    episodes: list[list[Step]]


@dataclass(frozen=True)
class Rule:
    """An update rule, right or wrong."""

    future: Callable[[list[float], int], float]
    """What the next state is worth, from its row of the table and the next action."""
    needs_next_action: bool = False
    next_action_taken: bool = True
    ends: Callable[[Step], bool] = lambda step: step.terminated
    discounts: bool = True
    store: Callable[[float, float, float], float] = lambda q, target, alpha: (
        q + alpha * (target - q)
    )
    skips: Callable[[Step], bool] = lambda step: False


Q_LEARNING = Rule(lambda row, a2: max(row))

SARSA = Rule(lambda row, a2: row[a2], needs_next_action=True)


def replays(rule: Rule, case: Case, run: Run) -> Iterator[tuple[Floats, list[Decision]]]:
    """Each table that the rule could have led to: a next action that is not taken is not seen."""
    mdp, steps = case.given["_world"], [step for episode in run.episodes for step in episode]
    unseen = [
        t
        for t, step in enumerate(steps)
        if rule.needs_next_action
        and not rule.ends(step)
        and (step.terminated or step.truncated or not rule.next_action_taken)
    ]
    if len(unseen) > MOST_UNSEEN_CHOICES:
        return
    for guesses in product(mdp.actions, repeat=len(unseen)):
        next_actions = [step.a for step in steps[1:]] + [0]
        for t, a2 in zip(unseen, guesses):
            next_actions[t] = a2
        yield _replay(rule, mdp, case.given["alpha"], steps, next_actions)


def _replay(
    rule: Rule, mdp: MDP, alpha: float, steps: Sequence[Step], next_actions: Sequence[int]
) -> tuple[Floats, list[Decision]]:
    Q = [[0.0] * mdp.n_actions for _ in mdp.states]
    gamma = mdp.gamma if rule.discounts else 1.0
    decisions, just_updated = [], None
    for step, a2 in zip(steps, next_actions):
        s, a, r, s2 = step[:4]
        gaps = [max(Q[s]) - q for q in Q[s]]
        # An action may be chosen before the last update or after it, and rounding may make or
        # break a near tie. Such decisions have no one right distribution.
        if s != just_updated and not any(0 < gap < 1e-9 for gap in gaps):
            decisions.append(Decision(tuple(gap == 0 for gap in gaps), a))
        target = r if rule.ends(step) else r + gamma * rule.future(Q[s2], a2)
        if not rule.skips(step):
            Q[s][a] = rule.store(Q[s][a], target, alpha)
        just_updated = None if step.terminated or step.truncated else s
    return np.array(Q), decisions


def explained_decisions(rule: Rule, case: Case, run: Run) -> list[Decision] | None:
    """What the agent chose and knew, if the rule explains its table."""
    possible = replays(rule, case, run)
    return next((made for Q, made in possible if np.allclose(Q, run.Q, rtol=0, atol=1e-3)), None)


def follows(*rules: Rule, but_not: Rule | None = None) -> Callable[[Sequence[Trial]], bool]:
    """A symptom: one of the rules explains every table that it can be replayed for."""

    def explains(rule: Rule, trials: Sequence[Trial]) -> bool:
        if any(trial.observed is None for trial in trials):
            return False
        explains_a_failure = False
        for trial in trials:  # smallest first, so most rules are ruled out cheaply
            if explained_decisions(rule, trial.case, trial.observed) is not None:
                explains_a_failure |= trial.failure is not None
            elif next(replays(rule, trial.case, trial.observed), None):
                return False
        return explains_a_failure

    return lambda trials: (
        any(explains(rule, trials) for rule in rules)
        and not (but_not and explains(but_not, trials))
    )
