"""A student's answer as source code, from which changed versions can be made."""

import __future__

import ast
import inspect
import linecache
import warnings
from collections.abc import Collection, Iterable
from types import CodeType
from typing import Any, NamedTuple

from rl_helpers.checks.containment import namespace_of
from rl_helpers.checks.exercise import Answer
from rl_helpers.checks.explain.copying import Names
from rl_helpers.checks.explain.repair.changes import Change, rewritten
from rl_helpers.checks.explain.repair.trees import names_read
from rl_helpers.checks.failures import Place


class NoSource(Exception):
    pass


class Source(NamedTuple):
    name: str
    """What the notebook calls the function."""
    file: str
    lines: list[str]


class Program:
    """The answer and its helpers, but not the `trusted` ones. Raises `Unsafe` or `NoSource`."""

    def __init__(self, answer: Answer, trusted: Collection[str]) -> None:
        self.names = Names(answer, namespace_of(answer))
        self.extra_names: dict[str, Any] = {}
        """What code from known answers needs."""
        self._sources: dict[Any, Source] = {}
        self.main = self._read(answer, _name_of(answer, self.names.values))
        for name, value in list(self.names.values.items()):
            is_helper = callable(value) and self.names.is_own(inspect.unwrap(value))
            if is_helper and value is not answer and name not in trusted:
                try:
                    self._read(value, name)
                except NoSource:
                    continue
        self.functions: list[ast.FunctionDef] = list(self._sources)
        self.parents: dict[Any, Any] = dict.fromkeys(self.functions)
        for node in (x for function in self.functions for x in ast.walk(function)):
            self.parents |= dict.fromkeys(ast.iter_child_nodes(node), node)
        self._unchanged = {x: self._compiled(x, self.rewritten(x, ())) for x in self.functions}

    def version(self, changes: Iterable[Change] = ()) -> Answer | None:
        """The changed answer, on names of its own. None if the result is not Python."""
        changes = list(changes)
        changed = {self.function_of(node) for change in changes for node in change.nodes}
        names = self.extra_names | self.names.copy()
        try:
            for function in reversed(self.functions):
                code = self._unchanged[function]
                if function in changed:
                    code = self._compiled(function, self.rewritten(function, changes))
                exec(code, names)
        except Exception:
            return None
        return names[self.main.name]

    def rewritten(self, function: ast.FunctionDef, changes: Iterable[Change]) -> ast.FunctionDef:
        return rewritten(function, changes, self.parents)

    def function_of(self, node: Any) -> ast.FunctionDef:
        while self.parents[node] is not None:
            node = self.parents[node]
        return node

    def place_of(self, node: Any) -> Place:
        source = self._sources[self.function_of(node)]
        return Place(source.name, source.file, node.lineno, source.lines[node.lineno - 1].strip())

    def text_of(self, node: Any) -> str:
        written = ast.get_source_segment("".join(self._sources[self.function_of(node)].lines), node)
        return " ".join((written or "").split())

    def _read(self, value: Answer, name: str) -> ast.FunctionDef:
        code = getattr(inspect.unwrap(value), "__code__", None)
        if code is None:
            raise NoSource
        lines = linecache.getlines(code.co_filename)
        function = definition_of(code, lines)
        function.name = name
        heading = [*function.decorator_list, *function.args.defaults, *function.args.kw_defaults]
        self.names.include(x for part in heading if part for x in names_read(part))
        self._sources[function] = Source(name, code.co_filename, lines)
        return function

    def _compiled(self, original: ast.FunctionDef, new: ast.FunctionDef) -> CodeType:
        with warnings.catch_warnings(action="ignore"):
            flags = __future__.annotations.compiler_flag
            return compile(ast.Module([new], []), self._sources[original].file, "exec", flags)


def definition_of(code: CodeType, lines: list[str]) -> ast.FunctionDef:
    """The definition that some code came from. A lambda is made into a `def`."""
    try:
        with warnings.catch_warnings(action="ignore"):
            nodes = list(ast.walk(ast.parse("".join(lines))))
    except (SyntaxError, ValueError):
        raise NoSource from None
    found = []
    for node in nodes:
        if isinstance(node, ast.FunctionDef) and node.name == code.co_name:
            first = min([node.lineno, *(x.lineno for x in node.decorator_list)])
            found += [node] * (first == code.co_firstlineno)
        elif isinstance(node, ast.Lambda) and code.co_name == "<lambda>":
            found += [_as_definition(node)] if node.lineno == code.co_firstlineno else []
    if not found or code.co_argcount != len(found[0].args.posonlyargs + found[0].args.args):
        raise NoSource
    return found[0]


def _as_definition(node: ast.Lambda) -> Any:
    function: Any = ast.parse("def answer(): pass").body[0]
    function.args, function.body = node.args, [ast.copy_location(ast.Return(node.body), node.body)]
    return ast.copy_location(function, node)


def _name_of(answer: Answer, values: dict[str, Any]) -> str:
    """The name by which it calls itself, if it does."""
    own = getattr(answer, "__name__", "")
    usual = own if own.isidentifier() and own not in values else "_answer"
    return next((name for name, value in values.items() if value is answer), usual)
