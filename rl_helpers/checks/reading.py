"""Reading results: generous about their form, and plain about what cannot be read."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from rl_helpers.checks.failures import NOTHING, Unreadable
from rl_helpers.worlds.arrays import Floats

Reader = Callable[[Any, dict[str, Any]], Any]


def unreadable(result: Any, wanted: str) -> Unreadable:
    if result is None:
        failure = Unreadable(f"Your function returned `None`, not {wanted}.")
        failure.guess = "Is `return` missing?"
        return failure
    finding = f"Your function should return {wanted}, but it returned {_kind(result)}."
    is_only_described = isinstance(result, np.ndarray | list | tuple | set | dict)
    return Unreadable(finding, actual=result if is_only_described else NOTHING)


def numbers(result: Any, shape: tuple[int, ...], wanted: str) -> Floats:
    """The result as a new array of this shape."""
    array = as_array(result)
    if array is None or array.shape != shape:
        raise unreadable(result, wanted)
    return array


def as_array(result: Any) -> Floats | None:
    """Numbers in lists, tuples, arrays or a dict with the keys 0, 1, 2, ...; else None."""
    if isinstance(result, Mapping) and set(result) == set(range(len(result))):
        result = [result[key] for key in range(len(result))]
    if isinstance(result, Iterator):
        result = list(result)
    try:
        array = np.array(result)
        if array.dtype.kind == "O" and all(hasattr(x, "__float__") for x in array.flat):
            return array.astype(float)
    except (TypeError, ValueError, OverflowError):
        return None
    return array.astype(float) if array.dtype.kind in "biuf" else None


def number(result: Any, given: object = None) -> float:
    if type(result) is float:
        return result
    array = as_array(result)
    if array is None or array.size != 1:
        raise unreadable(result, "one number")
    return array.item()


def index(result: Any, size: int, what: str) -> int:
    """A whole number below `size`, such as an action."""
    if (type(result) is int or isinstance(result, np.integer)) and 0 <= result < size:
        return int(result)
    array = as_array(result)
    if array is None or array.size != 1 or array.item() not in range(size):
        raise unreadable(result, f"{what}, a whole number from 0 to {size - 1}")
    return int(array.item())


def truth(result: Any, given: object = None) -> bool:
    array = as_array(result)
    if array is None or array.size != 1 or array.item() not in (0, 1):
        raise unreadable(result, "True or False")
    return bool(array.item())


def parts(result: Any, *names: str) -> tuple[Any, ...]:
    """A result that is several things, such as `(V, policy)`."""
    if not isinstance(result, tuple | list) or len(result) != len(names):
        raise unreadable(result, f"{len(names)} things, `({', '.join(names)})`")
    return tuple(result)


def state_values(result: Any, given: dict[str, Any]) -> Floats:
    n_states = given["mdp"].n_states
    return numbers(result, (n_states,), f"one value for each of the {n_states} states")


def policy_table(result: Any, given: dict[str, Any]) -> Floats:
    """A policy in either form, as a table of probabilities. Terminal rows are made uniform.

    An exercise that reads with this must know the mistake "float-actions".
    """
    mdp = given["mdp"]
    wanted = f"a policy: one action from 0 to {mdp.n_actions - 1} for each of {mdp.n_states} states"
    result = list(result) if isinstance(result, Iterator) else result
    policy = as_array(result)
    if policy is not None and policy.shape == (mdp.n_states,):
        actions = np.where(mdp.terminal & (policy == -1), 0, policy)
        if not np.isin(actions, mdp.actions).all():
            raise Unreadable(f"Your function should return {wanted}.", actual=policy)
        if holds_floats(result):
            finding = "Your policy gives its actions as floats."
            raise Unreadable(finding, actual=str(policy.tolist()), mistake="float-actions")
        policy = np.eye(mdp.n_actions)[actions.astype(int)]
    if policy is None or policy.shape != (mdp.n_states, mdp.n_actions):
        raise unreadable(result, wanted)
    policy[mdp.terminal] = 1 / mdp.n_actions
    if not (np.allclose(policy.sum(axis=1), 1, atol=5e-3) and (policy >= 0).all()):
        raise Unreadable(
            "In a policy given as a table, each row must be probabilities summing to 1.",
            actual=as_array(result),
        )
    return policy / policy.sum(axis=1, keepdims=True)


def holds_floats(indices: Any) -> bool:
    """Whether any of these states or actions is a float, and so could not index a table."""
    items = indices.values() if isinstance(indices, Mapping) else indices
    return any(np.asarray(x).dtype.kind == "f" for x in items)


def updated(name: str) -> Reader:
    """For "update this table and return it": the table itself will do, or a changed copy."""

    def read(result: Any, given: dict[str, Any]) -> Floats:
        table = given[name]
        if result is not table:
            copy = as_array(result)
            if copy is None or copy.shape != table.shape:
                raise unreadable(result, f"the table `{name}`, of shape {table.shape}")
            table[...] = copy
        return table

    return read


def _kind(result: Any) -> str:
    if isinstance(result, bool | int | float | np.number | np.bool_):
        return f"`{result}`"
    if isinstance(result, np.ndarray):
        return f"an array of shape {result.shape}"
    if isinstance(result, list | tuple | set | dict):
        return f"a {type(result).__name__} of {len(result)} item{'s' * (len(result) != 1)}"
    if isinstance(result, str):
        return f"the text {result[:40]!r}"
    return f"a value of type `{type(result).__name__}`"
