"""Reading the correct answers of `tests/answers` as source, each with just what it needs."""

import ast
from collections.abc import Iterator, Sequence
from pathlib import Path


def right_answers(path: Path, root: Path) -> list[str]:
    """Those in the file's `right=[...]` that are plain functions."""
    statements = list(_statements(path, root))
    functions = {x.name for x in statements if isinstance(x, ast.FunctionDef)}
    listed = [
        item.id
        for node in ast.walk(statements[-1])
        if isinstance(node, ast.keyword) and node.arg == "right"
        for item in getattr(node.value, "elts", ())
        if isinstance(item, ast.Name)
    ]
    return [self_contained(name, statements) for name in listed if name in functions]


def self_contained(function: str, statements: Sequence[ast.stmt]) -> str:
    """The statements that a function depends on, and last the function itself."""
    binders = {name: x for x in statements for name in _bound(x)}
    needed: set[ast.stmt] = set()
    waiting = [function]
    while waiting:
        if (statement := binders.get(waiting.pop())) and statement not in needed:
            needed.add(statement)
            waiting += [x.id for x in ast.walk(statement) if isinstance(x, ast.Name)]
    others = [x for x in statements if x in needed and x is not binders[function]]
    return "\n".join(map(ast.unparse, [*others, binders[function]]))


def _statements(path: Path, root: Path) -> Iterator[ast.stmt]:
    """With the other files of answers that it imports written out."""
    for statement in ast.parse(path.read_text(encoding="utf-8")).body:
        module = getattr(statement, "module", None) or ""
        if module.startswith("tests.answers."):
            yield from _statements(root / f"{module.replace('.', '/')}.py", root)
        else:
            yield statement


def _bound(statement: ast.stmt) -> list[str]:
    match statement:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return [name]
        case ast.Import(names=names) | ast.ImportFrom(names=names):
            return [x.asname or x.name.partition(".")[0] for x in names]
        case ast.Assign(targets=targets):
            return [x.id for y in targets for x in ast.walk(y) if isinstance(x, ast.Name)]
    return []
