"""Judging a whole Q-learning or Sarsa agent."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from rl_helpers.algorithms.q_learning import q_learning_agent
from rl_helpers.checks.cases import td_advice
from rl_helpers.checks.cases.agent_runs import (
    Misstep,
    Run,
    Working,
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
    greedy_share_fits,
    require_epsilon_greedy,
    wrong_shares,
)
from rl_helpers.checks.cases.mdp_cases import FALLING, MIXED, some_gamma
from rl_helpers.checks.cases.scripted_runs import close_calls, falling_loops, glimpses, rare_rewards
from rl_helpers.checks.cases.td_replay import (
    MOST_UNSEEN_CHOICES,
    Q_LEARNING,
    SARSA,
    Rule,
    explaining_replay,
    follows,
    replays,
    work_out_last_step,
)
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake, Trial
from rl_helpers.checks.failures import Crashed
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.mdp import MDP
from rl_helpers.worlds.random_mdps import random_mdp

EXACT_TIES = "exact-ties"


def _cases(rng: np.random.Generator, rule: Rule) -> Iterator[Case]:
    def scripted(settings: Given, note: str, epsilon: float, *tags: str) -> Case:
        given = {"episodes": 0, "alpha": round(rng.uniform(0.2, 0.7), 2), "epsilon": epsilon}
        return Case(given | dict(zip(("rng", "_luck"), rng.spawn(2))) | settings, note, tags)

    def case(mdp: MDP, episodes: int, epsilon: float, limit: int | None, note: str = "") -> Case:
        return scripted({"episodes": episodes, "_world": mdp, "_time_limit": limit}, note, epsilon)

    def world(n_states: int, n_actions: int, **options: Any) -> MDP:
        return random_mdp(n_states, n_actions, rng=rng, **{"gamma": some_gamma(rng), **options})

    ending = "The state that comes with `terminated` is one that the agent also acts in."
    cut = "A time limit cuts the episodes short here."
    yield case(world(2, 2, episodic=True, branching=1), 4, 1.0, None, ending)
    for rewards in (MIXED, MIXED, FALLING, (1.0, 5.0), (1.0, 5.0)):
        yield case(world(2, 2, rewards=rewards), 1, 1.0, MOST_UNSEEN_CHOICES, cut)
    yield case(world(3, 2), 3, 0.5, 6, cut)
    for settings, note in falling_loops(rng):
        yield scripted(settings, note, 0.0)
    yield scripted(*rare_rewards(rng), 1.0)
    yield case(world(4, 3, episodic=True, rewards=FALLING, gamma=1.0), 10, 0.0, None, ending)
    yield scripted(glimpses(8, 8, rng), cut, 0.0)
    yield case(world(5, 2, episodic=True), 500, 0.7, None, ending)
    yield case(world(6, 4, episodic=True, rewards=FALLING), 360, 0.25, None, ending)
    ring = MDP([[[(1.0, (s + 1) % 3, 0.0)]] * 3 for s in range(3)], some_gamma(rng))
    yield case(ring, 1, 0.1, 600, "Nothing pays here, so all the actions tie throughout.")
    yield scripted(*close_calls(rng), 0.0, EXACT_TIES)
    if rule.needs_next_action:
        yield scripted(glimpses(2, 125, rng), cut, 0.6)


def _verify(rule: Rule, case: Case, run: Run) -> None:
    wanted, epsilon = case.given["episodes"], case.given["epsilon"]
    require_whole_episodes(run, wanted)
    found = explaining_replay(rule, case, run)
    if found is None:
        raise Misstep(
            "Your table is not the one that your agent's own steps lead to, with "
            f"γ = {case.given['_world'].gamma:g}.",
            lambda before: work_out_last_step(rule, case, run, before),
            exhibits=run.shown(),
            expected=min((x.Q for x in replays(rule, case, run)), key=lambda Q: gap(Q, run.Q)),
            actual=run.Q,
        )
    if epsilon == 0:
        require_greedy(run, found.first_exploration)
    require_epsilon_greedy(found.decisions, epsilon)
    # Sarsa chooses these in a line of their own, and they are few among all its choices.
    if rule.needs_next_action and not decisions_fit(found.openings, epsilon):
        finding = "The first actions of your agent's episodes are not ε-greedy."
        raise wrong_shares(finding, found.openings, epsilon)
    if not greedy_share_fits(found.untaken, epsilon):
        finding = (
            "After `truncated`, your table shows which next action your agent put in the target, "
            "and those actions are not ε-greedy."
        )
        if epsilon > 0:
            raise wrong_shares(finding, found.untaken, epsilon, each_action=False)
        # With ε = 0, every next action is a best one, as in Q-learning.
        raise Misstep(
            f"{finding} With ε = 0, each has to be a best action.",
            lambda before: _with_a_best_next_action(case, run, before),
            exhibits=run.shown(),
            expected=next(replays(Q_LEARNING, case, run)).Q,
            actual=run.Q,
        )


def _with_a_best_next_action(case: Case, run: Run, before: Floats) -> Working | None:
    working = work_out_last_step(Q_LEARNING, case, run, before)
    return working and replace(working, remark="With ε = 0, a′ has to be a best action.")


def _chosen_by(rule: Rule, trial: Trial, chances: Chances = epsilon_greedy_chances) -> bool:
    """Whether the rule explains the table, and these chances the choices."""
    if trial.observed is None:
        return False
    found = explaining_replay(rule, trial.case, trial.observed)
    epsilon = trial.case.given["epsilon"]
    return found is not None and decisions_fit(found.decisions, epsilon, chances)


def _plays_one_episode(trials: Sequence[Trial]) -> bool:
    """A flag that is never cleared leaves later episodes empty, and those are not recorded."""
    runs = [x.observed for x in trials if x.case.given["episodes"] > 1]
    ended = [run for run in runs if run and run.episodes and run.episodes[0][-1].terminated]
    return bool(ended) and all(len(run.episodes) == 1 for run in ended)


def _steps_after_the_limit(trials: Sequence[Trial]) -> bool:
    return all(
        isinstance(trial.failure, Crashed) and "no episode is under way" in trial.failure.finding
        if trial.case.given["_time_limit"]
        else trial.observed is not None
        for trial in trials
    )


TIME_LIMIT_IGNORED = Mistake(
    "time-limit-ignored",
    "Your agent goes on stepping after `truncated`. An episode is over when either flag is true, "
    "and the next begins with a reset.",
    symptom=_steps_after_the_limit,
)


def _shared_mistakes(rule: Rule) -> list[Mistake]:
    def variant(name: str, advice: str, **changes: Any) -> Mistake:
        return Mistake(name, advice, symptom=follows(replace(rule, **changes), but_not=rule))

    return [
        variant("past-the-end", td_advice.PAST_THE_END, ends=lambda step: False),
        variant(
            "time-limit-as-end",
            td_advice.TIME_LIMIT_AS_END,
            ends=lambda step: step.terminated or step.truncated,
        ),
        variant("no-discount", td_advice.NO_DISCOUNT, discounts=False),
        variant("overwrites", td_advice.OVERWRITES, store=lambda q, target, alpha: target),
        variant(
            "old-value-not-subtracted",
            "You add a fraction of the target to the entry, so it never settles. The step is a "
            "fraction of the difference between the target and the entry.",
            store=lambda q, target, alpha: q + alpha * target,
        ),
        variant(
            "integer-table",
            "Each of your updates loses its fraction. Is the table an array of integers? One made "
            "from the integer 0 stays so; make it one of floats.",
            store=lambda q, target, alpha: int(q + alpha * (target - q)),
        ),
        TIME_LIMIT_IGNORED,
        *exploring_mistakes(lambda trial, chances: _chosen_by(rule, trial, chances)),
    ]


def _stuck_at_the_start(trial: Trial) -> Trial:
    """The trial as an agent saw it that never moved `s` on."""
    if trial.observed is None:
        return trial
    episodes = [
        [step._replace(s=steps[0].s) for step in steps] for steps in trial.observed.episodes
    ]
    return replace(trial, observed=Run(trial.observed.Q, episodes))


def with_loop_slips(exercise: Exercise, rule: Rule) -> Exercise:
    """The exercise, knowing also the slips of a student's first loop over steps."""
    skipping = (
        replace(rule, skips=lambda step: step.terminated),
        replace(rule, skips=lambda step: step.terminated or step.truncated),
    )

    def never_moves_on(trials: Sequence[Trial]) -> bool:
        return follows(rule)([_stuck_at_the_start(trial) for trial in trials]) and not follows(
            rule
        )(trials)

    def swaps_the_flags(trials: Sequence[Trial]) -> bool:
        swapped = replace(rule, ends=lambda step: step.truncated)
        both_end = replace(rule, ends=lambda step: step.terminated or step.truncated)
        return follows(swapped, but_not=both_end)(trials) and not follows(rule)(trials)

    slips = [
        Mistake(
            "last-reward-lost", td_advice.LAST_REWARD_LOST, symptom=follows(*skipping, but_not=rule)
        ),
        Mistake(
            "state-not-advanced",
            "All your updates go to the state in which the episode began. After each step, the "
            "next state has to become the current one.",
            symptom=never_moves_on,
        ),
        Mistake(
            "flags-swapped",
            "You treat `truncated` as the true end, and `terminated` as a time limit. Only "
            "`terminated` removes the next state from the target, and `env.step` gives it first.",
            symptom=swaps_the_flags,
        ),
        Mistake(
            "one-episode",
            "Your agent plays only its first episode. Is the flag that ends an episode cleared for "
            "the next, and does `return` wait until after the outer loop?",
            symptom=_plays_one_episode,
        ),
    ]
    return replace(exercise, mistakes=[*exercise.mistakes, *slips])


def agent_exercise(
    name: str, reference: Answer, rule: Rule, mistakes: Sequence[Mistake]
) -> Exercise:
    return Exercise(
        name,
        reference,
        lambda rng: _cases(rng, rule),
        [*mistakes, *_shared_mistakes(rule)],
        read=read_table,
        observe=run_agent,
        verify=lambda case, run: _verify(rule, case, run),
    )


Q_LEARNING_AGENT = agent_exercise(
    "q_learning",
    q_learning_agent,
    Q_LEARNING,
    [
        Mistake(
            "sarsa-target",
            "Your target uses the value of an ε-greedy next action, as Sarsa's does. "
            "Q-learning uses the best next action's value, whatever the agent goes on to do.",
            symptom=follows(SARSA, replace(SARSA, next_action_taken=False), but_not=Q_LEARNING),
        ),
        Mistake(
            "argmax-for-max",
            td_advice.ARGMAX_FOR_MAX,
            symptom=follows(Rule(lambda row, a2: row.index(max(row)))),
        ),
        Mistake(
            "chooses-too-soon",
            td_advice.CHOOSES_TOO_SOON,
            symptom=lambda trials: all(
                _chosen_by(replace(Q_LEARNING, chooses_early=True), trial) for trial in trials
            ),
        ),
    ],
)
