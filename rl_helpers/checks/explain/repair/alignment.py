"""Lining a student's function up with a known answer, statement by statement.

Each difference is a change. All of them together turn the one into the other; the search then
looks for the few that matter.
"""

import ast
from collections.abc import Iterator
from functools import cache
from typing import Any

from rl_helpers.checks.explain.repair.changes import Change
from rl_helpers.checks.explain.repair.trees import (
    blocks,
    difference,
    is_docstring,
    labels,
    outline,
    parts,
    shape,
    statements,
)

Pairs = tuple[tuple[Any, Any], ...]
"""Statements of the student's and of the known answer, in order. None stands for no partner."""


def differences(student: ast.FunctionDef, known: ast.FunctionDef) -> list[list[Change]]:
    """In runs of neighbours, since a new variable and its use can only come together."""

    @cache
    def likeness(a: Any, b: Any) -> float:
        if bool(blocks(a)) != bool(blocks(b)):
            return 0.0
        own = difference(a, b)[1]
        if not blocks(a):
            return own + 0.3 * (shape(a)[:2] == shape(b)[:2]) - 0.3
        if not isinstance(a, ast.If | ast.For | ast.While) or type(a) is not type(b):
            is_loop = isinstance(a, ast.For | ast.While) and isinstance(b, ast.For | ast.While)
            return aligned(_body(a), _body(b))[0] if is_loop else float(outline(a) == outline(b))
        return own + aligned(_body(a), _body(b))[0]

    @cache
    def aligned(ours: tuple[Any, ...], theirs: tuple[Any, ...]) -> tuple[float, Pairs]:
        if not ours or not theirs:
            return 0.0, (*((a, None) for a in ours), *((None, b) for b in theirs))
        a, b = ours[0], theirs[0]
        options = [((a, None), 0.0, ours[1:], theirs), ((None, b), 0.0, ours, theirs[1:])]
        if likeness(a, b) > 0:
            options.insert(0, ((a, b), likeness(a, b), ours[1:], theirs[1:]))
        pair, gain, *rest = max(options, key=lambda x: x[1] + aligned(*x[2:])[0])
        score, pairs = aligned(*rest)
        return gain + score, (pair, *pairs)

    def changes(ours: tuple[Any, ...], theirs: tuple[Any, ...]) -> Iterator[Change | None]:
        """With None wherever the two agree."""
        pairs = aligned(ours, theirs)[1]
        for i, (a, b) in enumerate(pairs):
            if a is None:
                yield _added(b, pairs[:i], pairs[i:])
            elif b is None:
                yield Change(a, _size(a), {a: []}, borrowed=True)
            elif outline(a) == outline(b):
                yield None
            elif not blocks(a):
                gap = difference(a, b)[0]
                yield Change(a, 1 + 0.1 * gap, {a: [b]}, borrowed=True, suspicion=gap / 2)
            else:
                yield _new_heading(a, b)
                yield from changes(_body(a), _body(b))
                if a.orelse:
                    yield from changes(tuple(a.orelse), tuple(b.orelse))

    runs: list[list[Change]] = [[]]
    for change in changes(_body(student), _body(known)) if _body(student) else ():
        if change is not None:
            runs[-1].append(change)
        else:
            runs.append([])
    return [run for run in runs if run]


def _body(node: Any) -> tuple[Any, ...]:
    return tuple(x for x in node.body if not is_docstring(x))


def _size(statement: Any) -> float:
    return sum(1 + 0.02 * labels(x).total() for x, _ in [(statement, 0), *statements(statement)])


def _added(new: Any, earlier: Pairs, later: Pairs) -> Change:
    if following := next((a for a, _ in later if a), None):
        return Change(following, _size(new), before={following: [new]}, borrowed=True)
    last = next(a for a, _ in reversed(earlier) if a)
    return Change(last, _size(new), after={last: [new]}, borrowed=True)


def _new_heading(old: Any, new: Any) -> Change | None:
    """The first line of a loop or an `if`, and an `else` that the student lacks."""
    if shape(old) == shape(new) and (old.orelse or not new.orelse):
        return None
    fields = dict(parts(new)) | {"body": old.body, "orelse": old.orelse or new.orelse}
    cost = 1 + 0.1 * difference(old, new)[0]
    return Change(old, cost, {old: [type(new)(**fields)]}, borrowed=True)
