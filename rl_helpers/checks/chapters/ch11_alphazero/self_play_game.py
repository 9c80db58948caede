"""A game against itself."""

from collections.abc import Iterator, Sequence

import numpy as np

from rl_helpers.algorithms import alphazero
from rl_helpers.algorithms.fitting import Target
from rl_helpers.checks.cases.made_up_networks import FixedSearch, position
from rl_helpers.checks.cases.self_play_records import NOT_ALTERNATED, read_targets, require_outcomes
from rl_helpers.checks.comparing import same
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake, Trial, call_once
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.frequencies import Counts, require_frequencies
from rl_helpers.worlds.hex import Hex


def _starts(rng: np.random.Generator) -> Iterator[Case]:
    # No game can end while it is still exploring, so each of those moves can be read off.
    for size, stones, moves in [(3, 3, 0), (3, 2, 2), (3, 3, 1), (3, 0, 4), (3, 1, 3)]:
        given = {"state": position(size, stones, rng), "search": FixedSearch(rng)}
        yield Case({**given, "exploring_moves": moves, "rng": rng.spawn(1)[0]})


def _games(answer: Answer, given: Given) -> list[list[Target]]:
    games, searched = [], given["search"].searched
    for _ in range(80 if given["exploring_moves"] else 20):
        searched.clear()
        games.append(call_once(answer, given))
        if len(set(searched)) < len(searched):
            raise Wrong(
                f"You call `search` {len(searched)} times for {len(set(searched))} positions.",
                mistake="searched-twice",
            )
    return games


def _ranks(targets: list[Target], start: Hex, search: FixedSearch) -> list[int]:
    """Check one game's record, and give each move's place in the search's order, but the last."""
    states = [state for state, _, _ in targets]
    if states[0] != start or states[-1].over:
        one_late = states[-1].over and states[0] in map(start.play, start.legal_moves())
        raise Wrong(
            "The record should run from `state` to the position before the winning move.",
            exhibits={"Your first position": states[0], "Your last": states[-1]},
            mistake="position-after-move" if one_late else None,
        )
    ranks = []
    for state, after in zip(states, states[1:]):
        options = [] if state.over else search.ranking(state)
        rank = next((i for i, move in enumerate(options) if state.play(move) == after), None)
        if rank is None:
            finding = "One position of your record does not follow from the one before it."
            raise Wrong(finding, exhibits={"This one": state, "Is followed by": after})
        ranks.append(rank)
    last = states[-1]
    if not any(last.play(move).over for move in last.legal_moves()):
        raise Wrong(
            "Your record stops before the game is over.", exhibits={"Your last position": last}
        )
    for state, pi, _ in targets:
        visits = search.visits(state)
        if not same(pi, visits / visits.sum(), 1e-3):
            known = {"counts-for-policy": visits, "greedy-target": 1.0 * (visits == visits.max())}
            raise Wrong(
                "A target's π is not each move's share of the visits.",
                exhibits={"In this position": state, "The search's visits": visits},
                expected=visits / visits.sum(),
                actual=pi,
                mistake=next((name for name, x in known.items() if same(pi, x, 1e-3)), None),
            )
    require_outcomes(targets, winner=last.player)
    return ranks


def _verify_games(case: Case, games: list[list[Target]]) -> None:
    start, search, exploring, _ = case.given.values()
    ranks = [_ranks(targets, start, search) for targets in games]
    varied = sorted({t for game in ranks for t, rank in enumerate(game) if rank})
    if varied != list(range(exploring)):
        mistake = "exploration-miscounted"
        if not varied and exploring > 1:
            mistake = "never-explores"
        elif varied[:1] == [0] and len(varied) > exploring + 1:
            mistake = "never-greedy"
        raise Wrong(
            f"Over {len(games)} games, these moves, counted from 0, were not always the most "
            "visited one.",
            expected=list(range(exploring)),
            actual=varied,
            mistake=mistake,
        )
    for last, _, _ in (targets[-1] for targets in games):
        if not last.play(search.ranking(last)[0]).over:
            finding = "Your record ends where the most visited move does not end the game."
            raise Wrong(finding, exhibits={"Your last position": last})
    visits = [*search.VISITS, *[0] * start.n_moves]
    drawn = Counts(f"with {visits[rank]} visits" for game in ranks for rank in game[:exploring])
    chances = {f"with {n} visits": n / sum(visits) for n in search.VISITS}
    try:
        require_frequencies(drawn, chances, "exploring move")
    except Wrong as wrong:
        wrong.mistake = "other-temperature"
        raise


def _signs_reversed(trials: Sequence[Trial]) -> bool:
    def shows(game: list[Target], search: FixedSearch) -> bool:
        last = game[-1][0]
        whole = not last.over and last.play(search.ranking(last)[0]).over
        return whole and all(z == (-1 if s.player == last.player else 1) for s, _, z in game)

    return all(
        trial.observed and all(shows(game, trial.case.given["search"]) for game in trial.observed)
        for trial in trials
    )


EXERCISE = Exercise(
    "self_play_game",
    alphazero.self_play_game,
    _starts,
    read=read_targets,
    observe=_games,
    verify=_verify_games,
    mistakes=[
        NOT_ALTERNATED,
        Mistake(
            "signs-reversed",
            "Every z has the wrong sign. It is for the player who is about to move in that "
            "position. Mind that in a finished game `state.player` is the loser.",
            symptom=_signs_reversed,
        ),
        Mistake(
            "searched-twice",
            "You search a position more than once. A real search is slow, and gives other visits "
            "each time: keep one result, for both the record and the move.",
        ),
        Mistake(
            "position-after-move",
            "You pair each search with the position after its move. Record the position that was "
            "searched, before you play on.",
        ),
        Mistake(
            "greedy-target",
            "Your target puts everything on one move. The temperature of 0 is only for choosing "
            "the move; the network always learns from the shares of the visits.",
        ),
        Mistake(
            "counts-for-policy", "You record the visit counts. π is a distribution over moves."
        ),
        Mistake(
            "never-explores",
            "You always play the most visited move, so the games would be much alike. The first "
            "few moves are drawn at random from the search's policy.",
        ),
        Mistake(
            "never-greedy",
            "You go on drawing moves at random after the exploring moves. Late blunders decide "
            "games, and make z a poor guide to the earlier positions.",
        ),
        Mistake(
            "exploration-miscounted",
            "You explore on the wrong moves. It should be exactly the first `exploring_moves` that "
            "this call plays, however many stones `state` already has.",
        ),
        Mistake(
            "other-temperature",
            "Your exploring moves are random, but not in proportion to their visits. Draw them "
            "from the search's policy at a temperature of 1.",
        ),
    ],
)
