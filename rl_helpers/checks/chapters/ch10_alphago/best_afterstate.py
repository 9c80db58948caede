"""Look one move ahead."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from rl_helpers.algorithms import td_self_play
from rl_helpers.algorithms.td_self_play import Value
from rl_helpers.checks.cases.afterstates import BLUES_VIEW, WINNER_AS_TRUTH
from rl_helpers.checks.cases.game_cases import last_step, read_move
from rl_helpers.checks.cases.made_up_networks import ValueTable, position, some_values
from rl_helpers.checks.cases.symptoms import fails_only
from rl_helpers.checks.exercise import Case, Exercise, Mistake
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.games import Game
from rl_helpers.worlds.hex import Hex


def _model(state: Hex, value: Value) -> int:
    def worth(move: int) -> float:
        after = state.play(move)
        return 1.0 if after.over else -value(after)

    return max(state.legal_moves(), key=worth)


def _one_way_to_win(size: int, winner: int, rng: np.random.Generator) -> Game:
    """A position in which one move wins at once, and another does not."""
    while True:
        state, _ = last_step(Hex(size), winner, rng)
        moves = state.legal_moves()
        if sum(state.play(move).over for move in moves) == 1 < len(moves):
            return state


def _choices(rng: np.random.Generator) -> Iterator[Case]:
    def case(
        state: Any,
        values: list[float],
        tied: bool = False,
        guess: float = 0.95,
        rival: float = -0.99,
    ) -> Case:
        afters = [state.play(move) for move in state.legal_moves()]
        wins = sum(after.over for after in afters)
        if wins:  # a tempting rival, and the network's idle guess about the finished game
            rivals = iter([rival, *values])
            values = [guess if after.over else next(rivals) for after in afters]
        tags = ("all bad",) * (not wins and min(values) > 0)
        given = {"state": state, "value": ValueTable(dict(zip(afters, values)))}
        return Case(given, tags=tags, several_right=tied or wins > 1)

    for size, stones in [(3, 3), (3, 2), (3, 1), (3, 0), (4, 4), (4, 5)]:
        state = position(size, stones, rng)
        values = some_values(size * size - stones, rng)
        yield case(state, values)
        yield case(state, np.abs(values).tolist())
    for size, winner in product((3, 3, 4), (0, 1)):
        yield case(_one_way_to_win(size, winner, rng), some_values(size * size, rng))
    for winner in (0, 1):  # to trust the network is not to shun a win: here it guesses well
        yield case(_one_way_to_win(3, winner, rng), some_values(9, rng), guess=-0.999)
    # With only bad rivals, a win that is undervalued is chosen, and one that is shunned is not.
    yield case(_one_way_to_win(3, 1, rng), np.abs(some_values(9, rng)).tolist(), rival=0.5)
    while (state := position(3, 4, rng)).winning_cells(0) != [0]:
        pass
    yield case(state, some_values(9, rng))  # a winning move that counts as false
    for best in (0, 8):  # the first move and the last
        yield case(Hex(3), [-0.5 if i == best else (i + 1) / 10 for i in range(9)])
    for order in (1, -1):  # values that differ only a little
        yield case(position(3, 3, rng), [-0.5 - i / 1000 for i in (0, 1, 5, 2, 3, 4)][::order])
    yield case(position(3, 8, rng), [])
    yield case(position(3, 3, rng), some_values(3, rng) * 2, tied=True)


def _verify_choice(case: Case, move: int) -> None:
    state, value = case.given.values()
    afters = {m: state.play(m) for m in state.legal_moves()}
    worth = {m: 1.0 if after.over else -value(after) for m, after in afters.items()}
    best = max(worth, key=worth.__getitem__)
    if worth.get(move) != worth[best]:
        table = {f"move {m}": f"{value(s):+g}" + ", game over" * s.over for m, s in afters.items()}
        raise Wrong(
            f"Move {move} is not {'the best one' if move in worth else 'legal'}.",
            exhibits={"value(state.play(move))": table},
            expected=best,
            actual=move,
        )


EXERCISE = Exercise(
    "best_afterstate",
    td_self_play.best_afterstate,
    _choices,
    read=lambda result, given: read_move(result, given["state"]),
    verify=_verify_choice,
    model=_model,
    mistakes=[
        Mistake(
            "best-for-opponent",
            "You choose the afterstate with the highest value. But after your move it is the "
            "opponent's turn, so that value is the opponent's.",
            like=[
                Edit("-value(after)", "value(after)"),
                Edit("1.0 if after.over else -value", "value"),
            ],
        ),
        Mistake(
            "blues-view",
            BLUES_VIEW,
            like=[
                Edit("-value(after)", "value(after) * (1 - 2 * state.player)"),
                Edit("1.0 if", "after.outcome(0) if"),
            ],
        ),
        WINNER_AS_TRUTH,
        Mistake(
            "win-overlooked",
            "You choose as if the network judged finished games too, and so pass over some wins. "
            "Its guess means nothing there: the rules say what a win is worth.",
            like=[Edit("1.0 if", "-value(after) if")],
        ),
        Mistake(
            "win-counted-as-loss",
            "You never choose a move that wins at once, if there is another. Is a win on the same "
            "scale as your other moves? It is +1 for you, and so −1 for the player to move after "
            "it.",
            like=[Edit("1.0 if", "-1.0 if")],
        ),
        Mistake(
            "index-for-move",
            "You return the best move's place in the list of legal moves, not the move itself.",
            like=[
                Edit("return max(", "return state.legal_moves().index(max(", "=worth)", "=worth))")
            ],
        ),
        Mistake(
            "maximum-starts-at-zero",
            "You go wrong only where every move looks bad. Do you keep a running best? One that "
            "starts at 0 is never beaten there: start it beyond anything possible.",
            symptom=fails_only("all bad"),
        ),
    ],
)
