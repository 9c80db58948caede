"""JupyterLab as `rl-course start` serves it, in headless Chromium.

Set RL_COURSE_SCREENSHOTS to a folder to keep the pictures that the tests take.
"""

import json
import os
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

from tests.harness.serving import serving


class Lab:
    """One browser tab on a workspace."""

    def __init__(self, page, server):
        self.page, self.server = page, server

    def open(self, notebook, name="under_test"):
        """Save a notebook in the workspace and open it, with its kernel ready."""
        nbformat.write(notebook, self.server.workspace / f"{name}.ipynb")
        self.visit(f"/lab/tree/{name}.ipynb")

    def visit(self, path):
        self.page.goto(f"{self.server.address}{path}?reset&token={self.server.token}")
        self.page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status"
            " === 'idle'"
        )

    def command(self, name, **arguments):
        script = "async ([name, args]) => { await jupyterapp.commands.execute(name, args) }"
        self.page.evaluate(script, [name, arguments])

    def run_all(self):
        self.command("notebook:run-all-cells")
        expect(self.page.locator(".jp-InputPrompt", has_text="*")).to_have_count(0)
        expect(self.page.locator("[data-mime-type$='jupyter.stderr']")).to_have_count(0)

    def cell(self, text):
        """The last code cell whose source holds this text."""
        source = self.page.locator(".jp-InputArea", has_text=text)
        return self.page.locator(".jp-CodeCell").filter(has=source).last

    def output(self, text):
        return self.cell(text).locator(".jp-OutputArea")

    def theme(self, name):
        """Switch to the theme "Light" or "Dark"."""
        self.command("apputils:change-theme", theme=f"JupyterLab {name}")
        expect(self.page.locator("body")).to_have_attribute(
            "data-jp-theme-name", f"JupyterLab {name}"
        )
        expect(self.page.locator("#jupyterlab-splash")).to_have_count(0)

    def screenshot(self, name, part=None):
        if folder := os.environ.get("RL_COURSE_SCREENSHOTS"):
            (part or self.page).screenshot(path=Path(folder) / f"{name}.png")


def configure(home):
    files = {
        "jupyter_lab_config.json": {"LabApp": {"expose_app_in_browser": True}},
        "lab/user-settings/@jupyterlab/apputils-extension/notification.jupyterlab-settings": {
            "fetchNews": "false"
        },
        # Otherwise only the cells in view are in the page.
        "lab/user-settings/@jupyterlab/notebook-extension/tracker.jupyterlab-settings": {
            "windowingMode": "none"
        },
    }
    for name, settings in files.items():
        path = home / "config" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(settings), encoding="utf-8")


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    configure(home := tmp_path_factory.mktemp("lab"))
    with serving(home) as running:
        yield running


@pytest.fixture
def lab(page, server):
    yield Lab(page, server)
    for session in server.request("/api/sessions"):
        server.request(f"/api/sessions/{session['id']}", "DELETE")
