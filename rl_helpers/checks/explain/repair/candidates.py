"""Every change worth trying on a program, each with its cost."""

import ast
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from rl_helpers.checks.explain.program import Program
from rl_helpers.checks.explain.repair import mutations, rearrangements
from rl_helpers.checks.explain.repair.alignment import differences
from rl_helpers.checks.explain.repair.changes import Change
from rl_helpers.checks.explain.repair.familiarity import Familiarity
from rl_helpers.checks.explain.repair.mutations import Vocabulary
from rl_helpers.checks.explain.repair.translation import inlined
from rl_helpers.checks.explain.repair.transplants import Donors
from rl_helpers.checks.explain.repair.trees import (
    Shape,
    but,
    inside,
    label,
    names_bound,
    shape,
    statements,
)

Candidate = tuple[float, tuple[Change, ...]]

_MOST_RUNS = 12


def single_changes(program: Program, known: Sequence[ast.FunctionDef]) -> list[Change]:
    """Cheapest first. `known` are correct answers, in the words of the program's main function."""
    known = [*known, *map(inlined, known)]
    familiarity, found = Familiarity(known, names_bound(program.main)), []
    for function in program.functions:
        donors = Donors(known if function is program.main else [])
        words = _vocabulary(function, donors)
        for statement, _ in statements(function):
            found += _within(statement, program, words, donors, familiarity)
        found += rearrangements.rearrangements(function, words, familiarity)
        found += donors.insertions(function, familiarity)
    return sorted(found, key=lambda change: change.cost)


def aligned_changes(program: Program, known: Sequence[ast.FunctionDef]) -> Iterator[Candidate]:
    """Up to three runs of differences from one known answer, or else all of them."""
    for answer in known:
        runs = differences(program.main, answer)
        for count in (1, 2, 3) if len(runs) <= _MOST_RUNS else ():
            for chosen in combinations(runs, count):
                changes = tuple(change for run in chosen for change in run)
                yield 2.6 + 0.5 * count + 0.7 * sum(x.cost for x in changes) ** 0.5, changes
        if len(runs) > 3:
            yield 6.0, tuple(change for run in runs for change in run)


def _within(
    statement: Any, program: Program, words: Vocabulary, donors: Donors, known: Familiarity
) -> list[Change]:
    """Changes that leave the statement in its place. Of those with one result, the cheapest."""
    best: dict[Shape, Change] = {}
    oddness = known.strangeness(statement)

    def offer(node: Any, options: mutations.Options, borrowed: bool = False) -> None:
        for cost, new in options:
            whole, above = new, node
            while above is not statement:
                whole = _with(program.parents[above], above, whole)
                above = program.parents[above]
            cost += known.surcharge(statement, whole)
            result = shape(whole), tuple(map(id, getattr(whole, "body", ())))
            is_new = shape(whole) != shape(statement)
            if is_new and (result not in best or cost < best[result].cost):
                at = node if hasattr(node, "lineno") else node.target
                best[result] = Change(at, cost, {node: [new]}, borrowed=borrowed, suspicion=oddness)

    offer(statement, mutations.variants(statement, words))
    offer(statement, rearrangements.other_kinds(statement))
    offer(statement, donors.for_statement(statement), borrowed=True)
    for parent, role, node in inside(statement) if not _is_idle(statement) else ():
        offer(node, mutations.replacements(parent, role, node, words))
        offer(node, donors.for_expression(parent, role, node), borrowed=True)
    return list(best.values())


def _with(parent: Any, old: Any, new: Any) -> Any:
    for role, value in ast.iter_fields(parent):
        if value is old:
            return but(parent, **{role: new})
        if isinstance(value, list) and old in value:
            return but(parent, **{role: [new if x is old else x for x in value]})
    raise ValueError("a node is missing from its parent")


def _is_idle(statement: Any) -> bool:
    match statement:
        case ast.Expr(value=ast.Call(func=ast.Name(id="print"))) | ast.Raise():
            return True
    return False


def _vocabulary(function: ast.FunctionDef, donors: Donors) -> Vocabulary:
    variables = [x for x in names_bound(function) if x != "_"]
    flags, factors, numbers = {}, {}, []
    own = [x for statement, _ in statements(function) for x in inside(statement)]
    for parent, role, node in [*own, *donors.expressions]:
        if isinstance(node, ast.Constant) and type(node.value) in (int, float):
            numbers.append(node.value)
        elif label(node) in variables or isinstance(node, ast.Attribute | ast.Subscript):
            if role == "test" or label(parent) in ("<And>", "<Or>", "<Not>"):
                flags[shape(node)] = node
            elif label(parent) in ("<Mult>", "<Div>") and not isinstance(node, ast.Subscript):
                factors[shape(node)] = node
    return Vocabulary(variables, [*flags.values()], [*factors.values()], numbers)  # type: ignore[arg-type]
