"""Prioritized sweeping."""

from rl_helpers.algorithms import prioritized_sweeping
from rl_helpers.checks.cases.queue_agents import LATEST, agent_exercise, variant

EXERCISE = agent_exercise(
    "prioritized_sweeping",
    prioritized_sweeping.sweeping_agent,
    LATEST,
    variant(LATEST, "stale-predecessors", {"lists_under": lambda held, history: history}),
    variant(LATEST, "predecessors-of-next-state", {"affected": lambda step, real: step[3]}),
    variant(
        LATEST,
        "one-set-for-all",
        {"one_set_for_all": True},
        advice="After each update you offer every pair that the model knows. Do all the states "
        "share one set of predecessors? Multiplying a list repeats one set, so make a new one "
        "for each state.",
    ),
    variant(
        LATEST,
        "model-not-refreshed",
        {"remember": lambda held, step: held or {step: 1}},
        advice="Your model keeps a pair's first step. The world can change, so the latest must "
        "replace it.",
    ),
)
