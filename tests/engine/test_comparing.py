"""Whether two observations are the same."""

from dataclasses import dataclass, field

import numpy as np

from rl_helpers.checks.comparing import same


@dataclass
class Record:
    path: list
    table: np.ndarray
    remark: str = field(default="", compare=False)


def test_records_that_hold_arrays_are_compared_field_by_field():
    record = Record([0, 2], np.array([1.0, 2.0]))
    assert same([record], [Record([0, 2], np.array([1.0, 2.0001]))], tolerance=1e-3)
    assert not same(record, Record([0, 2], np.array([1.0, 3.0])))
    assert not same(record, Record([0, 1], record.table))
    assert not same(record, None)
    assert same(record, Record([0, 2], record.table, remark="left out of comparisons"))
