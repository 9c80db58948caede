"""What the autograder needs to know of a class's chapter, as one JSON file beside its notebook."""

import base64
import json
from dataclasses import replace
from pathlib import Path

from rl_helpers.teaching.intake import releases
from rl_helpers.teaching.intake.editions import Editions
from rl_helpers.teaching.intake.releases import OwnTest, Release

_FILE = "chapter.json"


def files_of(release: Release, seed: int) -> dict[str, str]:
    notebook = f"{release.chapter}/{release.notebook}.ipynb"
    facts = {
        "notebook": notebook,
        "seed": f"{seed:x}",
        "tests": release.tests,
        "editions": release.editions.to_json(),
        "files": {x: base64.b64encode(y).decode() for x, y in release.supporting_files.items()},
    }
    cells = [part.stored for part in release.parts]
    return {
        _FILE: json.dumps(facts),
        notebook: json.dumps({"cells": cells, "metadata": release.metadata}),
    }


def load(folder: Path) -> tuple[Release, int]:
    facts = json.loads((folder / _FILE).read_bytes())
    release = replace(
        releases.load(folder / facts["notebook"]),
        tests={key: OwnTest(*test) for key, test in facts["tests"].items()},
        editions=Editions.from_json(facts["editions"]),
        supporting_files={name: base64.b64decode(text) for name, text in facts["files"].items()},
    )
    return release, int(facts["seed"], 16)
