"""The program that runs student code: `python -m rl_helpers.teaching.running.worker MODE`.

It reads a chapter's settings, and gets ready. In the mode `once` it then runs one job itself. In
the mode `fork` every job gets a copy of the ready process, which reads the job for itself, so the
worker never holds a student's work. It retires if a job leaves anything behind.

Input is JSON behind its length. Each line of output begins with the job's token, or with ENDED.
"""

import ctypes
import gc
import json
import os
import select
import shutil
import signal
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import psutil

from rl_helpers.teaching.running.limits import Limits

if TYPE_CHECKING:
    from rl_helpers.teaching.running.session import Session

ENDED = b"ended "
_PR_SET_DUMPABLE, _PR_SET_CHILD_SUBREAPER = 4, 36


def framed(message: object) -> bytes:
    data = json.dumps(message).encode()
    return len(data).to_bytes(8, "big") + data


def end_descendants(process: psutil.Process) -> None:
    for _ in range(20):  # they may be starting others meanwhile
        living = []
        with suppress(psutil.Error):
            living = process.children(recursive=True)
        ended = 0
        for child in living:
            with suppress(psutil.Error):
                if child.status() != psutil.STATUS_ZOMBIE:
                    child.kill()
                    ended += 1
        if not ended:
            return


def main(mode: str) -> NoReturn:
    reports = os.dup(1)
    os.dup2(2, 1)
    from rl_helpers.teaching.running.session import Session

    settings = _receive()
    limits = Limits(**settings.pop("limits"))
    session = Session(limits=limits, **settings)
    if mode == "fork":
        _serve(session, limits, reports)
    else:
        job, lifeline = _receive(), os.dup(0)
        threading.Thread(target=_leave_with_the_grader, args=[lifeline], daemon=True).start()
        _perform(session, job, limits, reports)
    _leave()


def _serve(session: "Session", limits: Limits, reports: int) -> None:
    libc = ctypes.CDLL(None)
    libc.prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)  # a job's orphans become ours
    libc.prctl(_PR_SET_DUMPABLE, 0, 0, 0, 0)  # a job cannot get at our memory or our pipes
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # process 1 gets only the signals that it handles
    gc.freeze()
    pristine = _surroundings()
    hang_up = select.poll()
    hang_up.register(0, select.POLLHUP)
    while select.select([0], [], []) and not hang_up.poll(0):
        if (child := os.fork()) == 0:
            try:
                libc.prctl(_PR_SET_DUMPABLE, 1, 0, 0, 0)
                _perform(session, _receive(), limits, reports)
                os._exit(0)
            finally:
                os._exit(1)
        while (waited := os.waitpid(child, os.WNOHANG))[0] == 0:
            if hang_up.poll(5):
                return
        is_clean = not _has_children() and _emptied(Path.cwd()) and _surroundings() == pristine
        status = os.waitstatus_to_exitcode(waited[1])
        os.write(reports, b"\n" + ENDED + json.dumps([status, is_clean]).encode() + b"\n")
        if not is_clean:
            return


def _perform(session: "Session", job: dict[str, Any], limits: Limits, reports: int) -> None:
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):
        os.dup2(nowhere, stream)
    _restrict(limits)
    token, own_id = job.pop("token"), os.getpid()
    channel, encode = os.fdopen(reports, "wb"), json.JSONEncoder().encode

    def report(event: dict[str, Any]) -> None:
        if os.getpid() != own_id:  # a copy that the student's code forked
            os._exit(0)
        channel.write(f"\n{token}{encode(event)}\n".encode())
        channel.flush()

    report({"started": True})
    session.perform(job, report)
    report({"finished": True})


def _restrict(limits: Limits) -> None:
    """Bounds for what could get out of hand between two of the grader's looks."""
    if sys.platform == "win32":
        return
    import resource

    bounds = {
        resource.RLIMIT_CORE: 0,
        resource.RLIMIT_FSIZE: limits.disk_bytes,
        resource.RLIMIT_AS: psutil.Process().memory_info().vms
        + (limits.address_bytes or 2 * limits.memory_bytes),
    }
    if os.getppid() == 1:  # outside a sandbox, this would count all the user's programs
        bounds[resource.RLIMIT_NPROC] = 8 * limits.processes
    for kind, bound in bounds.items():
        with suppress(ValueError, OSError):  # already lower, or unknown to macOS
            resource.setrlimit(kind, (bound, bound))


def _surroundings() -> list[object]:
    """What else a job could change for the next one."""
    found: list[object] = [
        Path("/proc/self/limits").read_bytes(),
        os.nice(0),
        Path.cwd().stat().st_mode,
    ]
    if os.getpid() == 1:  # in a sandbox, these are ours alone
        found += [path.read_bytes() for path in sorted(Path("/proc/sysvipc").glob("*"))]
        for top in map(Path, ("/tmp", "/dev/shm")):
            for here, folders, _ in os.walk(top):
                found.append(Path(here).stat().st_ctime_ns)
                folders[:] = [
                    x for x in folders if Path(here, x).lstat().st_dev == top.stat().st_dev
                ]
    return found


def _has_children() -> bool:
    try:
        os.waitpid(-1, os.WNOHANG)
    except ChildProcessError:
        return False
    return True


def _emptied(folder: Path) -> bool:
    try:
        for path in folder.iterdir():
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path)
            else:
                path.unlink()
    except (OSError, RecursionError):
        return False
    return True


def _receive() -> Any:
    def exactly(size: int) -> bytes:  # unbuffered, so that the next message stays in the pipe
        data = bytearray()
        while len(data) < size:
            if not (chunk := os.read(0, size - len(data))):
                os._exit(0)
            data += chunk
        return bytes(data)

    return json.loads(exactly(int.from_bytes(exactly(8), "big")))


def _leave_with_the_grader(lifeline: int) -> None:
    os.read(lifeline, 1)
    _leave()


def _leave() -> NoReturn:
    end_descendants(psutil.Process())
    os._exit(0)


if __name__ == "__main__":
    main(sys.argv[1])
