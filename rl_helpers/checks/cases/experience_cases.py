"""Made-up experience for checks, and reading the steps that answers return."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rl_helpers.checks import reading
from rl_helpers.checks.exercise import Mistake
from rl_helpers.checks.failures import Unreadable, Wrong
from rl_helpers.worlds.environment import Simulator
from rl_helpers.worlds.experience import Episode, Transition
from rl_helpers.worlds.mdp import MDP

A_STEP = "a step, `(s, a, r, s2, terminated)`"

FLOAT_STEPS = Mistake(
    "float-steps",
    "Your result has probably been through a NumPy array, which makes floats of all the parts of a "
    "tuple, and a float cannot index a table. `rng.choice` does that to a list of tuples. Keep the "
    "tuples as they are, and pick among them by position.",
)


def some_reward(rng: np.random.Generator) -> float:
    """Of either sign, and never close to 0."""
    return round(float(rng.choice([-1, 1]) * rng.uniform(1, 9)), 1)


def distinct_rewards(n: int, rng: np.random.Generator) -> list[float]:
    return (rng.choice([*range(-90, -9), *range(10, 90)], n, replace=False) / 10).tolist()


def random_episodes(mdp: MDP, count: int, rng: np.random.Generator) -> list[Episode]:
    env, episodes = Simulator(mdp, rng), []
    for _ in range(count):
        s, terminated, episode = env.reset(), False, []
        while not terminated:
            a = int(rng.integers(mdp.n_actions))
            s2, r, terminated, _ = env.step(a)
            episode.append((s, a, r, s2, terminated))
            s = s2
        episodes.append(episode)
    return episodes


def require_indices(result: Any, *indices: Any) -> None:
    """States and actions must be fit for the student's own code to index a table with."""
    if any(isinstance(x, float | np.floating) for x in indices):
        shown = str(np.asarray(result).tolist() if isinstance(result, np.ndarray) else result)
        raise Wrong(
            "You give a state or an action as a float.", mistake="float-steps", actual=shown
        )


def read_step(result: Any, given: object = None) -> Transition:
    try:
        s, a, r, s2, terminated = result
        if (int(s), int(a), int(s2), bool(terminated)) == (s, a, s2, terminated):
            require_indices(result, s, a, s2)
            return int(s), int(a), round(float(r), 5), int(s2), bool(terminated)
    except (TypeError, ValueError, OverflowError):
        pass
    raise reading.unreadable(result, A_STEP)


def read_steps(result: Any, given: object = None) -> list[Transition]:
    if not isinstance(result, list | tuple | np.ndarray | Iterator):
        raise reading.unreadable(result, "a list of steps")
    steps = list(result)
    try:
        return [read_step(step) for step in steps]
    except Unreadable:
        raise Unreadable(
            f"Each item of your list should be {A_STEP}, but it begins {str(steps[:2])[:120]}."
        ) from None
