"""Whether two observations are the same."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from numbers import Real
from typing import Any

import numpy as np

from rl_helpers.checks.frequencies import Counts


def same(a: Any, b: Any, tolerance: float = 0.0) -> bool:
    """Equality through nested containers, with numbers allowed to differ by the tolerance."""
    if isinstance(a, Counts):
        return isinstance(b, Counts) and a.resembles(b)
    if isinstance(a, Mapping):
        keys_agree = isinstance(b, Mapping) and a.keys() == b.keys()
        return keys_agree and all(same(a[key], b[key], tolerance) for key in a)
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        return np.shape(a) == np.shape(b) and _close(a, b, tolerance)
    if isinstance(a, list | tuple):
        lengths_agree = isinstance(b, list | tuple) and len(a) == len(b)
        return lengths_agree and all(same(x, y, tolerance) for x, y in zip(a, b))
    if isinstance(a, Real) and isinstance(b, Real):
        return a == b or _close(a, b, tolerance)
    if is_dataclass(a):  # its own == fails on a field that is an array
        names = [field.name for field in fields(a) if field.compare]
        return type(a) is type(b) and all(
            same(getattr(a, name), getattr(b, name), tolerance) for name in names
        )
    return not isinstance(b, list | tuple) and bool(a == b)


def _close(a: Any, b: Any, tolerance: float) -> bool:
    return np.allclose(a, b, rtol=1e-3 * tolerance, atol=tolerance, equal_nan=True)
