"""A formula's terms, shown apart, so that a student can see which one is off."""

import ast
from collections.abc import Iterator, Sequence
from numbers import Real
from typing import Any

import numpy as np

from rl_helpers.checks.comparing import same
from rl_helpers.checks.drawing import draw
from rl_helpers.checks.exercise import Case, Trial
from rl_helpers.checks.explain.program import Program
from rl_helpers.checks.explain.repair.changes import Change
from rl_helpers.checks.explain.repair.trees import name
from rl_helpers.checks.explain.retrying import Retrier, right_result
from rl_helpers.checks.verdict import Clue


def terms_apart(
    program: Program, retrier: Retrier, trials: Sequence[Trial], shown: Trial
) -> Clue | None:
    """For an answer that ends by returning a sum, and leaves nothing to chance."""
    terms = list(_terms(_returned(program.main)))
    if len(terms) < 2 or type(shown.observed) is not float or "rng" in shown.case.given:
        return None
    seen: dict[int, Any] = {}
    program.extra_names["_noted"] = lambda i, value: seen.update({i: value}) or value
    noting = {
        x: [ast.Call(name("_noted"), [ast.Constant(i), x], [])] for i, (_, x) in enumerate(terms)
    }
    version = program.version([Change(terms[0][1], 0, noting)])
    assert version is not None

    def values_in(case: Case) -> list[float] | None:
        seen.clear()
        result = retrier.trial(version, case).observed
        if len(seen) < len(terms) or not all(isinstance(x, Real) for x in seen.values()):
            return None
        values = [sign * float(seen[i]) for i, (sign, _) in enumerate(terms)]
        return values if result is not None and same(sum(values), result, 1e-9) else None

    if (values := values_in(shown.case)) is None:
        return None
    texts = [f"{'−' if sign < 0 else '+'} {program.text_of(x)}" for sign, x in terms]
    width = max(map(len, texts))
    picture = "\n".join(f"{x:{width}}   {draw(value)}" for x, value in zip(texts, values))
    text = "In the case below, your result is the sum of these."
    rows = [(own, x.case) for x in trials if (own := values_in(x.case))]
    rights = np.array([right_result(retrier.exercise, case.given) for _, case in rows], dtype=float)
    odd = _out_of_proportion(np.array([own for own, _ in rows]), rights)
    if odd is not None and {x.case for x in trials if x.failure} <= {case for _, case in rows}:
        text += f" In every case, all that is wrong is the size or sign of `{texts[odd][2:]}`."
    return Clue("The terms", text, picture)


def _returned(function: ast.FunctionDef) -> ast.expr | None:
    match function.body:
        case [*_, ast.Assign([ast.Name(id=set_here)], value), ast.Return(ast.Name(id=returned))]:
            return value if set_here == returned else None
        case [*_, ast.Return(value=ast.Call(ast.Name(id="float"), [formula]) | formula)]:
            return formula
    return None


def _terms(node: ast.expr | None, sign: int = 1) -> Iterator[tuple[int, ast.expr]]:
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
        yield from _terms(node.left, sign)
        yield from _terms(node.right, sign if isinstance(node.op, ast.Add) else -sign)
    elif node is not None:
        yield sign, node


def _out_of_proportion(values: np.ndarray, rights: np.ndarray) -> int | None:
    """The one term that, multiplied by a constant, would make every result right."""
    if len(rights) < 5 or not (np.isfinite(values).all() and np.isfinite(rights).all()):
        return None
    gaps = rights - values.sum(axis=1)
    fitting = [
        i
        for i, term in enumerate(values.T)
        if term.any() and same(gaps, term * (gaps @ term) / (term @ term), 1e-3)
    ]
    return fitting[0] if len(fitting) == 1 else None
