"""A handed-in file as a list of cells, however it was saved."""

import hashlib
import json
import re
from dataclasses import dataclass, field
from typing import Any

from rl_helpers.teaching.errors import Unreadable
from rl_helpers.teaching.intake.decoding import decode, tidy
from rl_helpers.teaching.notes import Note, flag, repair

MOST_CELLS = 2_000
MOST_CODE = 1_000_000
_PICTURES = ("image/png", "image/jpeg", "image/gif")


@dataclass(frozen=True)
class Cell:
    is_code: bool
    source: str
    grade_id: str = ""
    id: str = ""
    attachments: dict[str, dict[str, str]] = field(default_factory=dict)
    is_as_released: bool = False
    """It still has the checksum that nbgrader gave it."""


def read_cells(data: bytes, is_script: bool = False) -> tuple[list[Cell], list[Note]]:
    """Stored outputs are dropped: only what the student wrote can earn marks."""
    if data.startswith(b"%PDF"):
        raise Unreadable("is a PDF file, not a notebook")
    text, guessed = decode(data)
    notes = [repair("The file is not UTF-8, and was read as Windows-1252.")] * guessed
    if not text.strip():
        raise Unreadable("is empty")
    if is_script and not text.lstrip().startswith("{"):
        stored = _script_cells(text)
        notes.append(flag("A Python script was handed in, and was marked in the notebook's place."))
    else:
        stored = _notebook_cells(text)
    if len(stored) > MOST_CELLS:
        raise Unreadable(f"was refused: it has more than {MOST_CELLS:,} cells")
    cells = [_cell(x) for x in stored if isinstance(x, dict)]
    if sum(len(cell.source) for cell in cells if cell.is_code) > MOST_CODE:
        raise Unreadable(f"was refused: it has more than {MOST_CODE:,} characters of code")
    return cells, notes


def source_of(stored: dict[str, Any]) -> str:
    return _text(stored.get("source", stored.get("input")))


def _notebook_cells(text: str) -> list[Any]:
    if text.lstrip().startswith("<") and not text.lstrip().startswith("<<<"):
        raise Unreadable("is a web page, not a notebook")
    try:
        notebook = json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        if re.search("^<{7} ", text, re.M):
            raise Unreadable("holds an unresolved merge conflict") from None
        if not text.lstrip().startswith("{"):
            raise Unreadable("is not a notebook") from None
        at_the_end = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        if at_the_end or not text.rstrip().endswith("}"):
            raise Unreadable("is cut short: it ends in the middle of the notebook") from None
        raise Unreadable(f"is damaged at line {error.lineno}: {error.msg.lower()}") from None
    except (RecursionError, ValueError):
        raise Unreadable("is not a notebook") from None
    match notebook:
        case {"cells": list(cells)} | {"worksheets": [{"cells": list(cells)}, *_]}:
            return cells
    raise Unreadable("is not a notebook: it has no cells")


def _script_cells(text: str) -> list[Any]:
    import jupytext  # slow to load, and seldom needed

    if len(text) > MOST_CODE:
        raise Unreadable(f"was refused: it has more than {MOST_CODE:,} characters of code")
    form = "py:percent" if re.search("^# ?%%", text, re.M) else "py:light"
    try:
        return jupytext.reads(re.sub(r"(?m)^# In\[.*\]:$", "", text), form).cells
    except Exception:  # a header or a cell marker that jupytext cannot parse
        return [{"cell_type": "code", "source": text}]


def _cell(stored: dict[str, Any]) -> Cell:
    match stored:
        case {"metadata": {"nbgrader": {"grade_id": str(grade_id)}}}:
            pass
        case _:
            grade_id = ""
    is_code = stored.get("cell_type", "code") == "code"
    pictures = _pictures(stored.get("attachments"))
    source, is_intact = source_of(stored), bool(grade_id) and _has_its_checksum(stored)
    return Cell(is_code, source, grade_id, _text(stored.get("id")), pictures, is_intact)


def _has_its_checksum(stored: dict[str, Any]) -> bool:
    """As `nbgrader.utils.compute_checksum`, which a student's commands must not wait for."""
    marks = stored["metadata"]["nbgrader"]
    is_graded, is_answer = marks.get("grade", False), marks.get("solution", False)
    is_locked = not is_answer and (is_graded or marks.get("locked", False))
    facts = [source_of(stored), stored.get("cell_type"), is_graded, is_answer, is_locked]
    facts.append(marks["grade_id"])
    if is_graded and isinstance(points := marks.get("points"), int | float) and abs(points) < 1e9:
        facts.append(float(points))
    text = "".join(map(str, facts)).encode(errors="replace")
    return hashlib.md5(text, usedforsecurity=False).hexdigest() == marks.get("checksum")


def _pictures(attachments: Any) -> dict[str, dict[str, str]]:
    """Pasted pictures are kept, since a written answer may be a photograph of one."""
    return {
        tidy(name): {kind: _text(forms[kind])}
        for name, forms in (attachments.items() if isinstance(attachments, dict) else ())
        for kind in _PICTURES
        if isinstance(forms, dict) and re.fullmatch(r"[A-Za-z0-9+/=\s]+", _text(forms.get(kind)))
    }


def _text(stored: Any) -> str:
    lines = stored if isinstance(stored, list) else [stored]
    return tidy("".join(line for line in lines if isinstance(line, str)))
