"""Alpha-beta."""

import itertools
import math
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from rl_helpers.algorithms.decisions import Evaluator
from rl_helpers.algorithms.minimax import AlphaBeta, alpha_beta
from rl_helpers.checks.cases.game_cases import exposing, last_steps, name_of, some_hex
from rl_helpers.checks.cases.minimax_slips import AT_THE_END, NO_SIGN_CHANGE, move_table
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake, Trial
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.games import Game
from rl_helpers.worlds.stones import StoneGame


def _model(state: Game, depth: int, evaluate: Evaluator, alpha: float, beta: float) -> float:
    if state.over:
        return state.outcome(state.player)
    if depth == 0:
        return evaluate(state)
    for move in state.legal_moves():
        value = -_model(state.play(move), depth - 1, evaluate, -beta, -alpha)
        alpha = max(alpha, value)
        if alpha >= beta:
            break
    return alpha


@dataclass(frozen=True)
class _Searched:
    value: float
    """Moved to the nearer end of the window if outside it, where any bound is as good."""
    returned: float = field(compare=False)
    evaluations: int = field(compare=False)


def _made_up_value(salt: int, state: StoneGame) -> float:
    return (zlib.crc32(f"{salt}{state.stones}".encode()) % 181 - 90) / 100


def _search(answer: Answer, given: Given) -> _Searched:
    state, depth, evaluate, alpha, beta = given.values()
    asked = []

    def counted(position: Game) -> float:
        if position.over:
            raise Wrong(
                "You call `evaluate` on a finished game.",
                mistake="evaluates-finished-game",
                exhibits={"The position evaluated": position},
            )
        asked.append(position)
        return evaluate(position)

    value = answer(state, depth, counted, alpha, beta)
    return _Searched(round(float(np.clip(value, alpha, beta)), 2), value, len(asked))


_thrifty = Edit("alpha >= beta", "alpha > beta").apply(_model)
"""Prunes the least that a correct answer may: it goes on after a tie."""

_exhaustive = Edit("alpha >= beta", "False").apply(_model)


_shallow = Edit("-beta, -alpha", "-math.inf, -alpha").apply(_model)
"""Prunes by the parent's bound alone, which begins to matter four moves down."""


def _searches(rng: np.random.Generator) -> Iterator[Case]:
    def search(state: Game, depth: int, narrow: bool = False) -> Given:
        low = int(rng.integers(-8, 5))
        alpha, beta = (low / 10, (low + 4) / 10) if narrow else (-math.inf, math.inf)
        evaluate = partial(_made_up_value, int(rng.integers(10**9)))
        return {"state": state, "depth": depth, "evaluate": evaluate, "alpha": alpha, "beta": beta}

    def candidates(*depths: int) -> Iterator[Given]:
        for depth in itertools.cycle(depths):
            yield search(some_hex(int(rng.integers(6, 8)), rng), depth, rng.random() < 0.5)

    def misjudges(slip: Answer, given: Given) -> bool:
        return _search(slip, given) != _search(_thrifty, given)

    def wastes(slip: Answer, given: Given) -> bool:
        return _search(slip, given).evaluations > _search(_thrifty, given).evaluations

    givens = [search(some_hex(choices, rng), depth) for depth in (0, 1, 2) for choices in (6, 7)]
    for state, move in last_steps(rng):
        givens += [search(state.play(move), int(rng.integers(2))), search(state, 1)]
    slips = [edit.apply(_model) for edit in _UNTURNED_WINDOWS]
    givens += exposing(slips, candidates(2, 3), misjudges)
    for depth, choices in [(1, 8), (2, 8), (2, 7), (3, 4), (3, 7), (3, 6), (4, 7), (4, 8)]:
        givens += [search(some_hex(choices, rng), depth, narrow) for narrow in (False, True)]
    givens += exposing([_shallow], candidates(4), wastes)
    for given in givens:
        yield Case(
            given, "Here `evaluate` gives made-up numbers.", expected=_search(_thrifty, given)
        )


def _verify_search(case: Case, searched: _Searched) -> None:
    state, depth, evaluate, alpha, beta = case.given.values()
    if searched.value != case.expected.value:
        whole = partial(alpha_beta, evaluate=evaluate, alpha=-math.inf, beta=math.inf)
        moves = state.legal_moves() if depth else []
        value = whole(state, depth)
        outside = f"at most {alpha:g}" if value <= alpha else f"at least {beta:g}"
        raise Wrong(
            f"Looking {depth} ahead, this position is worth {value + 0:+g} to "
            f"{name_of(state, state.player)}, whose turn it is.",
            exhibits=move_table(state, {m: -whole(state.play(m), depth - 1) for m in moves}),
            expected=value if alpha < value < beta else outside,
            actual=searched.returned,
        )
    if searched.evaluations > case.expected.evaluations:
        raise Wrong(
            "Your value is right, but you evaluate positions that cannot affect it.",
            expected=f"at most {case.expected.evaluations} calls of evaluate",
            actual=f"{searched.evaluations} calls",
        )


def _only_wasteful(trials: Sequence[Trial]) -> bool:
    return all(trial.observed == trial.case.expected for trial in trials)


def _never_prunes(trials: Sequence[Trial]) -> bool:
    return _only_wasteful(trials) and all(
        x.observed.evaluations == _search(_exhaustive, x.case.given).evaluations for x in trials
    )


_SOFT = (
    *("for move", "best = -math.inf\n    for move"),
    *("alpha = max(alpha, value)", "best = max(best, value); alpha = max(alpha, value)"),
    *("return alpha\n", "return best\n"),
)


def _either_form(*old_and_new: str) -> list[Edit]:
    """The slip in a search that returns alpha, and in one that returns the best value found."""
    return [Edit(*old_and_new), Edit(*_SOFT, *old_and_new)]


_UNTURNED_WINDOWS = [
    edit
    for window in ("alpha, beta", "-alpha, -beta", "beta, alpha")
    for edit in _either_form("-beta, -alpha", window)
]

EXERCISE = Exercise(
    "alpha_beta",
    alpha_beta,
    _searches,
    observe=_search,
    verify=_verify_search,
    off_limits=[AlphaBeta],
    model=_model,
    mistakes=[
        *AT_THE_END,
        Mistake("no-sign-change", NO_SIGN_CHANGE, like=_either_form("= -_model", "= _model")),
        Mistake(
            "window-not-turned",
            "The opponent is handed the wrong window. Their values are the negatives of yours, so "
            "your floor is their ceiling: the two bounds change sign and also change places.",
            like=_UNTURNED_WINDOWS,
        ),
        Mistake(
            "evaluation-negated",
            "You change the sign of `evaluate`'s result. It is already for the player to move, "
            "like every other value here.",
            like=[
                Edit("return evaluate(state)", f"return {sign} * evaluate(state)")
                for sign in ("-1", "(1 - 2 * state.player)")
            ],
        ),
        Mistake(
            "wrong-depth",
            "You look the wrong number of moves ahead. Each move uses up one unit of depth, and "
            "the position is evaluated when none is left.",
            like=[Edit("depth == 0", x) for x in ("depth <= 1", "depth < 0")]
            + [Edit("depth - 1", "depth")],
        ),
        Mistake(
            "cutting-move-forgotten",
            "The move that makes you stop is left out of your result. It is the best so far, and "
            "its value is what tells the opponent to avoid this position.",
            like=_either_form("-beta, -alpha)", "-beta, -alpha)\n        if value >= beta: break"),
        ),
        Mistake(
            "evaluates-finished-game",
            "A finished game needs no guess, even when the depth has run out. Test for the end "
            "of the game first.",
        ),
        Mistake(
            "no-pruning",
            "You look at every position, as plain minimax does. Once a move is worth `beta` or "
            "more, the opponent will not allow this position, and its other moves do not matter.",
            symptom=_never_prunes,
        ),
        Mistake(
            "weak-pruning",
            "You prune less than you could. Each move that beats `alpha` raises it, and the moves "
            "that follow, taken in the given order, should be searched with that narrower window.",
            symptom=lambda trials: _only_wasteful(trials) and not _never_prunes(trials),
        ),
    ],
)
