"""Judging a function that returns the outcome of one random game, by its frequencies."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from rl_helpers.algorithms.random_play import winner_chances
from rl_helpers.checks.cases.game_cases import name_of
from rl_helpers.checks.exercise import Answer, Given, Mistake, Trial
from rl_helpers.checks.failures import Crashed, Wrong
from rl_helpers.checks.frequencies import Counts, fits
from rl_helpers.worlds.games import Game, outcome_for

Scoring = Callable[[Game, int | None], float]
"""What is reported, given the starting position and the winner."""


LONG = "long"
"""Tags a position whose games are too many for their odds to be worked out."""


def _with_known_odds(trials: Sequence[Trial]) -> list[Trial]:
    return [trial for trial in trials if LONG not in trial.case.tags]


def outcomes(answer: Answer, given: Given) -> Counts:
    start, rng, draws = given.values()
    return Counts(answer(start, rng) for _ in range(draws))


def draws_for(state: Game) -> int:
    return 20 if len(winner_chances(state)) == 1 else 400


def odds(state: Game, scoring: Scoring) -> dict[float, float]:
    chances: dict[float, float] = {}
    for winner, chance in winner_chances(state).items():
        score = scoring(state, winner)
        chances[score] = chances.get(score, 0.0) + chance
    return chances


def require_odds(counts: Counts, state: Game, player: int) -> None:
    chances = odds(state, lambda _, winner: outcome_for(player, winner))
    if not fits(counts, chances):

        def table(shares: Mapping[Any, float]) -> str:
            return "\n".join(
                f"{z + 0:+.9g} in {shares[z]:.1%} of games" for z in sorted(shares)[:6]
            )

        raise Wrong(
            f"Over {counts.total()} calls, your results are not those of random games from this "
            f"position, as {name_of(state, player)} sees them.",
            expected=table(chances),
            actual=table(counts.shares()),
        )


def scoring_mistakes(
    state_of: Callable[[Given], Game],
    *known: tuple[str, str, Sequence[Scoring]],
    others: Sequence[Mistake] = (),
) -> list[Mistake]:
    """Mistakes that play the game properly and report it wrongly, and two that do not play it.

    The `others` are added as they are, and their symptoms rule out a playout that stopped early.
    """

    def scored_as(scorings: Sequence[Scoring]) -> Callable[[Sequence[Trial]], bool]:
        return lambda trials: any(
            all(
                x.observed and fits(x.observed, odds(state_of(x.case.given), f))
                for x in _with_known_odds(trials)
            )
            for f in scorings
        )

    def stopped_early(trials: Sequence[Trial]) -> bool:
        def unfinished(trial: Trial) -> bool:
            if isinstance(trial.failure, Crashed):
                return "not over" in str(trial.failure.error)
            in_play = not state_of(trial.case.given).over
            return bool(in_play and trial.observed and trial.observed[0])

        signs = [x.failure is None or unfinished(x) for x in trials]
        decided = {z for x in trials if x.observed for z in x.observed}
        explained = any(x.symptom and x.symptom(trials) for x in others)
        return all(signs) and {-1, 1} <= decided and not explained

    def never_varies(trials: Sequence[Trial]) -> bool:
        trials = _with_known_odds(trials)
        forced = [x for x in trials if len(winner_chances(state_of(x.case.given))) == 1]
        constant = all(x.observed and len(x.observed) == 1 for x in trials)
        return constant and not any(x.failure for x in forced)

    return [
        *(Mistake(name, advice, symptom=scored_as(fs)) for name, advice, fs in known),
        *others,
        Mistake(
            "stopped-early",
            "You seem to score a game that is not over. Do your moves stop too soon, or do you ask "
            "the position that you began with? A position never changes: the outcome belongs to "
            "the last one of the game.",
            symptom=stopped_early,
        ),
        Mistake(
            "not-random",
            "From one position you always get the same result, though the game could go either "
            "way. Is each move drawn at random, with the generator that you are given? A new one "
            "made from a fixed seed repeats itself.",
            symptom=never_varies,
        ),
    ]


WINNER_FOR_OUTCOME = (
    "You return the winner's number, which is 0 or 1. An outcome is +1 for a win and −1 for a "
    "loss, from one player's point of view."
)

ZERO_FOR_LOSS = (
    "A loss counts as 0 in your result. In this course it is −1, so that changing the point of "
    "view is just a change of sign."
)


FIXED_VIEW = (
    "You score every game for the same colour. That is right only when that colour is to move "
    "in the position that you are given."
)
