"""Priors for the legal moves."""

from collections.abc import Iterator

import numpy as np

from rl_helpers.algorithms import networks
from rl_helpers.checks import reading
from rl_helpers.checks.cases.made_up_networks import broke_down, some_values
from rl_helpers.checks.cases.symptoms import fails_only
from rl_helpers.checks.comparing import same
from rl_helpers.checks.exercise import Case, Exercise, Given, Mistake
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Bools, Floats


def _model(logits: Floats, legal: Bools) -> Floats:
    logits = np.where(legal, logits, -np.inf)
    weights = np.exp(logits - logits.max())
    return weights / weights.sum()


def _logits(rng: np.random.Generator) -> Iterator[Case]:
    def given(n: int, allowed: int, shift: float = 0, lure: float = 0) -> Given:
        legal = rng.permutation(n) < allowed
        logits = 2 * np.array(some_values(n, rng)) + shift + lure * ~legal
        return {"logits": logits, "legal": legal}

    for n, allowed in [(3, 2), (4, 2), (4, 4), (4, 1), (9, 5), (25, 12)]:
        yield Case(given(n, allowed))
    level = given(5, 3)  # 0 is a logit like any other, and two may be equal
    level["logits"][np.flatnonzero(level["legal"])[:2]] = 0
    yield Case(level)
    for shift in (1000, -1000, -9000):
        yield Case(given(4, 3, shift), "The logits are far from 0.", ("far",), several_right=True)
    spread = given(4, 4)
    spread["logits"] += rng.permutation([2000, 2000, 0, -3000])
    yield Case(spread, "The logits are far from each other.", ("far",), several_right=True)
    for lure in (2000, 900_000, -9000):
        note = f"An illegal move has by far the {'largest' if lure > 0 else 'smallest'} logit."
        yield Case(given(4, 3, lure=lure), note, ("far",), several_right=True)


def _verify_priors(case: Case, priors: Floats) -> None:
    expected = _model(**case.given)
    if not same(priors, expected, 1e-3):
        raise Wrong("Your result is not the expected one.", expected=expected, actual=priors)
    if (abs(priors[~case.given["legal"]]) > 1e-15).any():
        finding = "An illegal move keeps a little probability, so one day it would be played."
        raise Wrong(finding, expected=expected, actual=priors)


_MASK, _SOFTMAX = "np.where(legal, logits, -np.inf)", "weights / weights.sum()"

EXERCISE = Exercise(
    "masked_priors",
    networks.masked_priors,
    _logits,
    read=lambda result, given: reading.numbers(
        result, given["logits"].shape, "one probability for each move, legal or not"
    ),
    verify=_verify_priors,
    model=_model,
    mistakes=[
        Mistake(
            "not-renormalised",
            "You strike out the illegal moves after the softmax, so their probability is lost and "
            "the rest sums to less than 1. The legal moves must share all of it.",
            like=[Edit(_MASK, "logits", _SOFTMAX, f"legal * {_SOFTMAX}")],
        ),
        Mistake(
            "logits-zeroed",
            "Your illegal moves get the probability of a logit of 0. That is an ordinary logit, "
            "since e⁰ = 1. It is their probability that must be 0.",
            like=[Edit("-np.inf", "0")],
        ),
        Mistake(
            "no-mask",
            "Your softmax runs over all the moves. An illegal one must get exactly 0.",
            like=[Edit(_MASK, "logits")],
        ),
        Mistake(
            "no-exponential",
            "You divide the logits by their sum. Logits can be negative; the softmax turns each "
            "into a positive weight first.",
            like=[Edit("np.exp(logits - logits.max())", "np.where(legal, logits, 0)")],
        ),
        Mistake(
            "overflow",
            "You are right for ordinary logits, but with extreme ones the arithmetic breaks down: "
            "e¹⁰⁰⁰ is too large for a float, and e⁻¹⁰⁰⁰ rounds to 0. Adding a constant to all "
            "logits changes no probability: choose it so that the largest legal one is 0, and "
            "keep the illegal ones out of the arithmetic.",
            symptom=fails_only("far", broke_down),
        ),
    ],
)
