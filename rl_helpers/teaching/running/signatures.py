"""Telling when two students' answers are the same code, so that it need not pass its check twice.

Nearly all the time of grading goes into running students' functions, and in a large class many of
those differ only in comments and in the names of variables. An answer gets a signature only if
nothing else in its notebook could bear on its check.
"""

import ast
import copy
from collections.abc import Iterator, Sequence
from functools import lru_cache
from types import CodeType
from typing import NamedTuple

from rl_helpers.teaching.files import digest
from rl_helpers.teaching.intake.code import LONG, names_in
from rl_helpers.teaching.intake.rebuilding import Rebuilt
from rl_helpers.teaching.running.planning import Step

_MODULES = {"numpy", "math", "itertools", "collections", "copy", "heapq", "typing"}
_REFLECTIVE = {"eval", "exec", "globals", "locals", "vars", "getattr", "setattr", "delattr", "open"}
_REFLECTIVE |= {"get_ipython", "compile", "dir", "seterr", "seed", "checks", "teaching", "modules"}


class _Piece(NamedTuple):
    names: frozenset[str]
    """Those that it defines. One that defines none counts for every check below it."""
    mentions: frozenset[str]
    code: str


def signatures(notebook: Rebuilt, steps: Sequence[Step]) -> dict[str, str]:
    """By exercise. There are none if the notebook does more than define things."""
    pieces: list[_Piece] = []
    above = {}
    for action, cell, subject in steps:
        if action == "check":
            above[subject] = len(pieces)
        elif action == "run" and (own := _pieces(subject)) is not None:
            pieces += own
        elif action == "run" and notebook.release.has_text(notebook.cells[cell].cell):
            pieces.append(_Piece(frozenset(), names_in(subject).mentions, subject))
        elif action in ("run", "test"):
            return {}
    found = {name: _bearing_on(name, pieces, count) for name, count in above.items()}
    return {
        name: digest((notebook.release.chapter, name, code)) for name, code in found.items() if code
    }


def _bearing_on(exercise: str, pieces: list[_Piece], above: int) -> list[str]:
    """Empty if any of that stands below the check."""
    names, chosen = {exercise}, set[int]()
    while (
        more := {i for i, x in enumerate(pieces) if x.names & names or (not x.names and i < above)}
        - chosen
    ):
        chosen |= more
        names.update(*(pieces[i].mentions for i in more))
    return [pieces[i].code for i in sorted(chosen)] if max(chosen, default=above) < above else []


@lru_cache(maxsize=512)
def _pieces(source: str) -> list[_Piece] | None:
    try:
        found = list(map(_piece, ast.parse(source).body)) if len(source) < LONG else [None]
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None
    return list(filter(None, found)) if all(found) else None


def _piece(statement: ast.stmt) -> _Piece | None:
    match statement:
        case ast.Import() | ast.ImportFrom() if _is_harmless(statement):
            return _Piece(frozenset(), frozenset(), ast.unparse(statement))
        case ast.Assign(targets=[ast.Name(id=name)], value=ast.Constant()) if name[:2] != "__":
            return _Piece(frozenset([name]), frozenset(), ast.unparse(statement))
        case ast.FunctionDef(decorator_list=[]) if all(map(_is_harmless, ast.walk(statement))):
            mentions = names_in(ast.unparse(statement)).mentions
            if not mentions & set(_changed(statement)):
                return _Piece(frozenset([statement.name]), mentions, _compiled(statement))
    return None


def _is_harmless(node: ast.AST) -> bool:
    match node:
        case ast.Import(names=modules):
            return all(x.name.partition(".")[0] in _MODULES for x in modules)
        case ast.ImportFrom(module=module):
            return (module or "").partition(".")[0] in _MODULES
        case ast.Name(id=name) | ast.Attribute(attr=name):
            return name not in _REFLECTIVE and not name.startswith("__")
        case ast.arguments():  # a default that can change would remember earlier calls
            return all(
                isinstance(x, ast.Constant | None) for x in (*node.defaults, *node.kw_defaults)
            )
    return not isinstance(node, ast.Global)


def _changed(function: ast.FunctionDef) -> Iterator[str]:
    """The names whose items or attributes it assigns to."""
    for node in ast.walk(function):
        if isinstance(node, ast.Attribute | ast.Subscript) and not isinstance(node.ctx, ast.Load):
            while isinstance(node, ast.Attribute | ast.Subscript):
                node = node.value
            yield node.id if isinstance(node, ast.Name) else ""


def _compiled(function: ast.FunctionDef) -> str:
    bare = copy.copy(function)
    bare.body = (ast.get_docstring(function) and function.body[1:]) or function.body
    return digest(_essence(compile(ast.Module([bare], []), "", "exec", dont_inherit=True)))


def _essence(code: CodeType) -> object:
    """Without its line numbers, and the names of variables that are not parameters."""
    counts = code.co_posonlyargcount, code.co_argcount, code.co_kwonlyargcount
    constants = [_essence(x) if isinstance(x, CodeType) else x for x in code.co_consts]
    names = code.co_names, code.co_varnames[: sum(counts[1:])], len(code.co_freevars)
    return code.co_code, code.co_exceptiontable, code.co_flags, counts, names, constants
