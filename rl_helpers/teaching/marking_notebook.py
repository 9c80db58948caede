"""The notebook in a class folder that opens the marking page."""

import json

FILE = "mark.ipynb"
_ADVICE = (
    "# Mark by question\n\nRun the cell below. Each mark and comment is saved at once. Afterwards, "
    "run `rl-course grade` to bring the grades and the feedback up to date."
)
_CODE = "from rl_helpers.teaching.by_question import marking_page\n\nmarking_page()"
_CELLS = [
    {"cell_type": "markdown", "id": "advice", "metadata": {}, "source": _ADVICE},
    {
        "cell_type": "code",
        "id": "page",
        "metadata": {},
        "source": _CODE,
        "outputs": [],
        "execution_count": None,
    },
]
_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
TEXT = json.dumps(
    {"cells": _CELLS, "metadata": {"kernelspec": _KERNEL}, "nbformat": 4, "nbformat_minor": 5},
    indent=1,
)
