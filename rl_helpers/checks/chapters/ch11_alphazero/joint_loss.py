"""The loss."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from autograd.tracer import isbox

from rl_helpers.algorithms import fitting
from rl_helpers.algorithms.networks import Traced
from rl_helpers.checks import reading
from rl_helpers.checks.cases.made_up_networks import some_values
from rl_helpers.checks.exercise import Case, Exercise, Given, Mistake
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats


def _model(log_p: Traced, v: Traced, pi: Floats, z: Floats, weights: Traced, c: float) -> Traced:
    value_error = ((z - v) ** 2).mean()
    cross_entropy = -(pi * log_p).sum(axis=1).mean()
    return value_error + cross_entropy + c * (weights**2).sum()


def _batches(rng: np.random.Generator) -> Iterator[Case]:
    batches = [(1, 2, 0.0), (2, 3, 0.0), (2, 3, 0.1), (3, 3, 0.05), (5, 4, 0.0), (6, 4, 0.02)]
    for n, moves, c in batches:
        pi = rng.multinomial(10, np.ones(moves) / moves, size=n) / 10
        log_p = np.log(rng.dirichlet(np.full(moves, 2.0), size=n)).round(2)
        if n > 2:  # a taken cell
            pi[-1], log_p[-1] = np.eye(moves)[0], [*[-np.log(moves - 1)] * (moves - 1), -50]
        given = {
            "log_p": log_p,
            "v": np.array(some_values(n, rng)),
            "pi": pi,
            "z": rng.permutation(np.resize([1.0, -1.0], n + 1))[:n],
            "weights": np.r_[3 * np.array(some_values(3, rng)), -1.5],
        }
        yield Case({**given, "c": c})
    pi = np.r_[pi[:-1], [[0.9, 0, 0, 0.1]]]
    note = "The network has all but ruled out a move that the search likes."
    yield Case({**given, "pi": pi, "c": c}, note, several_right=True)


def _read_loss(result: Any, given: Given) -> Any:
    """In training, autograd is following the computation, and its record must get through."""
    return result if isbox(result) else reading.number(result)


_CROSS = "-(pi * log_p).sum(axis=1).mean()"

EXERCISE = Exercise(
    "joint_loss",
    fitting.joint_loss,
    _batches,
    read=_read_loss,
    model=_model,
    mistakes=[
        Mistake(
            "cross-entropy-sign",
            "Your policy term has the wrong sign, so lowering the loss would drive the network "
            "away from the search. Logarithms of probabilities are negative.",
            like=[Edit("-(pi", "(pi")],
        ),
        Mistake(
            "summed-over-batch",
            "Your loss grows with the number of examples. Both the value term and the policy term "
            "are means over the batch.",
            like=[
                Edit("2).mean()", "2).sum()"),
                Edit("1).mean()", "1).sum()"),
                Edit("2).mean()", "2).sum()", "1).mean()", "1).sum()"),
            ],
        ),
        Mistake(
            "averaged-over-moves",
            "You average the policy term over the moves too, which makes it far too light. Sum "
            "over the moves of each example, and average only over the examples.",
            like=[Edit(".sum(axis=1)", "")],
        ),
        Mistake(
            "wrong-axis",
            "Your policy term is divided by the number of moves, and not of examples. Do you sum "
            "along the right axis? An example is a row, and its moves lie along axis 1.",
            like=[Edit("axis=1", "axis=0")],
        ),
        Mistake(
            "logarithm-twice",
            "Your loss is not a number, as happens with the logarithm of something negative. "
            "`log_p` holds the logarithms already.",
            like=[Edit("pi * log_p", "pi * np.log(log_p)")],
        ),
        Mistake(
            "best-move-only",
            "Only the search's favourite move counts in your policy term. The target is the whole "
            "distribution π, which also says how good the other moves looked.",
            like=[Edit(_CROSS, "-log_p[range(len(pi)), pi.argmax(axis=1)].mean()")],
        ),
        Mistake(
            "error-not-squared",
            "The value term should square each example's error, and then take the mean.",
            like=[
                Edit("((z - v) ** 2).mean()", x)
                for x in ("abs(z - v).mean()", "(z - v).mean()", "(z - v).mean() ** 2")
            ],
        ),
        Mistake(
            "error-halved",
            "You halve the squared error, as chapter 10's first loss did. Here it counts in full.",
            like=[Edit("((z - v) ** 2)", "((z - v) ** 2 / 2)")],
        ),
        Mistake(
            "weight-penalty",
            "Your value and policy terms are right, but the last one is not. It is c times the "
            "sum of the squared weights, added once for the whole batch.",
            symptom=lambda trials: all(bool(t.failure) == (t.case.given["c"] > 0) for t in trials),
        ),
    ],
)
