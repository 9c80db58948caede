"""Which cases a check uses: the visible ones, and at grading the class's hidden ones too."""

import os
from pathlib import Path

from rl_helpers.checks.engine import VISIBLE_SEED

SEED_FILE_VARIABLE = "RL_COURSE_SEED_FILE"
"""Set by a class folder's nbgrader_config.py. A path, so that no printout holds the seed."""


def read_seed(path: Path) -> int:
    try:
        return int(path.read_text(encoding="utf-8-sig").strip(), 16)
    except (OSError, ValueError):
        raise ValueError(
            f"{path} is missing or damaged. It holds the seed of the class's hidden cases: restore "
            "it, or delete it and run `rl-course init` on the class folder for a new one."
        ) from None


def is_grading() -> bool:
    return os.environ.get("NBGRADER_EXECUTION") == "autograde"


def seeds_in_force() -> list[int]:
    if is_grading() and SEED_FILE_VARIABLE in os.environ:
        return [VISIBLE_SEED, read_seed(Path(os.environ[SEED_FILE_VARIABLE]))]
    return [VISIBLE_SEED]
