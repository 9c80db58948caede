"""Marking several notebooks at once."""

import os
import threading
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Self

import psutil

from rl_helpers.checks.verdict import Verdict
from rl_helpers.teaching.intake.rebuilding import Rebuilt
from rl_helpers.teaching.intake.releases import Release, Role
from rl_helpers.teaching.running.limits import Limits
from rl_helpers.teaching.running.marking import Marking, Outcome
from rl_helpers.teaching.running.planning import Step
from rl_helpers.teaching.running.sandbox import Sandbox
from rl_helpers.teaching.running.signatures import signatures
from rl_helpers.teaching.running.supervising import Worker


def default_jobs(limits: Limits) -> int:
    """One for each processor, as far as the memory would hold them all at their limit."""
    processors = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    )
    return max(1, min(processors or 1, psutil.virtual_memory().total // limits.memory_bytes - 1))


class Pool:
    """Each thread looks after one worker. Leaving the `with` block ends them all."""

    def __init__(self, jobs: int, seeds: Sequence[int], sandbox: Sandbox, limits: Limits) -> None:
        self._seeds, self._sandbox, self._limits = list(seeds), sandbox, limits
        self.jobs, self._threads = jobs, ThreadPoolExecutor(jobs)
        self._workers: dict[int, Worker] = {}
        self._stop = threading.Event()
        self._passes: dict[str, Verdict] = {}
        """By the signature of the code that earned each."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._stop.set()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers.values():
            worker.close()

    def mark(
        self, notebook: Rebuilt, steps: Sequence[Step], files: dict[str, str]
    ) -> Future[Outcome]:
        marking = Marking(notebook, steps, files, self._seeds, self._limits)
        keys = {} if files else signatures(notebook, steps)
        return self._threads.submit(self._run, marking, keys, notebook.release)

    def _run(self, marking: Marking, keys: dict[str, str], release: Release) -> Outcome:
        marking.take_as_passed([self._passes[key] for key in keys.values() if key in self._passes])
        outcome = marking.run(lambda: self._worker_for(release))
        if not outcome.notes:
            verdicts = {key: outcome.verdicts[name] for name, key in keys.items()}
            self._passes.update({key: x for key, x in verdicts.items() if x.passed})
        return outcome

    def _worker_for(self, release: Release) -> Worker:
        # An instructor's own set-up may read files, which only come with a job.
        is_plain = release.exercises and not release.supporting_files
        setup = release.having(Role.SETUP)[:1] if is_plain else []
        settings: dict[str, Any] = {
            "setup": [part.source for part in setup],
            "exercises": release.exercises,
            "seeds": self._seeds,
        }
        worker = self._workers.get(threading.get_ident())
        if worker is None or not worker.is_usable or worker.settings != settings:
            if worker:
                worker.close()
            worker = Worker(settings, self._sandbox, self._limits, self._stop)
            self._workers[threading.get_ident()] = worker
        return worker
