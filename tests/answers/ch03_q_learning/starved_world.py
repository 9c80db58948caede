import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def starved_treasure(error, gamma):
    first = [[(1.0, 1, 0)], [(1.0, 2, 0.9 * error)]]
    second = [[(1.0, 2, 0)], [(1.0, 2, error / gamma)]]
    return rl.MDP([first, second, []], gamma, terminal=[2])


def starved_without_an_end(error, gamma):
    first = [[(1, 1, 0)], [(1, 2, error / 3)]]
    second = [[(1, 2, 0)], [(1, 1, error * (1 - gamma) / gamma)]]
    return rl.MDP([first, second, [[(1, 2, 0)]] * 2], gamma=gamma)


def starved_from_arrays(error, gamma):
    P = np.zeros((4, 2, 4))
    P[0, 0, 2] = P[0, 1, 3] = P[2, :, 1] = P[1, :, 3] = P[3, :, 3] = 1
    R = np.array([[-1, error / 2 - 1], [0, error / gamma**2], [0, 0], [0, 0]])
    return rl.MDP.from_arrays(P, R, gamma, terminal=[3])


def starved_as_the_hints_say(error, gamma):
    treasure = error / gamma
    prize = error / 2
    dynamics = {
        0: {0: [(1.0, 1, 0.0)], 1: [(1.0, 2, prize)]},
        1: {0: [(1.0, 2, 0.0)], 1: [(1.0, 2, treasure)]},
        2: {},
    }
    return rl.MDP(dynamics, gamma, terminal=[2])


ANSWERS = Answers(
    right=[starved_treasure, starved_without_an_end, starved_from_arrays, starved_as_the_hints_say],
    wrong=[
        ("nothing-missed", Edit("(1.0, 1, 0)", "(1.0, 2, 0)")),
        ("error-discounted", Edit("error / gamma", "error")),
        ("error-discounted", Edit("error / gamma", "error * gamma")),
        ("choice-unharmed", Edit("0.9 * error", "-1")),
        ("choice-is-right", Edit("0.9 * error", "1")),
        ("action-missing", Edit(", terminal=[2]", "")),
        (None, Edit("[]], gamma", "[]], 0.9")),
        ("choice-is-right", Edit("0.9 * error", "0.01")),
        (None, Edit("[(1.0, 2, 0)]", "[(1.0, 2, error / gamma / 2)]")),
    ],
    equivalent={
        "dynamics = {0: {0: [(1, 1, 0)], 1: [(1, 2, error / 3)]}, "
        "1: {0: [(1, 2, 0)], 1: [(1, 2, error / gamma)]}, 2: {}}": "any smaller prize will do"
    },
)
