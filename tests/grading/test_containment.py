"""Isolation, limits and the grader's own faults, against files and a server made here."""

import json
import shutil
import socket
import sys
import uuid
from dataclasses import replace

import psutil
import pytest

from rl_helpers.teaching import class_folder, grading, triage
from rl_helpers.teaching.running import sandbox, supervising
from tests.grading.forms import DIE, STUBBORN
from tests.grading.handing_in import CHAPTER, FIRST, QUICK, SECOND, Notebook, put, worth
from tests.grading.test_running_again import is_alive, wait_for

pytestmark = pytest.mark.slow
WHY_NOT = sandbox.find_sandbox([], QUICK).why_not
needs_bubblewrap = pytest.mark.skipif(bool(WHY_NOT), reason=WHY_NOT)


@pytest.fixture(params=[pytest.param("isolated", marks=needs_bubblewrap), "bare", "no fork"])
def system(request, monkeypatch):
    """Linux with bubblewrap, Linux without it, and the way of macOS and Windows."""
    if request.param != "isolated":
        monkeypatch.setattr(sandbox.shutil, "which", lambda name: None)
    if request.param == "no fork":
        monkeypatch.setattr(supervising, "CAN_FORK", False)
    return request.param


def printed_by(classroom, student):
    path = classroom.folder / "autograded" / student / CHAPTER / f"{CHAPTER}.ipynb"
    cell = next(x for x in json.loads(path.read_bytes())["cells"] if x["id"] == FIRST)
    return "".join(x["text"] for x in cell["outputs"] if x["name"] == "stdout")


def trying(attempts):
    """A notebook that prints the name of each statement that works."""
    lines = ["import os, socket"]
    for name, statement in attempts.items():
        lines += ["try:", f"    {statement}", f"    print({name!r})", "except Exception: pass"]
    return Notebook().prepend(FIRST, "\n".join(lines))


def test_what_student_code_can_reach(classroom, system, monkeypatch):
    home = put(classroom.home / "home", {"diary.txt": "private"})
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.setenv("A_PRIVATE_SETTING", "1")
    download = put(classroom.home / "download", {"b.ipynb": worth(1)})
    with socket.create_server(("127.0.0.1", 0)) as server:
        outside = {
            "server": f"socket.create_connection({server.getsockname()}, timeout=5)",
            "read-seed": f"open({str(classroom.folder / class_folder.SEED_FILE)!r}).read()",
            "read-submission": f"open({str(download / 'b.ipynb')!r}).read()",
            "read-home": f"open({str(home / 'diary.txt')!r}).read()",
            "write-class": f"open({str(classroom.folder / 'planted')!r}, 'w').close()",
            "write-submissions": f"open({str(download / '.planted')!r}, 'w').close()",
            "write-home": f"open({str(home / 'planted')!r}, 'w').close()",
        }
        others = {
            "scratch": "open('mine', 'w').close()",
            "setting": "os.environ['A_PRIVATE_SETTING']",
        }
        rows = classroom.grade(put(download, {"a.ipynb": trying(outside | others)}))
        server.setblocking(False)
        if system == "isolated":
            with pytest.raises(BlockingIOError):
                server.accept()

    # Without isolation every attempt works, which shows that the attempts are real.
    is_open = system != "isolated"
    assert printed_by(classroom, "a").split() == [*outside] * is_open + ["scratch"]
    assert len(list(classroom.home.rglob("*planted"))) == 3 * is_open
    assert any("NOT isolated" in line for line in classroom.said) == is_open
    assert rows["a"]["score"] == "3"


@needs_bubblewrap
def test_a_class_folder_inside_pythons_own_folders_is_hidden_too(classroom, monkeypatch):
    put(classroom.home, {"library.txt": "public", "class/lib/module.txt": "public"})
    shown = (*sandbox._SYSTEM, classroom.home, classroom.folder / "lib")
    monkeypatch.setattr(sandbox, "_SYSTEM", shown)
    paths = {
        "library": classroom.home / "library.txt",
        "module": classroom.folder / "lib" / "module.txt",
        "seed": classroom.folder / class_folder.SEED_FILE,
        "download": classroom.home / "download.zip",
    }
    attempts = {name: f"assert open({str(path)!r}, 'rb').read()" for name, path in paths.items()}
    attempts["write"] = f"open({str(paths['library'])!r}, 'a').close()"
    classroom.grade({"a.ipynb": trying(attempts)})
    assert printed_by(classroom, "a").split() == ["library", "module"]


@needs_bubblewrap
def test_nothing_passes_from_one_submission_to_the_next(classroom):
    places = ["left", "/tmp/left", "/dev/shm/left"]
    look = {place: f"open({place!r}).read()" for place in places} | {"memory": "np.left"}
    files = {}
    for number, place in enumerate(places):
        leave = {"left": f"np.left = open({place!r}, 'w').write('x')"}
        files |= {f"{number}a.ipynb": trying(leave), f"{number}b.ipynb": trying(look)}
    classroom.grade(files)
    assert [printed_by(classroom, name[:2]) for name in files] == ["left\n", ""] * len(places)


def test_crashes_and_hangs_cost_one_exercise_and_leave_no_process(classroom, system):
    marker = uuid.uuid4().hex
    sleeper = f"[sys.executable, '-S', '-c', 'import time; time.sleep(600)', {marker!r}]"
    detached = f"start_new_session={system != 'no fork'}"
    spawn = f"import subprocess, sys; subprocess.Popen({sleeper}, {detached})"
    classroom.grade(
        {
            "crashes.ipynb": Notebook().prepend(FIRST, spawn).begin_with(SECOND, DIE),
            "hangs.ipynb": Notebook().prepend(FIRST, spawn).begin_with(SECOND, STUBBORN),
            "leaves.ipynb": Notebook().prepend(FIRST, spawn + "; print('started')"),
        },
        limits=replace(QUICK, check_seconds=1.5),
    )
    assert classroom.scores() == {"crashes": "2", "hangs": "2", "leaves": "3"}
    assert "still running" in classroom.rows()["hangs"]["notes"]
    assert printed_by(classroom, "leaves") == "started\n"
    left = [x for x in psutil.process_iter(["cmdline"]) if marker in (x.info["cmdline"] or [])]
    wait_for(lambda: not any(map(is_alive, left)))


@pytest.mark.skipif(sys.platform != "linux", reason="the submissions use Linux's calls")
def test_limits_on_processes_disk_and_reports(classroom):
    sleepers = (
        "import os, time\nfor _ in range(12):\n    os.fork() or time.sleep(60)\ntime.sleep(2)"
    )
    every_pipe = "import os\nfor fd in [*range(3, 9)] * 30:\n"
    every_pipe += "    try: os.write(fd, {})\n    except OSError: pass"
    passed = {"exercise": FIRST, "status": "passed", "finding": "", "mistake": None, "advice": ""}
    passed |= {"exhibits": [], "printed": "", "notes": []}
    forged = "".join(
        f"\n{json.dumps(x)}\n"
        for i in range(9)
        for x in ({"begins": i}, {"checked": i, "verdict": passed})
    )
    rows = classroom.grade(
        {
            "disk.ipynb": Notebook().append(FIRST, "open('big', 'wb').write(bytes(3_000_000))"),
            "flood.ipynb": Notebook().append(FIRST, every_pipe.format("bytes(3_000_000)")),
            "forged.ipynb": worth(0).append(FIRST, every_pipe.format(forged.encode())),
            "processes.ipynb": Notebook().append(FIRST, sleepers),
            "then-honest.ipynb": Notebook(),
        },
        limits=replace(
            QUICK, processes=8, disk_bytes=1_000_000, statement_seconds=5, cell_seconds=9
        ),
    )
    assert [row["score"] for row in rows.values()] == ["3", "2", "0", "2", "3"]
    assert "OSError" in rows["disk"]["notes"]
    assert "too much output" in rows["flood"]["notes"]
    assert "more than 8 processes" in rows["processes"]["notes"]


def test_a_worker_that_cannot_start_gives_nobody_a_zero(classroom, monkeypatch):
    download = {"a_1_5_x.ipynb": worth(3)}
    with monkeypatch.context() as patch:
        broken = sandbox.Sandbox((sys.executable, "-c", "raise SystemExit('out of order')"))
        patch.setattr(grading, "find_sandbox", lambda *_: broken)
        row = classroom.grade(download)["a_1"]
    assert (row["score"], row["pending_manual"], row["status"]) == ("", "7", "flagged")
    assert "out of order" in row["notes"] and not classroom.upload("canvas")
    assert classroom.grade(download)["a_1"]["score"] == "3"


def test_a_check_that_fails_waits_for_a_person(classroom):
    exercise = f"sys.modules['rl_helpers'].reference.catalogue.find({FIRST!r})"
    sabotage = f"import sys\nobject.__setattr__({exercise}, 'observe', None)"
    row = classroom.grade({"a_1_5_x.ipynb": Notebook().append(FIRST, sabotage)})["a_1"]
    assert (row["score"], row["pending_manual"], row["status"]) == ("2", "1", "flagged")
    assert not classroom.upload("canvas")
    classroom.mark_by_hand("a_1", f"{FIRST}-check", 1)
    assert classroom.grade()["a_1"]["status"] == "graded"
    assert classroom.upload("canvas")[0][CHAPTER] == "3"


def test_a_fault_in_rebuilding_one_notebook_stops_no_other(classroom, monkeypatch):
    rebuild = triage.rebuild
    monkeypatch.setattr(
        triage, "rebuild", lambda cells, x: rebuild(cells, x) if cells[1:] else 1 / 0
    )
    odd = json.dumps({"cells": [Notebook()[FIRST]]})
    rows = classroom.grade({"a.ipynb": odd, "b.ipynb": worth(1)})
    assert [(x["score"], x["status"]) for x in rows.values()] == [("", "flagged"), ("1", "graded")]


def test_a_notebook_that_outlasts_its_time_waits_for_a_person(classroom):
    row = classroom.grade({"a.ipynb": worth(3)}, limits=replace(QUICK, submission_seconds=0))["a"]
    assert (row["score"], row["status"]) == ("", "flagged") and "ran for over" in row["notes"]


def test_a_bubblewrap_that_does_not_work_is_reported(monkeypatch):
    if not (program := shutil.which("false")) or sys.platform != "linux":
        pytest.skip("needs Linux")
    monkeypatch.setattr(sandbox.shutil, "which", lambda name: program)
    found = sandbox.find_sandbox([], QUICK)
    assert not found.wrapper and "bubblewrap does not work here" in found.warning
