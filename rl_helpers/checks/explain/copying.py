"""A copy of the notebook's names, for changed code to run on, if it is safe to run at all."""

import copy
import inspect
from collections.abc import Iterable, Mapping
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from rl_helpers.checks.definitions import GLOBALS, names_in, names_reached

_PURE_MODULES = {
    *("abc", "bisect", "builtins", "collections", "copy", "dataclasses", "decimal", "enum"),
    *("fractions", "functools", "heapq", "itertools", "math", "numbers", "numpy", "operator"),
    *("pprint", "queue", "random", "rl_helpers", "scipy", "statistics", "sys", "time", "types"),
    *("typing", "warnings", "_bisect", "_collections", "_functools", "_heapq", "_operator"),
}
_REACHING_OUT = {
    *("open", "exec", "eval", "compile", "__import__", "get_ipython", "globals", "getattr"),
    *("__builtins__", "__globals__", "modules", "os", "io", "__stdout__", "ctypes", "ctypeslib"),
    *("save", "savez", "savez_compressed", "savetxt", "tofile", "dump", "savefig", "save_npz"),
    *("load", "loadtxt", "genfromtxt", "fromfile", "memmap", "open_memmap", "load_npz"),
    *("save_network", "load_network", "teaching", "cli", "viz"),
}
_SCALARS = (str, bytes, int, float, complex, range, slice, type(None), np.generic)


class Unsafe(Exception):
    """The answer may touch files or processes, so a changed version might do harm."""


class Names:
    """What an answer uses of its notebook. Only modules known to do nothing but compute pass."""

    def __init__(self, answer: Any, namespace: dict[str, Any]) -> None:
        self._namespace = namespace
        self.mentioned = names_reached(answer, namespace)
        used = names_reached(answer, namespace, GLOBALS)
        self.values = {x: namespace[x] for x in sorted(used) if x in namespace}
        self.values |= _enclosed(answer)
        if self.mentioned & _REACHING_OUT - self._own_names():
            raise Unsafe
        for value in (answer, *self.values.values()):
            self._require_pure(value)

    def include(self, names: Iterable[str]) -> None:
        """Those that a definition needs and its code does not, such as a decorator."""
        for name in (x for x in names if x in self._namespace):
            self._require_pure(self._namespace[name])
            self.values[name] = self._namespace[name]

    def copy(self) -> dict[str, Any]:
        """Data is copied, and the notebook's functions look their names up in the copy."""
        names: dict[str, Any] = {"__name__": "__main__"}
        copies: dict[int, Any] = {}
        for name, value in self.values.items():
            if self.is_own(value) and isinstance(value, FunctionType):
                names[name] = _rebound(value, names, copies)
            elif callable(value) or isinstance(value, ModuleType):
                names[name] = value
            else:
                names[name] = copy.deepcopy(value, copies)
        return names

    def is_own(self, value: Any) -> bool:
        return getattr(value, "__globals__", None) is self._namespace

    def _own_names(self) -> set[str]:
        return {name for name, value in self.values.items() if self.is_own(value)}

    def _require_pure(self, value: Any, depth: int = 0) -> None:
        members: list[Any] = []
        if depth > 6:
            raise Unsafe
        if isinstance(value, Mapping):
            members = [*value, *value.values()]
        elif isinstance(value, list | tuple | set | frozenset):
            members = list(value)
        elif self.is_own(value):
            imports = names_in(value.__code__, ["IMPORT_NAME"])
            if not all(map(_is_pure, imports)):
                raise Unsafe
            members = [*(value.__defaults__ or ()), *(value.__kwdefaults__ or {}).values()]
            members += [x for x in _enclosed(value).values() if x is not value]
        elif hasattr(value, "__wrapped__") and self.is_own(value.__wrapped__):
            members = [value.__wrapped__]
        elif hasattr(value, "func") and hasattr(value, "keywords"):
            members = [value.func, *value.args, *value.keywords.values()]
        elif not isinstance(value, _SCALARS):
            kind = value if inspect.isclass(value) else type(value)
            if kind.__module__ == self._namespace.get("__name__"):
                members = [x for x in vars(kind).values() if self.is_own(x)]
                members += [*kind.__bases__, *getattr(value, "__dict__", {}).values()] * (
                    kind is not value
                )
            elif not _is_pure(_home(value)) or getattr(value, "__name__", "") in _REACHING_OUT:
                raise Unsafe
        for member in members:
            self._require_pure(member, depth + 1)


def _home(value: Any) -> str:
    if isinstance(value, ModuleType):
        return value.__name__
    owner = getattr(value, "__self__", None)  # of a method, such as a file's `write`
    if owner is not None:
        return _home(owner)
    return getattr(value, "__module__", None) or type(value).__module__


def _is_pure(module: str) -> bool:
    first, *rest = module.split(".")
    return first in _PURE_MODULES and not _REACHING_OUT.intersection(rest)


def _enclosed(function: Any) -> dict[str, Any]:
    """The variables that a function defined inside another can see."""
    if not isinstance(function, FunctionType) or not function.__closure__:
        return {}
    return dict(inspect.getclosurevars(function).nonlocals)


def _rebound(function: FunctionType, names: dict[str, Any], copies: dict[int, Any]) -> Any:
    defaults = copy.deepcopy(function.__defaults__, copies)
    new = FunctionType(function.__code__, names, function.__name__, defaults, function.__closure__)
    new.__kwdefaults__ = copy.deepcopy(function.__kwdefaults__, copies)
    return new
