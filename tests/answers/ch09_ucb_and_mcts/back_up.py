import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch09_ucb_and_mcts._shared import back_up_from_the_leaf
from tests.harness.answers import Answers


def back_up_by_player(path, z):
    for node in path:
        node.total = node.total + np.where(node.state.player == path[-1].state.player, z, -z)
        node.visits = node.visits + 1
    return path


def back_up_by_recursion(path, z):
    if path:
        node = path.pop()
        node.visits, node.total = node.visits + 1, node.total + z
        back_up_by_recursion(path, -z)


def back_up_in_reverse(path, z):
    for node in reversed(path):
        node.visits += 1
        node.total += z
        z = -z


def back_up_by_distance(path, z):
    for i, node in enumerate(reversed(path)):
        node.visits += 1
        node.total += z * (-1) ** i


ANSWERS = Answers(
    [
        back_up_from_the_leaf,
        back_up_by_player,
        back_up_by_recursion,
        back_up_in_reverse,
        back_up_by_distance,
    ],
    [
        ("one-point-of-view", Edit("z *= -1", "pass")),
        ("signs-off-by-one", Edit("z, -z", "-z, z", of=back_up_by_player)),
        ("signs-counted-from-the-root", Edit("path[::-1]", "path")),
        (
            "signs-counted-from-the-root",
            Edit("path[-1].state.player", "0", of=back_up_by_player),
        ),
        ("new-child-not-updated", Edit("path[::-1]", "path[-2::-1]")),
        ("root-not-updated", Edit("path[::-1]", "path[:0:-1]")),
        ("total-not-a-sum", Edit("total += z", "total = z")),
        ("visits-not-counted", Edit("node.visits += 1", "pass")),
        (None, Edit("z *= -1", "z = 1 - z")),
        (None, Edit("node.total += z", "node.total = z if node is path[-1] else node.total + z")),
        (
            None,
            Edit("node.visits += 1", "node.visits = 1 if node is path[-1] else node.visits + 1"),
        ),
    ],
)
