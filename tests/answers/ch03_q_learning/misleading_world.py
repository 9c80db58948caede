import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def rare_disaster(share):
    gamble = [(share, 1, 1), (1 - share, 1, -2 / (1 - share))]
    return rl.MDP([[[(1, 1, 0)], gamble], []], 0.9, [1])


def rare_jackpot(share):
    lottery = [(share, 1, 0), (1 - share, 2, 5 / (1 - share))]
    return rl.MDP({0: {0: lottery, 1: [(1, 1, 1)]}, 1: {}, 2: {}}, 1.0, [1, 2])


def tiny_gain(share):
    gamble = [(1 - share, 1, 9), (share, 1, 10 + (1 - share))]
    return rl.MDP([[[(1, 1, 10)], gamble], []], 0, terminal=[1])


def seat_belt(share):
    loss = -2 * share / (1 - share)
    dynamics = {
        0: {0: [(1.0, 1, 0.0)], 1: [(share, 1, 1.0), (1 - share, 1, loss)]},
        1: {},
    }
    return rl.MDP(dynamics, 0.9, terminal=[1])


ANSWERS = Answers(
    right=[rare_disaster, rare_jackpot, tiny_gain, seat_belt],
    wrong=[
        ("share-reversed", Edit("(share, 1, 1), (1 - share,", "(1 - share, 1, 1), (share,")),
        ("action-missing", Edit(", [1])", ")")),
        ("gamble-not-worse", Edit("-2 / (1 - share)", "-1e6")),
        ("gamble-not-worse", Edit("-2 /", "-share /")),
        (None, Edit("(share, 1, 1)", "(share, 0, 1)")),
        (None, Edit("-2 /", "2 /")),
        (None, Edit("    gamble =", "    share = min(share, 0.99999)\n    gamble =")),
        (None, Edit("    gamble =", "    share = max(share, 0.05)\n    gamble =")),
    ],
    equivalent={"disaster = -2 / (1 - share)": "a worse disaster will do"},
)
