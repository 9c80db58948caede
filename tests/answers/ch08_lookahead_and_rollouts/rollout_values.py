import numpy as np

import rl_helpers as rl
from rl_helpers.algorithms.flat_monte_carlo import playout_outcome
from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch08_lookahead_and_rollouts._shared import playout_by_index
from tests.harness.answers import Answers


def values_by_totals(state, playouts, rng):
    Q = {}
    for move in state.legal_moves():
        total = 0
        for _ in range(playouts):
            total -= rl.reference.playout_outcome(state.play(move), rng)
        Q[move] = total / playouts
    return Q


def values_by_running_means(state, playouts, rng):
    Q = dict.fromkeys(state.legal_moves(), 0)
    for n in range(1, playouts + 1):
        for move in state.legal_moves()[::-1]:
            z = 1 if state.play(move).playout(rng) == state.player else -1
            Q[move] += (z - Q[move]) / n
    return Q


def values_from_wins(state, playouts, rng):
    def share(after):
        return np.mean([playout_by_index(after, rng) < 0 for _ in range(playouts)])

    return {np.int64(m): round(2 * share(state.play(m)) - 1, 3) for m in state.legal_moves()}


def values_from_lists(state, playouts, rng):
    values = {}
    for move in state.legal_moves():
        after = state.play(move)
        outcomes = []
        for _ in range(playouts):
            outcomes.append(-playout_outcome(after, rng))
        values[move] = np.mean(outcomes)
    return values


def values_in_one_line(state, playouts, rng):
    return {
        move: -np.mean([playout_outcome(state.play(move), rng) for _ in range(playouts)])
        for move in state.legal_moves()
    }


_OUTCOME = "rl.reference.playout_outcome(state.play(move), rng)"


ANSWERS = Answers(
    [
        values_by_totals,
        values_by_running_means,
        values_from_wins,
        values_from_lists,
        values_in_one_line,
    ],
    [
        ("opponents-view", Edit("total -=", "total +=")),
        (
            "fixed-point-of-view",
            Edit("total / playouts", "total / playouts * (-1) ** state.player"),
        ),
        ("sums-for-means", Edit("total / playouts", "total")),
        ("zero-for-a-loss", Edit(f"-= {_OUTCOME}", f"+= {_OUTCOME} < 0")),
        ("move-never-played", Edit("state.play(move)", "state")),
        ("one-playout", Edit("range(playouts)", "range(1)", "total / playouts", "total")),
        ("one-playout", Edit("total -= ", "total = -")),
        ("total-not-reset", Edit("Q = {}", "Q, total = {}, 0", "total = 0", "pass")),
        (None, Edit("range(playouts)", "range(playouts - 1)")),
        (None, Edit("return Q", "return max(Q, key=Q.get)")),
        (None, Edit("return Q", "return list(Q.values())")),
        (None, Edit("Q[move]", "Q[float(move)]")),
    ],
)
