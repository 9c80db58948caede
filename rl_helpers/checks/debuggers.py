"""Keeping debuggers out of a check, and letting them into `rl.debug`."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def no_stops() -> Iterator[None]:
    """A pause would look like a hang, so no kind of breakpoint stops a check."""
    debugger = _attached_debugger()
    if debugger:
        debugger.trace_this_thread(False)
    try:
        with _breakpoints_go_to(lambda *args, **kwargs: None):
            yield
    finally:
        if debugger:
            debugger.trace_this_thread(True)


@contextmanager
def working_breakpoints() -> Iterator[None]:
    """A kernel hands `breakpoint()` to debugpy, which ignores it unless it is switched on."""
    is_ignored = "pydevd" in getattr(sys.breakpointhook, "__module__", "") and not is_attached()
    with _breakpoints_go_to(_prompt if is_ignored else sys.breakpointhook):
        yield


def is_attached() -> bool:
    return _attached_debugger() is not None


def _attached_debugger() -> Any:
    """That of JupyterLab or VS Code."""
    debugpy = sys.modules.get("debugpy")
    return (
        debugpy if debugpy and "pydevd" in sys.modules and debugpy.is_client_connected() else None
    )


@contextmanager
def _breakpoints_go_to(hook: Any) -> Iterator[None]:
    earlier, sys.breakpointhook = sys.breakpointhook, hook
    try:
        yield
    finally:
        sys.breakpointhook = earlier


def _prompt(*args: object, **kwargs: object) -> None:
    from IPython.core.debugger import Pdb

    Pdb().set_trace(sys._getframe(1))
