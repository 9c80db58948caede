"""Changes to whole statements: one of another kind, or one moved, dropped, repeated or guarded."""

import ast
from collections.abc import Iterator
from typing import Any, NamedTuple

from rl_helpers.checks.explain.repair.changes import Change
from rl_helpers.checks.explain.repair.familiarity import Familiarity
from rl_helpers.checks.explain.repair.mutations import Options, Vocabulary
from rl_helpers.checks.explain.repair.trees import (
    LOOPS,
    blocks,
    but,
    is_docstring,
    is_read,
    name,
    statements,
)

_JUMPS = (ast.Return, ast.Break, ast.Continue, ast.Raise)


class Gap(NamedTuple):
    """A place where a statement could stand."""

    side: str
    neighbour: Any
    block: list[ast.stmt]
    loops: int
    line: float

    def filled(self, new: list[Any]) -> dict[str, Any]:
        return {self.side: {self.neighbour: new}}


def gaps(node: ast.AST, loops: int = 0) -> Iterator[Gap]:
    loops += isinstance(node, LOOPS)
    for block in blocks(node):
        block = [x for x in block if not is_docstring(x)]
        for statement in block:
            yield Gap("before", statement, block, loops, statement.lineno - 0.5)
            yield from gaps(statement, loops)
        if block and not isinstance(block[-1], _JUMPS):
            yield Gap("after", block[-1], block, loops, (block[-1].end_lineno or 0) + 0.5)


def other_kinds(statement: Any) -> Options:
    """Statements of another kind, made of the same parts."""
    match statement:
        case ast.Assign(targets=[target], value=value):
            if isinstance(target, ast.Name | ast.Attribute | ast.Subscript):
                yield from ((1.4, ast.AugAssign(target, op(), value)) for op in (ast.Add, ast.Mult))
                both = ast.Call(name("max"), [_read(target), value], [])
                yield 2.0, but(statement, value=both)
            yield 2.4, ast.Expr(value)
        case ast.AugAssign(target=target, value=value):
            yield 1.3, ast.Assign([target], value)
            yield 2.0, ast.Assign([target], ast.BinOp(_read(target), statement.op, value))
            append = ast.Attribute(_read(target), "append", ast.Load())
            yield 2.0, ast.Expr(ast.Call(append, [value], []))
        case ast.Expr(value=ast.Call(func=function, args=arguments) as call):
            yield 2.2, ast.Return(call)
            for x in (getattr(function, "value", None), *arguments):
                if isinstance(x, ast.Name):
                    yield 1.8, ast.Assign([ast.Name(x.id, ast.Store())], call)
        case ast.If(test=test, body=body, orelse=[]):
            yield 2.0, ast.While(test, body, [])
        case ast.Break():
            yield 1.6, ast.Continue()
        case ast.Continue():
            yield 1.6, ast.Break()
        case ast.Return():
            yield 2.0, ast.Break()


def rearrangements(
    function: ast.FunctionDef, words: Vocabulary, known: Familiarity
) -> Iterator[Change]:
    places = list(gaps(function))
    for statement, loops in statements(function):
        if isinstance(statement, ast.Import | ast.ImportFrom | ast.FunctionDef):
            continue
        yield from _removals(statement, known)
        yield from _moves(statement, loops, places, known)
        yield from _guards(statement, loops, words)
        yield from _renamings(statement)
    last = function.body[-1]
    if not isinstance(last, ast.Return):
        for variable in words.variables:
            yield Change(last, 1.8, after={last: [ast.Return(name(variable))]})


def _removals(statement: Any, known: Familiarity) -> Iterator[Change]:
    yield Change(statement, 2.0 + known.knows(statement), {statement: []})
    if isinstance(statement, (ast.If, *LOOPS)):
        yield Change(statement, 2.0 + known.knows(statement), {statement: statement.body})
        if statement.orelse:
            always = [but(statement, orelse=[]), *statement.orelse]
            yield Change(statement.orelse[0], 2.2, {statement: always})
            yield Change(statement.orelse[0], 2.6, {statement: always[:1]})


def _moves(statement: Any, loops: int, places: list[Gap], known: Familiarity) -> Iterator[Change]:
    own = set(ast.walk(statement))
    copy = but(statement)
    copy.lineno = statement.lineno
    is_reset = isinstance(statement, ast.Assign) and len(own) < 12
    for gap in places:
        if gap.neighbour in own:
            continue
        lines = min(abs(gap.line - statement.lineno), abs(gap.line - statement.end_lineno))
        fit = known.is_misplaced(statement, gap.loops) - known.is_misplaced(statement, loops)
        cost = 2.2 + 0.1 * lines + 0.9 * fit + 0.3 * bool(blocks(statement))
        yield Change(statement, cost, {statement: []}, **gap.filled([copy]))
        if is_reset and gap.loops > loops:
            yield Change(gap.neighbour, cost + 1.5, **gap.filled([but(statement)]))


def _guards(statement: Any, loops: int, words: Vocabulary) -> Iterator[Change]:
    if loops and not isinstance(statement, (*_JUMPS, ast.If, *LOOPS)):
        yield Change(statement, 3.0, after={statement: [ast.Break()]})
    if isinstance(statement, ast.Assign | ast.AugAssign | ast.Expr):
        for flag in words.flags:
            for test in (flag, ast.UnaryOp(ast.Not(), flag)):
                yield Change(statement, 3.6, {statement: [ast.If(test, [statement], [])]})


def _renamings(statement: Any) -> Iterator[Change]:
    """An inner loop or a comprehension gets variables of its own, and no longer spoils others."""
    scopes: list[ast.AST] = [statement] if isinstance(statement, LOOPS) else []
    if not blocks(statement):
        scopes += [x for x in ast.walk(statement) if hasattr(x, "generators")]
    for scope in scopes:
        mentions = [x for x in ast.walk(scope) if isinstance(x, ast.Name)]
        writers = {x.id: x for x in reversed(mentions) if not is_read(x)}
        for variable, writer in writers.items():
            line = [x.id for x in writers.values() if x.lineno == writer.lineno]
            for cost, chosen in [(2.4, [variable]), (2.6, line), (3.0, list(writers))]:
                renamed = {x: [but(x, id=f"_own_{x.id}")] for x in mentions if x.id in chosen}
                yield Change(writer, cost, renamed)


def _read(target: Any) -> Any:
    return but(target, ctx=ast.Load())
