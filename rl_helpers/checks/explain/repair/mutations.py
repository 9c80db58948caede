"""Small changes within one statement: operators, constants, variables, arguments, conditions."""

import ast
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from typing import Any

from rl_helpers.checks.explain.repair.trees import but, is_read, label, name, remade

Options = Iterator[tuple[float, Any]]
"""Each a cost, and a node to put in another's place."""

_OPERATORS: dict[type, list[type]] = {
    ast.Add: [ast.Sub, ast.Mult],
    ast.Sub: [ast.Add, ast.Mult],
    ast.Mult: [ast.Div, ast.Add, ast.Pow, ast.MatMult],
    ast.Div: [ast.Mult, ast.FloorDiv],
    ast.FloorDiv: [ast.Div, ast.Mod],
    ast.Mod: [ast.FloorDiv],
    ast.Pow: [ast.Mult],
    ast.MatMult: [ast.Mult],
    ast.BitXor: [ast.Pow],
    ast.BitAnd: [ast.BitOr],
    ast.BitOr: [ast.BitAnd],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
    ast.Lt: [ast.LtE, ast.Gt, ast.GtE],
    ast.LtE: [ast.Lt, ast.GtE, ast.Gt, ast.Eq],
    ast.Gt: [ast.GtE, ast.Lt, ast.LtE],
    ast.GtE: [ast.Gt, ast.LtE, ast.Lt, ast.Eq],
    ast.Eq: [ast.NotEq, ast.GtE, ast.LtE],
    ast.NotEq: [ast.Eq, ast.Gt, ast.Lt],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
    ast.Is: [ast.IsNot, ast.Eq],
    ast.IsNot: [ast.Is, ast.NotEq],
}
_FAMILIES = [
    family.split()
    for family in (
        "max min argmax argmin sum mean",
        "maximum minimum",
        "any all",
        "add update append extend",
        "remove discard pop",
        "zeros ones empty",
        "keys values items",
        "log log2 log10 exp sqrt",
        "int float round",
        "list set sorted reversed",
        "flip flipud fliplr transpose",
        "n_states n_actions",
        "states actions",
        "visits total mean",
        "over winner player",
        "children untried",
    )
]
_KEYWORDS = {
    "max min argmax argmin sum mean any all": "axis=0 axis=1 axis=-1 keepdims=True",
    "zeros ones empty full array zeros_like full_like": "dtype=float dtype=int",
    "isclose allclose": "rtol=0",
    "enumerate": "start=1",
    "sorted sort": "reverse=True",
}
_ON_NUMBERS = {
    "-X": 1.9,
    "abs(X)": 1.9,
    "X + 1": 2.0,
    "X - 1": 2.0,
    "1 - X": 2.3,
    "X ** 2": 2.9,
    "X ** 0.5": 2.9,
    "2 * X": 2.9,
    "X / 2": 2.9,
    "1 / X": 2.9,
    "max(X, 1)": 3.2,
}
_ON_VALUES = {
    "X.copy()": 1.9,
    "X[::-1]": 2.6,
    "X.T": 2.8,
    "list(X)": 2.8,
    "[X]": 3.0,
    "X[0]": 3.0,
    "int(X)": 3.0,
    "X.astype(float)": 3.0,
    "X.astype(int)": 3.0,
    "X.sum()": 3.2,
    "X.max()": 3.2,
    "len(X)": 3.2,
    "X[:, None]": 3.2,
    "X.flatten()": 3.2,
    "X / X.sum()": 3.2,
}
_OPERANDS = (ast.Name, ast.Attribute, ast.Subscript, ast.Call, ast.BinOp)


@dataclass(frozen=True)
class Vocabulary:
    """What a function has at hand."""

    variables: Sequence[str]
    flags: Sequence[ast.expr]
    """What the function, or a known answer, uses as a condition."""
    factors: Sequence[ast.expr]
    """What either multiplies or divides by."""
    numbers: Sequence[float]


def replacements(parent: ast.AST, role: str, node: Any, words: Vocabulary) -> Options:
    """What might have been meant, where this node stands."""
    yield from variants(node, words)
    if role == "func" or not isinstance(node, ast.expr):
        return
    is_variable = isinstance(node, ast.Name) and label(node) in words.variables
    if is_variable:
        cost = 1.8 if is_read(node) else 2.4
        yield from ((cost, but(node, id=x)) for x in words.variables if x != label(node))
    if not is_read(node):
        yield from [(2.4, but(node, id="_unused"))] if is_variable else []
    elif role == "test" or role.startswith("ifs") or isinstance(parent, ast.BoolOp):
        yield from _conditions(node, words)
    elif isinstance(node, _OPERANDS) and (is_variable or not isinstance(node, ast.Name)):
        is_receiver = role == "value" and isinstance(parent, ast.Attribute | ast.Subscript)
        yield from ((cost + is_receiver, _around(x, node)) for x, cost in _ON_VALUES.items())
        if not is_receiver and role != "iter":
            yield from _arithmetic(node, words)


def variants(node: Any, words: Vocabulary) -> Options:
    """The node with one of its own details changed, or with a part of it left out."""
    if isinstance(node, ast.BinOp | ast.BoolOp | ast.AugAssign):
        for rank, other in enumerate(_OPERATORS.get(type(node.op), [])):
            yield 1 + 0.4 * rank, (retyped := but(node, op=other()))
            if isinstance(retyped, ast.BinOp):  # another operator may bind more tightly
                yield from ((1.6 + 0.4 * rank, x) for x in _regrouped(retyped))
    match node:
        case ast.BinOp(left=left, op=op, right=right):
            yield from ((1.5, left), (1.5, right))
            if not isinstance(op, ast.Add | ast.Mult):
                yield 1.2, but(node, left=right, right=left)
            yield from ((1.3, x) for x in _regrouped(node))
        case ast.BoolOp(values=values):
            for rest in _without_one(values):
                yield 1.4, but(node, values=rest) if rest[1:] else rest[0]
        case ast.Compare(ops=ops):
            for i, comparison in enumerate(ops):
                for rank, other in enumerate(_OPERATORS[type(comparison)]):
                    yield 1 + 0.3 * rank, but(node, ops=[*ops[:i], other(), *ops[i + 1 :]])
        case ast.UnaryOp(operand=operand):
            yield 1.2, operand
        case ast.IfExp(body=body, orelse=orelse):
            yield from ((1.3, but(node, body=orelse, orelse=body)), (1.8, body), (1.8, orelse))
        case ast.Constant(value=bool(value)):
            yield 1.2, ast.Constant(not value)
        case ast.Constant(value=int(value) | float(value)):
            yield from _numbers(value, words)
        case ast.Name(id=word) if word not in words.variables:
            yield from ((1.5, but(node, id=x)) for x in _relatives(word))
        case ast.Attribute(value=owner, attr=word):
            yield from ((1.5, but(node, attr=x)) for x in _relatives(word))
            yield from [(2.2, owner)] if is_read(node) else []
        case ast.Subscript(value=whole) if is_read(node):
            yield 2.0, whole
        case ast.Slice():
            yield from ((1.6, but(node, **{x: None})) for x in node._fields if getattr(node, x))
        case ast.Tuple(elts=items) | ast.List(elts=items):
            yield from ((1.6, but(node, elts=x)) for x in _with_two_swapped(items[:6], items))
            yield from ((2.5, but(node, elts=x)) for x in _without_one(items))
        case ast.comprehension(ifs=tests):
            yield from ((1.8, but(node, ifs=x)) for x in _without_one(tests))
        case ast.Call():
            yield from _calls(node)


def _calls(call: ast.Call) -> Options:
    yield from ((1.7, x) for x in call.args[:2] if not isinstance(x, ast.Starred))
    if isinstance(call.func, ast.Attribute):
        yield 1.9, call.func.value
    yield from ((1.5, but(call, args=x)) for x in _with_two_swapped(call.args, call.args))
    yield from ((1.9, but(call, args=x)) for x in _without_one(call.args))
    yield from ((1.6, but(call, keywords=x)) for x in _without_one(call.keywords))
    called = getattr(call.func, "attr", None) or getattr(call.func, "id", None)
    for functions, options in _KEYWORDS.items():
        for option in options.split() if called in functions.split() else ():
            word, value = option.split("=")
            others = [x for x in call.keywords if x.arg != word]
            yield 1.9, but(call, keywords=[*others, ast.keyword(word, _around(value, call))])


def _numbers(value: float, words: Vocabulary) -> Options:
    near = dict.fromkeys([value + 1, value - 1, -value, 0, 1])
    yield from ((1.4, ast.Constant(x)) for x in near if x != value)
    far = dict.fromkeys([-math.inf, math.inf, *words.numbers])
    yield from ((1.9, ast.Constant(x)) for x in far if x != value and x not in near)
    yield from ((2.3, x) for x in (*map(name, words.variables), *words.factors))


def _conditions(test: ast.expr, words: Vocabulary) -> Options:
    yield 1.5, _around("not X", test)
    if isinstance(test, ast.UnaryOp):
        yield 1.8, _around("X is None", test.operand)
    elif not isinstance(test, ast.Compare | ast.BoolOp):
        yield 1.8, _around("X is not None", test)
    for flag in words.flags:
        for other in (flag, _around("not X", flag)):
            yield from ((2.6, ast.BoolOp(op, [other, test])) for op in (ast.And(), ast.Or()))


def _arithmetic(node: ast.expr, words: Vocabulary) -> Options:
    yield from ((cost, _around(text, node)) for text, cost in _ON_NUMBERS.items())
    for factor in words.factors:
        yield 2.7, ast.BinOp(factor, ast.Mult(), node)
        yield 3.0, ast.BinOp(node, ast.Div(), factor)
    for flag in words.flags:
        yield 3.0, ast.IfExp(flag, ast.Constant(0), node)
        yield 3.3, ast.IfExp(flag, node, ast.Constant(0))
        if isinstance(node, ast.Name):
            yield 3.3, ast.BoolOp(ast.Or(), [node, flag])


def _regrouped(node: ast.BinOp) -> Iterator[ast.BinOp]:
    """With a bracket moved."""
    left, right = node.left, node.right
    if isinstance(left, ast.BinOp):
        yield but(left, right=but(node, left=left.right))
        yield but(left, left=but(node, left=left.left))
    if isinstance(right, ast.BinOp):
        yield but(right, left=but(node, right=right.left))
        yield but(right, right=but(node, right=right.right))


def _relatives(word: str) -> list[str]:
    return [x for family in _FAMILIES if word in family for x in family if x != word]


def _without_one(items: list[Any]) -> Iterator[list[Any]]:
    return (items[:i] + items[i + 1 :] for i in range(len(items)))


def _with_two_swapped(among: list[Any], items: list[Any]) -> Iterator[list[Any]]:
    for a, b in combinations(among, 2):
        yield [b if x is a else a if x is b else x for x in items]


def _around(template: str, node: ast.expr) -> Any:
    """The template's expression, with the node in place of X."""
    return remade(_parsed(template), lambda x: node if getattr(x, "id", None) == "X" else None)


@cache
def _parsed(template: str) -> ast.expr:
    return ast.parse(template, mode="eval").body
