"""What the benchmarks share."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import psutil


@dataclass(frozen=True)
class Figure:
    """One measurement, and the bounds that it should keep."""

    name: str
    value: float
    unit: str = ""
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self) -> bool:
        too_low = self.at_least is not None and self.value < self.at_least
        too_high = self.at_most is not None and self.value > self.at_most
        return not (too_low or too_high)

    def __str__(self) -> str:
        bounds = (("≥", self.at_least), ("≤", self.at_most))
        target = ", ".join(f"{sign} {bound:g}" for sign, bound in bounds if bound is not None)
        verdict = f"  ({target}: {'met' if self.met else 'MISSED'})" if target else ""
        return f"{self.name}: {self.value:,.2f} {self.unit}".rstrip() + verdict


def best_seconds(*rivals: Callable[[], object], rounds: int = 3) -> list[float]:
    """Each rival's least processor time. They take turns, to share any passing slowness."""

    def seconds(rival: Callable[[], object]) -> float:
        began = time.process_time()
        rival()
        return time.process_time() - began

    return [min(times) for times in zip(*([seconds(x) for x in rivals] for _ in range(rounds)))]


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    """The most that the command and all its processes held at once."""


def run_command(folder: Path, *command: str) -> Cost:
    began, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile() as log:
        process = psutil.Popen([sys.executable, "-m", *command], cwd=folder, stdout=log, stderr=log)
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.1)
        if process.returncode:
            log.seek(0)
            raise subprocess.CalledProcessError(process.returncode, command, log.read())
    return Cost(time.perf_counter() - began, peak / 1e6)
