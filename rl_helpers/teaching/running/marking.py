"""Marking one notebook: run its steps, and start again without any step that ends the process."""

import base64
import re
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from rl_helpers.checks.verdict import Clue, Exhibit, Status, Verdict
from rl_helpers.teaching.intake.code import names_in
from rl_helpers.teaching.intake.decoding import tidy
from rl_helpers.teaching.intake.rebuilding import Rebuilt
from rl_helpers.teaching.intake.releases import Role
from rl_helpers.teaching.notes import Note, flag, remark, repair
from rl_helpers.teaching.running.limits import Limits
from rl_helpers.teaching.running.planning import Step
from rl_helpers.teaching.running.supervising import GraderFault, Halted, Worker

NO_MARK_YET = "No mark yet for"
_NOT_THE_STUDENTS_FAULT = re.compile("ModuleNotFoundError|Read-only file system|FileNotFoundError")


@dataclass
class Outcome:
    verdicts: dict[str, Verdict] = field(default_factory=dict)
    """By exercise. One that could not be checked is BROKEN, and waits for a person."""
    printed: dict[int, str] = field(default_factory=dict)
    errors: dict[int, list[str]] = field(default_factory=dict)
    """Both by the cell's place in the rebuilt notebook."""
    notes: list[Note] = field(default_factory=list)
    shares: dict[str, float] = field(default_factory=dict)
    """Of their points, for an instructor's tests that gave partial credit."""

    def share(self, name: str) -> float | None:
        """Of its points. None if that is for a person to say."""
        verdict = self.verdicts.get(name)
        if verdict is None or verdict.status is Status.BROKEN:
            return None
        return self.shares.get(name, float(verdict.passed))

    @property
    def is_complete(self) -> bool:
        return all(verdict.status is not Status.BROKEN for verdict in self.verdicts.values())


def verdict_from(stored: dict[str, Any], clean: Callable[[Any], str] = str) -> Verdict:
    return Verdict(
        clean(stored["exercise"]),
        Status(stored["status"]),
        clean(stored["finding"]),
        clean(stored["mistake"]) if stored["mistake"] else None,
        clean(stored["advice"]),
        tuple(Exhibit(clean(x["title"]), clean(x["text"])) for x in stored["exhibits"]),
        clean(stored["printed"]),
        tuple(map(clean, stored["notes"])),
        clean(stored["line"]) if stored.get("line") else None,
        tuple(
            Clue(*(clean(x[part]) for part in ("heading", "text", "picture")))
            for x in stored.get("clues", ())
        ),
        clean(stored["second_mistake"]) if stored.get("second_mistake") else None,
        clean(stored.get("second_advice", "")),
    )


class Marking:
    def __init__(
        self,
        notebook: Rebuilt,
        steps: Sequence[Step],
        files: dict[str, str],
        seeds: Sequence[int],
        limits: Limits,
    ) -> None:
        self._notebook, self._steps, self._files, self._limits = notebook, steps, files, limits
        self._secrets = [form for seed in seeds[1:] for form in (f"{seed:x}", str(seed))]
        self._outcome = Outcome()
        self._skip: set[int] = set()
        self._suspects: set[int] = set()
        self._fatal: set[str] = set()
        """The exercises whose check ended the process."""
        self._current: int | None = None
        self._deadline = 0.0

    def take_as_passed(self, verdicts: Sequence[Verdict]) -> None:
        known = self._outcome.verdicts
        known |= {verdict.exercise: verdict for verdict in verdicts}
        self._skip |= {
            i for i, x in enumerate(self._steps) if x.action == "check" and x.subject in known
        }

    def run(self, ready_worker: Callable[[], Worker]) -> Outcome:
        faults, trouble = 0, "no verdict came back"
        self._deadline = time.monotonic() + self._limits.submission_seconds
        while faults < 2:
            try:
                self._attempt(ready_worker())
                break
            except (GraderFault, OSError) as fault:
                faults, trouble = faults + 1, f"the grader could not start Python: {fault}"
            except _OutOfPatience:
                trouble = f"the notebook ran for over {self._limits.submission_seconds:g} seconds"
                break
            except Halted as halt:
                if self._current is None:
                    faults, trouble = faults + 1, f"between two steps, the notebook {halt}"
                else:
                    self._blame(self._current, halt)
        for exercise in self._notebook.release.automatic:
            finding = f"This could not be checked, because {trouble}. A person will mark it."
            self._outcome.verdicts.setdefault(exercise, Verdict(exercise, Status.BROKEN, finding))
        for index, errors in self._outcome.errors.items():
            self._explain_errors(index, errors)
        self._outcome.notes += dict.fromkeys(self._flags())
        return self._outcome

    def _attempt(self, worker: Worker) -> None:
        self._current, release = None, self._notebook.release
        supporting = release.supporting_files
        job = {
            "steps": self._steps,
            "files": self._files,
            "supporting": {x: base64.b64encode(y).decode() for x, y in supporting.items()},
            "tests": {key: [*x, release.graded[key].source] for key, x in release.tests.items()},
            "skip": sorted(self._skip),
            "passed": [name for name, verdict in self._outcome.verdicts.items() if verdict.passed],
            "fatal": sorted(self._fatal),
            "after_crash": bool(self._suspects),
        }
        for report in worker.perform(job, self._seconds_for):
            if time.monotonic() > self._deadline:
                raise _OutOfPatience
            try:
                self._hear(report)
            except (LookupError, TypeError, ValueError):
                continue  # student code can garble a report, which then proves nothing

    def _seconds_for(self, number: int) -> float:
        is_cell = number not in range(len(self._steps)) or self._steps[number].action == "run"
        return self._limits.cell_seconds if is_cell else self._limits.check_seconds

    def _hear(self, report: Any) -> None:
        match report:
            case {"begins": int(number)} if number in range(len(self._steps)):
                self._current = None if number in self._skip else number
            case {"ran": int(number), "printed": printed, "errors": list(errors)}:
                cell = self._steps[number].cell
                self._outcome.printed[cell] = self._clean(printed)
                self._outcome.errors[cell] = list(map(self._clean, errors))
            case {"checked": int(number), "verdict": stored} if number == self._current:
                verdict, step = verdict_from(stored, self._clean), self._steps[number]
                if verdict.exercise == step.subject:
                    self._accept(step, verdict)
                    if step.action == "test" and 0 < (share := float(report["share"])) < 1:
                        self._outcome.shares[step.subject] = share
                    if step.action != "test":  # later cells may use what a test defines
                        self._skip.add(number)
                    self._current = None

    def _accept(self, step: Step, verdict: Verdict) -> None:
        verdicts, name = self._outcome.verdicts, step.subject
        if step.action in ("check", "test"):
            verdicts[name] = verdict
        elif step.action == "explain":
            if verdict.status is verdicts[name].status is Status.WRONG:  # it can change no mark
                verdicts[name] = verdict
        elif verdict.passed:
            verdicts[name] = verdict
            text = f"`{name}` passes only with cells that stand below its check. They were counted."
            self._outcome.notes.append(repair(text))
        elif verdicts[name].status is Status.NOT_ATTEMPTED:
            verdicts[name] = verdict

    def _blame(self, number: int, halt: Halted) -> None:
        """A step is tried twice if the machine, or an earlier wrong answer, may be the cause."""
        step, verdicts = self._steps[number], self._outcome.verdicts
        if step.action == "explain":
            self._skip.add(number)
            return
        has_excuse = halt.by_itself or (
            step.action == "check"
            and not self._suspects
            and any(verdict.status is Status.WRONG for verdict in verdicts.values())
        )
        is_first_time = number not in self._suspects
        self._suspects.add(number)
        if has_excuse and is_first_time:
            return
        self._skip.add(number)
        if step.action == "run":
            self._outcome.errors[step.cell] = [f"it {halt}, and was left out"]
        elif step.action in ("check", "test"):
            verdicts[step.subject] = Verdict(step.subject, Status.WRONG, f"Your code {halt}.")
            self._fatal.add(step.subject)

    def _explain_errors(self, index: int, errors: list[str]) -> None:
        """Note a cell's errors, and show them with the failed exercises that rest on the cell."""
        placed, verdicts = self._notebook.cells[index], self._outcome.verdicts
        own = placed.part.key if placed.part and placed.role is Role.ANSWER else None
        where = f"the cell of `{own}`" if own else _name(placed.cell.source)
        defined = set() if own else names_in(placed.cell.source).bound
        for text in (f"In {where}, {error}." for error in errors):
            self._outcome.notes.append(remark(text))
            for name, verdict in verdicts.items():
                answer = self._answer_to(name)
                used = {name, *names_in(self._notebook.source(answer)).mentions}
                if answer == own and verdict.status is Status.NOT_ATTEMPTED:
                    verdicts[name] = Verdict(name, Status.WRONG, text)
                elif not verdict.passed and (answer == own or used & defined):
                    verdicts[name] = replace(verdict, notes=(*verdict.notes, text))

    def _answer_to(self, name: str) -> str:
        return self._notebook.release.answer_to(self._notebook.release.automatic[name])

    def _flags(self) -> Iterator[Note]:
        unchecked = defaultdict(list)
        for name, verdict in self._outcome.verdicts.items():
            if verdict.status is Status.BROKEN:
                unchecked[verdict.finding].append(f"`{name}`")
            elif not verdict.passed:
                if doubt := self._notebook.doubts.get(self._answer_to(name)):
                    yield flag(doubt)
                if _NOT_THE_STUDENTS_FAULT.search(" ".join([verdict.finding, *verdict.notes])):
                    yield flag(f"`{name}` may need a module or file that the grader lacks.")
        for finding, names in unchecked.items():
            yield flag(f"{NO_MARK_YET} {', '.join(names)}. {finding}")

    def _clean(self, value: Any) -> str:
        text = tidy(str(value))
        for secret in self._secrets:
            text = text.replace(secret, "…") if len(secret) > 8 else text
        return text


class _OutOfPatience(Exception):
    pass


def _name(source: str) -> str:
    first_line = source.strip().partition("\n")[0]
    return f"the cell that begins `{first_line[:40]}`"
