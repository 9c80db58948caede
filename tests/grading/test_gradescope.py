"""The autograder zip, run in a scratch copy of Gradescope's folders."""

import json
import os
import shutil
import subprocess
import sys
import time
import zipfile
from contextlib import suppress

import psutil
import pytest
from click.testing import CliRunner

from rl_helpers.cli import main
from rl_helpers.teaching import class_folder
from tests.grading.handing_in import CHAPTER, FIRST, SECOND, Notebook, other_chapter, put, worth
from tests.grading.test_freshness import own_exercise
from tests.grading.test_results import SNOOPING

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name == "nt", reason="needs bash")]


@pytest.fixture
def root(classroom):
    classroom.edit_source(lambda cells: cells.extend(own_exercise()))
    classroom.write_settings(points=f"{{{SECOND}: 2.5}}", dropped="is_stable")
    packed, root = classroom.home / "out.zip", classroom.home / "autograder"
    command = ["gradescope", "01", "--out", str(packed), "--class-dir", str(classroom.folder)]
    assert "Autograder Points to 10.5" in CliRunner().invoke(main, command).output
    with zipfile.ZipFile(packed) as archive:
        for member in archive.infolist():
            os.chmod(archive.extract(member, root / "source"), member.external_attr >> 16 or 0o644)  # noqa: PTH101
    shutil.copy(root / "source" / "run_autograder", root)
    return root


def submit(root, files, command):
    """The results, and the most memory that all its processes held at once."""
    shutil.rmtree(root / "submission", ignore_errors=True)
    put(root / "submission", files)
    with psutil.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, cwd=root
    ) as process:
        peak = 0
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(x.memory_info().rss for x in family))
            time.sleep(0.01)
        assert (process.returncode, process.stdout.read()) == (0, b"")
    return json.loads((root / "results" / "results.json").read_bytes()), peak


def mixed(classroom):
    notebook = classroom.released().edit(FIRST, "p * r", "r").write_answers()
    notebook.set("double", "def double(x):\n    return x + x")
    return notebook.set(
        "greedy_policy",
        "def greedy_policy(mdp, V):\n    return [np.ones(10**7) for _ in range(999)]",
    )


def compare_with_grade(classroom, root, command):
    results, peak = submit(root, {"mine (1).ipynb": mixed(classroom)}, command)
    row = classroom.grade({"a.ipynb": mixed(classroom)})["a"]
    assert (
        results["score"] == sum(x["score"] for x in results["tests"]) == float(row["score"]) == 6.5
    )
    assert sum(x["max_score"] for x in results["tests"]) == float(row["max_score"]) - 2
    assert {(x["status"], x["output_format"]) for x in results["tests"]} == {
        ("passed", "text"),
        ("failed", "text"),
    }
    assert (
        "The likely mistake" in results["tests"][0]["output"]
        and "2 points more" in results["output"]
    )
    assert peak < 768e6


def test_it_gives_the_marks_of_grade_and_keeps_the_seed(classroom, root):
    command = [sys.executable, "-m", "rl_helpers.teaching.autograder.running", root]
    compare_with_grade(classroom, root, command)
    snooping = Notebook().prepend(FIRST, SNOOPING).begin_with(FIRST, "raise ValueError(seeds)")
    told, seed = (
        json.dumps(submit(root, {"x.ipynb": snooping}, command)[0]),
        class_folder.hidden_seed(classroom.folder),
    )
    assert "ValueError" in told and str(seed) not in told and f"{seed:x}" not in told


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"x.pdf": "%PDF"}, "is a PDF"),
        ({"x.ipynb": other_chapter()}, f"no exercise of {CHAPTER}"),
        ({"x.ipynb": bytes(worth(1))[:999]}, "cut short"),
    ],
)
def test_a_file_that_cannot_be_marked_is_explained(root, files, cause):
    results, _ = submit(
        root, files, [sys.executable, "-m", "rl_helpers.teaching.autograder.running", root]
    )
    assert results["score"] == 0 and cause in results["output"]


@pytest.mark.installation
def test_its_two_scripts_install_it_and_run_it(classroom, root, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    subprocess.run([root / "source" / "setup.sh"], cwd=root, check=True)
    compare_with_grade(classroom, root, [root / "run_autograder"])
