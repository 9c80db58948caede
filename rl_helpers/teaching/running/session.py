"""Inside a worker: running one notebook's steps, and reporting on each."""

import ast
import base64
import importlib
import io
import sys
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout, suppress
from dataclasses import asdict
from pathlib import Path
from types import ModuleType
from typing import Any, NoReturn

from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

import rl_helpers
from rl_helpers.checks import catalogue
from rl_helpers.checks.assessment import assess
from rl_helpers.checks.containment import replaced
from rl_helpers.checks.definitions import names_used
from rl_helpers.checks.engine import Examination
from rl_helpers.checks.explain.explanation import explained
from rl_helpers.checks.explain.known_answers import known_answers
from rl_helpers.checks.explain.retrying import FRESH_SEEDS
from rl_helpers.checks.trials import cases_for
from rl_helpers.checks.verdict import Verdict
from rl_helpers.checks.watchdog import OutOfMemory, OutOfTime, run_limited
from rl_helpers.teaching.running import own_tests
from rl_helpers.teaching.running.limits import Limits

Report = Callable[[dict[str, Any]], None]


class _Shell(InteractiveShell):
    """IPython, for its magics. Shell lines are passed over, so that `!pip` changes nothing."""

    def system(self, command: str) -> None:
        print(f"Not run at grading: {command}")

    def ask_exit(self) -> NoReturn:
        raise SystemExit

    def enable_matplotlib(self, gui: str | None = None) -> tuple[None, str]:
        return None, "agg"


class _LaterViz(ModuleType):
    """Every set-up cell imports `viz`, which takes a second, and hardly any mark needs it."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(importlib.import_module(self.__name__), name)


class _Beginning(io.TextIOBase):
    def __init__(self, room: int) -> None:
        self.text, self._room = "", room

    def write(self, text: str) -> int:
        self.text += text[: self._room - len(self.text)]
        return len(text)


class Session:
    def __init__(self, setup: list[str], exercises: list[str], seeds: list[int], limits: Limits):
        """Do once what all submissions of a chapter share. No student's code has run yet."""
        self._seeds, self._limits = seeds, limits
        vars(rl_helpers).setdefault("viz", _LaterViz("rl_helpers.viz"))
        self._shell = _Shell.instance(config=Config({"HistoryManager": {"enabled": False}}))
        self._namespace = self._shell.user_ns
        for source in setup:
            exec(self._shell.transform_cell(source), self._namespace)
        self._exercises = {name: catalogue.find(name) for name in exercises}
        for exercise in self._exercises.values():
            with suppress(Exception):  # its check will meet the same fault, and report it
                for seed in (*seeds, FRESH_SEEDS[0]):
                    cases_for(exercise, seed)
                known_answers(exercise.id)
        self._examined: dict[str, tuple[Examination, dict[str, Any]]] = {}
        """Each with the notebook's names as they were then."""

    def perform(self, job: dict[str, Any], report: Report) -> None:
        for name, text in job["files"].items():
            Path(name).write_text(text, encoding="utf-8")
        for name, encoded in job["supporting"].items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_bytes(base64.b64decode(encoded))
        sys.path.append(str(Path.cwd()))
        passed, rested_on = set(job["passed"]), {}
        for number, (action, _, subject) in enumerate(job["steps"]):
            if action == "check":
                rested_on[subject] = self._definitions(subject)
            if number in job["skip"]:
                continue
            if action == "recheck" and (
                subject in passed or self._same(subject, rested_on[subject])
            ):
                continue
            if action == "explain" and (subject in passed or subject in job["fatal"]):
                continue
            report({"begins": number})
            if action == "explain":
                report({"checked": number, "verdict": _clipped(asdict(self._explain(subject)))})
                continue
            if action == "run":
                report({"ran": number, **self._run(subject)})
                continue
            if action == "test":
                verdict, share = self._test(subject, *job["tests"][subject])
                report({"checked": number, "verdict": _clipped(asdict(verdict)), "share": share})
                continue
            # After a crash, failed answers are kept away from the checks of the others.
            unsafe = [x for x in rested_on if job["after_crash"] and x not in {subject, *passed}]
            with replaced(self._namespace, dict.fromkeys(unsafe, _not_written)):
                verdict = self._assess(subject).verdict
            passed |= {subject} if verdict.passed else set()
            report({"checked": number, "verdict": _clipped(asdict(verdict))})

    def _assess(self, exercise: str) -> Examination:
        examination = assess(self._exercises[exercise], self._namespace, self._seeds)
        if exercise not in self._examined or not self._examined[exercise][0].trials:
            self._examined[exercise] = examination, self._namespace.copy()
        return examination

    def _explain(self, exercise: str) -> Verdict:
        if exercise not in self._examined:  # its check was made before a restart
            self._assess(exercise)
        examination, names = self._examined[exercise]
        with replaced(self._namespace, names):
            return explained(examination, self._limits.explanation_seconds)[0]

    def _test(self, key: str, source: str, out_of: float, shown: str) -> tuple[Verdict, float]:
        unseen = _Beginning(0)  # what it prints could show the hidden cases
        with redirect_stdout(unseen), redirect_stderr(unseen), self._shell.builtin_trap:
            python, seconds = self._shell.transform_cell(source), self._limits.check_seconds / 2
            return own_tests.run(key, python, out_of, shown, self._namespace, seconds)

    def _definitions(self, exercise: str) -> dict[str, Any]:
        return {name: self._namespace.get(name) for name in names_used(exercise, self._namespace)}

    def _same(self, exercise: str, before: dict[str, Any]) -> bool:
        now = self._definitions(exercise)
        return now.keys() == before.keys() and all(now[name] is before[name] for name in now)

    def _run(self, source: str) -> dict[str, Any]:
        """One statement at a time, so that a failed import does not take a function with it."""
        printed, errors = _Beginning(self._limits.kept_characters), []
        with redirect_stdout(printed), redirect_stderr(printed), self._shell.builtin_trap:
            try:
                python = self._shell.transform_cell(source)
                file_name = self._shell.compile.cache(python, raw_code=source)
                statements = ast.parse(python, file_name).body
            except Exception as error:
                statements, errors = [], [_describe(error, getattr(error, "lineno", None))]
            overran = False
            for statement in statements:
                if overran and not isinstance(statement, ast.FunctionDef | ast.ClassDef):
                    continue
                try:
                    self._execute(statement, file_name)
                except BaseException as error:
                    overran |= isinstance(error, OutOfTime | OutOfMemory)
                    errors.append(_describe(error, statement.lineno))
        return {"printed": printed.text, "errors": errors[:3]}

    def _execute(self, statement: ast.stmt, file_name: str) -> None:
        code = self._shell.compile(ast.Module([statement], []), file_name, "exec")  # type: ignore[arg-type]
        run_limited(lambda: exec(code, self._namespace), self._limits.statement_seconds)


def _describe(error: BaseException, line: int | None) -> str:
    where = f"line {line}" if line else "it"
    if isinstance(error, SystemExit):
        return f"{where} tried to exit Python"
    if isinstance(error, OutOfTime | OutOfMemory):
        what = "ran too long" if isinstance(error, OutOfTime) else "took too much memory"
        return f"{where} {what}, and was stopped"
    message = error.msg if isinstance(error, SyntaxError) else str(error)
    return f"{where} raised `{type(error).__name__}`: {message[:300]}".rstrip(":. ")


def _not_written(*args: object, **kwargs: object) -> NoReturn:
    raise RuntimeError("this answer did not pass, and is not called again")


def _clipped(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _clipped(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_clipped(item) for item in value[:20]]
    return value[:6_000] if isinstance(value, str) else value
