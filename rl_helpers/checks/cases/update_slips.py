"""The slips of chapter 03's update, as wrong versions of `q_updates`."""

from collections.abc import Sequence

from rl_helpers.algorithms.agents import Table
from rl_helpers.checks.cases import td_advice
from rl_helpers.checks.cases.td_agents import Q_LEARNING_AGENT
from rl_helpers.checks.cases.td_targets import FAULTY_TARGETS
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.experience import Transition


def model_updates(
    Q: Table | Floats, steps: Sequence[Transition], alpha: float, gamma: float
) -> None:
    for s, a, r, s2, terminated in steps:
        target = r if terminated else r + gamma * max(Q[s2])
        Q[s][a] += alpha * (target - Q[s][a])


ADVICE = {x.name: x.advice for x in (*FAULTY_TARGETS, *Q_LEARNING_AGENT.mistakes)}

ADVICE["last-reward-lost"] = td_advice.LAST_REWARD_LOST

ADVICE["change-for-value"] = (
    "The entry is replaced by the amount that it should move. Add that amount to the old value."
)

_BEST, _CHANGE = "max(Q[s2])", "alpha * (target - Q[s][a])"

UPDATE_SLIPS = [
    (name, ADVICE[name], Edit(old, new))
    for name, old, new in [
        ("past-the-end", "r if terminated else ", ""),
        ("no-discount", "gamma * ", ""),
        ("argmax-for-max", _BEST, "np.argmax(Q[s2])"),
        ("overwrites", _CHANGE, "target - Q[s][a]"),
        ("maximum-starts-at-zero", _BEST, "max(0, *Q[s2])"),
        ("same-action", _BEST, "Q[s2][a]"),
        ("own-state", _BEST, "max(Q[s])"),
        ("old-value-not-subtracted", _CHANGE, "alpha * target"),
        ("change-for-value", "+=", "="),
        ("last-reward-lost", "r if terminated", "0 if terminated"),
    ]
]
