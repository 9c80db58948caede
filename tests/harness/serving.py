"""Running `rl-course start` for the length of a test."""

import json
import os
import re
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import psutil

from rl_helpers.experiments.audience import UNATTENDED


@dataclass
class Server:
    workspace: Path
    address: str
    token: str
    pid: int

    def request(self, path, method="GET", token=True):
        headers = {"Authorization": f"token {self.token}"} if token else {}
        request = urllib.request.Request(self.address + path, headers=headers, method=method)
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(request) as response:
            return json.loads(response.read() or "null")


@contextmanager
def serving(home, command=(sys.executable, "-m", "rl_helpers"), arguments=None):
    """Start the course with its own settings under `home`, and find it as a user would."""
    own = {f"JUPYTER_{x.upper()}_DIR": str(home / x) for x in ("config", "data", "runtime")}
    workspace, log = home / "my workspace é", home / "log.txt"
    with log.open("wb") as output:
        process = psutil.Popen(
            [*command, *(arguments or ["start", str(workspace)]), "--no-browser", "--port", "0"],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            cwd=home,
            env={name: x for name, x in os.environ.items() if name != UNATTENDED} | own,
        )
    try:
        printed = r"(http://127\.0\.0\.1:[1-9]\d*)/lab\S*token=(\w+)"
        for _ in range(900):
            text = log.read_text(encoding="utf-8", errors="replace")
            if (found := re.search(printed, text)) or process.poll() is not None:
                break
            time.sleep(0.1)
        assert found, text
        yield Server(workspace, found[1], found[2], process.pid)
    finally:
        if process.poll() is None:
            for running in [*process.children(recursive=True), process]:
                running.kill()
            process.wait()
