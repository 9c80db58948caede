"""Judging a whole Q-learning or Sarsa agent."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from rl_helpers.algorithms.q_learning import q_learning_agent
from rl_helpers.checks import reading
from rl_helpers.checks.cases import td_advice
from rl_helpers.checks.cases.exploring import Chances, decisions_fit, exploring_mistakes
from rl_helpers.checks.cases.mdp_cases import FALLING, MIXED, some_gamma
from rl_helpers.checks.cases.td_replay import (
    MOST_UNSEEN_CHOICES,
    Q_LEARNING,
    SARSA,
    Rule,
    Run,
    explained_decisions,
    follows,
    replays,
)
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake, Trial
from rl_helpers.checks.failures import Crashed, Wrong
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.environment import Episodes, Simulator
from rl_helpers.worlds.mdp import MDP
from rl_helpers.worlds.random_mdps import random_mdp
from rl_helpers.worlds.recording import Recording


class EndsAnywhere(Simulator):
    """Reports an ordinary state at the end of an episode, as Gymnasium's Taxi does."""

    def step(self, a: int) -> tuple[int, float, bool, bool]:
        s2, r, terminated, truncated = super().step(a)
        return self._mdp.start if terminated else s2, r, terminated, truncated


def _cases(rng: np.random.Generator) -> Iterator[Case]:
    def case(mdp: MDP, episodes: int, epsilon: float, limit: int | None, note: str = "") -> Case:
        given = {"episodes": episodes, "alpha": round(rng.uniform(0.2, 0.7), 2), "epsilon": epsilon}
        luck = dict(zip(("rng", "_luck"), rng.spawn(2)))
        return Case({**given, **luck, "_world": mdp, "_time_limit": limit}, note)

    def world(n_states: int, n_actions: int, **options: Any) -> MDP:
        return random_mdp(n_states, n_actions, rng=rng, **{"gamma": some_gamma(rng), **options})

    ending = "The state that comes with `terminated` is one that the agent also acts in."
    cut = "A time limit cuts the episodes short here."
    yield case(world(2, 2, episodic=True, branching=1), 4, 1.0, None, ending)
    for rewards in (MIXED, MIXED, FALLING, (1.0, 5.0), (1.0, 5.0)):
        yield case(world(2, 2, rewards=rewards), 1, 1.0, MOST_UNSEEN_CHOICES, cut)
    yield case(world(3, 2), 3, 0.5, 6, cut)
    yield case(world(4, 3, episodic=True, rewards=FALLING, gamma=1.0), 10, 0.0, None, ending)
    yield case(world(5, 2, episodic=True), 600, 0.7, None, ending)
    yield case(world(6, 4, episodic=True, rewards=FALLING), 400, 0.25, None, ending)
    ring = MDP([[[(1.0, (s + 1) % 3, 0.0)]] * 3 for s in range(3)], some_gamma(rng))
    yield case(ring, 1, 0.1, 600, "Nothing pays here, so all the actions tie throughout.")


def _run(answer: Answer, given: Given) -> Run:
    mdp = given["_world"]
    env = Recording(Episodes(EndsAnywhere(mdp, given["_luck"]), mdp.gamma, given["_time_limit"]))
    Q = answer(env, given["episodes"], given["alpha"], given["epsilon"], given["rng"])
    return Run(Q, env.episodes)


def read_table(result: Any, given: Given) -> Floats:
    shape = given["env"].n_states, given["env"].n_actions
    return reading.numbers(result, shape, f"the table Q, with {shape[0]} rows of {shape[1]} values")


def require_whole_episodes(run: Run, wanted: int) -> None:
    if not all(episode[-1].terminated or episode[-1].truncated for episode in run.episodes):
        raise Wrong("Your agent leaves an episode before `terminated` or `truncated` is true.")
    if len(run.episodes) != wanted:
        episodes = f"{wanted} episode{'s' * (wanted != 1)}"
        raise Wrong(f"Your agent should play {episodes}, not {len(run.episodes)}.")


def _verify(rule: Rule, case: Case, run: Run) -> None:
    wanted = case.given["episodes"]
    if len(run.episodes) == 1 < wanted and run.episodes[0][-1].terminated:
        raise Wrong(f"Your agent should play {wanted} episodes.", mistake="one-episode")
    require_whole_episodes(run, wanted)
    decisions = explained_decisions(rule, case, run)
    if decisions is None:
        steps = [tuple(step) for episode in run.episodes for step in episode]
        raise Wrong(
            "Your table is not the one that your agent's own steps lead to, with "
            f"γ = {case.given['_world'].gamma:g}.",
            exhibits={"Steps: s, a, r, s2, terminated, truncated": "\n".join(map(str, steps))},
            expected=min((Q for Q, _ in replays(rule, case, run)), key=lambda Q: _gap(Q, run)),
            actual=run.Q,
        )
    if not decisions_fit(decisions, case.given["epsilon"]):
        raise Wrong(
            "Your updates are right, but your agent's actions are not ε-greedy for its table, "
            "with ties broken at random.",
            exhibits={"Times each action was taken": np.bincount([x.action for x in decisions])},
        )


def _gap(Q: Floats, run: Run) -> float:
    return np.abs(Q - run.Q).max()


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

    def chosen_by(trial: Trial, chances: Chances) -> bool:
        decisions = explained_decisions(rule, trial.case, trial.observed)
        return decisions is not None and decisions_fit(
            decisions, trial.case.given["epsilon"], chances
        )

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
            "You add a fraction of the target to the entry, so it grows without limit. The step is "
            "a fraction of the difference between the target and the entry.",
            store=lambda q, target, alpha: q + alpha * target,
        ),
        variant(
            "integer-table",
            "Your table holds whole numbers, so each update loses its fraction. An array made from "
            "the integer 0 stays an integer array; make it one of floats.",
            store=lambda q, target, alpha: int(q + alpha * (target - q)),
        ),
        TIME_LIMIT_IGNORED,
        *exploring_mistakes(chosen_by),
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
            "You treat `truncated` as the true end, and `terminated` as a time limit. `env.step` "
            "gives `terminated` first, and only that one removes the next state from the target.",
            symptom=swaps_the_flags,
        ),
        Mistake(
            "one-episode",
            "Your agent plays only its first episode. Is the flag that ends an episode cleared for "
            "the next, and does `return` wait until after the outer loop?",
        ),
    ]
    return replace(exercise, mistakes=[*exercise.mistakes, *slips])


def agent_exercise(
    name: str, reference: Answer, rule: Rule, mistakes: Sequence[Mistake]
) -> Exercise:
    return Exercise(
        name,
        reference,
        _cases,
        [*mistakes, *_shared_mistakes(rule)],
        read=read_table,
        observe=_run,
        verify=lambda case, run: _verify(rule, case, run),
    )


Q_LEARNING_AGENT = agent_exercise(
    "q_learning",
    q_learning_agent,
    Q_LEARNING,
    [
        Mistake(
            "sarsa-target",
            "Your target uses the value of the action that the agent takes next, which is Sarsa. "
            "Q-learning uses the best next action's value, whatever the agent goes on to do.",
            symptom=follows(SARSA, replace(SARSA, next_action_taken=False), but_not=Q_LEARNING),
        ),
        Mistake(
            "argmax-for-max",
            td_advice.ARGMAX_FOR_MAX,
            symptom=follows(Rule(lambda row, a2: row.index(max(row)))),
        ),
    ],
)
