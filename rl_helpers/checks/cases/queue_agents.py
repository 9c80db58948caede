"""Judging a whole prioritized sweeping agent."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from rl_helpers.algorithms import prioritized_sweeping, sweepers
from rl_helpers.checks.cases import td_advice
from rl_helpers.checks.cases.agent_runs import (
    Misstep,
    Run,
    gap,
    read_table,
    require_greedy,
    require_whole_episodes,
    run_agent,
)
from rl_helpers.checks.cases.exploring import (
    Chances,
    decisions_fit,
    epsilon_greedy_chances,
    exploring_mistakes,
    require_epsilon_greedy,
)
from rl_helpers.checks.cases.mdp_cases import FALLING, MIXED, RISING, some_gamma
from rl_helpers.checks.cases.queue_advice import ADVICE
from rl_helpers.checks.cases.queue_replay import (
    Replay,
    Rule,
    counted,
    latest,
    replay,
    work_out_last_step,
)
from rl_helpers.checks.cases.scripted_runs import close_calls, falling_loops, rare_rewards
from rl_helpers.checks.cases.td_agents import TIME_LIMIT_IGNORED
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake, Trial
from rl_helpers.worlds.mdp import MDP
from rl_helpers.worlds.random_mdps import random_mdp
from rl_helpers.worlds.recording import Step

_LOW, _HIGH = 3e-4, 1.3

_ODD_ENDS = "The state that comes with `terminated` is one that the agent also acts in."


def _cases(rng: np.random.Generator, stochastic: bool) -> Iterator[Case]:
    """Short runs with little planning show the order of the updates; long ones, the choices."""

    def case(
        mdp: MDP,
        episodes: int,
        limit: int | None,
        n: int,
        theta: float = _LOW,
        epsilon: float = 1.0,
        odd_ends: bool = False,
    ) -> Case:
        # With full steps it makes no difference whether an ending pair is listed as a predecessor.
        alpha = (
            {} if stochastic else {"alpha": 1.0 if odd_ends else round(rng.uniform(0.4, 0.8), 2)}
        )
        given: Given = {"episodes": episodes, "n": n, **alpha, "epsilon": epsilon}
        given["theta"] = theta * rng.uniform(0.8, 1.2)
        given |= dict(zip(("rng", "_luck"), rng.spawn(2)))
        changes = not stochastic and len(mdp.outcomes(mdp.start, 0)) > 1
        notes = [
            _ODD_ENDS * odd_ends,
            "A time limit cuts the episodes short here." * bool(limit),
            "This world keeps changing where its actions lead." * changes,
        ]
        hidden = {"_world": mdp, "_time_limit": limit, "_odd_ends": odd_ends}
        return Case(given | hidden, " ".join(filter(None, notes)))

    def world(n_states: int, changing: bool = False, **options: Any) -> MDP:
        options = {"gamma": some_gamma(rng), "branching": 1 + (stochastic or changing), **options}
        return random_mdp(n_states, 2, rng=rng, **options)

    yield case(world(3, episodic=True), 2, None, n=2)
    yield case(world(2, rewards=RISING), 1, 4, n=1)
    yield case(world(3), 2, 3, n=0)
    for rewards in (RISING, MIXED, FALLING):
        yield case(world(3, rewards=rewards, episodic=True), 5, None, n=2, odd_ends=True)
        yield case(world(3, rewards=rewards), 3, 4, n=1)
        yield case(world(3, rewards=rewards), 2, 8, n=3, theta=_HIGH)
    yield case(world(4, episodic=True, gamma=1.0), 4, None, n=2)
    for n in (1, 1, 2, 2, 3):
        yield case(world(4, changing=True), 4, 7, n=n)
        yield case(world(3, changing=True, rewards=RISING), 5, 4, n=n)
    for settings, note in (*falling_loops(rng), rare_rewards(rng), close_calls(rng)):
        rates = {} if stochastic else {"alpha": round(rng.uniform(0.4, 0.8), 2)}
        given = {"episodes": 0, "n": 1, **rates, "epsilon": 0.0, "theta": _LOW}
        yield Case(given | {"rng": rng.spawn(1)[0]} | settings, note)
    yield case(_two_moves(rng, 2), 330, None, n=9, epsilon=0.7)
    yield case(_two_moves(rng, 4), 150, None, n=9, epsilon=0.25)
    yield case(_two_moves(rng, 3), 15, None, n=9, epsilon=0.0)
    ring = MDP([[[(1.0, (s + 1) % 3, 0.0)]] * 3 for s in range(3)], some_gamma(rng))
    yield case(ring, 1, 220, n=1, epsilon=0.1)


def _two_moves(rng: np.random.Generator, n_actions: int) -> MDP:
    """With no loop, the queue empties after every step, so even a long run has one replay."""
    rewards = rng.uniform(-5, -1, (2, n_actions)).round(2).tolist()
    return MDP([*([[(1.0, s + 1, r)] for r in rewards[s]] for s in (0, 1)), []], 0.9, [2])


@lru_cache(maxsize=64)
def _remembered(rule: Rule, case: Case, episodes: tuple[tuple[Step, ...], ...]) -> Replay | None:
    return replay(rule, case.given, episodes)


def _right_replay(rule: Rule, case: Case, run: Run) -> Replay | None:
    """Every mistake asks for this again, and the long runs are dear."""
    return _remembered(rule, case, tuple(map(tuple, run.episodes)))


def _explains(found: Replay, run: Run) -> bool:
    # Under some wrong rules the values explode, and their rounding errors with them.
    return any(np.allclose(run.Q, table, rtol=1e-6, atol=1e-3) for table in found.tables)


def _verify(rule: Rule, case: Case, run: Run) -> None:
    require_whole_episodes(run, case.given["episodes"])
    found = _right_replay(rule, case, run)
    if found is None:
        return  # the other cases decide
    if not _explains(found, run):
        raise Misstep(
            "Your table is not one that your agent's own steps lead to, with "
            f"γ = {case.given['_world'].gamma:g}.",
            lambda before: work_out_last_step(rule, case.given, run, before),
            exhibits=run.shown(),
            expected=np.array(min(found.tables, key=lambda table: gap(table, run.Q))),
            actual=run.Q,
        )
    if case.given["epsilon"] == 0:
        require_greedy(run, found.first_exploration)
    require_epsilon_greedy(found.decisions, case.given["epsilon"])


def variant(rule: Rule, name: str, *changes: dict[str, Any], advice: str = "") -> Mistake:
    """The mistake of following the rule with one of these sets of changes."""

    def follows(other: Rule, trial: Trial) -> bool:
        case, run = trial.case, trial.observed
        found = (
            _right_replay(rule, case, run)
            if other is rule
            else replay(other, case.given, run.episodes)
        )
        return found is None or _explains(found, trial.observed)

    def symptom(trials: Sequence[Trial]) -> bool:
        if any(trial.observed is None for trial in trials):
            return False
        failures_first = sorted(trials, key=lambda trial: trial.failure is None)
        return not all(follows(rule, trial) for trial in trials if trial.failure) and any(
            all(follows(replace(rule, **change), trial) for trial in failures_first)
            for change in changes
        )

    return Mistake(name, advice or ADVICE[name], symptom=symptom)


def _shared_mistakes(rule: Rule) -> list[Mistake]:
    early = replace(rule, chooses_early=True)

    def chosen_by(trial: Trial, chances: Chances, timing: Rule = rule) -> bool:
        found = _right_replay(timing, trial.case, trial.observed)
        return found is None or (
            _explains(found, trial.observed)
            and decisions_fit(found.decisions, trial.case.given["epsilon"], chances)
        )

    return [
        variant(rule, "no-absolute-value", {"priority": lambda error: error}),
        variant(rule, "theta-ignored", {"theta": 0.0}, {"theta": -1.0}),
        variant(rule, "priority-overwritten", {"keep": lambda old, new: new}),
        variant(rule, "priority-not-raised", {"keep": lambda old, new: old}),
        variant(rule, "smallest-first", {"first": min}),
        variant(rule, "priority-as-error", {"updates_by_priority": True}),
        variant(rule, "no-predecessors", {"affected": lambda step, real: None}),
        variant(rule, "no-discount", {"discounts": False}, advice=td_advice.NO_DISCOUNT),
        variant(rule, "past-the-end", {"ends": lambda step: False}, advice=td_advice.PAST_THE_END),
        variant(
            rule,
            "time-limit-as-end",
            {"ends": lambda step: step.terminated or step.truncated},
            advice=td_advice.TIME_LIMIT_AS_END,
        ),
        variant(
            rule,
            "direct-update",
            {"updates_directly": "before"},
            {"updates_directly": "after"},
            advice="You update Q directly from the real step, as Dyna-Q does. Here the real step "
            "only joins the queue. Its update comes in its turn, and only then are its "
            "predecessors sure to hear of it.",
        ),
        variant(
            rule,
            "queue-forgotten",
            {"queue_lasts": lambda step: False},
            {"queue_lasts": lambda step: not (step.terminated or step.truncated)},
            advice="Your queue is emptied after a step or an episode. The pairs that were still "
            "waiting are as wrong as before, so keep one queue for the whole run.",
        ),
        variant(
            rule,
            "no-planning-at-the-end",
            {"plans_after": lambda step: not (step.terminated or step.truncated)},
            {"plans_after": lambda step: not step.terminated},
            advice="You do not sweep after the last step of an episode, though that step often "
            "brings the only reward. Leave the loop only after the planning.",
        ),
        variant(
            rule,
            "state-not-advanced",
            {"moves_on": False},
            advice="All your steps are filed under the state in which the episode began. After "
            "each step, the next state has to become the current one.",
        ),
        Mistake(
            "chooses-too-soon",
            td_advice.CHOOSES_TOO_SOON,
            symptom=lambda trials: all(
                x.observed is not None and chosen_by(x, epsilon_greedy_chances, early)
                for x in trials
            ),
        ),
        TIME_LIMIT_IGNORED,
        *exploring_mistakes(chosen_by),
    ]


def agent_exercise(name: str, reference: Answer, rule: Rule, *mistakes: Mistake) -> Exercise:
    return Exercise(
        name,
        reference,
        lambda rng: _cases(rng, stochastic=rule.remember is counted),
        [*mistakes, *_shared_mistakes(rule)],
        read=read_table,
        observe=run_agent,
        verify=lambda case, run: _verify(rule, case, run),
        off_limits=[
            prioritized_sweeping.act_and_plan,
            sweepers.SampleSweeper,
            sweepers.ExpectedSweeper,
        ],
    )


LATEST, COUNTED = Rule(latest), Rule(counted)
