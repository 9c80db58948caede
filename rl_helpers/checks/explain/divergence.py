"""The first pass of a loop, or the first call, in which an answer parts from its repaired twin."""

import ast
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

from rl_helpers.checks.comparing import same
from rl_helpers.checks.debuggers import is_attached
from rl_helpers.checks.drawing import draw, draw_apart
from rl_helpers.checks.exercise import Case
from rl_helpers.checks.explain.program import Program
from rl_helpers.checks.explain.repair.search import Repair
from rl_helpers.checks.explain.repair.trees import names_bound, statements
from rl_helpers.checks.explain.retrying import Retrier
from rl_helpers.checks.explain.tracing import Event, events_of
from rl_helpers.checks.verdict import Clue

_MOST_DIFFERENCES, _TALLEST_VALUE = 3, 6


def first_divergence(program: Program, repair: Repair, retrier: Retrier, case: Case) -> Clue | None:
    if (
        sys.gettrace()
        or is_attached()
        or any(program.function_of(x.at) is not program.main for x in repair)
    ):
        return None  # a debugger is watching, or the fault is in a helper
    if len(repair) > 1 and any(change.borrowed for change in repair):
        return None  # the variables may have come to mean something else
    line = min(change.at.lineno for change in repair)
    own, right = (events_of(program, x, line, retrier, case) for x in ((), repair))
    counters = {
        name
        for statement, _ in statements(program.main)
        if isinstance(statement, ast.For) and statement.lineno == line
        for name in names_bound(statement.target)
    }
    for i, (before, mine, theirs) in enumerate(zip(own, own[1:], right[1:])):
        names = [x for x in mine.values if x in theirs.values and x not in counters]
        if (mine.kind, mine.line) != (theirs.kind, theirs.line):
            text, wrong = _other_turn(before, mine, theirs), []
        elif wrong := [x for n in names for x in _differences(n, mine.values[n], theirs.values[n])]:
            # Before the first loop there is no step to show, and the values would be the repair.
            text = _other_values(mine) if i or mine.kind != "loop" else ""
        else:
            continue
        return Clue("The moment", text, _picture(line, mine, wrong)) if text else None
    return None


def _other_values(event: Event) -> str:
    start = "In the case below, your function first goes astray"
    if event.kind == "loop":
        when = f"in pass {event.number} of" if event.number else "on its way into"
        return f"{start} {when} the loop at line {event.line}."
    if event.number == 1:
        return ""
    if event.kind == "call":
        return f"{start} in what it passes to itself, at depth {event.number - 1} of the recursion."
    return f"{start} in what it returns to itself, from depth {event.number - 1} of the recursion."


def _other_turn(before: Event, mine: Event, theirs: Event) -> str:
    goes_on, should = (
        (x.kind, x.line, x.number) == ("loop", before.line, before.number + 1)
        for x in (mine, theirs)
    )
    goes_deeper = "call" in (mine.kind, theirs.kind) or max(mine.line, theirs.line) > before.line
    if before.kind != "loop" or goes_on == should or goes_deeper:
        return ""
    does = "goes on, where it should leave" if goes_on else "leaves, where it should go on"
    return (
        f"In the case below, at pass {before.number + 1} of the loop at line {before.line}, your "
        f"function {does}."
    )


def _picture(line: int, event: Event, wrong: list[str]) -> str:
    drawn = {name: draw(value) for name, value in event.read.items()}
    read = [
        f"{name} = " + text.replace("\n", "\n" + " " * (len(name) + 5))
        for name, text in drawn.items()
        if text.count("\n") < _TALLEST_VALUE
    ]
    parts = {f"Just before line {line} last ran:": read, "Afterwards:": wrong[:_MOST_DIFFERENCES]}
    return "\n".join("\n  ".join([title, *rows]) for title, rows in parts.items() if rows)


def _differences(name: str, mine: Any, theirs: Any) -> Iterator[str]:
    """The entries that differ, each in a line."""
    both = mine, theirs
    if all(isinstance(x, dict) for x in both) and mine.keys() == theirs.keys():
        for key in mine:
            yield from _differences(f"{name}[{draw(key)}]", mine[key], theirs[key])
    elif all(map(_is_table, both)) and len(mine) == len(theirs):
        for i, entries in enumerate(zip(mine, theirs)):
            yield from _differences(f"{name}[{i}]", *entries)
    elif not same(mine, theirs, 1e-9):
        texts = [", ".join(text.splitlines()) for text in draw_apart(mine, theirs)]
        is_short = max(map(len, texts)) < 70
        yield f"{name} is " + (
            f"{texts[0]}, but {texts[1]} with the change"
            if is_short
            else "different with the change"
        )


def _is_table(value: Any) -> bool:
    return isinstance(value, list) or isinstance(value, np.ndarray) and value.ndim > 0
