"""Made-up search trees, and records of what an answer does to them."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from rl_helpers.algorithms.bandit_rules import ucb_score
from rl_helpers.algorithms.search_tree import Line, Node
from rl_helpers.checks.cases.game_cases import is_whole, misshapen, name_of
from rl_helpers.checks.drawing import columns
from rl_helpers.checks.exercise import Given
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.trials import INPUT_CHANGED
from rl_helpers.worlds.games import Game


class Record(NamedTuple):
    state: Game
    visits: float
    total: float
    untried: tuple[int, ...]
    """In rising order."""


Snapshot = dict[Line, Record]

_DEEPEST = 12
"""Deeper than any game here, so that a tree which holds itself is still read to an end."""


def made_up_tree(state: Game, depth: int, rng: np.random.Generator) -> Node:
    """Every move is tried down to this depth, and the records are random but add up."""
    node = Node(state)
    for move in list(node.untried) if depth else node.untried[1:2]:
        node.untried.remove(move)
        after = state.play(move)
        node.children[move] = made_up_tree(after, depth - 1, rng) if depth else _leaf(after, rng)
    if not node.children:
        return _leaf(state, rng)
    node.visits = 1 + sum(child.visits for child in node.children.values())
    node.total = int(rng.choice([-1, 1])) - sum(child.total for child in node.children.values())
    return node


def _leaf(state: Game, rng: np.random.Generator) -> Node:
    node = Node(state)
    node.visits = int(rng.integers(1, 20))
    node.total = float(2 * rng.integers(node.visits + 1) - node.visits)
    if state.over:
        node.total = float(node.visits * state.outcome(1 - state.player))
    return node


def lines(node: Node, line: Line = ()) -> Iterator[tuple[Line, Node]]:
    yield line, node
    children = node.children
    if not isinstance(children, dict) or not all(isinstance(x, Node) for x in children.values()):
        raise Wrong("A node's `children` must stay a dict, from each move to a `Node`.")
    if not all(map(is_whole, children)):
        finding = "The keys of a node's `children` must be moves, each an `int`."
        raise Wrong(finding, actual=repr(list(children)))
    if len(line) < _DEEPEST:
        for move, child in children.items():
            yield from lines(child, (*line, move))


def _untried(node: Node) -> tuple[int, ...]:
    if not isinstance(node.untried, list) or not all(map(is_whole, node.untried)):
        finding = "A node's `untried` must stay a list of moves, each an `int`."
        raise Wrong(finding, actual=repr(node.untried))
    return tuple(sorted(node.untried))


def snapshot(root: Node) -> Snapshot:
    try:
        return {
            line: Record(x.state, float(x.visits), float(x.total), _untried(x))
            for line, x in lines(root)
        }
    except (TypeError, ValueError, AttributeError):
        raise Wrong(
            "After your call, a node no longer holds a position, a list of untried moves, and "
            "one number each in `visits` and `total`."
        ) from None


def nodes_along(root: Node, line: Line) -> list[Node]:
    path = [root]
    for move in line:
        path.append(path[-1].children[move])
    return path


def line_of(path: list[Node], root: Node) -> Line:
    """The moves of a path that an answer returned."""
    where = {id(node): line for line, node in lines(root)}
    if not all(id(node) in where for node in path):
        raise Wrong("Your path holds a node that is not in the tree.", mistake="not-in-the-tree")
    found = [where[id(node)] for node in path]
    if found != [found[-1][:depth] for depth in range(len(found[-1]) + 1)]:
        raise Wrong(
            "Your path does not run from the root, child by child, to its last node.",
            mistake="broken-path",
            actual="\n".join(map(title, found)),
        )
    return found[-1]


def title(line: Line) -> str:
    return " → ".join(["root", *map(str, line)])


def require_untouched(before: Snapshot, root: Node) -> None:
    if (after := snapshot(root)) != before:
        line = min(x for x in before.keys() | after.keys() if before.get(x) != after.get(x))
        raise Wrong(
            f"Your function changes the tree at `{title(line)}`, but should only read it.",
            mistake=INPUT_CHANGED,
            exhibits={"The tree afterwards": root},
        )


def require_sound(before: Snapshot, after: Snapshot) -> None:
    """Each node holds the position that its moves lead to, and lists each legal move once."""
    if lost := before.keys() - after.keys():
        raise Wrong(f"The node `{title(min(lost))}` has gone from the tree.")
    for line, record in after.items():
        if line in before and record.state != before[line].state:
            raise Wrong(
                f"The position in the node `{title(line)}` has changed.",
                mistake="position-changed",
                expected=before[line].state,
                actual=record.state,
            )
    for line in after.keys() - before.keys():
        parent = after[line[:-1]].state
        if line[-1] not in parent.legal_moves() or after[line].state != parent.play(int(line[-1])):
            raise Wrong(
                f"The new node `{title(line)}` does not hold the position that its move leads to.",
                mistake="wrong-position",
                exhibits={"Its parent's position": parent},
                actual=after[line].state,
            )
    for line, record in after.items():
        if before.get(line) != record or any(x[:-1] == line for x in after.keys() - before.keys()):
            untried = [m for m in record.state.legal_moves() if (*line, m) not in after]
            if list(record.untried) != untried:
                raise Wrong(
                    f"At `{title(line)}`, `untried` is not the legal moves that lack a child.",
                    mistake="untried-out-of-date",
                    expected=untried,
                    actual=list(record.untried),
                )


def scores(tree: Snapshot, line: Line, c: float, extra: int = 0) -> dict[int, float]:
    """The UCB scores of a node's children, with `extra` added to the node's own count."""
    count = max(1, int(tree[line].visits) + extra)
    children = {x[-1]: record for x, record in tree.items() if x and x[:-1] == line}
    return {m: ucb_score(x.total, int(x.visits), count, c) for m, x in children.items()}


def require_selection(
    tree: Snapshot, line: Line, c: float, mistake: str | None = None, slack: Sequence[int] = ()
) -> None:
    """Raise `Wrong` unless selection could have walked along this line and stopped at its end.

    `slack` lists the amounts by which a parent's count may differ from its visits.
    """
    for depth, move in enumerate(line):
        here = line[:depth]
        if tree[here].untried:
            finding = f"You go on below `{title(here)}`, which still has untried moves."
            raise Wrong(finding, mistake=mistake, expected=title(here), actual=title(line))
        options = [scores(tree, here, c, extra) for extra in (0, *slack)]
        if not any(score[move] > max(score.values()) - 1e-3 for score in options):
            state = tree[here].state
            rows = [["move", "visits", "total", "UCB"]]
            for m, score in options[0].items():
                child = tree[*here, m]
                rows.append([str(m), f"{child.visits:g}", f"{child.total + 0:+g}", f"{score:.3f}"])
            raise Wrong(
                f"At `{title(here)}` you follow a move that does not have the highest score.",
                mistake=mistake,
                exhibits={f"{name_of(state, state.player)}'s choice there": columns(rows)},
                expected=f"move {max(options[0], key=options[0].__getitem__)}",
                actual=f"move {move}",
            )
    if not tree[line].untried and not tree[line].state.over:
        finding = f"You stop at `{title(line)}`, where every move has been tried and play goes on."
        raise Wrong(finding, mistake=mistake)


def changes(tree: Snapshot, gains: dict[Line, tuple[float, float]]) -> str:
    """A table of what was added to each node's visits and total, and whose record that is."""
    rows = [["moved by", "visits", "total"]]
    for line, (visits, total) in gains.items():
        state = tree[line].state
        rows.append([name_of(state, 1 - state.player), f"{visits:+g}", f"{total + 0:+g}"])
    names = ["node", *map(title, gains)]
    width = max(map(len, names))
    return "\n".join(f"{x:{width}}  {row}" for x, row in zip(names, columns(rows).splitlines()))


def gains(before: Snapshot, after: Snapshot) -> dict[Line, tuple[float, float]]:
    """What has been added to the visits and total of each node that has changed."""
    added = {}
    for line, new in after.items():
        old = before.get(line) or Record(new.state, 0, 0, new.untried)
        if (new.visits, new.total) != (old.visits, old.total):
            added[line] = new.visits - old.visits, round(new.total - old.total, 6)
    return added


def read_path(result: Any, given: Given) -> list[Node]:
    if isinstance(result, Sequence) and result and all(isinstance(x, Node) for x in result):
        return list(result)
    raise misshapen(result, "the path, a list of nodes that begins with the root")
