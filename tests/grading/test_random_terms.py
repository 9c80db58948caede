"""Random terms, against a model that knows only what was done, and not in which runs."""

import random
from contextlib import suppress
from dataclasses import dataclass, field

import pytest

from rl_helpers.teaching import files
from tests.grading.handing_in import (
    CHAPTER,
    OTHER_CHAPTER,
    SOLVED,
    WRITTEN,
    other_chapter,
    put,
    worth,
)
from tests.grading.platforms import COLUMN, NAMES, canvas_file, canvas_id, canvas_roster

pytestmark = pytest.mark.slow


@dataclass(frozen=True)
class Attempt:
    student: int
    serial: int
    solved: int
    """None of them, if the file is cut short."""
    is_late: bool = False

    @property
    def file(self):
        content = bytes(worth(self.solved or 1).write_answers(f"By {self.student}."))
        return content if self.solved else content[:4000]


@dataclass
class Model:
    attempts: set = field(default_factory=set)
    corrections: dict = field(default_factory=dict)
    manual: dict = field(default_factory=dict)
    did_the_other: set = field(default_factory=set)
    points: tuple = (1, 1, 1)
    penalty: int = 0
    weight: int = 1
    pair: tuple = ()

    def group(self, student):
        return self.pair if student in self.pair else (student,)

    def latest(self, student):
        own = [x for x in self.attempts if x.student in self.group(student)]
        return max(own, key=lambda x: (bool(x.solved), x.serial), default=None)

    def score(self, student):
        latest = self.latest(student)
        counted = self.corrections.get(student, latest)
        if not counted or not counted.solved:
            return None
        earned = sum(self.points[: counted.solved]) + self.manual.get(student, 0)
        return max(0, earned - self.penalty * latest.is_late)


class Instructor:
    """Students 1 and 2 get corrections and manual marks, and 3 and 4 are sometimes a pair."""

    def __init__(self, term, rng, monkeypatch):
        self.term, self.rng, self.monkeypatch, self.model = term, rng, monkeypatch, Model()
        self.attempts = [
            Attempt(rng.choice(list(NAMES)), serial, rng.randrange(4), rng.random() < 0.3)
            for serial in range(1, 13)
        ]
        self.downloads = []

    def run(self, *download, **options):
        """Perhaps killed at some write first, and then run again."""
        if self.rng.random() < 0.4:
            write, writes_left = files.write, iter(range(self.rng.randrange(40)))

            def dying(*arguments):
                if next(writes_left, None) is None:
                    raise KeyboardInterrupt
                return write(*arguments)

            with self.monkeypatch.context() as patch, suppress(KeyboardInterrupt):
                patch.setattr(files, "write", dying)
                self.term.grade(*download, **options)
        self.term.grade(*download, **options)

    def download(self, attempts=None):
        attempts = attempts or self.rng.sample(self.attempts, self.rng.randint(1, 4))
        self.downloads.append(attempts)
        self.model.attempts.update(attempts)
        named = {canvas_file(x.student, x.serial, x.is_late): x.file for x in attempts}
        self.run(named, roster=canvas_roster() if len(self.downloads) == 1 else None)

    def repeat(self):
        self.download(self.rng.choice(self.downloads))

    def other_chapter(self):
        student = self.rng.choice([1, 2])
        self.model.did_the_other.add(student)
        self.run({canvas_file(student, 99): other_chapter()})

    def correct(self):
        if self.model.latest(student := self.rng.choice([1, 2])):
            fix = self.model.corrections[student] = Attempt(student, 0, self.rng.randint(1, 3))
            self.run(
                put(self.term.home, {"fix.ipynb": fix.file}) / "fix.ipynb",
                student=canvas_id(student),
            )

    def mark(self):
        if self.model.score(student := self.rng.choice([1, 2])) is not None:
            self.model.manual[student] = self.rng.choice([0, 0.5, 2])
            self.term.mark_by_hand(canvas_id(student), WRITTEN, self.model.manual[student])
            self.run()

    def change_settings(self):
        model, rng = self.model, self.rng
        model.points = tuple(rng.choice([0, 1, 2.5]) for _ in SOLVED)
        model.penalty, model.weight, model.pair = (
            rng.randrange(2),
            rng.randint(1, 2),
            rng.choice([(), (3, 4)]),
        )
        self.term.write_settings(
            f"late_penalty: {model.penalty} points",
            points={x: y for x, y in zip(SOLVED, model.points) if y},
            dropped=[x for x, y in zip(SOLVED, model.points) if not y],
            weight=model.weight,
            partners=[list(map(canvas_id, model.pair))] * bool(model.pair),
        )
        self.run()


@pytest.mark.parametrize("seed", range(6))
def test_the_marks_follow_from_what_was_done(term, monkeypatch, seed):
    rng = random.Random(seed)
    instructor = Instructor(term, rng, monkeypatch)
    model, actions = (
        instructor.model,
        "download download repeat correct mark mark change_settings other_chapter",
    )
    for action in ["download", *rng.choices(actions.split(), k=20)]:
        getattr(instructor, action)()
        expected = {x: model.score(x) for x in NAMES if model.latest(x)}
        assert term.scores() == {
            canvas_id(x): "" if y is None else f"{y:g}" for x, y in expected.items()
        }
        scale = 9 / (sum(model.points) + 6)
        assert {int(x["ID"]) - 100: float(x[COLUMN]) for x in term.upload("canvas")} == {
            x: pytest.approx(y * scale, abs=0.006) for x, y in expected.items() if y is not None
        }
        assert {x: float(y["total"]) for x, y in term.totals().items()} == {
            canvas_id(x): model.weight * (expected.get(x) or 0) + (x in model.did_the_other)
            for x in NAMES
        }
        assert set(term.scores(OTHER_CHAPTER)) == set(map(canvas_id, model.did_the_other))
        assert not any("manual mark" in row["notes"] for row in term.rows(CHAPTER).values())
