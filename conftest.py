"""Settings shared by the tests and by nbval's run of the masters."""

import os

import pytest
from hypothesis import settings

from rl_helpers.checks.explain import explanation
from rl_helpers.experiments.audience import UNATTENDED

os.environ[UNATTENDED] = "1"
explanation.strict = True
# The tests run side by side, so threads inside NumPy would only fight over the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("course", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("course")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.suffix == ".ipynb":
            # A notebook's cells share a kernel, so one worker must run them all, in order.
            item.add_marker(pytest.mark.xdist_group(item.path.stem))
            item.add_marker(pytest.mark.slow)
        elif "browser" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.xdist_group("browser"))  # so that one server is started
            item.add_marker(pytest.mark.slow)
