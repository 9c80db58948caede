"""A sample model that notes what an answer asks of it."""

from collections.abc import Callable, Sequence

import numpy as np

from rl_helpers.algorithms.table_model import TableModel
from rl_helpers.checks.cases.experience_cases import distinct_rewards
from rl_helpers.checks.failures import Wrong
from rl_helpers.worlds.experience import Episode, Transition


class WatchedModel:
    """Only a sample model, and one that notes each step that it hands out."""

    def __init__(self, steps: Sequence[Transition], n_states: int, n_actions: int) -> None:
        self._steps = steps
        self._model = TableModel.from_episodes([[step] for step in steps], n_states, n_actions)
        self.n_states, self.n_actions = n_states, n_actions
        self.pairs = list(self._model.pairs)
        self.given_out: list[Transition] = []
        self.audit: Callable[[int], None] | None = None

    def sample(self, s: int, a: int, rng: np.random.Generator) -> Transition:
        if self.audit:
            self.audit(s)
        self.given_out.append(self._model.sample(s, a, rng))
        return self.given_out[-1]

    def require_unchanged(self) -> None:
        if self.pairs != self._model.pairs:
            raise Wrong(
                "`model.pairs` is different after the call.",
                mistake="input-changed",
                exhibits={"model.pairs before": self._model.pairs, "and afterwards": self.pairs},
            )

    def __str__(self) -> str:
        return "\n".join(["learned from these steps:", *map(str, self._steps)])


def with_rewards(moves: Sequence[tuple[int, int, int, bool]], rng: np.random.Generator) -> Episode:
    rewards = distinct_rewards(len(moves), rng)
    return [(s, a, r, s2, ended) for (s, a, s2, ended), r in zip(moves, rewards)]
