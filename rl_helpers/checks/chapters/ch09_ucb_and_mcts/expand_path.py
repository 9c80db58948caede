"""Expansion."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rl_helpers.algorithms import mcts_phases as phases
from rl_helpers.algorithms.mcts import select_and_expand
from rl_helpers.algorithms.search_tree import Node
from rl_helpers.checks.cases import search_trees as trees
from rl_helpers.checks.cases import tree_advice
from rl_helpers.checks.cases.game_cases import last_steps, some_hex
from rl_helpers.checks.cases.search_trees import made_up_tree, read_path, snapshot
from rl_helpers.checks.cases.symptoms import fails_only
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake
from rl_helpers.checks.failures import Wrong

_FINISHED = "finished"


def _paths_to_extend(rng: np.random.Generator) -> Iterator[Case]:
    roots = [Node(some_hex(2, rng)), made_up_tree(some_hex(3, rng), 0, rng)]
    roots += [made_up_tree(some_hex(n, rng), depth, rng) for n, depth in [(3, 1), (5, 1), (4, 2)]]
    roots += [made_up_tree(state, 3, rng) for state in (some_hex(1, rng), some_hex(2, rng))]
    selected = [(root, trees.line_of(phases.select_path(root, 1.0), root)) for root in roots]
    selected += [(made_up_tree(state, 1, rng), (move,)) for state, move in last_steps(rng)]
    for root, line in selected:
        over = trees.nodes_along(root, line)[-1].state.over
        given = {"tree": root, "path": trees.title(line), "rng": rng.spawn(1)[0], "_line": line}
        note = "The game is over in the last node of the path." * over
        yield Case(given, note, (_FINISHED,) * over, expected=True)


def _read_extended(result: Any, given: Given) -> list[Node]:
    if result is None:
        raise Wrong("Your function returned `None`, not the path.", mistake="path-not-returned")
    return read_path(result, given)


def _expands_properly(answer: Answer, given: Given) -> bool:
    """Expand one node again and again, until it has no untried move left."""
    root, line = given["tree"], given["_line"]
    for _ in range(len(trees.nodes_along(root, line)[-1].untried) or 1):
        before = snapshot(root)
        path = answer(trees.nodes_along(root, line), given["rng"])
        after, end = snapshot(root), trees.line_of(path, root)
        trees.require_sound(before, after)
        new = sorted(after.keys() - before.keys())
        if len(new) > 1:
            raise Wrong(f"One call adds {len(new)} nodes.", mistake="many-children")
        if not before[line].state.over and [x[:-1] for x in new] != [line]:
            raise Wrong(f"The last node of the path, `{trees.title(line)}`, gets no new child.")
        if end != (expected := new[0] if new else line):
            raise Wrong(
                "Your path does not end where it should.",
                mistake="child-not-on-the-path" if end == line else None,
                expected=trees.title(expected),
                actual=trees.title(end),
            )
        if added := trees.gains(before, after):
            raise Wrong(
                "Your expansion changes visits or totals.",
                mistake="counted-early",
                actual=trees.changes(after, added),
            )
    return True


EXERCISE = Exercise(
    "expand_path",
    phases.expand_path,
    _paths_to_extend,
    read=_read_extended,
    observe=_expands_properly,
    off_limits=[select_and_expand],
    mistakes=[
        *tree_advice.PATHS,
        *tree_advice.GROWTH,
        Mistake(
            "child-not-on-the-path",
            "The new child is in the tree but not on the path, so the playout would not start "
            "there, and it would never be updated.",
        ),
        Mistake(
            "path-not-returned",
            "The search goes on with the path that you return, so return it whether or not it has "
            "grown. Mind that `append` changes a list, and itself returns `None`.",
        ),
        Mistake(
            "counted-early",
            "Counting belongs to the backup, which will come to this node too. A visit counted "
            "now is counted twice.",
        ),
        Mistake(
            "expands-finished-game",
            "You go wrong only where the game is over, won by either player or drawn. Such a node "
            "has no move to add, and the path stays as it is.",
            symptom=fails_only(_FINISHED),
        ),
    ],
)
