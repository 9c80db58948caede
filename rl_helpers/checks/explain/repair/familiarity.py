"""How unlike the known answers a piece of code is. Changes that make it more alike come first."""

import ast
from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any

from rl_helpers.checks.explain.repair.trees import (
    Shape,
    inside,
    label,
    parts,
    shape,
    statements,
)


class Familiarity:
    """`known` are correct functions, in which the variables have the student's names."""

    def __init__(self, known: Iterable[ast.FunctionDef], variables: Collection[str]) -> None:
        self._variables = set(variables)
        self._shapes: set[Shape] = set()
        self._traits: set[Shape] = set()
        self._depths: dict[Shape, set[int]] = defaultdict(set)
        self._strangeness: dict[Any, float] = {}
        for function in known:
            for statement, depth in statements(function):
                self._depths[_gist(statement)].add(depth)
                for node in (statement, *(x for _, _, x in inside(statement))):
                    self._shapes.add(shape(node))
                    self._traits.update(self._traits_of(node))

    def knows(self, node: ast.AST) -> bool:
        return shape(node) in self._shapes

    def strangeness(self, node: ast.AST) -> float:
        """About the number of nodes in it whose like no known answer has."""
        if node not in self._strangeness:
            exact, loose = self._traits_of(node)
            own = 0.0 if exact in self._traits else 0.5 if loose in self._traits else 1.0
            self._strangeness[node] = own + sum([self.strangeness(x) for _, x in parts(node)])
        return self._strangeness[node]

    def surcharge(self, old: ast.AST, new: ast.AST) -> float:
        """What to add to the cost of a change that turns one statement into the other."""
        gain = self.strangeness(old) - self.strangeness(new)
        return 1.0 * (self.knows(old) - self.knows(new)) - 0.6 * max(-1, min(gain, 2))

    def is_misplaced(self, statement: ast.stmt, depth: int) -> bool:
        """Whether known answers have such a statement, but never inside this many loops."""
        depths = self._depths.get(_gist(statement))
        return bool(depths and depth not in depths)

    def _traits_of(self, node: ast.AST) -> tuple[Shape, Shape]:
        """A node with its children: as they are, and with all variables alike."""
        exact = label(node), *[label(x) for _, x in parts(node)]
        return exact, ("any", *[None if x in self._variables else x for x in exact])


def _gist(statement: ast.stmt) -> Shape:
    """An assignment is known by its target and the kind of its value."""
    match statement:
        case ast.Assign(targets=[target], value=value):
            return shape(target), label(value)
        case ast.AugAssign(target=target):
            return shape(target), label(statement)
    return shape(statement)
