"""A change to a student's code, and the code that several changes make of it."""

import ast
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from rl_helpers.checks.explain.repair.trees import but

Put = Mapping[Any, list[Any]]
"""From nodes of the student's code to new ones."""


@dataclass(eq=False)
class Change:
    at: Any
    """The node whose line is shown."""
    cost: float
    """The lower, the likelier it is to be the repair that a teacher would make."""
    instead: Put = field(default_factory=dict)
    before: Put = field(default_factory=dict)
    after: Put = field(default_factory=dict)
    borrowed: bool = False
    """It brings code from a known answer, which might do the work in the student's place."""
    suspicion: float = 0.0
    """How unlike the known answers the line was."""

    @property
    def only_adds(self) -> bool:
        return not self.instead

    @property
    def nodes(self) -> list[Any]:
        return [*self.instead, *self.before, *self.after]


def clash(changes: Iterable[Change]) -> bool:
    replaced = [node for change in changes for node in change.instead]
    return len(replaced) != len(set(replaced))


def rewritten(tree: Any, changes: Iterable[Change], parents: Mapping[Any, Any]) -> Any:
    """The tree with the changes made. It shares what they leave alone with the original."""
    instead: dict[Any, list[Any]] = {}
    before: dict[Any, list[Any]] = defaultdict(list)
    after: dict[Any, list[Any]] = defaultdict(list)
    affected: set[Any] = set()
    for change in changes:
        instead |= change.instead
        for node in change.nodes:
            before[node] += change.before.get(node, [])
            after[node] += change.after.get(node, [])
            while node is not None and node not in affected:
                affected.add(node)
                node = parents[node]

    def visit(node: Any, line: int) -> list[Any]:
        if not isinstance(node, ast.AST) or not node._fields and not node._attributes:
            return [node]
        if node in parents and node not in affected:
            return [node]
        line = getattr(node, "lineno", line)
        # Each is taken out as it is used, since what replaces a node often contains it.
        first, last, new = before.pop(node, []), after.pop(node, []), instead.pop(node, None)
        middle = [rebuilt(node, line)] if new is None else visit_all(new, line)
        return [*visit_all(first, line), *middle, *visit_all(last, line)]

    def visit_all(nodes: Collection[Any], line: int) -> list[Any]:
        return [x for node in nodes for x in visit(node, line)]

    def rebuilt(node: Any, line: int) -> Any:
        fields = {
            role: visit_all(value, line) if isinstance(value, list) else visit(value, line)[0]
            for role, value in ast.iter_fields(node)
        }
        if fields.get("body") == []:
            fields["body"] = visit(ast.Pass(), line)
        new = but(node, **fields)
        vars(new).update(lineno=line, end_lineno=line, col_offset=0, end_col_offset=0)
        return new

    return visit(tree, 1)[0]
