"""What an exercise is made of: a contract, a case generator and its known mistakes."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from rl_helpers.checks import reading
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.lookalikes import Edit

Answer = Callable[..., Any]
Given = dict[str, Any]
"""The arguments of one call, by name and in order."""


@dataclass(frozen=True, eq=False)
class Case:
    """One situation to try an answer in. Each try gets its own deep copy of `given`."""

    given: Given
    note: str = ""
    """What is special about the case, told to a student who fails it."""
    tags: tuple[str, ...] = ()
    """Labels for a mistake's `symptom` to go by."""
    expected: Any = None
    """What an oracle says. Left out, it is what the reference version is observed to do."""
    several_right: bool = False
    """Correct answers may differ here, so wrong ones are not compared with look-alikes."""


@dataclass(frozen=True, eq=False)
class Trial:
    """What an answer did in one case."""

    case: Case
    observed: Any = None
    failure: Wrong | None = None
    printed: str = ""
    calls: int = 0
    seconds: float = 0.0


@dataclass(frozen=True)
class Mistake:
    """A usual wrong solution, and what to tell its author, in terms of the idea.

    It is recognised in one of three ways, from the strongest evidence to the weakest: the
    exercise raises `Wrong(..., mistake=name)`; the answer behaves in every case as one of the
    look-alikes in `like` does; or `symptom` holds of the answer's trials.
    """

    name: str
    advice: str
    like: Sequence[Answer | Edit] = ()
    symptom: Callable[[Sequence[Trial]], bool] | None = None


def call_once(answer: Answer, given: Given) -> Any:
    return answer(*given.values())


@dataclass(frozen=True, eq=False)
class Exercise:
    """An exercise's id is the name of the function that students write. It never changes."""

    id: str
    reference: Answer
    cases: Callable[[np.random.Generator], Iterable[Case]]
    """Smallest first, and every kind of case under every seed."""
    mistakes: Sequence[Mistake]
    read: Callable[[Any, Given], Any] = reading.number
    """Brings each accepted form of result to one form, or raises `Wrong` with a plain sentence."""
    observe: Callable[[Answer, Given], Any] = call_once
    """Calls the answer, as often as it takes, and reports what it did."""
    verify: Callable[[Case, Any], None] | None = None
    """Raises `Wrong` unless an observation is right. Left out, it must equal the expected one."""
    tolerance: float = 1e-3
    """Wide enough for a result rounded to three decimals."""
    may_change: tuple[str, ...] = ()
    """The arguments that an answer is free to modify."""
    demands_rng: bool = False
    """The contract says to draw with `rng`, so the same generator must give the same result."""
    off_limits: Sequence[Answer] = field(default=())
    """Library functions, besides the reference, that would do the exercise for the student."""
    model: Answer | None = None
    """A plain solution, in the exercise's own file, for the mistakes' `Edit`s to rewrite.

    Left out, they rewrite the reference, which must then be in that file. So the library's
    wording is free to change.
    """

    def lookalikes(self, mistake: Mistake) -> list[Answer]:
        model = self.model or self.reference
        return [x.apply(model) if isinstance(x, Edit) else x for x in mistake.like]

    @cached_property
    def parameters(self) -> list[str]:
        return list(inspect.signature(self.reference).parameters)
