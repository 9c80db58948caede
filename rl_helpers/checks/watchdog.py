"""Stopping a function that runs too long or takes too much memory."""

import ctypes
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

import psutil

T = TypeVar("T")

MEMORY_ALLOWANCE = 1_000_000_000
_TICK, _SHORTEST_TICK = 0.05, 0.003
_WAITING_FACTOR, _LEAST_WAIT = 5, 0.5


class OutOfTime(BaseException):
    pass


class OutOfMemory(BaseException):
    pass


class _Budget:
    """Counts processor time, so a busy machine fails nobody; the clock only catches sleepers."""

    def __init__(self, seconds: float) -> None:
        self.armed = True
        self.tick = min(_TICK, max(_SHORTEST_TICK, seconds / 4))
        self._processor = time.process_time() + seconds
        self._clock = time.monotonic() + max(_WAITING_FACTOR * seconds, _LEAST_WAIT)
        self._memory: int | None = None

    def overrun(self) -> type[BaseException] | None:
        if not self.armed:
            return None
        if time.process_time() > self._processor or time.monotonic() > self._clock:
            return OutOfTime
        used = psutil.Process().memory_info().rss
        self._memory = self._memory or used + MEMORY_ALLOWANCE
        return OutOfMemory if used > self._memory else None


def run_limited(function: Callable[[], T], seconds: float) -> T:
    """Call the function, raising `OutOfTime` or `OutOfMemory` inside it until it gives way."""
    budget = _Budget(seconds)
    with _lost_strikes_unreported():
        stand_down = (_watch_by_signal if _can_use_signals() else _watch_by_thread)(budget)
        try:
            try:
                return function()
            finally:
                budget.armed = False
        finally:
            stand_down()


@contextmanager
def _lost_strikes_unreported() -> Iterator[None]:
    """Python reports and drops an exception raised in a finaliser. Ours comes again next tick."""
    earlier_hook = sys.unraisablehook

    def report_others(unraisable: "sys.UnraisableHookArgs") -> None:
        if unraisable.exc_type not in (OutOfTime, OutOfMemory):
            earlier_hook(unraisable)

    sys.unraisablehook = report_others
    try:
        yield
    finally:
        sys.unraisablehook = earlier_hook


def _can_use_signals() -> bool:
    return hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()


def _watch_by_signal(budget: _Budget) -> Callable[[], None]:
    def on_tick(*_: object) -> None:
        if overrun := budget.overrun():
            raise overrun

    earlier_handler = signal.signal(signal.SIGALRM, on_tick)
    earlier_timer = signal.setitimer(signal.ITIMER_REAL, budget.tick, budget.tick)

    def stand_down() -> None:
        signal.setitimer(signal.ITIMER_REAL, *earlier_timer)
        signal.signal(signal.SIGALRM, earlier_handler)

    return stand_down


def _watch_by_thread(budget: _Budget) -> Callable[[], None]:
    """For Windows and for kernels off the main thread. It cannot break into a `sleep`."""
    watched = ctypes.c_ulong(threading.get_ident())
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(budget.tick):
            if (overrun := budget.overrun()) and budget.armed:
                ctypes.pythonapi.PyThreadState_SetAsyncExc(watched, ctypes.py_object(overrun))

    thread = threading.Thread(target=watch, daemon=True)
    thread.start()

    def stand_down() -> None:
        finished.set()
        thread.join()

    return stand_down
