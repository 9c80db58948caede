"""Which of a notebook's names an answer depends on."""

import dis
import inspect
from collections.abc import Collection, Iterator
from types import CodeType
from typing import Any

GLOBALS = ("LOAD_GLOBAL", "STORE_GLOBAL", "LOAD_NAME")


def names_used(name: str, namespace: dict[str, Any]) -> set[str]:
    """The global names that a definition mentions, itself or through the notebook's others."""
    return {name} | names_reached(namespace.get(name), namespace)


def names_reached(value: Any, namespace: dict[str, Any], only: Collection[str] = ()) -> set[str]:
    """The same from any value. Unless `only` says otherwise, attributes count too."""
    found: set[str] = set()
    waiting = [value]
    while waiting:
        value = waiting.pop()
        kind = value if inspect.isclass(value) else type(value)
        is_own_kind = kind.__module__ == namespace.get("__name__")
        members = [x for base in kind.__mro__ for x in vars(base).values()] if is_own_kind else []
        for member in (value, *members):
            function = getattr(member, "__wrapped__", member) if callable(member) else member
            if inspect.isfunction(function) and function.__globals__ is namespace:
                new = set(names_in(function.__code__, only)) - found
                found |= new
                waiting += map(namespace.get, new)
    return found


def names_in(code: CodeType, only: Collection[str] = ()) -> Iterator[str]:
    """All the names in some code, or only those in some kinds of instruction."""
    if only:
        yield from (x.argval for x in dis.get_instructions(code) if x.opname in only)
    else:
        yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from names_in(constant, only)
