"""Small positions to try searches on."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from numbers import Integral
from typing import Any, Self, TypeVar

import numpy as np

from rl_helpers.algorithms.decisions import random_player
from rl_helpers.algorithms.random_play import winner_chances
from rl_helpers.checks import reading
from rl_helpers.checks.exercise import Given
from rl_helpers.checks.failures import Unreadable
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.games import Game
from rl_helpers.worlds.go import goban
from rl_helpers.worlds.hex import Hex
from rl_helpers.worlds.stones import StoneGame, bits, cells_of

_Slip = TypeVar("_Slip")

_LINES = [bits(map(int, line)) for line in ["012", "345", "678", "036", "147", "258", "048", "246"]]


class NoughtsAndCrosses(StoneGame):
    """It has what Hex lacks: draws, and, when a line loses, a last move that does not win."""

    __slots__ = ("_line_loses",)
    names = ("X", "O")
    _line_loses: bool

    def __init__(self, line_loses: bool = False) -> None:
        self._square, self._line_loses = goban(3), line_loses
        self._stones, self._player, self._last_move = (0, 0), 0, None

    @property
    def n_moves(self) -> int:
        return 9

    @property
    def over(self) -> bool:
        return self.winner is not None or sum(self._stones) == self._square.all

    @property
    def winner(self) -> int | None:
        mover = 1 - self._player
        if any(line & self._stones[mover] == line for line in _LINES):
            return self._player if self._line_loses else mover
        return None

    def legal_moves(self) -> list[int]:
        return [] if self.over else cells_of(self._square.all - sum(self._stones))

    def play(self, move: int) -> Self:
        stone, (crosses, noughts) = 1 << self._checked(move), self._stones
        state = type(self)(self._line_loses)
        state._stones = (crosses, noughts | stone) if self._player else (crosses | stone, noughts)
        state._player, state._last_move = 1 - self._player, int(move)
        return state

    def __eq__(self, other: object) -> bool:
        same_game = isinstance(other, NoughtsAndCrosses) and self._line_loses == other._line_loses
        return same_game and self._stones == other._stones  # type: ignore[attr-defined]

    def __hash__(self) -> int:
        return hash(self._stones)

    def __str__(self) -> str:
        rule = f"Noughts and crosses: three in a row {'loses' if self._line_loses else 'wins'}"
        return "\n".join([rule, *self._rows(), self._status()])


def unfinished(start: Game, choices: int, rng: np.random.Generator) -> Game:
    """A position of a random game, with this many legal moves left."""
    while True:
        state = start
        while len(state.legal_moves()) > choices:
            state = state.play(random_player(state, rng))
        if not state.over:
            return state


def some_hex(choices: int, rng: np.random.Generator) -> Game:
    """On the 3 by 3 board, Blue is to move when an odd number of cells is empty."""
    return unfinished(Hex(3), choices, rng)


def last_step(start: Game, winner: int | None, rng: np.random.Generator) -> tuple[Game, int]:
    """A position, and a move that ends the game there with this winner."""
    while True:
        state = start
        while not state.play(move := random_player(state, rng)).over:
            state = state.play(move)
        if state.play(move).winner == winner:
            return state, move


def last_steps(rng: np.random.Generator) -> list[tuple[Game, int]]:
    """Every way to end: each player wins by moving, each loses by moving, and a draw."""
    games = (Hex(3), NoughtsAndCrosses(line_loses=True))
    decided = [last_step(game, winner, rng) for game in games for winner in (0, 1)]
    return [*decided, last_step(NoughtsAndCrosses(), None, rng)]


def open_position(start: Game, choices: int, rng: np.random.Generator) -> Game:
    """One from which random play could well go either way, though not evenly."""
    while True:
        state = unfinished(start, choices, rng)
        chances = winner_chances(state)
        if 0.3 < max(chances.values()) < 0.75 and (choices < 3 or chances.get(0) != chances.get(1)):
            return state


def exposing(
    slips: Iterable[_Slip], candidates: Iterator[Given], shows: Callable[[_Slip, Given], bool]
) -> Iterator[Given]:
    """Just enough of the candidates for each slip to show in one, whatever the seed."""
    hidden = list(slips)
    while hidden:
        given = next(candidates)
        if shown := [slip for slip in hidden if shows(slip, given)]:
            hidden = [slip for slip in hidden if slip not in shown]
            yield given


def is_whole(number: object) -> bool:
    """Whether `play`, or an array's index, would take it. They refuse 3.0 and True."""
    return isinstance(number, Integral) and not isinstance(number, bool)


def misshapen(result: Any, wanted: str) -> Unreadable:
    """Shows the result. A `None` is often a variable that was never set, so no cause is guessed."""
    return Unreadable(f"Your function should return {wanted}.", actual=result)


def read_part(part: Any, shape: tuple[int, ...], wanted: str) -> Floats:
    """One of several things that a result holds, as a new array of this shape."""
    array = reading.as_array(part)
    if array is None or array.shape != shape:
        raise misshapen(part, wanted)
    return array


def read_move(result: Any, state: Game) -> int:
    if is_whole(result) and 0 <= result < state.n_moves:
        return int(result)
    wanted = f"a move that `play` accepts, an `int` from 0 to {state.n_moves - 1}"
    if result is None or is_whole(result):
        raise misshapen(result, wanted)
    raise Unreadable(
        f"Your function should return {wanted}, not a value of type `{type(result).__name__}`.",
        actual=repr(result),
    )


def name_of(state: Game, player: int) -> str:
    return state.names[player] if isinstance(state, StoneGame) else f"player {player}"
