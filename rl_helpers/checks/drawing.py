"""Drawing a failing case in text: worlds as maps or tables, values as grids."""

import os
import re
from collections.abc import Mapping
from functools import partial
from itertools import zip_longest
from typing import Any

import numpy as np

from rl_helpers.checks.exercise import Given
from rl_helpers.checks.failures import NOTHING, Wrong
from rl_helpers.checks.verdict import ACTUAL, EXPECTED, Exhibit
from rl_helpers.worlds.gridworld import GridWorld
from rl_helpers.worlds.mdp import MDP

_MOST_LINES = 24
_WIDEST_LINE = 100
_DIGITS = (4, 6, 8, 11)
_FEW_NUMBERS = 30
_NUMBER = re.compile(r"-?\d+\.?\d*(?:e[-+]?\d+)?")


def exhibits(given: Given, failure: Wrong) -> tuple[Exhibit, ...]:
    """The arguments, then what the failure has to show. Names that begin with _ stay hidden."""
    grid = next((value for value in given.values() if isinstance(value, GridWorld)), None)
    shown = {
        name: draw(value, grid)
        for name, value in given.items()
        if not name.startswith("_")
        and not isinstance(value, np.random.Generator)
        and not callable(value)
    }
    lines = [f"{name} = {text}" for name, text in shown.items() if "\n" not in text]
    result = [Exhibit(name, text) for name, text in shown.items() if "\n" in text]
    result += [Exhibit("Given", "\n".join(lines))] * bool(lines)
    more = {**failure.exhibits, EXPECTED: failure.expected, ACTUAL: failure.actual}
    drawn = {title: draw(x, grid) for title, x in more.items() if x is not NOTHING}
    if EXPECTED in drawn and drawn[EXPECTED] == drawn.get(ACTUAL):
        drawn[EXPECTED], drawn[ACTUAL] = draw_apart(failure.expected, failure.actual, grid)
    return *result, *(Exhibit(title, text) for title, text in drawn.items())


def draw_apart(one: Any, other: Any, grid: GridWorld | None = None) -> tuple[str, str]:
    """Two unequal values, with as many digits as it takes to see that."""
    for digits in (*_DIGITS, 17):
        texts = _drawn(one, grid, digits), _drawn(other, grid, digits)
        if texts[0] != texts[1]:
            return texts
    for a, b in zip(*(_draw(x, grid, 17).splitlines() for x in (one, other))):
        if a != b:  # in a part that was cut off
            start = max(0, len(os.path.commonprefix([a, b])) - _WIDEST_LINE // 2)
            return f"… {a[start:][:_WIDEST_LINE]} …", f"… {b[start:][:_WIDEST_LINE]} …"
    return _drawn(repr(one), None, 17), _drawn(repr(other), None, 17)


def draw(value: Any, grid: GridWorld | None = None) -> str:
    """Any value in a few lines. A board or other world draws itself through `str`.

    Numbers get four decimals, or more where two that differ would look the same.
    """
    texts = [_drawn(value, grid, digits) for digits in (_DIGITS[0], _DIGITS[-1])]
    distinct = len(set(_NUMBER.findall(texts[-1])))
    if texts[0] == texts[1] or len(set(_NUMBER.findall(texts[0]))) >= distinct:
        return texts[0]
    if distinct > _FEW_NUMBERS:  # among many, some look alike by chance
        return texts[0]
    longer = (_drawn(value, grid, digits) for digits in _DIGITS[1:])
    return next(text for text in longer if len(set(_NUMBER.findall(text))) >= distinct)


def _drawn(value: Any, grid: GridWorld | None, digits: int) -> str:
    lines = _draw(value, grid, digits).splitlines()
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = [f"… and {len(lines) - _MOST_LINES} more lines"]
    return "\n".join(x if len(x) <= _WIDEST_LINE else x[:_WIDEST_LINE] + "…" for x in lines)


def _draw(value: Any, grid: GridWorld | None, digits: int) -> str:
    inline = partial(_inline, digits=digits)
    if isinstance(value, GridWorld):
        return f"{value}\ngamma = {value.gamma:g}"
    if isinstance(value, MDP):
        return _outcome_table(value, digits)
    if isinstance(value, np.ndarray) and grid and value.shape == (grid.n_states,):
        cells = [[inline(x) for x in row] for row in value.reshape(grid.shape)]
        return columns(
            [["#" if c == "#" else x for c, x in zip(*r)] for r in zip(grid.layout, cells)]
        )
    if isinstance(value, np.ndarray) and value.ndim == 2:
        return columns([[f"[{i}]", *map(inline, row)] for i, row in enumerate(value)])
    if isinstance(value, tuple) and value and all(isinstance(x, np.ndarray) for x in value):
        return "\n\n".join(_draw(x, grid, digits) for x in value)
    if isinstance(value, list | tuple) and any("\n" in inline(x) for x in value):
        return _side_by_side([inline(x) for x in value])
    if isinstance(value, Mapping) and value:
        return "\n".join(f"{inline(key)}: {inline(x)}" for key, x in value.items())
    if isinstance(value, list | tuple | np.ndarray) and len(inline(value)) > 70:
        items = [inline(x) for x in value]
        per_line = max(1, 70 // (max(map(len, items)) + 2))
        return "\n".join(", ".join(items[i : i + per_line]) for i in range(0, len(items), per_line))
    return inline(value)


def columns(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(x.rjust(width) for x, width in zip(row, widths)) for row in rows)


def _side_by_side(pictures: list[str]) -> str:
    width = 4 + max(len(line) for picture in pictures for line in picture.splitlines())
    across = max(1, _WIDEST_LINE // width)
    bands = (pictures[i : i + across] for i in range(0, len(pictures), across))
    return "\n\n".join(
        "\n".join(
            "".join(part.ljust(width) for part in parts).rstrip()
            for parts in zip_longest(*map(str.splitlines, band), fillvalue="")
        )
        for band in bands
    )


def _inline(value: Any, digits: int) -> str:
    if isinstance(value, float | np.floating):
        x = float(value) + 0.0
        if (
            0.9999 < x < 1 and float(f"{x:.8g}") == x
        ):  # a chance or a discount, not a rounding error
            return f"{x:.8g}"
        return (
            repr(round(x, digits)).removesuffix(".0") if 0.1 < abs(x) < 1e5 else f"{x:.{digits}g}"
        )
    if isinstance(value, np.ndarray):
        return _inline(value.tolist(), digits)
    if isinstance(value, list | tuple | set | frozenset):
        brackets = "[]" if isinstance(value, list) else "()" if isinstance(value, tuple) else "{}"
        items = [_inline(x, digits) for x in value]
        return brackets[0] + ", ".join(sorted(items) if brackets == "{}" else items) + brackets[1]
    if isinstance(value, Mapping):
        return (
            "{"
            + ", ".join(f"{_inline(key, digits)}: {_inline(x, digits)}" for key, x in value.items())
            + "}"
        )
    return str(value)


def _outcome_table(mdp: MDP, digits: int) -> str:
    ends = np.flatnonzero(mdp.terminal).tolist()
    lines = [f"gamma = {mdp.gamma:g}" + f", terminal states: {ends}" * bool(ends)]
    lines.append("s  a  outcomes as (p, s2, r)")
    for s in np.flatnonzero(~mdp.terminal)[:_MOST_LINES].tolist():
        for a in mdp.actions:
            label, outcomes = f"{s}  {a}  ", [_inline(x, digits) for x in mdp.outcomes(s, a)]
            rows = [" ".join(outcomes[i : i + 4]) for i in range(0, len(outcomes), 4)]
            lines.append(label + f"\n{' ' * len(label)}".join(rows))
    return "\n".join(lines)
