"""The move to play."""

from collections.abc import Iterator

import numpy as np

from rl_helpers.algorithms.bandit_rules import ucb_score  # noqa: F401 - for the edits
from rl_helpers.algorithms.mcts_phases import best_move
from rl_helpers.algorithms.search_tree import Node
from rl_helpers.checks.cases import search_trees as trees
from rl_helpers.checks.cases.game_cases import read_move, some_hex
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.hex import Hex


def _model(root: Node) -> int:
    children = root.children
    return max(children, key=lambda move: (children[move].visits, children[move].mean))


# Visits and totals, chosen so that each way of ranking the moves picks another one.
_RECORDS = [
    [(40, 8), (12, 10), (1, -1)],
    [(50, 10), (30, 18), (20, 14), (2, 0)],
    [(25, -5), (11, -1), (3, -1), (15, -9)],
    [(60, 20), (9, 7), (2, 0), (41, 25), (1, -1)],
    [(50, 0), (30, 28), (20, -18)],
    [(40, 36), (30, -20), (20, -4)],
    [(21, -19), (20, 20), (9, -9)],
    [(2, -2), (1, 1)],
    [(5, 1), (5, 3), (2, 2)],
    [(1, -1)],
]


def _searched_roots(rng: np.random.Generator) -> Iterator[Case]:
    for records in _RECORDS * 2:
        root = Node(some_hex(int(rng.integers(5, 8)), rng))
        for i in rng.permutation(len(records)):
            move = root.untried.pop(int(rng.integers(len(root.untried))))
            child = root.children[move] = Node(root.state.play(move))
            child.visits, child.total = records[i][0], float(records[i][1])
            root.visits, root.total = root.visits + child.visits, root.total - child.total
        tied = len({visits for visits, _ in records}) < len(records)
        yield Case({"root": root}, several_right=tied)
    # Move 0 counts as false, so it must not be taken for "no move yet".
    root = trees.made_up_tree(Hex(3), 1, rng)
    for child, visits in zip(root.children.values(), [30, *rng.permutation(np.arange(3, 11))]):
        child.visits, child.total = int(visits), float(visits - 2)
    root.visits = sum(child.visits for child in root.children.values())
    root.total = -sum(child.total for child in root.children.values())
    yield Case({"root": root})


def _chosen(answer: Answer, given: Given) -> int:
    before = trees.snapshot(given["root"])
    move = answer(given["root"])
    trees.require_untouched(before, given["root"])
    return move


def _verify_choice(case: Case, move: int) -> None:
    children, best = case.given["root"].children, best_move(case.given["root"])
    if move not in children or children[move].visits != children[best].visits:
        raise Wrong("That is not the most visited move.", expected=best, actual=move)


def _ranking_by(key: str) -> Edit:
    return Edit("(children[move].visits, children[move].mean)", key.replace("@", "children[move]"))


EXERCISE = Exercise(
    "best_move",
    best_move,
    _searched_roots,
    read=lambda result, given: read_move(result, given["root"].state),
    observe=_chosen,
    verify=_verify_choice,
    model=_model,
    mistakes=[
        Mistake(
            "best-mean",
            "You choose the best mean, which may rest on a few lucky games. Choose by visits.",
            like=[_ranking_by("@.mean")],
        ),
        Mistake(
            "sums-for-visits",
            "You choose the largest total. In a bad position, where all totals are negative, that "
            "favours the moves that were hardly tried. Choose by visits.",
            like=[_ranking_by("@.total")],
        ),
        Mistake(
            "bonus-in-the-final-choice",
            "Your choices are those of the UCB score. Its bonus is a reason to try a move, never a "
            "reason to trust it, and there is nothing left to learn now. Choose by visits.",
            like=[
                _ranking_by(f"ucb_score(@.total, @.visits, root.visits, {c})")
                for c in (0.5, 1, 2**0.5, 2)
            ],
        ),
        Mistake(
            "place-for-move",
            "You return the child's place in a list. The move is its key in `root.children`.",
            like=[Edit("return max(", "return list(children).index(max(", ".mean))", ".mean)))")],
        ),
    ],
)
