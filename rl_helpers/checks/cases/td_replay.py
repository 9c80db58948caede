"""Replaying what a learner did, under the right update rule or a wrong one.

Whatever it drew at random, its recorded steps fix the table that it must end with, and the chances
with which each of its actions had to be chosen.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np

from rl_helpers.algorithms.agents import zero_table
from rl_helpers.checks.cases.agent_runs import Exploration, Run, Working, gap
from rl_helpers.checks.cases.exploring import Decision, greedy_share_fits
from rl_helpers.checks.exercise import Case, Trial
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.recording import Step

MOST_UNSEEN_CHOICES = 8
_TOLERANCE = 1e-3


@dataclass(frozen=True)
class Rule:
    """An update rule, right or wrong."""

    future: Callable[[list[float], int], float]
    """What the next state is worth, from its row of the table and the next action."""
    needs_next_action: bool = False
    next_action_taken: bool = True
    chooses_early: bool = False
    """Whether the next action is chosen before the update, as any that a target needs must be."""
    ends: Callable[[Step], bool] = lambda step: step.terminated
    discounts: bool = True
    store: Callable[[float, float, float], float] = lambda q, target, alpha: (
        q + alpha * (target - q)
    )
    skips: Callable[[Step], bool] = lambda step: False


Q_LEARNING = Rule(lambda row, a2: max(row))

SARSA = Rule(lambda row, a2: row[a2], needs_next_action=True)


class Replay(NamedTuple):
    Q: Floats
    decisions: list[Decision]
    first_exploration: Exploration | None
    openings: list[Decision]
    """The decisions that begin an episode."""
    untaken: list[Decision]
    """Next actions that only the table reveals. It tells no more than whether each was a best."""


def replays(rule: Rule, case: Case, run: Run) -> Iterator[Replay]:
    """Each table that the rule could have led to: a next action that is not taken is not seen."""
    steps = run.steps
    next_actions: list[int | None] = [*(step.a for step in steps[1:]), 0]
    guessed = []
    if rule.needs_next_action:
        last_met = {s: t for t, step in enumerate(steps) for s in (step.s, step.s2)}
        for t, step in enumerate(steps):
            unseen = step.terminated or step.truncated or not rule.next_action_taken
            if unseen and not rule.ends(step):
                # In a state that is never met again, the final entry gives the action away.
                next_actions[t] = None
                guessed += [t] * (last_met[step.s] > t)
    if len(guessed) > MOST_UNSEEN_CHOICES:
        return
    for guesses in product(range(case.given["_world"].n_actions), repeat=len(guessed)):
        for t, a2 in zip(guessed, guesses):
            next_actions[t] = a2
        yield _replay(rule, case, steps, next_actions, run.Q)


def _updater(rule: Rule, case: Case) -> Callable[[list[list[float]], Step, int], float]:
    """From a table, a step and the next action, to the new entry."""
    gamma, alpha = case.given["_world"].gamma if rule.discounts else 1.0, case.given["alpha"]

    def updated(Q: list[list[float]], step: Step, a2: int) -> float:
        s, a, r, s2, _, _ = step
        target = r if rule.ends(step) else r + gamma * rule.future(Q[s2], a2)
        return Q[s][a] if rule.skips(step) else rule.store(Q[s][a], target, alpha)

    return updated


def _replay(
    rule: Rule, case: Case, steps: Sequence[Step], next_actions: Sequence[int | None], end: Floats
) -> Replay:
    Q, updated = zero_table(case.given["_world"]), _updater(rule, case)
    early = rule.chooses_early or rule.needs_next_action
    decisions, openings, untaken = [], [], []
    first_exploration, early_row, is_opening = None, None, True
    for t, (step, a2) in enumerate(zip(steps, next_actions)):
        s, a, _, s2, terminated, truncated = step
        row = early_row or Q[s]
        if best := _clear_best(row, 1e-9):  # rounding may make or break a nearer tie
            decisions.append(Decision(best, a))
            if is_opening:
                openings.append(decisions[-1])
            if not (best[a] or first_exploration):
                first_exploration = Exploration(t, row.copy())
        is_opening = terminated or truncated
        early_row = Q[s2].copy() if early and not is_opening else None
        if a2 is None:
            entries = [updated(Q, step, b) for b in range(len(row))]
            a2 = int(np.argmin(np.abs(end[s, a] - entries)))
            if best := _clear_best(entries, 10 * _TOLERANCE):
                untaken.append(Decision(best, a2))
        Q[s][a] = updated(Q, step, a2)
    return Replay(np.array(Q), decisions, first_exploration, openings, untaken)


def _clear_best(row: list[float], margin: float) -> tuple[bool, ...] | None:
    """Which values are the highest, unless another comes within the margin."""
    top = max(row)
    for q in row:
        if 0 < top - q < margin:
            return None
    return tuple([q == top for q in row])


def explaining_replay(rule: Rule, case: Case, run: Run) -> Replay | None:
    """What the agent chose and knew, if the rule explains its table."""
    return next((x for x in replays(rule, case, run) if gap(x.Q, run.Q) <= _TOLERANCE), None)


def work_out_last_step(rule: Rule, case: Case, run: Run, before: Floats) -> Working | None:
    """For a run that the rule does not explain, though it explains the run one step shorter."""
    *earlier, last = run.steps
    updated, afterwards = _updater(rule, case), []
    for a2 in range(before.shape[1]):
        afterwards.append(before.copy())
        afterwards[-1][last.s, last.a] = updated(before.tolist(), last, a2)
    a2 = int(np.argmin([gap(Q, run.Q) for Q in afterwards]))
    last_is_right = gap(afterwards[a2], run.Q) <= _TOLERANCE
    if not rule.needs_next_action:
        return None if last_is_right else Working(afterwards[a2])

    # Only the last step shows which action the target of the step before it had to use.
    if earlier and not (earlier[-1].terminated or earlier[-1].truncated):
        idle = replace(rule, skips=lambda step: step is last)
        due = min((x.Q for x in replays(idle, case, run)), key=lambda Q: gap(Q, before))
        if gap(due, before) > _TOLERANCE:
            remark = f"The action that it took next was a′ = {last.a}."
            return Working(due, remark, in_hindsight=True) if last_is_right else None
    remark = f"No next action gives your table. The nearest is that for a′ = {a2}."
    return None if last_is_right else Working(afterwards[a2], remark * (not rule.ends(last)))


def follows(*rules: Rule, but_not: Rule | None = None) -> Callable[[Sequence[Trial]], bool]:
    """A symptom: one of the rules explains every table that it can be replayed for."""

    def explains(rule: Rule, trials: Sequence[Trial]) -> bool:
        if any(trial.observed is None for trial in trials):
            return False
        explains_a_failure = False
        for trial in trials:  # smallest first, so most rules are ruled out cheaply
            if found := explaining_replay(rule, trial.case, trial.observed):
                # Free to use any next action, a rule would also explain taking the worst.
                epsilon = trial.case.given["epsilon"]
                if not (rule.next_action_taken or greedy_share_fits(found.untaken, epsilon)):
                    return False
                explains_a_failure |= trial.failure is not None
            elif next(replays(rule, trial.case, trial.observed), None):
                return False
        return explains_a_failure

    return lambda trials: (
        any(explains(rule, trials) for rule in rules)
        and not (but_not and explains(but_not, trials))
    )
