import random  # noqa: F401 - for the edits

import numpy as np

import rl_helpers as rl
from rl_helpers.algorithms.mcts_phases import (
    back_up,
    best_move,
    expand_path,
    select_path,
    simulate_leaf,
)
from rl_helpers.algorithms.search_tree import Node
from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch09_ucb_and_mcts._shared import (
    back_up_from_the_leaf,
    choose_by_argmax,
    choose_by_key,
    choose_by_sorting,
    expand_at_random,
    score_with_numpy,
    select_with_a_running_best,
    select_with_arrays,
    simulate_by_cases,
    simulate_move_by_move,
)
from tests.harness.answers import Answers


def search_from_the_phases(root, simulations, c, rng):
    for _ in range(simulations):
        path = select_with_a_running_best(root, c)
        path = expand_at_random(path, rng)
        z = simulate_by_cases(path[-1], rng)
        back_up_from_the_leaf(path, z)
    return choose_by_key(root)


def search_by_recursion(root, simulations, c, rng):
    def visit(node, new=False):
        if new or node.state.over:
            z = simulate_move_by_move(node, rng)
        elif node.untried:
            move = node.untried.pop(0)
            node.children[move] = Node(node.state.play(move))
            z = -visit(node.children[move], new=True)
        else:
            children, N = node.children.values(), node.visits
            z = -visit(max(children, key=lambda x: score_with_numpy(x.total, x.visits, N, c)))
        node.visits += 1
        node.total += z
        return z

    for _ in range(simulations):
        visit(root)
    return choose_by_argmax(root)


def search_with_the_references(root, simulations, c, rng):
    goal = root.visits + simulations
    while root.visits < goal:
        path = select_with_arrays(root, c)
        rl.reference.expand_path(path, rng)
        rl.reference.back_up(path, rl.reference.simulate_leaf(path[-1], rng))
    return choose_by_sorting(root)


def search_in_four_calls(root, simulations, c, rng):
    for _ in range(simulations):
        path = select_path(root, c)
        path = expand_path(path, rng)
        leaf = path[-1]
        z = simulate_leaf(leaf, rng)
        back_up(path, z)
    return best_move(root)


def search_in_nested_calls(root, simulations, c, rng):
    for _ in range(simulations):
        path = expand_path(select_path(root, c), rng)
        back_up(path, simulate_leaf(path[-1], rng))
    return best_move(root)


def _fixed_generator():
    return np.random.default_rng(0)


_BACK_UP = "back_up_from_the_leaf(path, z)"

_CHOICE = "choose_by_key(root)"


ANSWERS = Answers(
    [
        search_from_the_phases,
        search_by_recursion,
        search_with_the_references,
        search_in_four_calls,
        search_in_nested_calls,
    ],
    [
        ("signs-off-by-one", Edit("(path, z)", "(path, -z)")),
        ("signs-off-by-one", Edit("(path, z)", "(path, z * (-1) ** len(path))")),
        ("one-point-of-view", Edit("return z", "return -z", of=search_by_recursion)),
        ("new-child-not-updated", Edit("(path, z)", "(path[:-1], -z)")),
        ("root-not-updated", Edit("(path, z)", "(path[1:], z)")),
        ("tree-not-grown", Edit("    for _", "    root = Node(root.state)\n    for _")),
        ("wrong-count", Edit("range(simulations)", "range(simulations + 1)")),
        ("wrong-count", Edit(_BACK_UP, f"{_BACK_UP}; {_BACK_UP}")),
        ("wrong-count", Edit("root.visits + sim", "sim", of=search_with_the_references)),
        ("not-ucb", Edit("best(root, c)", "best(root, 1.4)")),
        (
            "not-ucb",
            Edit(
                "path = select_with_a_running_best(root, c)",
                "path = path if _ else select_with_a_running_best(root, c)",
            ),
        ),
        (
            "final-choice",
            Edit(_CHOICE, "max(root.children, key=lambda m: root.children[m].mean)"),
        ),
        ("untried-out-of-date", Edit("untried.pop(0)", "untried[0]", of=search_by_recursion)),
        ("wrong-position", Edit("node.state.play(move)", "node.state", of=search_by_recursion)),
        (
            "position-changed",
            Edit(_CHOICE, f"(m := {_CHOICE}, setattr(root, 'state', root.state.play(m)))[0]"),
        ),
        (
            "many-children",
            Edit("path = expand_at", "path = expand_at_random(path, rng); path = expand_at"),
        ),
        (None, Edit("cases(path[-1]", "cases(path[-2]")),
        (None, Edit("cases(path[-1], rng)", "cases(path[-1], _fixed_generator())")),
        ("wrong-count", Edit("range(simulations)", "range(1, simulations)")),
        (None, Edit(_CHOICE, f"float({_CHOICE})")),
        (None, Edit(_BACK_UP, f"{_BACK_UP}; root.total += 2 * z * (-1) ** len(path)")),
    ],
)
