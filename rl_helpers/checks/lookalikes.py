"""Wrong solutions written as the change that turns a model solution into them."""

import inspect
import math
import textwrap
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np


class Edit:
    """An exercise's model with some of its source replaced: `Edit(old, new, old2, new2, ...)`.

    `of` names another function to start from. The new text may use `np`, `math`, and the names of
    that function's file.
    """

    def __init__(self, *old_and_new: str, of: Callable[..., Any] | None = None) -> None:
        self.old_and_new, self.of = old_and_new, of

    def apply(self, model: Callable[..., Any]) -> Callable[..., Any]:
        return _edited(self.of or model, self.old_and_new)


def replace_once(source: str, old_and_new: tuple[str, ...]) -> str:
    for old, new in zip(old_and_new[::2], old_and_new[1::2], strict=True):
        if source.count(old) != 1:
            raise ValueError(f"{old!r} must stand exactly once in:\n{source}")
        source = source.replace(old, new)
    return source


@cache
def _edited(function: Callable[..., Any], old_and_new: tuple[str, ...]) -> Callable[..., Any]:
    source = replace_once(textwrap.dedent(inspect.getsource(function)), old_and_new)
    namespace = {"math": math, "np": np, **vars(inspect.getmodule(function))}
    exec(compile(source, "<look-alike>", "exec"), namespace)
    return namespace[function.__name__]
