"""Worlds that follow a script whatever the agent does, and what a planner must make of them.

Nobody sees which steps an agent imagines. But with gamma = 0 and a small alpha, an entry's size
tells how often it was updated; and with alpha = 1 and plenty of planning, the table settles at the
values of the agent's model, in whichever order the updates came.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import sqrt

import numpy as np

from rl_helpers.algorithms.dyna_steps import Model, q_updates
from rl_helpers.checks.failures import Wrong
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.recording import Step

Scene = tuple[int, float, int, bool, bool]
"""State, reward, next state, terminated, truncated."""


class Script:
    def __init__(self, episodes: list[list[Scene]], shape: tuple[int, int], gamma: float) -> None:
        (self.n_states, self.n_actions), self.gamma = shape, gamma
        self._episodes = episodes
        self._played = 0
        self._scenes: list[Scene] = []

    def reset(self) -> int:
        # An agent may reset once more than it needs to, before its first episode or after its last.
        self._scenes = self._episodes[self._played % len(self._episodes)][::-1]
        return self._scenes[-1][0]

    def step(self, a: int) -> tuple[int, float, bool, bool]:
        _, r, s2, terminated, truncated = self._scenes.pop()
        self._played += terminated or truncated
        return s2, r, terminated, truncated


def scenes(paths: str, reward: Callable[[int], float]) -> list[list[Scene]]:
    """Episodes from their states: "012. 01" ends in state 2, and is then cut short in state 1.

    `reward` is asked what each step pays, given the state that it leaves.
    """
    episodes = []
    for path in paths.split():
        states, ends = [int(s) for s in path.rstrip(".")], path.endswith(".")
        moves = list(zip(states, states[1:]))
        episodes.append([(s, reward(s), s2, False, False) for s, s2 in moves])
        episodes[-1][-1] = (*episodes[-1][-1][:3], ends, not ends)
    return episodes


class Clue(Wrong):
    """A failure that suggests a mistake, provided that every simpler case was passed."""

    suggests: str | None = None


@dataclass(frozen=True)
class Beliefs:
    """How an agent, right or wrong, turns its real steps into the steps that it imagines."""

    ends: Callable[[Step], bool] = lambda step: step.terminated
    discounts: bool = True
    models_untried: bool = True
    bonus: Callable[[int, list[int], int], float] = lambda t, tries, entered: sqrt(
        t - max(tries, default=0)
    )
    """In units of kappa: from the time, the times of the pair's tries, and its state's first."""
    clock_restarts: bool = False


def settled(
    episodes: Sequence[Sequence[Step]], world: Script, kappa: float | None, beliefs: Beliefs
) -> Floats:
    """The table at which planning comes to rest after these episodes. Plain Dyna-Q has no kappa."""
    model: Model = {}
    tries: dict[tuple[int, int], list[int]] = {}
    entered: dict[int, int] = {}
    t = 0
    for episode in episodes:
        t = 0 if beliefs.clock_restarts else t
        for step in episode:
            t += 1
            s, a, r, s2 = step[:4]
            entered.setdefault(s, t)
            if kappa is not None and beliefs.models_untried:
                for b in range(world.n_actions):
                    model.setdefault((s, b), (s, b, 0.0, s, False))
            model[s, a] = (s, a, r, s2, beliefs.ends(step))
            tries.setdefault((s, a), []).append(t)
    imagined = [
        (s, a, r + (kappa or 0) * beliefs.bonus(t, tries.get((s, a), []), entered[s]), s2, ends)
        for s, a, r, s2, ends in model.values()
    ]
    Q = [[0.0] * world.n_actions for _ in range(world.n_states)]
    q_updates(Q, imagined * 20, 1.0, world.gamma if beliefs.discounts else 1.0)
    return np.array(Q)


def update_counts(Q: Floats, steps: Sequence[Step], alpha: float) -> dict[int, int] | None:
    """How often each state's one action was updated, if gamma is 0 and its reward never changes.

    After k updates an entry is r * (1 - (1 - alpha) ** k). None means that no k fits.
    """
    rewards = {step.s: step.r for step in steps}
    counts = np.log1p([-Q[s, 0] / r for s, r in rewards.items()]) / np.log1p(-alpha)
    if not (np.abs(counts - counts.round()) < 0.1).all():
        return None
    return dict(zip(rewards, counts.round().astype(int).tolist()))
