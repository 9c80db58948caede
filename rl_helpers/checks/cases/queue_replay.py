"""Replaying what a sweeping agent did, under the right rule or a wrong one.

Its recorded steps fix its table, but for the order in which it takes tied pairs from its queue.
Ties are common, since one change reaches all of a state's predecessors alike. So the replay follows
every order at once, and any of the tables that it ends with is right.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from rl_helpers.algorithms.agents import Table, zero_table
from rl_helpers.algorithms.sweeping_steps import Pair, Queue, td_error
from rl_helpers.checks.cases.agent_runs import Exploration, Run, Working, gap
from rl_helpers.checks.cases.exploring import Decision
from rl_helpers.checks.exercise import Given
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.experience import Transition
from rl_helpers.worlds.recording import Step

_ROUNDING = 1e-9

_MOST_ORDERS = 300

Seen = dict[Transition, int]
"""What a model holds for one pair: steps, and the times that each counts."""


def latest(held: Seen, step: Transition) -> Seen:
    return {step: 1}


def counted(held: Seen, step: Transition) -> Seen:
    return held | {step: held.get(step, 0) + 1}


@dataclass(frozen=True)
class Rule:
    """A way to sweep, right or wrong."""

    remember: Callable[[Seen, Transition], Seen]
    """What the model holds for a pair after one more step."""
    lists_under: Callable[[Seen, list[Transition]], Iterable[Transition]] = lambda held, _: held
    """From that, and from all of the pair's steps, the steps that make it a predecessor."""
    affected: Callable[[Transition, Transition], int | None] = lambda step, real: step[0]
    """Whose predecessors are offered, from the step just used and the latest real one."""
    one_set_for_all: bool = False
    """Whether every known pair passes for a predecessor of every state."""
    offers_by_the_step_alone: bool = False
    """Whether a real step is offered with its own TD error, whatever else its pair has done."""
    priority: Callable[[float], float] = abs
    theta: float | None = None
    """In place of the given one."""
    keep: Callable[[float, float], float] = max
    """From a waiting pair's priority and a new one."""
    first: Callable[[Iterable[float]], float] = max
    updates_by_priority: bool = False
    updates_directly: Literal["before", "after"] | None = None
    """Whether a real step also updates Q, before it is offered to the queue or after."""
    plans_after: Callable[[Step], bool] = lambda step: True
    chooses_early: bool = False
    """Whether the next action is chosen before the planning."""
    moves_on: bool = True
    """Otherwise every step is taken to leave from where its episode began."""
    queue_lasts: Callable[[Step], bool] = lambda step: True
    ends: Callable[[Step], bool] = lambda step: step.terminated
    discounts: bool = True


class Replay(NamedTuple):
    tables: list[Table]
    decisions: list[Decision]
    """The choices for which every order agrees on the best actions."""
    first_exploration: Exploration | None


class _Mind(NamedTuple):
    Q: Table
    queue: Queue

    def copy(self) -> "_Mind":
        return _Mind([row.copy() for row in self.Q], self.queue.copy())

    def fingerprint(self) -> tuple[object, ...]:
        # Several times quicker than `round`, and this is where a replay spends its time.
        queue = frozenset([(pair, (x / _ROUNDING + 0.5) // 1) for pair, x in self.queue.items()])
        return queue, *[(q / _ROUNDING + 0.5) // 1 for row in self.Q for q in row]


class _Sweeper:
    """What does not depend on the order among ties: the settings and the model."""

    def __init__(self, rule: Rule, given: Given) -> None:
        self.rule, self.alpha, self.n = rule, given.get("alpha", 1.0), given["n"]
        self.gamma = given["_world"].gamma if rule.discounts else 1.0
        self.theta = given["theta"] if rule.theta is None else rule.theta
        self.model: dict[Pair, Seen] = defaultdict(dict)
        self.history: dict[Pair, list[Transition]] = defaultdict(list)
        self.chances: dict[Pair, list[tuple[float, Transition]]] = {}
        self.leads_to: dict[Pair, set[int]] = {}

    def remember(self, real: Step) -> None:
        self.real = step = real.s, real.a, real.r, real.s2, self.rule.ends(real)
        pair = real.s, real.a
        self.history[pair].append(step)
        self.model[pair] = held = self.rule.remember(self.model[pair], step)
        self.chances[pair] = [(times / sum(held.values()), x) for x, times in held.items()]
        listed = self.rule.lists_under(held, self.history[pair])
        self.leads_to[pair] = {x[3] for x in listed}

    def error(self, Q: Table, pair: Pair) -> float:
        error = 0.0
        for chance, step in self.chances[pair]:
            error += chance * td_error(Q, step, self.gamma)
        return error

    def offer(self, mind: _Mind, pair: Pair, error: float) -> None:
        priority = self.rule.priority(error)
        if priority > self.theta:
            mind.queue[pair] = self.rule.keep(mind.queue.get(pair, priority), priority)

    def update(self, mind: _Mind, pair: Pair, error: float) -> None:
        mind.Q[pair[0]][pair[1]] += self.alpha * error

    def take_in(self, mind: _Mind, pair: Pair) -> None:
        if self.rule.updates_directly == "before":
            self.update(mind, pair, self.error(mind.Q, pair))
        if self.rule.offers_by_the_step_alone:
            self.offer(mind, pair, td_error(mind.Q, self.real, self.gamma))
        else:
            self.offer(mind, pair, self.error(mind.Q, pair))
        if self.rule.updates_directly == "after":
            self.update(mind, pair, self.error(mind.Q, pair))

    def after_one_update(self, mind: _Mind) -> Iterator[_Mind]:
        top = self.rule.first(mind.queue.values()) if mind.queue else 0.0
        tied = [pair for pair, x in mind.queue.items() if abs(x - top) <= _ROUNDING]
        if not tied:
            yield mind
        for pair in tied:
            after = mind.copy() if len(tied) > 1 else mind
            del after.queue[pair]
            self.update(
                after, pair, top if self.rule.updates_by_priority else self.error(after.Q, pair)
            )
            changed = self.rule.affected(self.history[pair][-1], self.real)
            for other, arrivals in self.leads_to.items():
                if changed in arrivals or self.rule.one_set_for_all:
                    self.offer(after, other, self.error(after.Q, other))
            yield after

    def learn(self, minds: list[_Mind], step: Step) -> list[_Mind]:
        """What the minds may become through the step just remembered. Too many give none."""
        for mind in minds:
            self.take_in(mind, (step.s, step.a))
        for _ in range(self.n * self.rule.plans_after(step)):
            if not any(mind.queue for mind in minds):
                break
            minds = [after for mind in minds for after in self.after_one_update(mind)]
            if len(minds) > 1:
                minds = list({mind.fingerprint(): mind for mind in minds}.values())
            if len(minds) > _MOST_ORDERS:
                return []
        return minds if self.rule.queue_lasts(step) else [_Mind(mind.Q, {}) for mind in minds]


def _blank_mind(given: Given) -> _Mind:
    return _Mind(zero_table(given["_world"]), {})


def replay(rule: Rule, given: Given, episodes: Sequence[Sequence[Step]]) -> Replay | None:
    """None if the ties allow too many orders to follow."""
    sweeper, minds = _Sweeper(rule, given), [_blank_mind(given)]
    decisions, first_exploration, early_rows = [], None, None
    if not rule.moves_on:
        episodes = [[step._replace(s=steps[0].s) for step in steps] for steps in episodes]
    for t, step in enumerate(step for episode in episodes for step in episode):
        rows = early_rows or [mind.Q[step.s] for mind in minds]
        if best := _agreed_best(rows):
            decisions.append(Decision(best, step.a))
            if not (best[step.a] or first_exploration):
                first_exploration = Exploration(t, rows[0].copy())
        early = rule.chooses_early and not (step.terminated or step.truncated)
        early_rows = [mind.Q[step.s2].copy() for mind in minds] if early else None
        sweeper.remember(step)
        if not (minds := sweeper.learn(minds, step)):
            return None
    return Replay([mind.Q for mind in minds], decisions, first_exploration)


def work_out_last_step(rule: Rule, given: Given, run: Run, before: Floats) -> Working | None:
    """The queue that goes with the table `before`, and what the last step makes of the two."""
    sweeper, minds = _Sweeper(rule, given), [_blank_mind(given)]
    *earlier, last = run.steps
    for step in earlier:
        sweeper.remember(step)
        minds = sweeper.learn(minds, step)
    sweeper.remember(last)
    endings = [
        (mind.queue, after.Q)
        for mind in minds
        if gap(mind.Q, before) < 2e-3
        for after in sweeper.learn([mind.copy()], last)
    ]
    if not endings:
        return None
    queue, table = min(endings, key=lambda ending: gap(ending[1], run.Q))
    seen = dict(sorted(x for held in sweeper.model.values() for x in held.items()))
    waiting = dict(sorted(queue.items(), key=lambda item: -item[1]))
    counts = rule.remember is counted
    model = "The counts" if counts else "The model"
    memory = {
        "The queue that it should find": waiting or "empty",
        f"{model}, with this step": seen if counts else "\n".join(map(str, seen)),
    }
    remark = "The fault may be older, if your queue or predecessors were already wrong."
    rows = {state for step in seen for state in (step[0], step[3])}
    return Working(np.array(table), remark * bool(earlier), memory, rows)


def _agreed_best(rows: list[list[float]]) -> tuple[bool, ...] | None:
    """Rounding can make or break a tie between computed values, so only zeros surely tie."""
    views = set()
    for row in rows:
        floor = max(row) - _ROUNDING
        views.add(tuple([q > floor for q in row]))
    best = views.pop()
    unsure = sum(best) > 1 and any(q != 0 for row in rows for q, x in zip(row, best) if x)
    return None if views or unsure else best
