"""The first pass of a loop, or the first call, in which an answer parts from its repaired twin."""

import ast
import sys
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import wraps
from numbers import Real
from types import FrameType
from typing import Any, NamedTuple

import numpy as np

from rl_helpers.checks.comparing import same
from rl_helpers.checks.drawing import draw
from rl_helpers.checks.exercise import Answer, Case
from rl_helpers.checks.explain.program import Program
from rl_helpers.checks.explain.repair.search import Repair
from rl_helpers.checks.explain.repair.trees import LOOPS, inside, statements
from rl_helpers.checks.explain.retrying import Retrier
from rl_helpers.checks.verdict import Clue
from rl_helpers.worlds.games import Game

_MOST_EVENTS, _MOST_ITEMS, _MOST_SHOWN = 1500, 60, 3
_UNSHOWABLE = object()


class _Event(NamedTuple):
    """A function begins or returns, or a loop is about to decide on another pass."""

    kind: str
    line: int
    number: int
    """For a loop, the passes made. For a call, how many calls are under way."""
    values: dict[str, Any]
    read: dict[str, Any]
    """What the faulty line read when it last ran."""


def first_divergence(program: Program, repair: Repair, retrier: Retrier, case: Case) -> Clue | None:
    if sys.gettrace() or any(program.function_of(x.at) is not program.main for x in repair):
        return None  # a debugger is watching, or the fault is in a helper
    line = min(change.at.lineno for change in repair)
    own, right = (_events(program, x, line, retrier, case) for x in ((), repair))
    for before, mine, theirs in zip(own, own[1:], right[1:]):
        if (mine.kind, mine.line) != (theirs.kind, theirs.line):
            text, wrong = _other_turn(before, mine, theirs), []
        elif wrong := list(_differences(mine.values, theirs.values)):
            text = _other_values(mine)
        else:
            continue
        if not text:
            return None
        read = [_equation(name, value) for name, value in mine.read.items()]
        parts = [f"Line {line} last read:", *(f"  {x}" for x in read)] * bool(read)
        parts += ["Then:", *(f"  {x}" for x in wrong[:_MOST_SHOWN])] * bool(wrong)
        return Clue("The moment", f"In the case below, {text}", "\n".join(parts))
    return None


def _other_values(event: _Event) -> str:
    start = "your function first parts from the changed one"
    if event.kind == "loop":
        when = f"in pass {event.number} of" if event.number else "before"
        return f"{start} {when} the loop at line {event.line}."
    if event.number > 1:
        when = "as it calls itself" if event.kind == "call" else "as it returns"
        return f"{start} {when}, {event.number - 1} deep."
    return ""


def _other_turn(before: _Event, mine: _Event, theirs: _Event) -> str:
    if before.kind != "loop" or _is_next_pass(before, mine) == _is_next_pass(before, theirs):
        return ""
    if "call" in (mine.kind, theirs.kind) or max(mine.line, theirs.line) > before.line > 0:
        return ""
    does, should = ("goes on", "stops") if _is_next_pass(before, mine) else ("stops", "goes on")
    return (
        f"your loop at line {before.line} {does} after {before.number} full "
        f"pass{'es' * (before.number != 1)}, where the changed one {should}."
    )


def _is_next_pass(before: _Event, event: _Event) -> bool:
    return (event.kind, event.line, event.number) == ("loop", before.line, before.number + 1)


def _events(
    program: Program, changes: Repair, faulty_line: int, retrier: Retrier, case: Case
) -> list[_Event]:
    version = program.version(changes)
    assert version is not None
    own = [x for x, _ in statements(program.main)]
    loops = {x.lineno: x.end_lineno or 0 for x in own if isinstance(x, LOOPS)}
    faulty = max((x for x in own if x.lineno <= faulty_line), key=lambda x: x.lineno)
    wanted = [x.id for _, _, x in inside(faulty) if isinstance(x, ast.Name)]
    recorder = _Recorder(version, loops, faulty.lineno, wanted)

    @wraps(version)
    def traced(*args: Any) -> Any:
        sys.settrace(recorder.on_call if len(recorder.events) < _MOST_EVENTS else None)
        try:
            return version(*args)
        finally:
            sys.settrace(None)

    retrier.trial(traced, case, 0.3)
    return recorder.events


class _Recorder:
    def __init__(
        self, function: Answer, loops: Mapping[int, int], faulty_line: int, wanted: Sequence[str]
    ) -> None:
        self.events: list[_Event] = []
        self._code = getattr(function, "__wrapped__", function).__code__
        self._loops, self._faulty_line, self._wanted = loops, faulty_line, wanted
        self._read: dict[str, Any] = {}
        self._depth = 0

    def on_call(self, frame: FrameType, kind: str, value: Any) -> Any:
        if frame.f_code is not self._code or len(self.events) >= _MOST_EVENTS:
            return None
        self._depth += 1
        self._note("call", 0, self._depth, frame.f_locals)
        passes: Counter[int] = Counter()
        last_line = 0

        def on_event(frame: FrameType, kind: str, value: Any) -> Any:
            nonlocal last_line
            line = frame.f_lineno
            if kind == "return":
                self._note("return", 0, self._depth, {"the result": value})
                self._depth -= 1
            elif kind == "line" and line != last_line:
                if line in self._loops:
                    passes[line] = passes[line] + 1 if line < last_line <= self._loops[line] else 0
                    self._note("loop", line, passes[line], frame.f_locals)
                if line == self._faulty_line:
                    self._read = _kept(frame.f_locals, self._wanted)
                last_line = line
            return on_event if len(self.events) < _MOST_EVENTS else None

        return on_event

    def _note(self, kind: str, line: int, number: int, values: Mapping[str, Any]) -> None:
        self.events.append(_Event(kind, line, number, _kept(values, list(values)), self._read))


def _kept(values: Mapping[str, Any], names: Sequence[str]) -> dict[str, Any]:
    copies = {name: _plain(values[name]) for name in names if name in values and name[0] != "_"}
    return {name: value for name, value in copies.items() if value is not _UNSHOWABLE}


def _plain(value: Any) -> Any:
    """A copy of something small that can be drawn."""
    if value is None or isinstance(value, Real | np.bool_ | Game):
        return value
    if isinstance(value, np.ndarray):
        return value.copy() if value.size <= _MOST_ITEMS else _UNSHOWABLE
    if isinstance(value, list | tuple | set | dict) and len(value) <= _MOST_ITEMS:
        items = [_plain(x) for x in (value.values() if isinstance(value, dict) else value)]
        if not any(item is _UNSHOWABLE for item in items):
            kind = next(x for x in (list, tuple, set, dict) if isinstance(value, x))
            return kind(zip(value, items) if kind is dict else items)
    return _UNSHOWABLE


def _differences(mine: Mapping[str, Any], theirs: Mapping[str, Any]) -> Iterator[str]:
    for name in (x for x in mine if x in theirs):
        yield from _different_entries(name, mine[name], theirs[name])


def _different_entries(name: str, a: Any, b: Any) -> Iterator[str]:
    are_tables = all(isinstance(x, list) or isinstance(x, np.ndarray) and x.ndim for x in (a, b))
    if are_tables and len(a) == len(b):
        for i, (x, y) in enumerate(zip(a, b)):
            yield from _different_entries(f"{name}[{i}]", x, y)
    elif not same(a, b, 1e-9) and (one := _one_line(a)) != (other := _one_line(b)):
        yield f"{name} is {one}, where it should be {other}"


def _equation(name: str, value: Any) -> str:
    return f"{name} = " + draw(value).replace("\n", "\n" + " " * (len(name) + 5))


def _one_line(value: Any) -> str:
    return (
        draw([value])[1:-1] if "\n" not in draw([value]) else " / ".join(draw(value).splitlines())
    )
