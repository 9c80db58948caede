"""Putting a marked submission where `nbgrader autograde` would: its folders and its gradebook."""

import shutil
from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from rl_helpers.teaching import files
from rl_helpers.teaching.intake.folders import TIMESTAMP_FILE
from rl_helpers.teaching.intake.rebuilding import Rebuilt
from rl_helpers.teaching.intake.releases import Part, Release, Role
from rl_helpers.teaching.results import notebook_files
from rl_helpers.teaching.results.cabinet import Cabinet
from rl_helpers.teaching.results.gradebook import ChapterBook, Entry, Mark
from rl_helpers.teaching.results.records import GivenTo, Record
from rl_helpers.teaching.results.set_aside import Kept, SetAside
from rl_helpers.teaching.term.state import Submission


def stamp(time: datetime) -> str:
    return time.strftime("%Y-%m-%d %H:%M:%S.%f UTC")


class Clerk:
    """Of one chapter. Every step can be repeated, so a run that is killed loses nothing."""

    def __init__(self, cabinet: Cabinet, release: Release, book: ChapterBook) -> None:
        self.cabinet, self.release, self.book = cabinet, release, book
        self._aside = SetAside(cabinet.store, release.chapter)
        self._file_name = f"{release.notebook}.ipynb"

    def has_filed(self, student: str) -> bool:
        return (self.cabinet.autograded(student, self.release.chapter) / self._file_name).exists()

    def file(
        self,
        record: Record,
        submission: Submission,
        notebook: Rebuilt,
        helpers: dict[str, str],
        time: datetime | None,
    ) -> None:
        assert record.outcome
        cabinet, student, chapter = self.cabinet, record.student, record.chapter
        earlier = cabinet.records.find(student, chapter)
        submitted = notebook_files.as_submitted(notebook)
        marked = notebook_files.as_autograded(notebook, record.outcome)
        copies = [*(earlier.copies[-3:] if earlier else []), files.digest(submitted)]
        record = replace(record, copies=list(dict.fromkeys(copies)))

        who = submission.student
        entry = self.book.enrol(student, who.name, who.email, time and time.replace(tzinfo=None))
        aside = list(self._aside.of(student, {x.id for x in submission.choice.files}))
        outdated, restored = self._enter(entry, record, earlier, aside)
        self.book.commit()
        record = replace(record, outdated=outdated)
        if earlier or outdated:  # or a kill now would make the next run compare the wrong answers
            cabinet.records.save(replace(record, basis=""))
        if len(submission.group) == 1 or student == max(submission.group):
            self._aside.remove(restored)

        copies_to = {cabinet.autograded(student, chapter): marked}
        if not self._holds_an_original(cabinet.submitted(student, chapter), record):
            copies_to[cabinet.submitted(student, chapter)] = submitted
        for folder, content in copies_to.items():
            files.write(folder / self._file_name, content)
            for name, data in {**helpers, **self.release.supporting_files}.items():
                files.write(folder / name, data)  # type: ignore[arg-type]
            if time:
                files.write(folder / TIMESTAMP_FILE, stamp(time))
        cabinet.records.save(record)

    def disown(self, record: Record) -> None:
        """The file was not this student's. What a person has entered for it is set aside."""
        student, chapter = record.student, record.chapter
        if entry := self.book.entry(student):
            self._aside.add(list(self._manual_work(entry, record)))
            self.book.remove(entry)
            self.book.commit()
        folders = [
            self.cabinet.autograded(student, chapter),
            self.cabinet.feedback(student, chapter),
        ]
        if not self._holds_an_original(self.cabinet.submitted(student, chapter), record):
            folders.append(self.cabinet.submitted(student, chapter))
        for folder in folders:
            shutil.rmtree(folder, ignore_errors=True)
            if folder.parent.name == student and not any(folder.parent.glob("*")):
                shutil.rmtree(folder.parent, ignore_errors=True)
        self.cabinet.records.discard(student, chapter)

    def _holds_an_original(self, folder: Path, record: Record) -> bool:
        """Such as `nbgrader collect` puts there. The folder is then left as it is."""
        found = [path.read_bytes() for path in folder.rglob("*.ipynb") if path.is_file()]
        return any(files.digest(data) not in record.copies for data in found)

    def _manual_work(self, entry: Entry, record: Record) -> Iterator[Kept]:
        for key in sorted({*entry.marks, *entry.comments}):
            mark, comment = entry.marks.get(key, Mark()), entry.comments.get(key, "")
            if mark.manual is not None or mark.extra or comment:
                given = self._given_to(key, mark, record) if key in self.release.graded else None
                what_for = given[1:] if given else ("", 0.0)
                yield Kept(
                    record.student, key, mark.manual, mark.extra, comment, record.hand_in, *what_for
                )

    def _given_to(self, key: str, mark: Mark, record: Record) -> GivenTo:
        part, older = self.release.graded[key], record.outdated.get(key)
        if older and mark.needs_a_look and older.score == mark.manual:
            return older
        answer = record.answer_digest(self.release.answer_to(part))
        return GivenTo(mark.manual or 0.0, answer, record.points.get(key, part.points))

    def _enter(
        self, entry: Entry, record: Record, earlier: Record | None, aside: Collection[Kept]
    ) -> tuple[dict[str, GivenTo], list[Kept]]:
        """Returns the manual marks that were meant for something else, and those that came back."""
        outdated: dict[str, GivenTo] = {}
        restored = []
        for key, part in self.release.graded.items():
            mark, values = entry.marks[key], {}
            given = self._given_to(key, mark, earlier) if earlier and earlier.outcome else None
            now = record.answer_digest(self.release.answer_to(part))
            kept = next(
                (x for x in aside if x.cell == key and (x.manual is not None or x.extra)), None
            )
            if kept and mark.manual is None:
                values = {"manual_score": kept.manual, "extra_credit": kept.extra}
                mark = replace(mark, manual=kept.manual)
                given = GivenTo(kept.manual or 0.0, kept.answer or now, kept.points)
                restored.append(kept)
            automatic = self._automatic(part, record)
            needs_a_look = automatic is None
            if mark.manual is not None:
                needs_a_look = given is not None and given[1:] != (now, part.points)
                outdated |= {key: given} if given and needs_a_look else {}
            self.book.set_grade(
                entry, key, auto_score=automatic, needs_manual_grade=needs_a_look, **values
            )
        for part in self.release.having(Role.ANSWER, Role.WRITTEN, Role.TASK):
            texts = {
                "auto_comment": None
                if part.key in record.answers or part.role is Role.TASK
                else "No response."
            }
            kept = next((x for x in aside if x.cell == part.key and x.comment), None)
            if kept and part.key not in entry.comments:
                texts["manual_comment"] = kept.comment
                restored += [kept] * (kept.manual is None)
            if self.book.takes_comment(part.key) and (earlier or any(texts.values())):
                self.book.set_comment(entry, part.key, **texts)
        return outdated, restored

    def _automatic(self, part: Part, record: Record) -> float | None:
        assert record.outcome
        if not part.points:
            return 0.0
        if part.key in record.never_had:
            return None
        if part.role in (Role.CHECK, Role.TEST):
            share = record.outcome.share(part.name)
            return None if share is None else share * part.points
        return 0.0 if part.role is Role.WRITTEN and part.key not in record.answers else None
