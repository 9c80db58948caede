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
    asked: list[Game] = field(compare=False)
    """The positions evaluated, in order."""


def _made_up_value(salt: int, parts: int, state: StoneGame) -> float:
    """A multiple of 1 / `parts`, from −0.9 to 0.9."""
    most = parts * 9 // 10
    return (zlib.crc32(f"{salt}{state.stones}".encode()) % (2 * most + 1) - most) / parts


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
    return _Searched(round(float(np.clip(value, alpha, beta)), 2), value, asked)


_exhaustive = Edit("alpha >= beta", "False").apply(_model)


_shallow = Edit("-beta, -alpha", "-math.inf, -alpha").apply(_model)
"""Prunes by the parent's bound alone, which begins to matter four moves down."""


def _searches(rng: np.random.Generator) -> Iterator[Case]:
    def search(state: Game, depth: int, narrow: bool = False, parts: int = 100) -> Given:
        low = int(rng.integers(-8, 5))
        alpha, beta = (low / 10, (low + 4) / 10) if narrow else (-math.inf, math.inf)
        evaluate = partial(_made_up_value, int(rng.integers(10**9)), parts)
        return {"state": state, "depth": depth, "evaluate": evaluate, "alpha": alpha, "beta": beta}

    def candidates(*depths: int) -> Iterator[Given]:
        for depth in itertools.cycle(depths):
            yield search(some_hex(int(rng.integers(6, 8)), rng), depth, rng.random() < 0.5)

    def coarse(depth: int) -> Iterator[Given]:
        """With values in tenths, some tie with a bound: the caller's, or one found on the way."""
        for choices in itertools.cycle((6, 7)):
            yield search(some_hex(choices, rng), depth, narrow=depth == 1, parts=10)

    def misjudges(slip: Answer, given: Given) -> bool:
        return _search(slip, given) != _search(_model, given)

    def wastes(slip: Answer, given: Given) -> bool:
        return len(_search(slip, given).asked) > len(_search(_model, given).asked)

    givens = [search(some_hex(choices, rng), depth) for depth in (0, 1, 2) for choices in (6, 7)]
    for state, move in last_steps(rng):
        givens += [search(state.play(move), 0), search(state.play(move), 1), search(state, 1)]
    slips = [edit.apply(_model) for edit in _UNTURNED_WINDOWS]
    givens += exposing(slips, candidates(2, 3), misjudges)
    for depth, choices in [(1, 8), (2, 8), (2, 7), (3, 4), (3, 7), (3, 6), (4, 7), (4, 8)]:
        givens += [search(some_hex(choices, rng), depth, narrow) for narrow in (False, True)]
    givens += exposing([_shallow], candidates(4), wastes)
    ties = [
        Edit(*_SOFT, "alpha >= beta", f"alpha > beta or (alpha, state.player) == (beta, {player})")
        for player in (0, 1)
    ]
    for depth in (1, 2):
        givens += exposing([edit.apply(_model) for edit in ties], coarse(depth), wastes)
    for given in givens:
        yield Case(given, "Here `evaluate` gives made-up numbers.", expected=_search(_model, given))


def _is_among(some: list[Game], others: list[Game]) -> bool:
    """Whether the first list is the second, with any number of positions left out."""
    remaining = iter(others)
    return all(position in remaining for position in some)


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
    asked, needed = searched.asked, case.expected.asked
    if len(asked) > len(needed):
        raise Wrong(
            "Your value is right, but you call `evaluate` more often than the pseudocode does.",
            expected=f"at most {len(needed)} calls of evaluate",
            actual=f"{len(asked)} calls",
        )
    if not _is_among(asked, needed):
        first = next(i for i, (x, y) in enumerate(zip(asked, needed)) if x != y)
        raise Wrong(
            f"Your value is right, but call {first + 1} of `evaluate` is not for the position that "
            "comes next when the moves are tried in the order of `legal_moves()`.",
            expected=needed[first],
            actual=asked[first],
        )


def _right_values(trials: Sequence[Trial]) -> bool:
    return all(trial.observed == trial.case.expected for trial in trials)


def _evaluates_as(search: Answer, trials: Sequence[Trial]) -> bool:
    return _right_values(trials) and all(
        x.observed.asked == _search(search, x.case.given).asked for x in trials
    )


def _goes_on_after_ties(trials: Sequence[Trial]) -> bool:
    strict = _either_form("alpha >= beta", "alpha > beta")
    return any(_evaluates_as(edit.apply(_model), trials) for edit in strict)


def _prunes_weakly(trials: Sequence[Trial]) -> bool:
    """Too many calls can also come from another order of moves, or from searching one twice."""

    def in_between(trial: Trial) -> bool:
        asked, leaves = trial.observed.asked, _search(_exhaustive, trial.case.given).asked
        return _is_among(trial.case.expected.asked, asked) and _is_among(asked, leaves)

    explained = _evaluates_as(_exhaustive, trials) or _goes_on_after_ties(trials)
    return _right_values(trials) and not explained and all(map(in_between, trials))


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
            "The guesses of `evaluate` reach your result with the wrong sign, for one player or "
            "both. Each is already for the player to move, like every other value here.",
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
            "of the game first, and mind that a game can end in a draw, or be won by player 0.",
        ),
        Mistake(
            "no-pruning",
            "You look at every position, as plain minimax does. Once a move is worth `beta` or "
            "more, the opponent will not allow this position, and its other moves do not matter.",
            symptom=partial(_evaluates_as, _exhaustive),
        ),
        Mistake(
            "tie-not-pruned",
            "You go on searching when a move is worth exactly `beta`. The opponent already has "
            "something as good, so this position cannot improve on it: stop at a tie too.",
            symptom=_goes_on_after_ties,
        ),
        Mistake(
            "weak-pruning",
            "You prune less than the pseudocode does. Does each move that beats `alpha` raise it? "
            "Do both bounds reach the searches below? And do you stop as soon as they meet?",
            symptom=_prunes_weakly,
        ),
    ],
)
