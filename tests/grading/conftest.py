import copy
import shutil
from concurrent.futures import Future
from contextlib import ExitStack, nullcontext
from types import SimpleNamespace

import pytest

from rl_helpers.teaching import class_folder, grading
from rl_helpers.teaching.running.pool import Pool
from rl_helpers.teaching.running.sandbox import Sandbox
from tests.grading.handing_in import CHAPTER, OTHER_CHAPTER, Classroom


@pytest.fixture(scope="session")
def new_classroom(tmp_path_factory):
    template = tmp_path_factory.mktemp("template")
    (template / class_folder.SEED_FILE).write_text("5eed" * 8, encoding="utf-8")
    class_folder.create(template, [CHAPTER, OTHER_CHAPTER])

    def make():
        classroom = Classroom(tmp_path_factory.mktemp("a class of é"))
        shutil.copytree(template, classroom.folder)
        return classroom

    return make


@pytest.fixture
def classroom(new_classroom):
    return new_classroom()


@pytest.fixture(scope="session")
def lasting_pool():
    """The real marking, by workers that outlive a run, and only once for the same code."""
    outcomes, pools = {}, {}

    def open_pool(jobs, seeds, sandbox, limits):
        def mark(notebook, steps, files):
            release, future = notebook.release, Future()
            key = repr(
                (steps, files, seeds, notebook.doubts, release.tests, release.supporting_files)
            )
            if (own := (release.chapter, *seeds)) not in pools:
                pools[own] = stack.enter_context(Pool(1, seeds, sandbox, limits))
            if key not in outcomes:
                outcomes[key] = pools[own].mark(notebook, steps, files).result()
            future.set_result(copy.deepcopy(outcomes[key]))
            return future

        return nullcontext(SimpleNamespace(jobs=jobs, mark=mark))

    with ExitStack() as stack:
        yield open_pool


@pytest.fixture
def term(classroom, lasting_pool, monkeypatch):
    """A classroom for tests that make many runs, and are not about running code."""
    monkeypatch.setattr(grading, "Pool", lasting_pool)
    monkeypatch.setattr(grading, "find_sandbox", lambda *_: Sandbox())
    return classroom
