"""Two examples for one."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from rl_helpers.algorithms import board_features
from rl_helpers.algorithms.board_features import View
from rl_helpers.checks import reading
from rl_helpers.checks.cases.board_views import images, lopsided_positions, read_view
from rl_helpers.checks.cases.game_cases import misshapen
from rl_helpers.checks.comparing import same
from rl_helpers.checks.exercise import Case, Exercise, Given, Mistake
from rl_helpers.checks.failures import Wrong


def _views(rng: np.random.Generator) -> Iterator[Case]:
    for case in lopsided_positions(rng):
        board, pi = board_features.mover_view(*case.given.values())
        yield Case({"board": board.copy(), "pi": pi})


def _read_views(result: Any, given: Given) -> list[View]:
    wanted = "a list of pairs `(board, pi)`"
    if not isinstance(result, Iterable):
        raise reading.unreadable(result, wanted)
    pairs = list(result)
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise misshapen(pairs, wanted)
    return [read_view(pair, given) for pair in pairs]


def _verify_views(case: Case, views: list[View]) -> None:
    board, pi = case.given.values()
    boards, policies = [*images(board), *images(-board)], images(pi.reshape(board.shape))
    found = []
    for view in views:
        image = next((i for i, x in enumerate(boards) if same(x, view[0])), None)
        if image not in (0, 1):
            raise Wrong(
                "One of your boards is not the same position in Hex.",
                actual=view[0],
                mistake=None if image is None else "not-a-symmetry",
            )
        if not same(view[1], policies[image].ravel(), 1e-3):
            raise Wrong(
                "In one of your pairs, the probabilities are not on the cells that they belong to.",
                expected=(view[0], policies[image].ravel()),
                actual=view,
                mistake="policy-not-turned" if image and same(view[1], pi, 1e-3) else None,
            )
        found.append(image)
    if sorted(found) != [0, 1]:
        raise Wrong(
            "Each equivalent pair should be in the list exactly once.",
            expected="2 different pairs",
            actual=f"{len(found)} in all, {len(set(found))} different",
            mistake="original-left-out" if found == [1] else None,
        )


EXERCISE = Exercise(
    "symmetries",
    board_features.symmetries,
    _views,
    read=_read_views,
    verify=_verify_views,
    mistakes=[
        Mistake(
            "not-a-symmetry",
            "One of your boards shows another game. A mirror or a quarter turn changes which "
            "cells touch, a transpose hands the mover the other pair of edges, and swapping the "
            "colours hands over the stones. A half turn reverses both the rows and the columns.",
        ),
        Mistake(
            "policy-not-turned",
            "You turn the board, but the policy does not turn with it. Each probability must "
            "follow its cell.",
        ),
        Mistake(
            "original-left-out",
            "You return only the turned pair. The pair that you were given belongs in the list.",
        ),
    ],
)
