"""The PUCT score."""

from collections.abc import Iterator, Sequence

import numpy as np

from rl_helpers.algorithms import alphago, tree_policies
from rl_helpers.algorithms.tree_policies import puct
from rl_helpers.checks.cases.made_up_networks import some_values
from rl_helpers.checks.cases.symptoms import fails_only
from rl_helpers.checks.exercise import Case, Exercise, Mistake, Trial
from rl_helpers.checks.failures import Unreadable
from rl_helpers.checks.lookalikes import Edit


def _model(total: float, visits: int, prior: float, parent_visits: int, c: float) -> float:
    mean = total / visits if visits else 0.0
    return puct(mean, prior, visits, parent_visits, c)


def _edges(rng: np.random.Generator) -> Iterator[Case]:
    for visits, others in [(3, 6), (1, 1), (0, 4), (0, 0), (0, 30), (7, 0), (12, 40), (2, 300)]:
        given = {
            "total": round(visits * some_values(1, rng)[0], 2) + 0.0,
            "visits": visits,
            "prior": round(rng.uniform(0.1, 0.9), 2),
            "parent_visits": visits + others,
            "c": round(rng.uniform(1.2, 4), 1),
        }
        yield Case(given, tags=("unvisited",) * (visits == 0))
    yield from (Case({**given, name: 0.0}) for name in ("total", "prior", "c"))


def _mistreats_unvisited(trials: Sequence[Trial]) -> bool:
    """To fail only where the parent has no visits either is another slip."""
    failed = [x for x in trials if x.failure and not isinstance(x.failure, Unreadable)]
    return fails_only("unvisited")(trials) and any(x.case.given["parent_visits"] for x in failed)


def _score(formula: str) -> Edit:
    """Spelled out, since `puct` is off limits to look-alikes too."""
    return Edit("puct(mean, prior, visits, parent_visits, c)", formula)


def _bonus(formula: str) -> Edit:
    return _score(f"mean + {formula}")


_N, _N1 = "parent_visits", "(1 + visits)"

_BONUS = f"c * prior * {_N}**0.5 / {_N1}"

EXERCISE = Exercise(
    "puct_score",
    alphago.puct_score,
    _edges,
    off_limits=[tree_policies.puct],
    model=_model,
    mistakes=[
        Mistake(
            "wrong-mean",
            "Your bonus is right, but your Q is not the mean. That is the total divided by exactly "
            "the number of visits: the added 1 belongs to the bonus alone.",
            like=[_score(f"total + {_BONUS}"), _score(f"total / {_N1} + {_BONUS}")],
        ),
        Mistake(
            "mean-negated",
            "You reverse the sign of the mean. `total` is already for the player who makes the "
            "move, so more is better.",
            like=[_score(f"{_BONUS} - mean")],
        ),
        Mistake(
            "unvisited-move",
            "You go wrong only for a move that has no visits. Unlike UCB, PUCT gives it no "
            "special turn: its Q counts as 0, and its bonus is the usual one.",
            symptom=_mistreats_unvisited,
        ),
        Mistake(
            "prior-ignored",
            "Your bonus does not depend on the prior, so the policy cannot guide the search.",
            like=[_bonus(f"c * {_N}**0.5 / {_N1}")],
        ),
        Mistake(
            "counts-swapped",
            "The two counts have changed places. The bonus should shrink with the move's own "
            "visits, and grow with the parent's.",
            like=[_bonus(f"c * prior * visits**0.5 / (1 + {_N})")],
        ),
        Mistake(
            "root-misplaced",
            "The square root covers the parent's visits and nothing else: no logarithm, no added "
            "1, and not the denominator.",
            like=[
                _bonus(f"c * prior * {rest}")
                for rest in (
                    f"({_N} / {_N1})**0.5",
                    f"{_N} / {_N1}",
                    f"({_N} + 1)**0.5 / {_N1}",
                    f"np.log({_N})**0.5 / {_N1}",
                    f"(np.log({_N}) / {_N1})**0.5",
                )
            ],
        ),
    ],
)
