"""A finite Markov decision process."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from rl_helpers.worlds import gymnasium_bridge
from rl_helpers.worlds.arrays import Bools, Floats, read_only
from rl_helpers.worlds.transitions import Outcome, OutcomeTable, Transitions
from rl_helpers.worlds.validation import fraction, whole_number

_LARGEST_DENSE_MODEL = 50_000_000


class MDP:
    """A finite MDP, stored sparsely. It cannot be changed once made.

    `outcomes[s][a]` lists what action a can do in state s, as (probability, next state, reward).
    Episodes begin in `start` and end on entering one of the `terminal` states. Those stay put
    for no reward, whatever `outcomes` says of them, so their value is 0.
    """

    n_states: int
    n_actions: int
    gamma: float
    start: int
    terminal: Bools
    """`terminal[s]` says whether s ends the episode."""
    _transitions: Transitions
    _known_outcomes: dict[tuple[int, int], tuple[Outcome, ...]]

    def __init__(
        self, outcomes: OutcomeTable, gamma: float, terminal: Iterable[int] = (), start: int = 0
    ) -> None:
        terminal = list(terminal)
        if any(isinstance(s, bool | np.bool_) for s in terminal):
            raise ValueError("terminal must list state numbers; np.flatnonzero converts a mask")
        ends = {whole_number("a terminal state", s, below=len(outcomes)) for s in terminal}
        self._adopt(Transitions.from_table(outcomes, ends), gamma, list(ends), start)

    def _adopt(self, moves: Transitions, gamma: float, terminal: ArrayLike, start: int) -> None:
        vars(self).update(
            n_states=moves.n_states,
            n_actions=moves.n_actions,
            gamma=fraction("gamma", gamma),
            start=whole_number("start", start, below=moves.n_states),
            terminal=read_only(np.isin(np.arange(moves.n_states), terminal)),
            _transitions=moves,
            _known_outcomes={},
        )

    @staticmethod
    def from_arrays(
        P: ArrayLike, R: ArrayLike, gamma: float, terminal: Iterable[int] = (), start: int = 0
    ) -> MDP:
        """From probabilities `P[s, a, s2]` and rewards `R[s, a, s2]`, `R[s, a]` or `R[s]`."""
        P, R = np.asarray(P, dtype=float), np.asarray(R, dtype=float)
        if P.ndim != 3 or P.shape[0] != P.shape[2]:
            raise ValueError(f"P must have the shape (states, actions, states), not {P.shape}")
        if R.shape not in (P.shape, P.shape[:2], P.shape[:1]):
            raise ValueError(f"R has the shape {R.shape}, which does not fit P's {P.shape}")
        rewards = np.broadcast_to(R.reshape(R.shape + (1,) * (3 - R.ndim)), P.shape)
        outcomes = [
            [[(p[s2], int(s2), r[s2]) for s2 in np.flatnonzero(p)] for p, r in zip(*choices)]
            for choices in zip(P, rewards)
        ]
        return MDP(outcomes, gamma, terminal, start)

    @staticmethod
    def from_gymnasium(env: Any, gamma: float) -> MDP:
        """The model that a toy-text environment publishes. State i of env is state i here.

        Where an episode can end in a state that otherwise goes on (CliffWalking, Taxi), one
        terminal state is added after the last, and the ending moves lead to it.
        """
        outcomes, terminal, start = gymnasium_bridge.read_model(env)
        return MDP(outcomes, gamma, terminal, start)

    @cached_property
    def states(self) -> range:
        return range(self.n_states)

    @cached_property
    def actions(self) -> range:
        return range(self.n_actions)

    def outcomes(self, s: int, a: int) -> tuple[Outcome, ...]:
        """Each (probability, next state, reward) that action a can bring about in state s."""
        return self._known_outcomes.get((s, a)) or self._look_up(s, a)

    def _look_up(self, s: int, a: int) -> tuple[Outcome, ...]:
        s = whole_number("the state", s, below=self.n_states)
        a = whole_number("the action", a, below=self.n_actions)
        moves, row = self._transitions, a * self.n_states + s
        own = slice(moves.offsets[row], moves.offsets[row + 1])
        columns = moves.probabilities, moves.next_states, moves.rewards
        chances: dict[tuple[int, float], float] = {}
        for p, s2, r in zip(*(column[own].tolist() for column in columns)):
            chances[s2, r] = chances.get((s2, r), 0.0) + p
        self._known_outcomes[s, a] = tuple((p, *s2_r) for s2_r, p in chances.items() if p > 0)
        return self._known_outcomes[s, a]

    @cached_property
    def R(self) -> Floats:
        """Expected rewards: `R[s, a]` is r(s, a)."""
        moves = self._transitions
        expected = moves.row_sums(moves.probabilities * moves.rewards)
        return read_only(expected.reshape(self.n_actions, self.n_states).T)

    @cached_property
    def P(self) -> Floats:
        """A dense copy of the dynamics, for small worlds: `P[s, a, s2]` is p(s2 | s, a)."""
        if self.n_states**2 * self.n_actions > _LARGEST_DENSE_MODEL:
            raise ValueError(
                f"{self.n_states:,} states are too many for a dense P: "
                "use outcomes(s, a) or expected_next(V)"
            )
        by_action = self._matrix.toarray().reshape(self.n_actions, self.n_states, self.n_states)
        return read_only(by_action.transpose(1, 0, 2))

    def expected_next(self, V: ArrayLike) -> Floats:
        """`P @ V` without the dense P: entry [s, a] is the mean of V over the next states."""
        V = np.asarray(V, dtype=float)
        if V.shape != (self.n_states,):
            raise ValueError(f"V needs one value per state, {self.n_states} in all, not {V.shape}")
        return (self._matrix @ V).reshape(self.n_actions, self.n_states).T

    def chain(self, weights: Floats) -> sparse.csr_array:
        """The sparse matrix of state-to-state probabilities under the policy `weights[s, a]`."""
        mixture = sparse.hstack([sparse.diags_array(column) for column in weights.T], format="csr")
        return mixture @ self._matrix

    @cached_property
    def _matrix(self) -> sparse.csr_array:
        moves = self._transitions
        indices = moves.next_states.astype(np.int32), moves.offsets.astype(np.int32)
        shape = self.n_actions * self.n_states, self.n_states
        matrix = sparse.csr_array((moves.probabilities.copy(), *indices), shape=shape)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return matrix

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"an MDP cannot be changed; make a new one with another {name}")

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __repr__(self) -> str:
        size = f"{self.n_states} states, {self.n_actions} actions"
        return f"<{type(self).__name__}: {size}, gamma={self.gamma:g}>"
