"""Telling a repair from a bypass, which passes by ignoring what the student's other lines do."""

import ast
from collections.abc import Iterator
from typing import Any

from rl_helpers.checks.explain.repair.trees import blocks, is_read, names_read, parts

_Effect = tuple[int, set[str], set[str]]
"""A statement's line, the names that it may change, and the names that it depends on."""
_RESULT = "<result>"


def lines_that_matter(function: ast.FunctionDef) -> set[int]:
    """Those that can have a bearing on the result, or on an argument."""
    effects = list(_effects(function, set()))
    needed = {_RESULT, *(x.arg for x in function.args.args)}
    while more := set().union(*(reads for _, writes, reads in effects if writes & needed)) - needed:
        needed |= more
    return {line for line, writes, _ in effects if writes & needed}


def _effects(node: Any, conditions: set[str]) -> Iterator[_Effect]:
    for statement in (x for block in blocks(node) for x in _reachable(block)):
        own = [x for _, part in parts(statement) for x in ast.walk(part)]
        reads = conditions | {x.id for x in own if isinstance(x, ast.Name)}
        writes = {word for x in own if not is_read(x) for word in _holder(x)}
        if isinstance(statement, ast.Return):
            writes.add(_RESULT)
        elif isinstance(statement, ast.FunctionDef):
            writes.add(statement.name)
            reads |= names_read(statement)
        elif isinstance(statement, ast.Expr) and isinstance(call := statement.value, ast.Call):
            changed = [call.func] if isinstance(call.func, ast.Attribute) else call.args
            writes |= {word for x in changed for word in _holder(x)}
        yield statement.lineno, writes, reads
        yield from _effects(statement, reads)


def _reachable(block: list[ast.stmt]) -> Iterator[ast.stmt]:
    for statement in block:
        yield statement
        if isinstance(statement, ast.Return):
            break


def _holder(node: Any) -> list[str]:
    """The variable at the root of `a.b[c]`."""
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return [node.id] if isinstance(node, ast.Name) else []
