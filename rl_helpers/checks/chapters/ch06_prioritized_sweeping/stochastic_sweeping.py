"""Sweeping with counts."""

from rl_helpers.algorithms import prioritized_sweeping
from rl_helpers.checks.cases.queue_agents import COUNTED, agent_exercise, variant
from rl_helpers.checks.cases.queue_replay import latest

EXERCISE = agent_exercise(
    "stochastic_sweeping",
    prioritized_sweeping.stochastic_sweeping_agent,
    COUNTED,
    variant(
        COUNTED,
        "latest-outcome-only",
        {"remember": latest},
        {"remember": latest, "lists_under": lambda held, history: history},
    ),
    variant(COUNTED, "unweighted-outcomes", {"remember": lambda held, x: held | {x: 1}}),
    variant(
        COUNTED,
        "offered-by-the-step-alone",
        {"offers_by_the_step_alone": True},
        advice="You offer the real step to the queue with its own TD error. That is one piece of "
        "luck: what the update will change is the pair's expected error, over all its counts.",
    ),
    variant(
        COUNTED,
        "predecessors-of-real-state",
        {"affected": lambda step, real: real[0]},
        advice="After each update you offer the predecessors of the state that the agent really "
        "left. The value that may have changed is that of the state taken from the queue.",
    ),
    variant(
        COUNTED,
        "predecessors-dropped",
        {"lists_under": lambda held, history: history[-1:]},
        advice="A pair is listed only under its latest next state. In a world of chance its value "
        "rests on every state that it has ever led to, so it stays a predecessor of them all.",
    ),
)
