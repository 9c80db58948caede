"""Wrong solutions written as the change that turns a model solution into them."""

import difflib
import inspect
import math
import re
import textwrap
import warnings
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

_WORD = re.compile(r"\w+|\s+|\*\*|[-+*<>=!]=|.")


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
def both(one: Edit, other: Edit, model: Callable[..., Any]) -> Callable[..., Any] | None:
    """The model with two edits at once, if they change different words of it."""
    function = one.of or model
    if function is not (other.of or model):
        return None
    words, done = _WORD.findall(_source(function)), math.inf
    hunks = [*_hunks(function, one.old_and_new), *_hunks(function, other.old_and_new)]
    for start, end, new in sorted(hunks, reverse=True):
        if end > done or start == done:
            return None
        words[start:end], done = [new], start
    try:
        return _compiled(function, "".join(words))
    except SyntaxError:
        return None


@cache
def _hunks(
    function: Callable[..., Any], old_and_new: tuple[str, ...]
) -> list[tuple[int, int, str]]:
    """Each stretch of words that an edit changes, and its new text."""
    old, new = (_WORD.findall(replace_once(_source(function), x)) for x in ((), old_and_new))
    opcodes = difflib.SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
    return [(i, j, "".join(new[k:m])) for kind, i, j, k, m in opcodes if kind != "equal"]


@cache
def _source(function: Callable[..., Any]) -> str:
    return textwrap.dedent(inspect.getsource(function))


@cache
def _edited(function: Callable[..., Any], old_and_new: tuple[str, ...]) -> Callable[..., Any]:
    return _compiled(function, replace_once(_source(function), old_and_new))


def _compiled(function: Callable[..., Any], source: str) -> Callable[..., Any]:
    namespace = {"math": math, "np": np, **vars(inspect.getmodule(function))}
    with warnings.catch_warnings(action="ignore"):
        exec(compile(source, "<look-alike>", "exec"), namespace)
    return namespace[function.__name__]
