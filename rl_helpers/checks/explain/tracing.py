"""Recording an answer's variables, at each pass of a loop and at each call and return."""

import ast
import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import wraps
from numbers import Real
from types import FrameType
from typing import Any, NamedTuple

import numpy as np

from rl_helpers.checks.exercise import Answer, Case
from rl_helpers.checks.explain.program import Program
from rl_helpers.checks.explain.repair.search import Repair
from rl_helpers.checks.explain.repair.trees import LOOPS, inside, statements
from rl_helpers.checks.explain.retrying import Retrier
from rl_helpers.worlds.games import Game

_MOST_EVENTS, _MOST_ITEMS = 1500, 60
_UNSHOWABLE = object()


class Event(NamedTuple):
    """A function begins or returns, or a loop is about to decide on another pass."""

    kind: str
    line: int
    number: int
    """For a loop, the passes made. For a call, how many calls are under way."""
    values: dict[str, Any]
    read: dict[str, Any]
    """What the faulty line read when it last ran."""


def events_of(
    program: Program, changes: Repair, faulty_line: int, retrier: Retrier, case: Case
) -> list[Event]:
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
        self.events: list[Event] = []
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
        self.events.append(Event(kind, line, number, _kept(values, list(values)), self._read))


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
