"""Sarsa."""

from collections.abc import Sequence
from dataclasses import replace

from rl_helpers.algorithms.sarsa import sarsa_agent
from rl_helpers.checks.cases.td_agents import agent_exercise, with_loop_slips
from rl_helpers.checks.cases.td_replay import Q_LEARNING, SARSA, follows
from rl_helpers.checks.exercise import Mistake, Trial


def _draws_twice(trials: Sequence[Trial]) -> bool:
    some_action = follows(replace(SARSA, next_action_taken=False), but_not=SARSA)
    return some_action(trials) and not follows(Q_LEARNING)(trials)


SARSA_AGENT = agent_exercise(
    "sarsa",
    sarsa_agent,
    SARSA,
    [
        Mistake(
            "q-learning-target",
            "Your target uses the best next action's value, which is Q-learning. Sarsa uses the "
            "value of the action that the agent really takes next.",
            symptom=follows(Q_LEARNING, but_not=SARSA),
        ),
        Mistake(
            "next-action-not-taken",
            "The next action in your target is not the one that the agent then takes. Choose it "
            "once, use it in the update, and carry it over into the next step.",
            symptom=_draws_twice,
        ),
    ],
)

EXERCISE = with_loop_slips(SARSA_AGENT, SARSA)
