"""Monte Carlo tree search."""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from rl_helpers.algorithms import mcts_phases as phases
from rl_helpers.algorithms.mcts import mcts
from rl_helpers.algorithms.random_play import winner_chances
from rl_helpers.algorithms.search_tree import Line, Node
from rl_helpers.checks.cases import playout_odds, tree_advice
from rl_helpers.checks.cases import search_trees as trees
from rl_helpers.checks.cases.game_cases import (
    NoughtsAndCrosses,
    name_of,
    open_position,
    read_move,
    some_hex,
    unfinished,
)
from rl_helpers.checks.cases.search_trees import Snapshot, snapshot
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake, Trial
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.frequencies import Counts
from rl_helpers.worlds.games import Game, outcome_for
from rl_helpers.worlds.hex import Hex


@dataclass(frozen=True)
class _Simulation:
    leaf: Game
    z: float
    """What was added to the leaf's total."""
    table: str

    @property
    def possible(self) -> set[int]:
        return {outcome_for(1 - self.leaf.player, x) for x in winner_chances(self.leaf)}


class _NotGrown(Wrong):
    """In some cases only, it may just be one simulation too few."""


def _searches(rng: np.random.Generator) -> Iterator[Case]:
    def case(root: Node, simulations: int, c: float, calls: int, afresh: bool = False) -> Case:
        given = {"root": root, "simulations": simulations, "c": c, "rng": rng.spawn(1)[0]}
        note = "The check calls your search again and again on one root." * (
            calls > 1 and not afresh
        )
        return Case({**given, "_calls": calls, "_afresh": afresh}, note, several_right=True)

    for choices, c in [(2, 1.0), (3, 2.0), (4, 0.5), (3, 0.2), (4, 3.0)]:
        yield case(Node(open_position(Hex(3), choices, rng)), 1, c, calls=8 * choices)
    for line_loses in (False, True):
        yield case(Node(unfinished(NoughtsAndCrosses(line_loses), 3, rng)), 1, 1.5, calls=20)
    for choices in (3, 4, 3, 4):  # here the most visited move need not have the best mean
        yield case(trees.made_up_tree(some_hex(choices, rng), 1, rng), 1, 2.0, calls=3)
    yield case(_misleading_root(rng), 1, 0.0, calls=1)
    yield case(_one_move_left_to_try(rng), 1, 1.0, calls=120, afresh=True)
    for choices, simulations, c in [(3, 5, 1.0), (4, 30, 0.5), (7, 100, 1.0)]:
        yield case(Node(some_hex(choices, rng)), simulations, c, calls=2)


def _misleading_root(rng: np.random.Generator) -> Node:
    root = trees.made_up_tree(some_hex(7, rng), 1, rng)
    for child in root.children.values():
        child.visits, child.total = 6, 6.0
    child.visits, child.total = 20, 2.0
    root.visits = sum(child.visits for child in root.children.values())
    return root


def _one_move_left_to_try(rng: np.random.Generator) -> Node:
    while True:
        root = trees.made_up_tree(some_hex(3, rng), 1, rng)
        move = next(iter(root.children))
        if len(winner_chances(root.children.pop(move).state)) > 1:
            root.untried = [move]
            return root


def _watch(answer: Answer, given: Given) -> list[_Simulation]:
    start, simulations, c, rng, calls, afresh = given.values()
    seen = []
    for call in range(calls):
        root = copy.deepcopy(start) if afresh else start
        before = snapshot(root)
        move = answer(root, simulations, c, rng)
        after = snapshot(root)
        if after == before:
            if call and not afresh:
                had = before[()].visits
                finding = f"Once the root's visits stand at {had:g}, your call adds nothing."
                raise Wrong(finding, mistake="wrong-count")
            raise _NotGrown("The tree under `root` is just as it was.")
        _require_growth(before, after, simulations)
        if simulations == 1:
            seen.append(_read_simulation(before, after, c))
        else:
            _require_sums(after)
            _require_untried_first(after)
        visits = {line[0]: record.visits for line, record in after.items() if len(line) == 1}
        if visits.get(move) != (most := max(visits.values(), default=0)):
            raise Wrong(
                "The move that you return is not the most visited.",
                mistake="final-choice",
                exhibits={"Visits afterwards": {f"move {m}": n for m, n in visits.items()}},
                expected=" or ".join(f"move {m}" for m, n in visits.items() if n == most),
                actual=f"move {move}",
            )
    return seen


def _require_growth(before: Snapshot, after: Snapshot, simulations: int) -> None:
    trees.require_sound(before, after)
    added, new = trees.gains(before, after), after.keys() - before.keys()
    table = {"What you added": trees.changes(after, added)}
    counted = sum(visits for line, (visits, _) in added.items() if len(line) == 1)
    at_root = added.get((), (0, 0))[0]
    if at_root == 0 < counted:
        raise Wrong("The root's visits do not grow.", mistake="root-not-updated", exhibits=table)
    if at_root != simulations:
        finding = f"Asked for {simulations}, you add {at_root:g} to the root's visits."
        raise Wrong(finding, mistake="wrong-count" if at_root == counted else None, exhibits=table)
    if len(new) > simulations:
        raise Wrong(f"The tree gains {len(new)} nodes.", mistake="many-children", exhibits=table)
    if unvisited := [line for line in new if not after[line].visits]:
        finding = f"The new node `{trees.title(unvisited[0])}` is left without a visit."
        raise Wrong(finding, mistake="new-child-not-updated", exhibits=table)


def _read_simulation(before: Snapshot, after: Snapshot, c: float) -> _Simulation:
    added = trees.gains(before, after)
    end: Line = max(added, key=len)
    table, leaf = trees.changes(after, added), after[end].state
    shown = {"The position in the last node": leaf, "What one simulation added": table}
    path = [end[:depth] for depth in range(len(end) + 1)]
    if {line: visits for line, (visits, _) in added.items()} != dict.fromkeys(path, 1):
        raise Wrong("One simulation should add one visit to each node of one path.", exhibits=shown)
    if end in before and not leaf.over:
        raise Wrong("Your simulation adds no node, though its game was not over.", exhibits=shown)
    # A search may count the present visit on its way down, or add up the children's visits.
    selected = end if end in before else end[:-1]
    trees.require_selection(before, selected, c, mistake="not-ucb", slack=(-1, 1))
    totals = [added[line][1] for line in path]
    if any(above != -below for above, below in zip(totals, totals[1:])):
        # On a path of two nodes, a wrong sign at the root alone looks the same.
        mistake = "one-point-of-view" if len(set(totals)) == 1 and len(path) > 2 else None
        finding = "One player's win is the other's loss, but your totals do not alternate in sign."
        raise Wrong(finding, mistake=mistake, exhibits=shown)
    return _Simulation(leaf, totals[-1], table)


def _require_sums(tree: Snapshot) -> None:
    """Every visit of a node went on to a child, but for the one that made the node."""
    for line, node in tree.items():
        children = [record for x, record in tree.items() if x and x[:-1] == line]
        own_visits = node.visits - sum(child.visits for child in children)
        own_total = node.total + sum(child.total for child in children)
        if not node.state.over and (own_visits != bool(line) or abs(own_total) > own_visits):
            below = {x: (y.visits, y.total) for x, y in tree.items() if line in (x, x[:-1])}
            raise Wrong(
                f"After several simulations in one call, the record of `{trees.title(line)}` does "
                "not agree with its children's. Does each one start afresh from the root?",
                exhibits={"Their records": trees.changes(tree, below)},
            )


def _require_untried_first(tree: Snapshot) -> None:
    for line, node in tree.items():
        if line and node.visits > 1 and (untried := tree[line[:-1]].untried):
            raise Wrong(
                f"After several simulations in one call, `{trees.title(line)}` has "
                f"{node.visits:g} visits, while its parent has yet to try {sorted(untried)}.",
                mistake="not-ucb",
            )


def _verify_outcomes(case: Case, simulations: list[_Simulation]) -> None:
    for simulation in simulations:
        if simulation.z not in simulation.possible:
            leaf = simulation.leaf
            raise Wrong(
                f"{name_of(leaf, 1 - leaf.player)} moved into the last node of this path, and no "
                f"game from there can end in {simulation.z + 0:+g} for that player.",
                exhibits={
                    "The position in the last node": leaf,
                    "What one simulation added": simulation.table,
                },
            )
    if case.given["_afresh"]:
        leaf = simulations[0].leaf
        playout_odds.require_odds(Counts(x.z for x in simulations), leaf, 1 - leaf.player)


def _signs_are_off(trials: Sequence[Trial]) -> bool:
    """Where only one result can come, it is turned round: always, or on every other level."""
    forced = [
        (
            x.z in x.possible,
            -x.z in x.possible,
            x.leaf.player,
            trial.case.given["root"].state.player,
        )
        for trial in trials
        for x in trial.observed or ()
        if x.possible in ({1}, {-1})
    ]
    patterns = [
        {right for right, *_ in forced} | {False},
        {right ^ player for right, _, player, _ in forced},
        {right ^ player ^ first for right, _, player, first in forced},
    ]
    turned = [turned for right, turned, *_ in forced if not right]
    return bool(turned) and all(turned) and any(len(pattern) == 1 for pattern in patterns)


EXERCISE = Exercise(
    "tree_search",
    phases.tree_search,
    _searches,
    read=lambda result, given: read_move(result, given["root"].state),
    observe=_watch,
    verify=_verify_outcomes,
    off_limits=[mcts],
    mistakes=[
        *tree_advice.GROWTH,
        Mistake("one-point-of-view", tree_advice.ONE_VIEW),
        Mistake("signs-off-by-one", tree_advice.SIGNS_OFF, symptom=_signs_are_off),
        Mistake("new-child-not-updated", tree_advice.NEW_CHILD),
        Mistake("root-not-updated", tree_advice.ROOT),
        Mistake(
            "tree-not-grown",
            "Grow the tree that you are given, with one pass through the four phases for each "
            "simulation. The caller looks at it afterwards, and may keep it for the next move.",
            symptom=lambda trials: all(isinstance(x.failure, _NotGrown) for x in trials),
        ),
        Mistake(
            "wrong-count",
            "Run exactly `simulations` simulations, on top of any that the root has had, and "
            "back each one up once.",
        ),
        Mistake(
            "not-ucb",
            "Your simulations do not go where selection should send them. Begin each at the root, "
            "and follow the highest UCB score, with the `c` that you are given.",
        ),
        Mistake(
            "final-choice",
            "When the last simulation is over, return the root's most visited move: its key in "
            "`root.children`. Neither the means nor the bonuses have a say in that choice.",
        ),
    ],
)
