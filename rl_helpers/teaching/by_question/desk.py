"""The answers to one question, and saving what a person makes of them."""

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

from nbgrader.api import Gradebook

from rl_helpers.teaching import releasing
from rl_helpers.teaching.by_question.rubrics import ModelAnswer, model_answer
from rl_helpers.teaching.errors import CourseError
from rl_helpers.teaching.files import digest
from rl_helpers.teaching.intake.releases import Part, Release, Role
from rl_helpers.teaching.results.cabinet import Cabinet
from rl_helpers.teaching.results.gradebook import ChapterBook, Entry, Mark

_TICKS = "_ticks"


@dataclass(frozen=True)
class Question:
    source: Release
    part: Part
    points: float
    """As the gradebook has them now."""

    @property
    def title(self) -> str:
        return f"{self.source.chapter}: {self.part.title or self.part.key}"

    @property
    def text(self) -> str:
        above = self.source.parts[: self.source.parts.index(self.part)][-1:]
        asked = next((x.source for x in above if x.role is Role.PROSE), "")
        return asked[max(asked.rfind("\n#"), 0) :]

    @property
    def model(self) -> ModelAnswer:
        model, scale = (
            model_answer(self.part.source, self.part.points),
            self.points / (self.part.points or 1),
        )
        return replace(model, lines=[replace(x, points=x.points * scale) for x in model.lines])


@dataclass
class Answer:
    hand_in: str
    students: list[str]
    """Partners are marked together."""
    text: str
    digest: str
    mark: Mark = Mark()
    comment: str = ""

    @property
    def is_marked(self) -> bool:
        return self.mark.manual is not None and not self.mark.needs_a_look


def questions(cabinet: Cabinet, book: Gradebook) -> list[Question]:
    found = []
    for chapter, source in sorted(releasing.sources_of(cabinet).items()):
        points = (
            ChapterBook(book, chapter, source.notebook).points
            if cabinet.records.students(chapter)
            else {}
        )
        found += [
            Question(source, x, points[x.key])
            for x in source.having(Role.WRITTEN)
            if points.get(x.key)
        ]
    return found


class Desk:
    """The gradebook is read again before each answer is shown, since Formgrader may be open too."""

    def __init__(self, question: Question, cabinet: Cabinet, book: Gradebook) -> None:
        self.question, self._cabinet, self._gradebook = question, cabinet, book
        self._chapter, self._key = question.source.chapter, question.part.key
        self._book = ChapterBook(book, self._chapter, question.source.notebook)
        entries, by_file = self._book.entries(), dict[str, Answer]()
        for student in cabinet.records.students(self._chapter):
            record = cabinet.records.find(student, self._chapter)
            if not record or student not in entries:
                continue
            if self._key in record.answers or self._mark_in(entries[student]).manual is not None:
                text = record.answers.get(self._key, "")
                answer = Answer(record.hand_in, [], text, record.answer_digest(self._key))
                by_file.setdefault(record.hand_in, answer).students.append(student)
        # The order tells nothing of whose they are, and differs from question to question.
        self.answers = sorted(by_file.values(), key=lambda x: digest((x.hand_in, self._key)))
        for answer in self.answers:
            self._read(answer, [entries[x] for x in answer.students])
        uses = Counter(x for answer in self.answers for x in paragraphs(answer.comment))
        self.comments = [text for text, _ in uses.most_common()]

    @property
    def is_finished(self) -> bool:
        return all(answer.is_marked for answer in self.answers)

    def notebook_of(self, answer: Answer) -> Path:
        return (
            self._cabinet.autograded(answer.students[0], self._chapter)
            / f"{self.question.source.notebook}.ipynb"
        )

    def refresh(self, answer: Answer) -> None:
        if entries := list(filter(None, map(self._book.entry, answer.students))):
            self._read(answer, entries)
        self._book.commit()

    def ticks(self, answer: Answer) -> set[int]:
        """They are shown only while they still add up to the mark."""
        lines = self.question.model.lines
        stored = self._cabinet.store.load(f"{_TICKS}/{self._chapter}", answer.hand_in).get(
            self._key, []
        )
        ticked = {x for x in stored if x < len(lines)}
        return (
            ticked
            if round(sum(lines[x].points for x in ticked), 2) == answer.mark.manual
            else set()
        )

    def toggle(self, answer: Answer, number: int) -> None:
        lines, ticked = self.question.model.lines, self.ticks(answer)
        if number in range(len(lines)):
            kept = {x for x in ticked if lines[x].group != lines[number].group}
            ticked = kept if number in ticked else kept | {number}
            self.give(answer, round(sum(lines[x].points for x in ticked), 2), ticked)

    def give(self, answer: Answer, points: float | None, ticked: set[int] | None = None) -> None:
        if points is not None and not 0 <= points <= self.question.points + 0.005:
            raise CourseError(f"A mark here lies between 0 and {self.question.points:g}.")
        for entry in self._entries(answer):
            self._book.set_grade(
                entry, self._key, manual_score=points, needs_manual_grade=points is None
            )
        self.refresh(answer)
        place, store = (f"{_TICKS}/{self._chapter}", answer.hand_in), self._cabinet.store
        store.save(*place, store.load(*place) | {self._key: sorted(ticked or ())})

    def comment(self, answer: Answer, text: str, is_finished: bool = True) -> None:
        for entry in self._entries(answer):
            self._book.set_comment(entry, self._key, manual_comment=text.strip() or None)
        self.refresh(answer)
        if is_finished:
            self.comments += [x for x in dict.fromkeys(paragraphs(text)) if x not in self.comments]

    def _read(self, answer: Answer, entries: list[Entry]) -> None:
        """Of partners' marks, one that needs another look comes first."""
        marks = [(self._mark_in(x), x.comments.get(self._key, "")) for x in entries]
        answer.mark, answer.comment = max(
            marks, key=lambda pair: (pair[0].manual is not None, pair[0].needs_a_look)
        )

    def _mark_in(self, entry: Entry) -> Mark:
        return entry.marks.get(self._key, Mark())

    def _entries(self, answer: Answer) -> list[Entry]:
        entries = []
        for student in answer.students:
            record, entry = (
                self._cabinet.records.find(student, self._chapter),
                self._book.entry(student),
            )
            is_same = record and record.answer_digest(self._key) == answer.digest
            if not (entry and is_same and self._book.points.get(self._key) == self.question.points):
                raise CourseError(
                    "Not saved: this answer or its points have changed. Run the cell again."
                )
            entries.append(entry)
        return entries


def paragraphs(comment: str) -> list[str]:
    return [x.strip() for x in comment.split("\n\n") if x.strip()]
