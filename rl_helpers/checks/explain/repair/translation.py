"""Putting a known answer into the student's words, by finding which variable is which."""

import ast
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from math import sqrt
from typing import Any

from rl_helpers.checks.explain.repair.trees import (
    BLOCKS,
    but,
    inside,
    is_docstring,
    is_read,
    label,
    names_bound,
    names_read,
    parts,
    remade,
    statements,
)

_LEAST_LIKENESS = (0.6, 0.4, 0.2)
"""For each round. The sure matches come first, and then help to tell the others apart."""


def translated(
    known: ast.FunctionDef, student: ast.FunctionDef, outer: Mapping[str, str]
) -> ast.FunctionDef:
    """`outer` renames the known answer's globals. A variable with no match gets a new name."""

    variables = names_bound(known)
    known = _renamed(known, {old: new for old, new in outer.items() if old not in variables})
    known = _renamed(known, {x: f"_known_{x}" for x in variables} | _matches(known, student))
    return _split(known) if not _assigns_in_parallel(student) else known


def inlined(known: ast.FunctionDef) -> ast.FunctionDef:
    """With each variable that the student lacks, and that is set once, replaced by its value."""
    writes = Counter(x.id for x in ast.walk(known) if isinstance(x, ast.Name) and not is_read(x))
    values: dict[str, ast.expr] = {}
    for statement, _ in statements(known):
        match statement:
            case ast.Assign(targets=[ast.Name(id=word)], value=value) if writes[word] == 1:
                if word.startswith("_known_") and word not in names_read(value):
                    values[word] = remade(value, lambda x: _value_of(x, values))
    return remade(known, lambda x: _value_of(x, values))


def _renamed(function: ast.FunctionDef, words: Mapping[str, str]) -> ast.FunctionDef:
    def rename(node: Any) -> Any:
        if isinstance(node, ast.Name):
            return ast.Name(words.get(node.id, node.id), node.ctx)
        return ast.arg(words.get(node.arg, node.arg)) if isinstance(node, ast.arg) else None

    return remade(function, rename)


def _value_of(node: Any, values: Mapping[str, ast.expr]) -> ast.expr | None:
    return values.get(node.id) if isinstance(node, ast.Name) and is_read(node) else None


def _matches(known: ast.FunctionDef, student: ast.FunctionDef) -> dict[str, str]:
    matches = {a.arg: b.arg for a, b in zip(known.args.args, student.args.args)}
    for least in _LEAST_LIKENESS:
        ours, theirs = _uses(known, matches), _uses(student, {x: x for x in matches.values()})
        scores = [
            (_likeness(a, b) + 0.3 * (x == y), x, y)
            for x, a in ours.items()
            for y, b in theirs.items()
        ]
        for score, x, y in sorted(scores, reverse=True):
            if score >= least and x not in matches and y not in matches.values():
                matches[x] = y
    return matches


def _uses(function: ast.FunctionDef, matched: Mapping[str, str]) -> dict[str, set[Any]]:
    """For each variable not matched yet, the surroundings in which it is mentioned."""
    free = set(names_bound(function)) - set(matched)
    uses: dict[str, set[Any]] = defaultdict(set)

    def word(node: ast.AST) -> str:
        return "_" if label(node) in free else matched.get(label(node), label(node))

    def visit(node: ast.AST, above: tuple[tuple[Any, str], ...]) -> None:
        if label(node) in free:
            uses[label(node)].update(surroundings(node, above))
        for role, part in parts(node):
            visit(part, ((node, role), *above))

    def surroundings(node: ast.AST, above: tuple[tuple[Any, str], ...]) -> Iterator[Any]:
        path: tuple[Any, ...] = ()
        for parent, role in above[:3]:
            path += (label(parent), role)
            yield path
            yield path, tuple(word(x) for _, x in parts(parent))
            source = getattr(parent, "iter", None) or getattr(parent, "value", None)
            if role.startswith("target") and not is_read(node) and source:
                place = path[:-2]  # in a tuple of targets
                for x in (source, *(x for _, _, x in inside(source))):
                    yield "from", place, word(x)

    for statement, _ in statements(function):
        visit(statement, ())
    return uses


def _likeness(a: set[Any], b: set[Any]) -> float:
    return len(a & b) / sqrt(len(a) * len(b)) if a and b else 0.0


def _assigns_in_parallel(function: ast.FunctionDef) -> bool:
    return any(len(_in_turn(statement)) > 1 for statement, _ in statements(function))


def _split(node: Any) -> Any:
    """With `a, b = x, y` as two statements, wherever that means the same."""
    lists = {role: getattr(node, role) for role in BLOCKS if getattr(node, role, None)}
    for role, block in lists.items():
        lists[role] = [y for x in block if not is_docstring(x) for y in _in_turn(_split(x))]
    return but(node, **lists)


def _in_turn(statement: ast.stmt) -> list[ast.stmt]:
    match statement:
        case ast.Assign(targets=[ast.Tuple(elts=targets)], value=ast.Tuple(elts=values)):
            written = [{x.id for x in ast.walk(y) if isinstance(x, ast.Name)} for y in targets]
            is_safe = len(targets) == len(values) and not any(
                names_read(value) & earlier
                for i, value in enumerate(values)
                for earlier in written[:i]
            )
            if is_safe and not any(isinstance(x, ast.Starred) for x in (*targets, *values)):
                return [ast.Assign([target], value) for target, value in zip(targets, values)]
    return [statement]
