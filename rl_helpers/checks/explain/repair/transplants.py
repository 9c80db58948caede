"""Changes that take one expression or one statement from a known answer."""

import ast
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from rl_helpers.checks.explain.repair.changes import Change
from rl_helpers.checks.explain.repair.familiarity import Familiarity
from rl_helpers.checks.explain.repair.mutations import Options
from rl_helpers.checks.explain.repair.rearrangements import gaps
from rl_helpers.checks.explain.repair.trees import (
    LOOPS,
    Shape,
    blocks,
    but,
    difference,
    inside,
    is_read,
    label,
    labels,
    names_bound,
    names_read,
    outline,
    parts,
    shape,
    statements,
)


class Donors:
    """The pieces of the known answers that need nothing but the student's own variables."""

    def __init__(self, known: Iterable[ast.FunctionDef]) -> None:
        self._by_setting: dict[Shape, dict[Shape, Any]] = defaultdict(dict)
        self._by_label: dict[str, dict[Shape, Any]] = defaultdict(dict)
        self._statements: dict[Shape, Any] = {}
        self.expressions: list[tuple[Any, str, Any]] = []
        for function in known:
            for statement, _ in statements(function):
                is_small = len(list(statements(statement))) <= 3
                # A `try` can hold a whole answer, and would pass over the student's.
                if is_small and _is_usable(statement) and not isinstance(statement, ast.Try):
                    self._statements[outline(statement)] = statement
                for parent, role, node in inside(statement):
                    if isinstance(node, ast.expr) and is_read(node) and _is_usable(node):
                        self.expressions.append((parent, role, node))
                        self._by_setting[_setting(parent, role)][shape(node)] = node
                        self._by_label[label(node)][shape(node)] = node

    def for_expression(self, parent: ast.AST, role: str, node: Any) -> Options:
        """What stands in the same setting in a known answer, or looks much the same."""
        if not isinstance(node, ast.expr) or not is_read(node):
            return
        same_setting = self._by_setting.get(_setting(parent, role), {})
        for other in same_setting.values():
            yield _cost(node, other), other
        if labels(node).total() > 2 and role != "func":
            kinds = [label(node), "<IfExp>", "<Add>", "<Sub>", "<Mult>", "<Call>"]
            for kind in dict.fromkeys(kinds):
                for key, other in self._by_label.get(kind, {}).items():
                    if key not in same_setting and difference(node, other)[1] >= 0.55:
                        yield _cost(node, other) + 0.3, other

    def for_statement(self, statement: Any) -> Options:
        for other in self._statements.values():
            ends_alike = isinstance(statement, ast.Return) == isinstance(other, ast.Return)
            if ends_alike and not blocks(statement) and difference(statement, other)[1] >= 0.4:
                yield _cost(statement, other) + 0.4 + 0.5 * len(list(statements(other))), other

    def insertions(self, function: ast.FunctionDef, known: Familiarity) -> Iterator[Change]:
        present: Sequence[Any] = [x for x, _ in statements(function)]
        places, variables = list(gaps(function)), names_read(function)
        for new in self._statements.values():
            if isinstance(new, (ast.Return, ast.FunctionDef, ast.Import, *LOOPS)):
                continue
            if isinstance(new, ast.Assign) and set(names_bound(new)) - variables:
                continue  # nothing would read it
            # What looks like one of the student's statements is more likely its right form.
            likeness = max(difference(new, x)[1] for x in present)
            cost = (
                2.2 + 1.5 * likeness + 0.03 * labels(new).total() + 0.6 * len(list(statements(new)))
            )
            for gap in (x for x in places if not _overrides(new, x.block)):
                misfit = 1.5 * known.is_misplaced(new, gap.loops)
                yield Change(gap.neighbour, cost + misfit, **gap.filled([new]), borrowed=True)
            if isinstance(new, ast.If) and not new.orelse:
                for statement in present:
                    if difference(new.body[0], statement)[1] >= 0.6:
                        guarded = but(new, body=[statement])
                        yield Change(statement, cost, {statement: [guarded]}, borrowed=True)


def _is_usable(node: ast.AST) -> bool:
    if not blocks(node) and not any(x.startswith("_known_") for x in labels(node)):
        return True
    return not any(x.startswith("_known_") for x in names_read(node) - set(names_bound(node)))


def _overrides(new: ast.stmt, block: list[ast.stmt]) -> bool:
    """Whether the block sets the same thing already, which would then be the line to change."""
    targets = [shape(x.targets[0]) for x in block if isinstance(x, ast.Assign)]
    return isinstance(new, ast.Assign) and shape(new.targets[0]) in targets


def _cost(old: ast.AST, new: ast.AST) -> float:
    return 1.7 + 0.7 * difference(old, new)[0] ** 0.5


def _setting(parent: Any, role: str) -> Shape:
    """What an expression is for: the value of which variable, or which argument of what."""
    if role == "test" or role.startswith("ifs"):
        return ("test", isinstance(parent, ast.While))
    if role == "iter":
        return ("iter",)
    match parent:
        case ast.Assign(targets=[target, *_]) | ast.AugAssign(target=target):
            return label(parent), role, shape(target)
        case ast.Call(func=function) if role != "func":
            return "argument", role, label(function).lstrip(".")
    siblings = tuple(shape(x) for other, x in parts(parent) if other != role)
    return label(parent), role, siblings
