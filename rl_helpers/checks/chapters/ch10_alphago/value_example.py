"""One example from one game."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rl_helpers.algorithms import alphago
from rl_helpers.algorithms.alphago import rollout
from rl_helpers.algorithms.decisions import random_player
from rl_helpers.algorithms.policy_gradient import Policy
from rl_helpers.checks import reading
from rl_helpers.checks.cases.game_cases import misshapen
from rl_helpers.checks.cases.made_up_networks import FixedPolicy, position
from rl_helpers.checks.cases.rollout_advice import BLUES_VIEW, WRONG_PLAYER
from rl_helpers.checks.cases.symptoms import fails_only
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake, Trial, call_once
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.frequencies import Counts, require_frequencies
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.checks.trials import IGNORES_RNG
from rl_helpers.worlds.hex import Hex


def _model(
    state: Hex, opener: Policy, finisher: Policy, opening_moves: int, rng: np.random.Generator
) -> tuple[Hex, float] | None:
    for player in [opener] * opening_moves + [random_player]:
        state = state.play(player(state, rng))
        if state.over:
            return None
    return state, rollout(state, finisher, rng)


class _RandomPolicy:
    """It notices a generator that starts again from a fixed seed, as a repeated draw."""

    def __init__(self) -> None:
        self._drawn: set[float] = set()

    def __call__(self, state: Hex, rng: np.random.Generator) -> int:
        if (draw := rng.random()) in self._drawn:
            finding = "A policy is handed a generator that repeats its earlier draws."
            raise Wrong(finding, mistake=IGNORES_RNG)
        self._drawn.add(draw)
        return random_player(state, rng)


def _opened(given: Given) -> Hex:
    state = given["state"]
    for _ in range(given["opening_moves"]):
        if not state.over:
            state = state.play(given["opener"](state, None))
    return state


def _may_end(given: Given) -> bool:
    opened = _opened(given)
    return opened.over or bool(opened.winning_cells(opened.player))


def _openings(rng: np.random.Generator) -> Iterator[Case]:
    def opening(stones: int, moves: int) -> Given:
        return {
            "state": position(3, stones, rng),
            "opener": FixedPolicy(rng),
            "finisher": FixedPolicy(rng),
            "opening_moves": moves,
            "rng": rng.spawn(1)[0],
        }

    def ends_with(move: int, given: Given) -> bool:
        before, after = (_opened({**given, "opening_moves": n}) for n in (move - 1, move))
        return after.over and not before.over

    givens = [opening(*x) for x in [(2, 1), (1, 1), (3, 0), (0, 2), (0, 3), (2, 3), (5, 9)]]
    # Each player can win with the random move, with the last opening move, and before that.
    for stones, moves in [(4, 0), (4, 1)]:
        while not _may_end(given := opening(stones, moves)) or _opened(given).over:
            pass
        givens.append(given)
    for stones, moves, last in [(4, 1, 1), (4, 2, 2), (4, 2, 1), (5, 2, 1)]:
        while not ends_with(last, given := opening(stones, moves)):
            pass
        givens.append(given)
    for given in givens:
        yield Case(given, tags=("may end",) * _may_end(given))
    # These only show whether `rng` is passed on: the same generator must give the same example.
    for stones in (0, 1, 0, 1):
        given = {**opening(stones, 1), "opener": _RandomPolicy(), "finisher": _RandomPolicy()}
        yield Case(given, "Here `opener` and `finisher` play at random.", several_right=True)


def _is_scripted(given: Given) -> bool:
    return isinstance(given["opener"], FixedPolicy)


def _examples(answer: Answer, given: Given) -> Counts:
    calls = 8 if not _is_scripted(given) or _opened(given).over else 240
    return Counts(call_once(answer, given) for _ in range(calls))


def _read_example(result: Any, given: Given) -> tuple[Hex, float] | None:
    if result is None:
        return None
    state, z = reading.parts(result, "position", "z")
    if not isinstance(state, Hex) or z is None:
        raise misshapen(repr(result), "a position first and then z, or else just `None`")
    return state, reading.number(z)


def _verify_examples(case: Case, examples: Counts) -> None:
    if not _is_scripted(case.given):
        return
    opened, finisher = _opened(case.given), case.given["finisher"]
    shown: dict[str, Any] = {"After the opening moves": opened}
    afters = [opened.play(move) for move in opened.legal_moves()] or [opened]
    for example in filter(None, examples):
        state, z = example
        if state not in afters or state.over:
            fault = "a finished game" if state in afters else "not one move on from the opening"
            raise Wrong(f"Your position is {fault}.", exhibits={**shown, "Your position": state})
        end = finisher.finish(state)
        if z != end.outcome(state.player):
            raise Wrong(
                "Your z is not the outcome for the player to move in your position.",
                exhibits={"Your position": state, "Where `finisher` takes it": end},
                expected=end.outcome(state.player),
                actual=z,
            )
    if examples[None] and not any(after.over for after in afters):
        raise Wrong("You return `None`, though the game is not over.", exhibits=shown)

    def label(state: Hex | None) -> str:
        return "that wins" if state is None or state.over else f"on cell {moves[state]}"

    moves = dict(zip(afters, opened.legal_moves()))
    drawn = Counts(label(example and example[0]) for example in examples.elements())
    require_frequencies(drawn, Counts(map(label, afters)).shares(), "random move")


def _kept_too_early(trials: Sequence[Trial]) -> bool:
    scripted = [trial for trial in trials if _is_scripted(trial.case.given)]
    if any(trial.observed is None for trial in scripted):
        return False
    kept = [(x[0], trial.case) for trial in scripted for x in trial.observed if x]
    return bool(kept) and all(state == _opened(case.given) for state, case in kept)


_OUTCOME = "rollout(state, finisher, rng)"

EXERCISE = Exercise(
    "value_example",
    alphago.value_example,
    _openings,
    read=_read_example,
    observe=_examples,
    verify=_verify_examples,
    demands_rng=True,
    model=_model,
    mistakes=[
        Mistake(
            "wrong-player",
            WRONG_PLAYER,
            like=[
                Edit(_OUTCOME, z)
                for z in (f"-{_OUTCOME}", "-1.0", "1.0", f"-((-1) ** opening_moves) * {_OUTCOME}")
            ],
        ),
        Mistake(
            "blues-view", BLUES_VIEW, like=[Edit(_OUTCOME, f"(1 - 2 * state.player) * {_OUTCOME}")]
        ),
        Mistake(
            "no-random-move",
            "Your position is the same in every call, as if the uniformly random move were "
            "missing. Without it the value network would see only positions that good play "
            "reaches, and a search asks about many others.",
            like=[Edit("[random_player]", x) for x in ("[]", "[opener]", "[finisher]")],
        ),
        Mistake(
            "kept-too-early",
            "You return the position in which the opening ends. Keep the one just after the "
            "random move: only from there on does `finisher` decide the outcome.",
            symptom=_kept_too_early,
        ),
        Mistake(
            "wrong-policy",
            "One stretch of your game is played by the wrong policy. `opener` plays before the "
            "random move, and `finisher` plays both sides after it.",
            like=[
                Edit("state, finisher,", "state, opener,"),
                Edit("state, finisher,", "state, random_player,"),
                Edit("[opener]", "[finisher]"),
            ],
        ),
        Mistake(
            "opening-miscounted",
            "Your position has one stone too many or too few. It comes after `opening_moves` "
            "moves by `opener` and then one random move.",
            like=[Edit("* opening_moves", f"* (opening_moves {x} 1)") for x in "+-"],
        ),
        Mistake(
            "early-end",
            "You go wrong only where the game can end during the opening or with the random move. "
            "If it does end, there is no position left to value, so return `None`. Do you test for "
            "that after every one of those moves?",
            symptom=fails_only("may end"),
        ),
    ],
)
