import math
import random

import rl_helpers as rl
from rl_helpers.algorithms.bandit_rules import ucb_score
from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch09_ucb_and_mcts._shared import select_with_a_running_best, select_with_arrays
from tests.harness.answers import Answers


def select_by_recursion(node, c):
    if node.state.over or len(node.children) < len(node.state.legal_moves()):
        return (node,)
    children = random.sample(list(node.children.values()), len(node.children))
    score = rl.reference.ucb_score
    best = max(children, key=lambda child: score(child.total, child.visits, node.visits, c))
    return (node, *select_by_recursion(best, c))


def select_by_best_score(root, c):
    node = root
    path = [node]
    while not node.untried and not node.state.over:
        best_score = -math.inf
        best_child = None
        for child in node.children.values():
            score = ucb_score(child.total, child.visits, node.visits, c)
            if score > best_score:
                best_score = score
                best_child = child
        node = best_child
        path.append(node)
    return path


def select_by_key(root, c):
    node = root
    path = [node]
    while not node.untried and not node.state.over:
        N = node.visits
        node = max(node.children.values(), key=lambda x: ucb_score(x.total, x.visits, N, c))
        path.append(node)
    return path


_MEAN = "child.total / child.visits"


ANSWERS = Answers(
    [
        select_with_a_running_best,
        select_by_recursion,
        select_with_arrays,
        select_by_best_score,
        select_by_key,
    ],
    [
        ("signs-turned", Edit(_MEAN, f"-{_MEAN}")),
        ("signs-turned", Edit(_MEAN, f"{_MEAN} * (1 if len(path) % 2 else -1)")),
        ("no-bonus", Edit("+ c *", "+ 0 *")),
        ("sums-for-means", Edit(_MEAN, "child.total")),
        (
            "divided-twice",
            Edit("score(child.total", "score(child.mean", of=select_by_recursion),
        ),
        ("wrong-parent-count", Edit("node.visits", "root.visits")),
        ("wrong-parent-count", Edit("node.visits", "child.visits")),
        ("passes-untried-moves", Edit(" and not path[-1].untried", "")),
        ("one-level", Edit("while", "if")),
        ("runs-past-the-end", Edit(" or node.state.over", "", of=select_with_arrays)),
        ("broken-path", Edit("return path", "return path[1:] or path")),
        ("broken-path", Edit("return path", "return path[::-1]")),
        ("not-in-the-tree", Edit("return path", "return [Node(x.state) for x in path]")),
        ("input-changed", Edit("return path", "root.visits += 1; return path")),
        ("constant-ignored", Edit("+ c *", "+ 2**0.5 *")),
        ("maximum-from-zero", Edit("-math.inf", "0")),
        (None, Edit("return path", "return path[-1]")),
        ("wrong-parent-count", Edit("N = node.visits", "N = node.visits + 1", of=select_by_key)),
        ("wrong-parent-count", Edit("node.visits", "n.sum()", of=select_with_arrays)),
        (
            "runs-past-the-end",
            Edit("not node.state.over", "node.state.winner is None", of=select_by_key),
        ),
        ("runs-past-the-end", Edit("node.state.over", "node.state.winner", of=select_by_key)),
        (
            None,
            Edit(
                "score > best_score",
                "(score, child) > (best_score, best_child)",
                of=select_by_best_score,
            ),
        ),
        (None, Edit("math.log(", "math.log10(")),
        (None, Edit("math.log(", "2 * math.log(")),
        (None, Edit("c * math.sqrt(", "math.sqrt(c * ")),
    ],
)
