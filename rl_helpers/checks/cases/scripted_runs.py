"""Worlds that follow a script whatever the agent does, and what a planner must make of them.

Nobody sees which steps an agent imagines. But with gamma = 0 and a small alpha, an entry's size
tells how often it was updated; and with alpha = 1 and plenty of planning, the table settles at the
values of the agent's model, in whichever order the updates came.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import sqrt

import numpy as np

from rl_helpers.algorithms.dyna_steps import Model, q_updates
from rl_helpers.checks.cases.mdp_cases import some_gamma
from rl_helpers.checks.exercise import Given
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.experience import Transition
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


def falling_loops(rng: np.random.Generator) -> Iterator[tuple[Given, str]]:
    """Settings and a note for runs in which each update dethrones the action just taken.

    So an agent that chooses before an update and one that chooses after it soon part ways.
    """
    note = "Every action leads back to the same state here, and its value falls."
    for paths in ("000000", "00. 00. 00. 00."):
        costs = (round(-rng.uniform(1, 1.2) * 2.5**k, 1) for k in range(5))
        episodes = scenes(paths, lambda s: next(costs))  # noqa: B023
        limit = None if "." in paths else len(episodes[0])
        world = Script(episodes, (1, 2), some_gamma(rng))
        yield {"episodes": len(episodes), "_world": world, "_time_limit": limit}, note


def rare_rewards(rng: np.random.Generator) -> tuple[Given, str]:
    """Settings and a note for a run in which steps that pay nothing have something to teach."""
    episodes = scenes("0120120120", lambda s: round(rng.uniform(3, 9), 1) * (s == 2))
    world = Script(episodes, (3, 1), some_gamma(rng))
    return {"episodes": 1, "_world": world, "_time_limit": 9}, "Most steps pay nothing here."


def close_calls(rng: np.random.Generator) -> tuple[Given, str]:
    """Settings and a note for a run in which each state's third choice is nearly a tie."""
    end = 12
    episodes = [[(s, r, end, True, False)] for s in range(end) for r in (-0.01, -0.01000005, -0.02)]
    world = Script(episodes, (end + 1, 2), some_gamma(rng))
    note = "Some values are very close here, but however small a difference is, it is no tie."
    return {"episodes": len(episodes), "_world": world, "_time_limit": None}, note


def glimpses(known: int, count: int, rng: np.random.Generator) -> Given:
    """Settings for a run whose table shows the next action of each truncated episode.

    First `known` states each get one best action. Then `count` episodes go from a state of their
    own to one of those, and are cut short.
    """
    prizes = rng.uniform(3, 9, known + count).round(1).tolist()
    episodes = [[(s, r, s % known, s < known, s >= known)] for s, r in enumerate(prizes)]
    world = Script(episodes, (known + count, 4), some_gamma(rng))
    return {"episodes": len(episodes), "_world": world, "_time_limit": 1}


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


def imagined_steps(
    episodes: Sequence[Sequence[Step]], world: Script, kappa: float | None, beliefs: Beliefs
) -> list[Transition]:
    """The model after these episodes, bonuses included. Plain Dyna-Q has no kappa."""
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
    return [
        (s, a, r + (kappa or 0) * beliefs.bonus(t, tries.get((s, a), []), entered[s]), s2, ends)
        for s, a, r, s2, ends in model.values()
    ]


def settled(
    episodes: Sequence[Sequence[Step]], world: Script, kappa: float | None, beliefs: Beliefs
) -> Floats:
    """The table at which planning comes to rest after these episodes."""
    imagined = imagined_steps(episodes, world, kappa, beliefs)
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
