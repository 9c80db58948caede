"""A sound notebook, made of the release's cells and the student's own.

Each handed-in cell is first given its place in the release, if it has one. The others are the
student's own, and stay behind the cell that they followed.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from rl_helpers.teaching.files import digest
from rl_helpers.teaching.intake import code
from rl_helpers.teaching.intake.reading import Cell
from rl_helpers.teaching.intake.releases import Part, Release, Role
from rl_helpers.teaching.notes import Note, flag, repair

_LOCKED = (Role.SETUP, Role.CHECK, Role.TEST, Role.TASK)
_MEDDLING = re.compile(r"rl_helpers\.(checks|teaching)\b|\brl\.(checks|teaching)\.|\b_getframe\b")


@dataclass(frozen=True)
class Placed:
    cell: Cell
    part: Part | None = None
    """None for a cell that the student added."""

    @property
    def role(self) -> Role | None:
        return self.part.role if self.part else None


@dataclass
class Rebuilt:
    release: Release
    cells: list[Placed] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    doubts: dict[str, str] = field(default_factory=dict)
    """By answer: what a person should look into, if it earns no mark."""
    never_had: set[str] = field(default_factory=set)
    """The answers that the student's edition of the chapter did not ask for."""

    def source(self, key: str) -> str:
        return next((x.cell.source for x in self.cells if x.part and x.part.key == key), "")

    def is_answered(self, part: Part) -> bool:
        return self.source(part.key) != part.source

    @property
    def picture_digests(self) -> dict[str, str]:
        illustrated = (x for x in self.cells if x.cell.attachments)
        return {x.part.key: digest(x.cell.attachments)[:16] for x in illustrated if x.part}


def rebuild(cells: Sequence[Cell], release: Release) -> Rebuilt:
    return _Rebuilder(cells, release).rebuild()


class _Rebuilder:
    def __init__(self, cells: Sequence[Cell], release: Release) -> None:
        self.release, self.result = release, Rebuilt(release)
        self.keys = {part.key for part in release.parts}
        self.unplaced = dict(enumerate(self._rejoined(cells)))
        """The handed-in cells that have no place yet, by position."""
        self.places: dict[int, Part] = {}
        self.contents: dict[Part, Cell] = {}
        self.adopted = 0
        self.retired: list[Cell] = []
        """Answers to questions that the release no longer has."""
        self.added_after: dict[int, list[Cell]] = defaultdict(list)

    def rebuild(self) -> Rebuilt:
        everything = list(self.unplaced.values())
        for part in self.release.having(Role.ANSWER):
            self._place_answer(part, everything)
        for part in self.release.having(Role.WRITTEN):
            self._place_written(part)
        for part in self.release.having(*_LOCKED):
            self._place_locked(part)
        for part in self.release.having(Role.PROSE, Role.DEMONSTRATION):
            self._place_plain(part)
        self._drop_old_text()
        self._anchor_own_cells(len(everything))
        for part in self.release.having(Role.WRITTEN):
            if part not in self.contents:
                self._adopt_written(part)
        self._assemble()

        graded = [
            everything[i] for i, x in self.places.items() if x.role in (*_LOCKED, Role.ANSWER)
        ]
        if sum(not cell.grade_id for cell in graded) > self.adopted:
            self._repaired("Cells without their grading metadata were recognised by their content.")
        own_code = [x.source for x in everything if not self.release.has_text(x)]
        if found := _MEDDLING.search("\n".join(own_code)):
            self.result.notes.append(flag(f"The code reaches into the grader (`{found[0]}`)."))
        return self.result

    def _rejoined(self, cells: Sequence[Cell]) -> list[Cell]:
        """Join the pieces of a function that was split in the middle."""
        joined: list[Cell] = []
        for cell in (x for x in cells if x.source.strip() or x.attachments or x.grade_id):
            if joined and joined[-1].is_code and cell.is_code and _continues(joined[-1], cell):
                first = joined.pop()
                cell = replace(
                    first if first.grade_id or not cell.grade_id else cell,
                    source=first.source.rstrip() + "\n" + cell.source,
                )
                self._repaired("A function that was split over cells was joined again.")
            joined.append(cell)
        return joined

    def _labelled(self, part: Part) -> list[int]:
        def label(cell: Cell) -> str:
            return cell.grade_id if cell.grade_id in self.keys else cell.id

        return [i for i, cell in self.unplaced.items() if label(cell) == part.key]

    def _unchanged(self, part: Part) -> list[int]:
        return [i for i, cell in self.unplaced.items() if part.is_unchanged_in(cell)]

    def _place(self, position: int, part: Part) -> Cell:
        self.places[position] = part
        return self.unplaced.pop(position)

    def _place_answer(self, part: Part, everything: list[Cell]) -> None:
        name, labelled = part.name, self._labelled(part)
        if len(labelled) > 1:
            self._repaired(f"The answer cell of `{name}` stood {len(labelled)} times.")
        defining = [i for i, cell in enumerate(everything) if code.defines(cell.source, name)]
        stubs = [
            i
            for i in sorted({*defining, *labelled})
            if self._is_given(part, everything[i])
            or (i in defining and code.is_only_a_stub(everything[i].source))
        ]
        written = [i for i in defining if i not in stubs]
        versions = [i for i in written if everything[i].is_code or i in labelled] or written
        if len({everything[i].source.strip() for i in versions}) > 1:
            self.result.doubts[part.key] = (
                f"`{name}` is defined in {len(versions)} different ways. The one in force at its "
                "check was marked, and then the notebook's last."
            )
        # Whichever version has the place, the others keep their order around it.
        free = [i for i in versions if i in self.unplaced]
        choices = [i for i in free if i in labelled] or free
        if not versions:  # perhaps an attempt that does not parse, or that has another name
            own = [i for i in labelled if i not in stubs and not self._answers_another(i)]
            choices = own[:1]
            is_a_function = code.defines(part.source, name)
            if choices and is_a_function and code.names_in(everything[own[0]].source).functions:
                doubt = f"The function in the cell of `{name}` has another name."
                self.result.doubts[part.key] = doubt
        if choices:
            cell = self._place(choices[-1], part)
            self.contents[part] = replace(cell, is_code=True)
            if not cell.is_code:
                self._repaired(f"The answer to `{name}` was in a text cell, and was run as code.")
            if labelled and choices[-1] not in labelled:
                self._repaired(f"The answer to `{name}` was taken from another cell.")
                self.adopted += not cell.grade_id
        elif versions:
            pointer = self.contents[part] = Cell(True, f"# `{name}` is defined in another cell.")
            stubs += [i for i in labelled if everything[i].source == pointer.source]
            self._repaired(f"The answer to `{name}` shares a cell with another answer.")
        elif not stubs and self.release.editions.may_lack(part.key):
            self.result.never_had.add(part.key)
        elif not stubs:
            self.result.doubts[part.key] = (
                f"There is no cell for `{name}`: it was deleted, or the notebook is from an "
                "earlier release."
            )
        for position in stubs:
            if position in self.unplaced:
                self._place(position, part)

    def _is_given(self, part: Part, cell: Cell) -> bool:
        return part.is_unchanged_in(cell) or self.release.editions.has(cell)

    def _answers_another(self, position: int) -> bool:
        return any(code.defines(self.unplaced[position].source, x) for x in self.release.exercises)

    def _place_written(self, part: Part) -> None:
        pieces = [self._place(position, part) for position in self._labelled(part)]
        if len(pieces) > 1:
            self._repaired(f"The written answer `{part.key}` stood in {len(pieces)} cells.")
        if not pieces and (unchanged := self._unchanged(part)):
            # All placeholders look alike, so only one that follows this question is its own.
            question = self.release.parts[self.release.parts.index(part) - 1]
            for position in set(unchanged) & {i + 1 for i in self._unchanged(question)}:
                self._place(position, part)
        self._fill_written(part, pieces)

    def _fill_written(self, part: Part, pieces: list[Cell]) -> None:
        pieces = [x for x in pieces if x.attachments or x.source.strip()]
        pieces = [x for x in pieces if x.attachments or not self._is_given(part, x)]
        if pieces:
            self.contents[part] = Cell(
                part.stored["cell_type"] == "code",
                "\n\n".join(dict.fromkeys(piece.source for piece in pieces)),
                attachments={k: v for piece in pieces for k, v in piece.attachments.items()},
            )

    def _place_locked(self, part: Part) -> None:
        what = f"The check of `{part.exercise}`" if part.exercise else f"The cell `{part.key}`"
        found = self._unchanged(part) or self._labelled(part)
        if not found:
            is_new = self.release.editions.may_lack(part.key)
            has_old_form = part.role is Role.SETUP and any(map(self._is_old_code, self.unplaced))
            if not is_new and not has_old_form:
                self._repaired(f"{what} was missing, and was restored.")
            return
        cell, index = self._place(found[0], part), self.release.parts.index(part)
        if not self._is_given(part, cell):
            self._repaired(f"{what} was edited, and was restored. The edit has a cell of its own.")
            is_code = part.role is not Role.TASK
            self.added_after[index - (part.role is Role.CHECK)].append(
                replace(cell, is_code=is_code)
            )
        elif part.role is Role.SETUP and not part.is_unchanged_in(cell):
            self.added_after[index - 1].append(cell)  # answers may use what it used to define

    def _is_old_code(self, position: int) -> bool:
        cell = self.unplaced[position]
        is_current = cell.source.strip() in self.release.sources
        return cell.is_code and not is_current and self.release.editions.has(cell)

    def _place_plain(self, part: Part) -> None:
        if found := self._labelled(part) or self._unchanged(part):
            cell = self._place(found[0], part)
            if part.role is Role.DEMONSTRATION:
                self.contents[part] = cell
            elif not self._is_given(part, cell):
                self.added_after[self.release.parts.index(part)].append(cell)

    def _drop_old_text(self) -> None:
        """It must not be taken for a written answer."""
        for position, cell in list(self.unplaced.items()):
            is_a_removed_question = cell.grade_id and cell.grade_id not in self.keys
            if not cell.is_code and not cell.attachments and self.release.editions.has(cell):
                del self.unplaced[position]
            elif not cell.is_code and is_a_removed_question:
                self.retired.append(cell)

    def _anchor_own_cells(self, handed_in: int) -> None:
        anchor = -1
        for position in range(handed_in):
            if position in self.places:
                anchor = self.release.parts.index(self.places[position])
            elif position in self.unplaced and self.unplaced[position].source.strip():
                self.added_after[anchor].append(self.unplaced[position])

    def _adopt_written(self, part: Part) -> None:
        """Take the text that stands where a written answer belongs as that answer."""
        parts = self.release.parts
        index = parts.index(part)
        present = {parts.index(x) for x in self.places.values()}
        before = max((i for i in present if i < index), default=-1)
        after = min((i for i in present if i > index), default=len(parts))
        gap = [(i, x) for i in sorted({before, index}) for x in self.added_after[i] if _is_words(x)]
        gap = [(i, x) for i, x in gap if not self._is_reworded(x) and x not in self.retired]
        if index not in present and self.release.editions.may_lack(part.key):
            gap = gap if self._was_asked(part) else []
        if any(x.role is Role.WRITTEN for x in parts[index + 1 : after]) and index not in present:
            gap = gap[:1]  # the next question has lost its place too, and takes the rest
            self.result.notes.append(flag("Written answers were matched to questions by order."))
        for anchor, cell in gap:
            self.added_after[anchor].remove(cell)
        self._fill_written(part, [cell for _, cell in gap])
        if part in self.contents:
            self._repaired(f"The written answer `{part.key}` was taken from the text at its place.")
        elif index not in present and self.release.editions.may_lack(part.key):
            self.result.never_had.add(part.key)
        elif index not in present and not gap:
            self.result.notes.append(flag(f"There is no cell for the written answer `{part.key}`."))

    def _was_asked(self, part: Part) -> bool:
        question = self.release.parts[self.release.parts.index(part) - 1]
        return question.role is Role.PROSE and question in self.places.values()

    def _is_reworded(self, cell: Cell) -> bool:
        """Whether it is the course's own text, as another release had it."""
        words = set(cell.source.split())
        for part in self.release.having(Role.PROSE):
            theirs = set(part.source.split())
            is_alike = len(theirs & words) > 0.7 * len(theirs | words)
            if is_alike and not (part.source in cell.source and part.source != cell.source):
                return True
        return False

    def _assemble(self) -> None:
        cells = self.result.cells
        cells += map(Placed, self.added_after[-1])
        for index, part in enumerate(self.release.parts):
            # A demonstration that the student deleted stays so, as it may have been replaced.
            if part in self.contents or part.role is not Role.DEMONSTRATION:
                original = Cell(part.stored["cell_type"] == "code", part.source)
                cells.append(Placed(self.contents.get(part, original), part))
            cells += map(Placed, self.added_after[index])

    def _repaired(self, text: str) -> None:
        if repair(text) not in self.result.notes:
            self.result.notes.append(repair(text))


def _continues(first: Cell, second: Cell) -> bool:
    indented = re.match(r"(\s*\n)?[ \t]+(?!def |class |import |from )\S", second.source)
    if not indented or len(first.source) > code.LONG or not re.search("^def ", first.source, re.M):
        return False
    whole = code.parse(first.source.rstrip() + "\n" + second.source)
    return whole is not None or code.parse(first.source) is None


def _is_words(cell: Cell) -> bool:
    if not cell.is_code:
        return True
    tree = code.parse(cell.source)
    return not tree.body and cell.source.startswith("#") if tree else "def " not in cell.source
