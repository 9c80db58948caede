import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def pushes_row_by_row(probs, moves, players, learner, winner):
    z = 1 if learner == winner else -1
    rows = []
    for p, move, player in zip(probs, moves, players):
        row = [z * ((a == move) - p[a]) for a in range(len(p))]
        rows.append(row if player == learner else [0] * len(p))
    return rows


def pushes_by_fancy_indexing(probs, moves, players, learner, winner):
    pushes = -probs
    pushes[np.arange(len(moves)), moves] += 1
    pushes[np.array(players) != learner] = 0
    return pushes * (-1) ** (learner + winner)


def pushes_by_differences(probs, moves, players, learner, winner):
    pushes = np.zeros_like(probs)
    for t, b in np.ndindex(probs.shape):
        nudged = probs[t] * np.exp(1e-6 * (np.arange(probs.shape[1]) == b))
        slope = np.log(nudged[moves[t]] / nudged.sum() / probs[t, moves[t]]) / 1e-6
        pushes[t, b] = slope * (players[t] == learner) * (2 * (winner == learner) - 1)
    return pushes


def pushes_from_zeros(probs, moves, players, learner, winner):
    z = 1 if winner == learner else -1
    gradient = np.zeros_like(probs)
    for t in range(len(moves)):
        if players[t] == learner:
            gradient[t] = -z * probs[t]
            gradient[t, moves[t]] += z
    return gradient


def pushes_from_one_hots(probs, moves, players, learner, winner):
    z = 1 if winner == learner else -1
    one_hot = np.eye(probs.shape[1])[moves]
    mine = np.array(players) == learner
    return z * (one_hot - probs) * mine[:, None]


ANSWERS = Answers(
    right=[
        pushes_row_by_row,
        pushes_by_fancy_indexing,
        pushes_by_differences,
        pushes_from_zeros,
        pushes_from_one_hots,
    ],
    wrong=[
        ("opponents-moves", Edit("player == learner", "True")),
        (
            "no-row-is-the-learners",
            Edit("np.array(players)", "players", of=pushes_by_fancy_indexing),
        ),
        ("turns-assumed", Edit("player == learner", "len(rows) % 2 == learner")),
        ("blues-view", Edit("learner == winner", "winner == 0")),
        ("losses-mishandled", Edit("else -1", "else 0")),
        ("downhill", Edit("learner == winner", "learner != winner")),
        ("only-the-chosen-move", Edit("((a == move) - p[a])", "(a == move) * (1 - p[a])")),
        (
            "input-changed",
            Edit("pushes = -probs", "pushes = probs; pushes *= -1", of=pushes_by_fancy_indexing),
        ),
        (None, Edit("((a == move) - p[a])", "(a == move) / p[move]")),
        ("input-changed", Edit("return rows", "moves.clear(); return rows")),
    ],
)
