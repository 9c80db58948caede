"""Noise at the root."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import betainc

from rl_helpers.algorithms import alphazero
from rl_helpers.algorithms.decisions import random_player
from rl_helpers.checks import reading
from rl_helpers.checks.cases.made_up_networks import position, some_policy
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake, Trial, call_once
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.frequencies import plausible
from rl_helpers.worlds.arrays import Floats

_DRAWS = 600

_ROUNDING = 1e-3


def _nodes(rng: np.random.Generator) -> Iterator[Case]:
    # Stones at the root, moves below it, and alpha.
    nodes = [
        (5, 0, 0.3),
        (4, 1, 0.3),
        (6, 0, 5.0),
        (1, 2, 1.0),
        (0, 1, 0.5),
        (0, 0, 0.5),
        (4, 0, 0.2),
    ]
    for stones, depth, alpha in nodes:
        state = root = position(3, stones, rng)
        while depth and (state is root or state.over):
            state = root
            for _ in range(depth):
                state = state.play(random_player(state, rng))
        priors = some_policy(state, rng)
        if alpha == 0.2:  # a legal move that the network has written off
            first, second, *_ = state.legal_moves()
            priors[first], priors[second] = 0, priors[first] + priors[second]
        given = {"priors": priors, "state": state, "root": root}
        epsilon = round(rng.uniform(0.25, 0.4), 2)
        yield Case({**given, "epsilon": epsilon, "alpha": alpha, "rng": rng.spawn(1)[0]})


def _draws(answer: Answer, given: Given) -> Floats:
    """A row for each call. An answer that writes to `priors` does not spoil its next call."""
    priors, draws = given["priors"], []
    for _ in range(_DRAWS if given["state"] is given["root"] else 3):
        given["priors"] = priors.copy()
        draws.append(call_once(answer, given))
    return np.array(draws)


def _verify(case: Case, draws: Floats) -> None:
    priors, state, root, epsilon, alpha, _ = case.given.values()

    def forbid(faulty: np.ndarray | np.bool, finding: str, mistake: str | None = None) -> None:
        if faulty.any():
            raise Wrong(finding, actual=draws[faulty.argmax()], mistake=mistake)

    forbid(~np.isfinite(draws).all(axis=1), "Your result holds something that is not a number.")
    unchanged = (np.abs(draws - priors) <= _ROUNDING).all(axis=1)
    if state is not root:
        noisy = "noise-below-the-root" if np.ptp(draws, axis=0).any() else None
        forbid(~unchanged, "`state` is not the root, but you change its priors.", noisy)
        return

    legal = state.legal_moves()
    forbid(
        unchanged.all(keepdims=True),
        "`state` is the root, but its priors are as before.",
        "no-noise",
    )
    taken = np.delete(draws, legal, axis=1)
    forbid((abs(taken) > 1e-15).any(axis=1), "A taken cell has some probability.", "illegal-moves")
    total_is_off = np.abs(draws.sum(axis=1) - 1) > len(legal) * _ROUNDING
    total = draws[total_is_off.argmax()].sum()
    forbid(total_is_off, f"Your result sums to {total:.4g}, and not to 1.", "not-a-mixture")
    if not np.ptp(draws, axis=0).any():
        raise Wrong(f"{_DRAWS} calls gave one result.", actual=draws[0], mistake="same-noise")
    too_low = (draws < (1 - epsilon) * priors - _ROUNDING).any(axis=1)
    forbid(too_low, "A move keeps less than 1 − ε of its prior.")
    written_off = [move for move in legal if priors[move] == 0]
    forbid(
        (draws[:, written_off] == 0).all(axis=0).any(keepdims=True),
        f"In {_DRAWS} calls, a legal move with a prior of 0 never got any noise.",
        "zero-prior-left-out",
    )
    _require_dirichlet((draws - (1 - epsilon) * priors)[:, legal] / epsilon, legal, alpha)


def _require_dirichlet(noise: Floats, legal: list[int], alpha: float) -> None:
    """Each part of a Dirichlet draw follows a beta distribution."""
    for move, parts in zip(legal, noise.T):
        for level in (0.04, 1 / len(legal), 0.55, 0.9):
            chance = betainc(alpha, alpha * (len(legal) - 1), level)
            # Rounding blurs the level, and the test allows for that on either side.
            fewest, most = (int((parts < level + blur).sum()) for blur in (-0.003, 0.003))
            if not plausible(int(np.clip(chance * _DRAWS, fewest, most)), _DRAWS, chance):
                raise Wrong(
                    f"Over {_DRAWS} calls, the noise η that you give move {move} is below "
                    f"{level:.2f} too {'often' if fewest > chance * _DRAWS else 'seldom'}.",
                    expected=f"{chance:.0%}",
                    actual=f"{(parts < level).mean():.0%}",
                    mistake="other-noise",
                )


def _shares_swapped(trials: Sequence[Trial]) -> bool:
    """Every draw would be right if ε were 1 − ε."""
    for trial in trials:
        if trial.observed is None:
            return False
        given = {**trial.case.given, "epsilon": 1 - trial.case.given["epsilon"]}
        try:
            _verify(replace(trial.case, given=given), trial.observed)
        except Wrong:
            return False
    return True


EXERCISE = Exercise(
    "root_noise",
    alphazero.root_noise,
    _nodes,
    read=lambda result, given: (
        result
        if result is given["priors"]  # as it is at nearly every node of a search
        else reading.numbers(result, given["priors"].shape, "one probability for each move")
    ),
    observe=_draws,
    verify=_verify,
    mistakes=[
        Mistake(
            "noise-below-the-root",
            "You add noise below the root. At the root it makes the search try something new; "
            "deeper down it only spoils the search's judgement of that move.",
        ),
        Mistake(
            "no-noise",
            "No noise reaches your result at the root. Do you return the mixture, and not the "
            "priors? And do you recognise the root? It is the position `root`, which need not be "
            "the empty board.",
        ),
        Mistake(
            "illegal-moves",
            "Taken cells must keep a probability of 0. Draw one part of noise for each legal move, "
            "and put each part at its move's place.",
        ),
        Mistake(
            "zero-prior-left-out",
            "You give noise only to moves that have some prior. A legal move that the network has "
            "written off needs it most, so ask `state` which moves are legal.",
        ),
        Mistake(
            "not-a-mixture",
            "Your result is not a distribution. The priors give up exactly the share ε that the "
            "noise receives, and the noise sums to 1 over the legal moves.",
        ),
        Mistake(
            "same-noise",
            "Your result is the same in every call, so every game would explore alike. Each call "
            "needs a fresh draw, and a generator made anew from a fixed seed repeats itself.",
        ),
        Mistake(
            "shares-swapped",
            "Your noise outweighs the priors. ε is the noise's share, and 1 − ε the priors'.",
            symptom=_shares_swapped,
        ),
        Mistake(
            "other-noise",
            "Your result is a distribution, but not the mixture asked for. The noise is one "
            "Dirichlet draw, with the same α for every legal move, and its share is exactly ε.",
        ),
    ],
)
