"""Value every move."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from rl_helpers.algorithms.flat_monte_carlo import flat_monte_carlo, rollout_values
from rl_helpers.algorithms.random_play import winner_chances
from rl_helpers.checks import reading
from rl_helpers.checks.cases import dp_advice, playout_odds
from rl_helpers.checks.cases.game_cases import is_whole, misshapen, name_of, open_position, some_hex
from rl_helpers.checks.cases.playout_odds import FIXED_VIEW
from rl_helpers.checks.exercise import Case, Exercise, Given, Mistake, Trial
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.frequencies import plausible
from rl_helpers.worlds.games import Game, outcome_for
from rl_helpers.worlds.hex import Hex

Values = dict[int, float]


def _roots(rng: np.random.Generator) -> Iterator[Case]:
    sizes = [(2, 7), (2, 1), (3, 7), (3, 151), (4, 1), (4, 151), (5, 13), (5, 101)]
    for choices, playouts in sizes:
        state = open_position(Hex(3), choices, rng)
        while playouts > 100 and not _has_doubtful_move(state):
            state = open_position(Hex(3), choices, rng)
        given = {"state": state, "playouts": playouts, "rng": rng.spawn(1)[0]}
        yield Case(given, several_right=True)
    given = {"state": some_hex(1, rng), "playouts": 3, "rng": rng.spawn(1)[0]}
    yield Case(given, "There is only one legal move.", several_right=True)


def _has_doubtful_move(state: Game) -> bool:
    return any(0.3 < chance < 0.7 for chance in _win_chances(state).values())


def _win_chances(state: Game) -> Values:
    return {m: winner_chances(state.play(m)).get(state.player, 0.0) for m in state.legal_moves()}


def _read_values(result: Any, given: Given) -> Values:
    moves = given["state"].legal_moves()
    wanted = f"a dict with a number for each of the moves {moves}, and for no other"
    if result is None:
        raise reading.unreadable(result, wanted)
    if not isinstance(result, Mapping) or set(result) != set(moves):
        raise misshapen(result, wanted)
    if not all(map(is_whole, result)):
        raise misshapen(repr(result), "a dict whose keys are moves, each an `int`")
    values = reading.as_array([result[move] for move in moves])
    if values is None or values.shape != (len(moves),):
        raise misshapen(result, wanted)
    return dict(zip(moves, values.tolist()))


def _is_a_mean(q: float, playouts: int) -> bool:
    return abs(q) <= 1.001 and abs(q + 1 - 2 * round((q + 1) * playouts / 2) / playouts) < 1e-3


def _could_be(values: Values, chances: Values, playouts: int) -> bool:
    return all(
        _is_a_mean(q, playouts) and plausible(round((q + 1) * playouts / 2), playouts, chances[m])
        for m, q in values.items()
    )


def _verify_values(case: Case, values: Values) -> None:
    state, playouts = case.given["state"], case.given["playouts"]
    chances = _win_chances(state)
    if not _could_be(values, chances, playouts):
        odd = [q for q in values.values() if not _is_a_mean(q, playouts)]
        raise Wrong(
            f"With `playouts` = {playouts}, no mean of that many outcomes can be {odd[0]:.4g}."
            if odd
            else f"These are not the moves' values for {name_of(state, state.player)}, who makes "
            "them. They are further off than chance can explain.",
            expected={f"move {m}": f"{2 * p - 1:+.2f} on average" for m, p in chances.items()},
            actual={f"move {m}": f"{q:+.4g}" for m, q in values.items()},
        )


def _right_after(
    *repairs: Callable[[float, Game, int], float],
) -> Callable[[Sequence[Trial]], bool]:
    """A symptom: in every case, one of these repairs would make the values right."""

    def repaired(trial: Trial, repair: Callable[[float, Game, int], float]) -> bool:
        state, n = trial.case.given["state"], trial.case.given["playouts"]
        values = {move: repair(q, state, n) for move, q in trial.observed.items()}
        return _could_be(values, _win_chances(state), n)

    return lambda trials: any(all(x.observed and repaired(x, f) for x in trials) for f in repairs)


def _move_never_played(trials: Sequence[Trial]) -> bool:
    def from_the_root(trial: Trial, turned: int) -> bool:
        state = trial.case.given["state"]
        chances = dict.fromkeys(
            trial.observed, winner_chances(state).get(state.player ^ turned, 0.0)
        )
        return _could_be(trial.observed, chances, trial.case.given["playouts"])

    return not _single_outcomes(trials) and any(
        all(x.observed and from_the_root(x, turned) for x in trials) for turned in (0, 1)
    )


def _single_outcomes(trials: Sequence[Trial]) -> bool:
    """Every value is one outcome over `playouts`, which would pass for a mean near 0."""
    return all(
        x.observed
        and all(abs(abs(q) - 1 / x.case.given["playouts"]) < 1e-3 for q in x.observed.values())
        for x in trials
    )


def _one_playout_each(trials: Sequence[Trial]) -> bool:
    return _single_outcomes(trials) or all(
        x.observed and _could_be(x.observed, _win_chances(x.case.given["state"]), 1) for x in trials
    )


def _total_carried_over(trials: Sequence[Trial]) -> bool:
    def differences_fit(trial: Trial) -> bool:
        state, playouts = trial.case.given["state"], trial.case.given["playouts"]
        steps = np.diff([0, *trial.observed.values()]).tolist()
        return _could_be(dict(zip(trial.observed, steps)), _win_chances(state), playouts)

    return all(x.observed and differences_fit(x) for x in trials)


EXERCISE = Exercise(
    "rollout_values",
    rollout_values,
    _roots,
    read=_read_values,
    verify=_verify_values,
    off_limits=[flat_monte_carlo],
    mistakes=[
        Mistake(
            "opponents-view",
            "Your values are the opponent's, so the worst move looks best. Mind that "
            "`playout_outcome` scores a game for the player to move, who after your move is not "
            "you.",
            symptom=_right_after(lambda q, state, n: -q),
        ),
        Mistake(
            "fixed-point-of-view",
            FIXED_VIEW,
            symptom=_right_after(
                lambda q, state, n: q * outcome_for(0, state.player),
                lambda q, state, n: q * outcome_for(1, state.player),
            ),
        ),
        Mistake(
            "sums-for-means",
            "You return each move's total. A value is the mean of the outcomes.",
            symptom=_right_after(lambda q, state, n: q / n),
        ),
        Mistake(
            "zero-for-a-loss",
            playout_odds.ZERO_FOR_LOSS,
            symptom=_right_after(lambda q, state, n: 2 * q - 1),
        ),
        Mistake(
            "move-never-played",
            "All your moves get about the same value, that of the position before the move. Do "
            "your playouts start from the new position that `play` returns?",
            symptom=_move_never_played,
        ),
        Mistake(
            "one-playout",
            "Each of your values looks like the result of a single game. Play a fresh game for "
            "each of the playouts, add up all their outcomes, and take the mean.",
            symptom=_one_playout_each,
        ),
        Mistake("total-not-reset", dp_advice.TOTAL_NOT_RESET, symptom=_total_carried_over),
    ],
)
