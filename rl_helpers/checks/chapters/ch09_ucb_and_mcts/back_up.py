"""Backup."""

import copy
from collections.abc import Iterator

import numpy as np

from rl_helpers.algorithms import mcts_phases as phases
from rl_helpers.algorithms.search_tree import Line, Node
from rl_helpers.checks.cases import search_trees as trees
from rl_helpers.checks.cases import tree_advice
from rl_helpers.checks.cases.game_cases import last_steps, some_hex
from rl_helpers.checks.cases.search_trees import snapshot
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.lookalikes import Edit


def _model(path: list[Node], z: float) -> None:
    for node in reversed(path):
        node.visits += 1
        node.total += z
        z = -z


def _paths_to_update(rng: np.random.Generator) -> Iterator[Case]:
    lengths, empty_cells = (1, 2, 2, 1, 3, 4, 0, 2), (4, 5, 4, 5, 6, 7, 3, 5)
    for length, choices, z in zip(lengths, empty_cells, (1, 1, -1, -1, 1, -1, 1, 0)):
        path = [Node(some_hex(choices, rng))]
        while len(path) <= length:
            path = phases.expand_path(path, rng) if path[-1].untried else [Node(path[0].state)]
        for depth, node in enumerate(reversed(path[:-1]), 1):
            node.visits = 4 * depth + 2 * int(rng.integers(2))
            node.total = float(rng.choice([-2, 2]))
        line = trees.line_of(path, path[0])
        yield Case({"tree": path[0], "path": trees.title(line), "z": float(z), "_line": line})
    # A finished game is reached again and again, so the last node too may have a record.
    for state, move in last_steps(rng):
        tree, z = trees.made_up_tree(state, 1, rng), state.play(move).outcome(state.player)
        yield Case({"tree": tree, "path": trees.title((move,)), "z": float(z), "_line": (move,)})


def _backed_up(answer: Answer, given: Given) -> dict[Line, tuple[float, float]]:
    before = snapshot(given["tree"])
    answer(trees.nodes_along(given["tree"], given["_line"]), given["z"])
    return trees.gains(before, snapshot(given["tree"]))


def _verify_backup(case: Case, added: dict[Line, tuple[float, float]]) -> None:
    expected = _backed_up(phases.back_up, copy.deepcopy(case.given))
    if added != expected:
        tree = snapshot(case.given["tree"])
        shown = {line: added.get(line, (0, 0)) for line in tree if line in {*expected, *added}}
        raise Wrong(
            "This is not what should be added to the nodes of the path.",
            exhibits={"The position in the last node": tree[case.given["_line"]].state},
            expected=trees.changes(tree, expected),
            actual=trees.changes(tree, shown),
        )


_FLIP = "z = -z"

EXERCISE = Exercise(
    "back_up",
    phases.back_up,
    _paths_to_update,
    read=lambda result, given: None,
    observe=_backed_up,
    verify=_verify_backup,
    model=_model,
    mistakes=[
        Mistake("one-point-of-view", tree_advice.ONE_VIEW, like=[Edit(_FLIP, "pass")]),
        Mistake("signs-off-by-one", tree_advice.SIGNS_OFF, like=[Edit("+= z", "-= z")]),
        Mistake(
            "signs-counted-from-the-root",
            "Your signs are right only on some paths. `z` belongs to the last node, so the signs "
            "must be counted from that end, whoever moves first and however long the path is.",
            like=[
                Edit("reversed(path)", "path"),
                Edit("reversed(path)", "path", "+= z", "-= z"),
                Edit(_FLIP, "pass", "+= z", "+= z * (-1) ** node.state.player"),
                Edit(_FLIP, "pass", "+= z", "-= z * (-1) ** node.state.player"),
            ],
        ),
        Mistake(
            "new-child-not-updated",
            tree_advice.NEW_CHILD,
            like=[Edit("(path)", "(path[:-1])", "+= z", f"{x}= z") for x in "+-"],
        ),
        Mistake("root-not-updated", tree_advice.ROOT, like=[Edit("(path)", "(path[1:])")]),
        Mistake(
            "total-not-a-sum",
            "`total` is the plain sum of all outcomes so far. Add to it: do not replace it, or "
            "keep a mean in it.",
            like=[Edit("+= z", "= z"), Edit("+= z", "+= (z - node.total) / node.visits")],
        ),
        Mistake(
            "visits-not-counted",
            "Every node on the path gets one more visit, whether the game was won, lost or drawn.",
            like=[Edit("+= 1", f"+= {x}") for x in ("0", "z > 0", "z != 0")],
        ),
    ],
)
