"""The other versions of a chapter that students may have been given.

Only digests of their cells are kept. That is enough to tell an author's or an instructor's edit
from a student's.
"""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from rl_helpers.teaching.files import digest
from rl_helpers.teaching.intake.reading import Cell, source_of

COURSE_EDITIONS = Path(__file__).with_name("editions.json")


@dataclass(frozen=True)
class Editions:
    cells: frozenset[str] = frozenset()
    """Those that any edition has."""
    keys: frozenset[str] | None = None
    """The ids that every edition has. None if there is no edition."""

    @staticmethod
    def of(stored_cells: Iterable[dict[str, Any]]) -> "Editions":
        cells = list(stored_cells)
        keys = (cell["metadata"].get("nbgrader", {}).get("grade_id") for cell in cells)
        return Editions(
            frozenset(_mark(source_of(x)) for x in cells), frozenset(filter(None, keys))
        )

    @staticmethod
    def from_json(stored: dict[str, str]) -> "Editions":
        if not stored:
            return Editions()
        return Editions(frozenset(stored["cells"].split()), frozenset(stored["keys"].split("\t")))

    @staticmethod
    def of_the_course(chapter: str) -> "Editions":
        return Editions.from_json(_of_the_course().get(chapter, {}))

    def to_json(self) -> dict[str, str]:
        if self.keys is None:
            return {}
        return {"cells": " ".join(sorted(self.cells)), "keys": "\t".join(sorted(self.keys))}

    def __or__(self, other: "Editions") -> "Editions":
        if self.keys is None or other.keys is None:
            return self if other.keys is None else other
        return Editions(self.cells | other.cells, self.keys & other.keys)

    def has(self, cell: Cell) -> bool:
        return cell.is_as_released or _mark(cell.source) in self.cells

    def may_lack(self, key: str) -> bool:
        return self.keys is not None and key not in self.keys

    @cached_property
    def digest(self) -> str:
        return digest(self.to_json())


def _mark(source: str) -> str:
    return digest(source.split())[:10]


@cache
def _of_the_course() -> dict[str, dict[str, str]]:
    return json.loads(COURSE_EDITIONS.read_bytes())
