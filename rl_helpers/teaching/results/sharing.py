"""Carrying a manual mark or a comment from one partner to the others."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from rl_helpers.teaching.notes import Note, flag
from rl_helpers.teaching.results.gradebook import ChapterBook, Entry
from rl_helpers.teaching.store import Store

FOLDER = "_shared"


def share(
    groups: Iterable[list[str]],
    entries: Mapping[str, Entry],
    book: ChapterBook,
    store: Store,
    chapter: str,
) -> dict[str, list[Note]]:
    """What has changed since the last run is passed on. Returns flags where two changes differ."""
    before = store.load(FOLDER, chapter).get("students", {})
    after: dict[str, dict[str, Any]] = defaultdict(dict)
    flags = defaultdict(list)
    for group in groups:
        own = [entries[student] for student in group]
        cells = {
            f"{x} {y}"
            for e in own
            for x, keys in (("mark", e.marks), ("comment", e.comments))
            for y in keys
        }
        for cell in sorted(cells.union(*(before.get(student, {}) for student in group))):
            kind, key = cell.split(" ", 1)
            values = [_value(entry, kind, key) for entry in own]
            agreed = [before.get(student, {}).get(cell) for student in group]
            news = [now for now, then in zip(values, agreed) if now != then] or list(
                filter(None, values)
            )
            if all(value == values[0] for value in values):
                agreed = values
            elif all(value == news[0] for value in news) and not _is_outdated(kind, news[0]):
                for entry in own:
                    _set(book, entry, kind, key, news[0])
                agreed = news[:1] * len(group)
            elif kind == "mark":
                text = f"Partners have different marks for `{key}`. Mark it again."
                for student in group:
                    flags[student].append(flag(text, is_private=True))
            for student, value in zip(group, agreed):
                after[student] |= {cell: value} if value else {}
    book.commit()
    if before or after:
        store.save(FOLDER, chapter, {"students": after})
    return flags


def _is_outdated(kind: str, value: Any) -> bool:
    """Such a mark was meant for another answer, and must not spread."""
    return kind == "mark" and bool(value and value[2])


def _value(entry: Entry, kind: str, key: str) -> Any:
    if kind == "comment":
        return entry.comments.get(key)
    mark = entry.marks.get(key)
    if mark is None or (mark.manual is None and not mark.extra):
        return None
    return [mark.manual, mark.extra, mark.needs_a_look and mark.manual is not None]


def _set(book: ChapterBook, entry: Entry, kind: str, key: str, value: Any) -> None:
    if kind == "comment":
        book.set_comment(entry, key, manual_comment=value)
        entry.comments[key] = value or ""
        return
    manual, extra, _ = value or (None, None, False)
    mark = replace(entry.marks[key], manual=manual, extra=extra)
    entry.marks[key] = replace(mark, needs_a_look=mark.is_pending)
    book.set_grade(
        entry, key, manual_score=manual, extra_credit=extra, needs_manual_grade=mark.is_pending
    )
