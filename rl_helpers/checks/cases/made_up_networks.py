"""Stand-ins for networks and searches, so that no mark depends on a training run."""

from collections.abc import Mapping

import numpy as np

from rl_helpers.algorithms.decisions import random_player
from rl_helpers.checks.cases.game_cases import unfinished
from rl_helpers.checks.exercise import Trial
from rl_helpers.checks.failures import Crashed
from rl_helpers.worlds.arrays import Floats, Ints
from rl_helpers.worlds.hex import Hex


def position(size: int, stones: int, rng: np.random.Generator) -> Hex:
    """Blue is to move when the number of stones is even."""
    state = unfinished(Hex(size), size * size - stones, rng)
    assert isinstance(state, Hex)
    return state


def random_game(size: int, stones: int, winner: int, rng: np.random.Generator) -> list[Hex]:
    """The positions of a game that this player wins, from the one with so many stones on."""
    while True:
        states = [position(size, stones, rng)]
        while not states[-1].over:
            states.append(states[-1].play(random_player(states[-1], rng)))
        if states[-1].winner == winner:
            return states


def broke_down(trial: Trial) -> bool:
    """Whether the arithmetic of an answer that returns probabilities left the range of floats."""
    if isinstance(trial.failure, Crashed):
        return isinstance(trial.failure.error, ArithmeticError)
    return trial.observed is not None and not 0 < trial.observed.sum() < np.inf


def some_policy(state: Hex, rng: np.random.Generator) -> Floats:
    """Whole hundredths, so that a student can read them, and none on a taken cell."""
    legal, policy = state.legal_moves(), np.zeros(state.n_moves)
    shares = rng.dirichlet(np.ones(len(legal)))
    policy[legal] = (1 + rng.multinomial(100 - len(legal), shares)) / 100
    return policy


def some_values(count: int, rng: np.random.Generator) -> list[float]:
    """All different, also in size, and none near 0 or ±1."""
    sizes = rng.choice(np.arange(10, 91), count, replace=False)
    return (sizes * rng.choice([-1, 1], count) / 100).tolist()


class ValueTable:
    """A value network. Like a real one, it has an opinion on every position, finished or not."""

    def __init__(self, values: Mapping[Hex, float]) -> None:
        self._values = values

    def __call__(self, state: Hex) -> float:
        return self._values.get(state, 0.05)


class _Whims:
    """An arbitrary order of the legal moves in each position, the same every time."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._seed = int(rng.integers(2**32))
        self._orders: dict[Hex, list[int]] = {}

    def ranking(self, state: Hex) -> list[int]:
        if state not in self._orders:
            if state.over:
                raise ValueError("the game is over, so there is no move to choose")
            rng = np.random.default_rng([self._seed, *state.stones])
            self._orders[state] = rng.permutation(state.legal_moves()).tolist()
        return self._orders[state]


class FixedPolicy(_Whims):
    def __call__(self, state: Hex, rng: object) -> int:
        return self.ranking(state)[0]

    def finish(self, state: Hex) -> Hex:
        while not state.over:
            state = state.play(self.ranking(state)[0])
        return state


class FixedSearch(_Whims):
    def __init__(self, rng: np.random.Generator, counts: tuple[int, ...] = (30, 6, 4)) -> None:
        super().__init__(rng)
        self.counts = counts
        """The visits of its favourite moves. It never visits the others."""
        self.searched: list[Hex] = []

    def __call__(self, state: Hex) -> Ints:
        self.searched.append(state)
        return self.visits(state)

    def visits(self, state: Hex) -> Ints:
        favourites = self.ranking(state)[: len(self.counts)]
        visits = np.zeros(state.n_moves, dtype=int)
        visits[favourites] = self.counts[: len(favourites)]
        if self.ties(state):
            visits[favourites[1]] = self.counts[0]
        return visits

    def ties(self, state: Hex) -> bool:
        """Only between two winning moves, so that no way of breaking a tie changes the record."""
        best = self.ranking(state)[:2]
        return len(best) == 2 and all(state.play(move).over for move in best)
