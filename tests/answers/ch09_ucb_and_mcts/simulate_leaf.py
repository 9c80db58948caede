import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch09_ucb_and_mcts._shared import simulate_by_cases, simulate_move_by_move
from tests.harness.answers import Answers


def simulate_by_table(node, rng):
    for_player_0 = {0: 1.0, 1: -1.0, None: 0.0}[node.state.playout(rng)]
    return np.float64(for_player_0 if node.state.player else -for_player_0)


def simulate_in_three_cases(leaf, rng):
    winner = leaf.state.playout(rng)
    if winner is None:
        return 0
    if winner == leaf.state.player:
        return -1
    return 1


_WON = "1 if winner == mover else -1"


ANSWERS = Answers(
    [simulate_by_cases, simulate_by_table, simulate_in_three_cases],
    [
        ("opponents-view", Edit("1 - leaf", "leaf")),
        ("fixed-point-of-view", Edit("1 - leaf.state.player", "0")),
        (
            "opponents-view",
            Edit("1 - leaf.state.player", "leaf.state.player ^ (not leaf.state.over)"),
        ),
        ("several-playouts", Edit("if winner ==", "if leaf.state.playout(rng) ==")),
        ("several-playouts", Edit("else -1", "else -(leaf.state.playout(rng) == 1 - mover)")),
        ("draw-not-zero", Edit("winner is None", "False")),
        ("player-0-taken-for-a-draw", Edit("winner is None", "not winner")),
        ("winner-for-outcome", Edit(_WON, "winner")),
        ("zero-for-a-loss", Edit("else -1", "else 0")),
        ("stopped-early", Edit("while", "if", of=simulate_move_by_move)),
        ("not-random", Edit("playout(rng)", "playout(np.random.default_rng(1))")),
        (
            "position-changed",
            Edit(
                "state = state.play",
                "leaf.state = state = state.play",
                of=simulate_move_by_move,
            ),
        ),
        (
            "input-changed",
            Edit("    if winner is None", "    leaf.visits += 1\n    if winner is None"),
        ),
        (None, simulate_move_by_move),
        ("ignores-rng", Edit("playout(rng)", "playout(np.random.default_rng())")),
    ],
)
