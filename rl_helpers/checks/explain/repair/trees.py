"""Reading and comparing syntax trees. No tree is ever changed in place."""

import ast
from collections import Counter
from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any, TypeVar

Node = TypeVar("Node", bound=ast.AST)
T = TypeVar("T")
Shape = tuple[Any, ...]

BLOCKS = ("body", "orelse", "finalbody")
LOOPS = (ast.For, ast.While)
_PARTS = (ast.expr, ast.comprehension, ast.keyword)


def but(node: Node, **changes: Any) -> Node:
    """A new node with the same children, but for these."""
    own = node.__dict__
    return type(node)(**{name: own[name] for name in node._fields if name in own} | changes)


def name(text: str) -> ast.Name:
    return ast.Name(text, ast.Load())


def remade(node: Node, replacement: Callable[[Any], Any]) -> Any:
    """A deep copy without line numbers. `replacement` gives what stands in for a node, or None."""

    def copy(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(copy, value))
        if not isinstance(value, ast.AST) or not (value._fields or value._attributes):
            return value
        return replacement(value) or but(value, **{k: copy(x) for k, x in ast.iter_fields(value)})

    return copy(node)


def _remembered(function: Callable[[ast.AST], T]) -> Callable[[ast.AST], T]:
    """The result is kept in the node, and so goes when the node does."""
    key = f"_{function.__name__}"

    @wraps(function)
    def remembering(node: ast.AST) -> T:
        kept = node.__dict__
        if key not in kept:
            kept[key] = function(node)
        return kept[key]

    return remembering


@_remembered
def label(node: ast.AST) -> str:
    """What a node is, without its children."""
    match node:
        case ast.Name(id=text) | ast.Attribute(value=ast.Attribute(attr="reference"), attr=text):
            return text
        case ast.Attribute(attr=text):
            return f".{text}"
        case ast.keyword(arg=text):
            return f"{text}="
        case ast.Constant(value=value):
            return f"#{float(value) if type(value) is int else value!r}"
        case ast.BinOp(op=op) | ast.BoolOp(op=op) | ast.UnaryOp(op=op):
            return f"<{type(op).__name__}>"
        case ast.AugAssign(op=op):
            return f"<{type(op).__name__}=>"
        case ast.Compare(ops=ops):
            return f"<{' '.join(type(op).__name__ for op in ops)}>"
        case ast.GeneratorExp():
            return "<ListComp>"
    return f"<{type(node).__name__}>"


@_remembered
def parts(node: ast.AST) -> list[tuple[str, Any]]:
    """A node's children, each with its role. A statement's own blocks are not among them."""
    found: list[tuple[str, Any]] = []
    is_one_word = label(node).isidentifier()  # as `rl.reference.x` counts as `x`
    for role in () if is_one_word else node._fields:
        value = getattr(node, role, None)
        if isinstance(value, list):
            found += [(f"{role}{i}", x) for i, x in enumerate(value) if isinstance(x, _PARTS)]
        elif isinstance(value, _PARTS) and role not in ("annotation", "returns"):
            found.append((role, value))
    return found


def inside(node: ast.AST) -> Iterator[tuple[Any, str, Any]]:
    """The parent, role and node of everything in an expression, or in a statement's first line."""
    for role, part in parts(node):
        yield node, role, part
        yield from inside(part)


def blocks(node: ast.AST) -> list[list[ast.stmt]]:
    holders = [node, *getattr(node, "handlers", ()), *getattr(node, "cases", ())]
    found = (getattr(holder, role, None) for holder in holders for role in BLOCKS)
    return [block for block in found if isinstance(block, list) and block]


def is_docstring(node: ast.AST) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def statements(node: ast.AST, loops: int = 0) -> Iterator[tuple[Any, int]]:
    """Every statement below a node, in order, with the number of loops around it."""
    loops += isinstance(node, LOOPS)
    for block in blocks(node):
        for statement in block:
            if not is_docstring(statement):
                yield statement, loops
                yield from statements(statement, loops)


@_remembered
def shape(node: ast.AST) -> Shape:
    """Equal for two expressions, or two statements' first lines, that are written alike."""
    return label(node), *[(role, shape(part)) for role, part in parts(node)]


def outline(node: ast.AST) -> Shape:
    """The same, with all the blocks below a statement."""
    return shape(node), *(tuple(map(outline, block)) for block in blocks(node))


@_remembered
def labels(node: ast.AST) -> Counter[str]:
    return Counter([label(node), *(label(x) for _, _, x in inside(node))])


def difference(one: ast.AST, other: ast.AST) -> tuple[int, float]:
    """How many labels only one of the two has, and the share that they have in common."""
    a, b = labels(one), labels(other)
    common, total = sum(min(n, b[x]) for x, n in a.items() if x in b), a.total() + b.total()
    return total - 2 * common, 2 * common / total


def names_read(node: ast.AST) -> set[str]:
    return {x.id for x in ast.walk(node) if isinstance(x, ast.Name) and is_read(x)}


def names_bound(node: ast.AST) -> list[str]:
    """A function's variables, or an expression's own, in the order in which they are met."""
    found = [x.arg for x in ast.walk(node) if isinstance(x, ast.arg)]
    found += [x.id for x in ast.walk(node) if isinstance(x, ast.Name) and not is_read(x)]
    return list(dict.fromkeys(found))


def is_read(node: ast.AST) -> bool:
    return not isinstance(getattr(node, "ctx", None), ast.Store | ast.Del)
