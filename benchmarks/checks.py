"""How long a student waits for a verdict, on a right answer and on a wrong one."""

import inspect
import linecache
import statistics
import textwrap
import time
from collections.abc import Iterator

import rl_helpers as rl
from benchmarks.measuring import Figure
from rl_helpers.checks.exercise import Answer
from rl_helpers.checks.lookalikes import Edit, replace_once
from rl_helpers.checks.trials import cases_for
from tests.harness.answers import CHAPTER_OF, answers_to, solution


def measure() -> Iterator[Figure]:
    right, wrong, explained = {}, [], 0
    for name in CHAPTER_OF:
        cases_for.cache_clear()
        answer, began = solution(name), time.perf_counter()
        assert rl.check(name, answer).passed
        right[name] = time.perf_counter() - began
        for answer in _wrong_answers(name):
            cases_for.cache_clear()
            began = time.perf_counter()
            verdict = rl.check(name, answer)
            wrong.append(time.perf_counter() - began)
            explained += bool(verdict.mistake or verdict.line)
    slowest = max(right, key=right.__getitem__)
    yield Figure(f"all {len(right)} right answers", sum(right.values()), "s")
    yield Figure(f"the slowest of them ({slowest})", right[slowest], "s", at_most=2)
    yield Figure(f"median of {len(wrong)} wrong answers", statistics.median(wrong), "s", at_most=2)
    yield Figure("the slowest of them", max(wrong), "s", at_most=8)
    yield Figure("those named or located", 100 * explained / len(wrong), "%")


def _wrong_answers(name: str) -> Iterator[Answer]:
    """Its first and last samples, which tend to be a known mistake and an unknown one."""
    answers = answers_to(name)
    for _, answer in (answers.wrong[0], answers.wrong[-1]):
        yield _with_source(answer, answers.right[0]) if isinstance(answer, Edit) else answer


def _with_source(edit: Edit, first_right: Answer) -> Answer:
    """As a notebook would hold it, so that the search for its line can read it."""
    function = edit.of or first_right
    source = replace_once(textwrap.dedent(inspect.getsource(function)), edit.old_and_new)
    file, names = f"<cell {id(edit)}>", dict(edit.apply(first_right).__globals__)
    linecache.cache[file] = len(source), None, source.splitlines(keepends=True), file
    exec(compile(source, file, "exec"), names)
    return names[function.__name__]
