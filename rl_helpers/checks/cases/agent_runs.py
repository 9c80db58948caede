"""Recording a whole agent in a case's world, and the findings that every such agent can earn.

An exercise that observes with `run_agent` can be stopped after any step, which is how
`explain.agent_steps` finds the first one that goes wrong.
"""

import random
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from rl_helpers.checks import reading
from rl_helpers.checks.exercise import Answer, Given
from rl_helpers.checks.failures import Wrong
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.environment import Environment, Episodes, Simulator
from rl_helpers.worlds.mdp import MDP
from rl_helpers.worlds.recording import Recording, Step

STOP_AFTER = "_stop_after"
"""In a case's `given`: the step of the whole run at which a time limit strikes."""
GLOBAL_SEED = "_global_seed"
"""In a case's `given`: a seed for `random` and `np.random`, so that any agent repeats itself."""


class Run(NamedTuple):
    Q: Floats
    episodes: list[list[Step]]

    @property
    def steps(self) -> list[Step]:
        return [step for episode in self.episodes for step in episode]

    def shown(self) -> dict[str, Any]:
        lines = "\n".join(str(tuple(step)) for step in self.steps)
        return {"Steps: s, a, r, s2, terminated, truncated": lines}


@dataclass(frozen=True)
class Working:
    """What it takes to work a run's last step by hand."""

    expected: Floats | None = None
    """The table after it, unless the fault is of another kind."""
    remark: str = ""
    memory: Mapping[str, Any] = field(default_factory=dict)
    """What a right agent holds besides its table, by title."""
    rows: Collection[int] = ()
    """The states whose values may be needed, besides the step's own two."""
    in_hindsight: bool = False
    """The last step only reveals the fault. All this is about the step before it."""
    whole_table_judged: bool = True
    """Whether passing the case means that every entry is right."""


class Misstep(Wrong):
    """A failure that a single step can cause, as opposed to one that shows only in frequencies."""

    def __init__(
        self, finding: str, work_out: Callable[[Floats], Working | None], **shown: Any
    ) -> None:
        super().__init__(finding, **shown)
        self.work_out = work_out
        """From the agent's table before the last step. None if that table tells nothing."""


class Exploration(NamedTuple):
    """An action that was not among the best."""

    t: int
    row: list[float]


class EndsAnywhere(Simulator):
    """Reports an ordinary state at the end of an episode, as Gymnasium's Taxi does."""

    def step(self, a: int) -> tuple[int, float, bool, bool]:
        s2, r, terminated, truncated = super().step(a)
        return self._mdp.start if terminated else s2, r, terminated, truncated


class _CutShort:
    def __init__(self, inner: Environment, steps: int) -> None:
        self.n_states, self.n_actions, self.gamma = inner.n_states, inner.n_actions, inner.gamma
        self._inner, self._steps_left = inner, steps

    def reset(self) -> int:
        return self._inner.reset()

    def step(self, a: int) -> tuple[int, float, bool, bool]:
        s2, r, terminated, truncated = self._inner.step(a)
        self._steps_left -= 1
        return s2, r, terminated, truncated or self._steps_left <= 0


def run_agent(answer: Answer, given: Given) -> Run:
    """Calls `answer(env, ...)` in `_world`, which is an environment, or an MDP with its `_luck`."""
    world = given["_world"]
    if isinstance(world, MDP):
        world = (EndsAnywhere if given.get("_odd_ends", True) else Simulator)(world, given["_luck"])
    if STOP_AFTER in given:
        world = _CutShort(world, given[STOP_AFTER])
    env = Recording(Episodes(world, world.gamma, given.get("_time_limit")))
    with _global_generators(given.get(GLOBAL_SEED)):
        Q = answer(env, *(value for name, value in given.items() if not name.startswith("_")))
    return Run(Q, env.episodes)


@contextmanager
def _global_generators(seed: int | None) -> Iterator[None]:
    if seed is None:
        yield
        return
    python_state, numpy_state = random.getstate(), np.random.get_state()
    random.seed(seed)
    np.random.seed(seed)
    try:
        yield
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)


def read_table(result: Any, given: Given) -> Floats:
    shape = given["env"].n_states, given["env"].n_actions
    return reading.numbers(result, shape, f"the table Q, with {shape[0]} rows of {shape[1]} values")


def gap(table: Any, other: Floats) -> float:
    return np.abs(other - table).max()


def require_whole_episodes(run: Run, wanted: int) -> None:
    if not all(episode[-1].terminated or episode[-1].truncated for episode in run.episodes):
        finding = "Your agent leaves an episode before `terminated` or `truncated` is true."
        raise Wrong(finding, exhibits=run.shown())
    if len(run.episodes) != wanted:
        episodes = f"{wanted} episode{'s' * (wanted != 1)}"
        raise Wrong(f"Your agent should play {episodes}, not {len(run.episodes)}.")


def require_greedy(run: Run, first: Exploration | None) -> None:
    """For a run with ε = 0."""
    if first is not None:
        step = run.steps[first.t]
        row = {f"Q[{step.s}] when the action should be chosen": _told_apart(first.row)}
        working = Working(remark="That is not a best action, though ε is 0.", memory=row)
        raise Misstep(
            f"With ε = 0, your agent took action {step.a} in state {step.s} at step {first.t + 1}, "
            "though that was not a best action.",
            lambda before: working,
            exhibits=run.shown() | row,
        )


def _told_apart(row: list[float]) -> str:
    """With as many digits as it takes for unequal values to look so."""
    digits = next(k for k in range(5, 18) if len({f"{q:.{k}g}" for q in row}) == len(set(row)))
    return "[" + ", ".join(f"{q:.{digits}g}" for q in row) + "]"
