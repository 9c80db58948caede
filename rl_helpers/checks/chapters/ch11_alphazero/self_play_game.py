"""A game against itself."""

from collections.abc import Iterator, Sequence

import numpy as np

from rl_helpers.algorithms import alphazero
from rl_helpers.algorithms.fitting import Target
from rl_helpers.checks.cases.made_up_networks import FixedSearch, position
from rl_helpers.checks.cases.self_play_records import not_alternated, read_targets, require_outcomes
from rl_helpers.checks.comparing import same
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake, Trial, call_once
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.frequencies import Counts, plausible, require_frequencies
from rl_helpers.worlds.hex import Hex

_CLOSE, _OUTLASTS = "close", "outlasts"


def _starts(rng: np.random.Generator) -> Iterator[Case]:
    def case(state: Hex, search: FixedSearch, moves: int, note: str = "", *tags: str) -> Case:
        given = {"state": state, "search": search, "exploring_moves": moves}
        return Case({**given, "rng": rng.spawn(1)[0]}, note, tags)

    # No game can end while it is still exploring, so each of those moves can be read off.
    for stones, moves in [(3, 0), (2, 2), (3, 1), (0, 4), (1, 3)]:
        yield case(position(3, stones, rng), FixedSearch(rng), moves)
    while not _ends_in_a_tie(state := position(3, 1, rng), search := FixedSearch(rng, (300, 299))):
        pass
    yield case(state, search, 0, "Here the two most visited moves are close, or tied.", _CLOSE)
    note = "Here the game ends before the exploring moves do."
    yield case(position(3, 4, rng), FixedSearch(rng), 6, note, _OUTLASTS)


def _ends_in_a_tie(state: Hex, search: FixedSearch) -> bool:
    while not (after := state.play(search.ranking(state)[0])).over:
        state = after
    return search.ties(state)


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
        if not abs(pi - visits / visits.sum()).max() <= 1e-3:
            most = visits == visits.max()
            known = {"counts-for-policy": visits, "greedy-target": most / most.sum()}
            raise Wrong(
                "A target's π is not each move's share of the visits.",
                exhibits={"In this position": state, "The search's visits": visits},
                expected=visits / visits.sum(),
                actual=pi,
                mistake=next((name for name, x in known.items() if same(pi, x, 1e-3)), None),
            )
    require_outcomes(targets, winner=last.player)
    return ranks


def _varied(ranks: list[list[int]]) -> list[int]:
    """The moves, counted from 0, that in some game were not the most visited."""
    return sorted({t for game in ranks for t, rank in enumerate(game) if rank})


def _verify_games(case: Case, games: list[list[Target]]) -> None:
    start, search, exploring, _ = case.given.values()
    ranks = [_ranks(targets, start, search) for targets in games]
    if _OUTLASTS in case.tags:
        return
    if (varied := _varied(ranks)) != list(range(exploring)):
        raise Wrong(
            f"Over {len(games)} games, these moves, counted from 0, were not always the most "
            "visited one.",
            expected=list(range(exploring)),
            actual=varied,
        )
    for last, _, _ in (targets[-1] for targets in games):
        if not last.play(search.ranking(last)[0]).over:
            finding = "Your record ends where the most visited move does not end the game."
            raise Wrong(finding, exhibits={"Your last position": last})
    visits = [*search.counts, *[0] * start.n_moves]
    drawn = Counts(f"with {visits[rank]} visits" for game in ranks for rank in game[:exploring])
    chances = {f"with {n} visits": n / sum(visits) for n in search.counts}
    try:
        require_frequencies(drawn, chances, "exploring move")
    except Wrong as wrong:
        wrong.mistake = "other-temperature"
        raise


def _exploration_fault(trials: Sequence[Trial]) -> str | None:
    """What is wrong with when the answer explores, judged by all the ordinary cases together."""
    runs = []
    for trial in (trial for trial in trials if not trial.case.tags):
        start, search, exploring, _ = trial.case.given.values()
        if trial.observed is None:
            return None
        try:
            runs.append((exploring, [_ranks(game, start, search) for game in trial.observed]))
        except Wrong:
            return None
    steps = [(exploring, _varied(ranks)) for exploring, ranks in runs]
    if all(varied == list(range(n)) for n, varied in steps):
        return None
    if not any(varied for _, varied in steps):
        return "never-explores"
    # For each move that varies, whether it was the favourite, game by game.
    favoured = [
        [game[t] == 0 for game in ranks if t < len(game)]
        for _, ranks in runs
        for t in _varied(ranks)
    ]
    # Without exploring moves, a fixed but wrong choice would give the same game every time.
    if any(n == 0 and _varied(ranks) and len(set(map(tuple, ranks))) == 1 for n, ranks in runs):
        return None
    # Games are too short to show a draw long after the third or the fourth move.
    beyond = [(n + 2 if n < 3 else n, varied) for n, varied in steps if n]
    if all(varied[:n] == list(range(n)) for n, varied in beyond):
        return "never-greedy"
    counts = trials[0].case.given["search"].counts
    at_temperature_1 = all(
        plausible(sum(x), len(x), counts[0] / sum(counts), 1e-5) for x in favoured
    )
    return "exploration-miscounted" if at_temperature_1 else None


def _exploring(name: str, advice: str) -> Mistake:
    return Mistake(name, advice, symptom=lambda trials: _exploration_fault(trials) == name)


def _signs_reversed(trials: Sequence[Trial]) -> bool:
    def shows(game: list[Target], search: FixedSearch) -> bool:
        last = game[-1][0]
        whole = not last.over and last.play(search.ranking(last)[0]).over
        return whole and all(z == (-1 if s.player == last.player else 1) for s, _, z in game)

    return all(
        trial.observed and all(shows(game, trial.case.given["search"]) for game in trial.observed)
        for trial in trials
        if _OUTLASTS not in trial.case.tags
    )


EXERCISE = Exercise(
    "self_play_game",
    alphazero.self_play_game,
    _starts,
    read=read_targets,
    observe=_games,
    verify=_verify_games,
    demands_rng=True,
    mistakes=[
        not_alternated(lambda games: games),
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
            "Your target puts everything on the most visited move. However a move is chosen, the "
            "network learns from the shares of the visits: the policy at a temperature of 1.",
        ),
        Mistake(
            "counts-for-policy", "You record the visit counts. π is a distribution over moves."
        ),
        _exploring(
            "never-explores",
            "You always play the most visited move, so the games would be much alike. The first "
            "few moves are drawn at random from the search's policy.",
        ),
        _exploring(
            "never-greedy",
            "You go on drawing moves at random after the exploring moves. Late blunders decide "
            "games, and make z a poor guide to the earlier positions.",
        ),
        _exploring(
            "exploration-miscounted",
            "You explore on the wrong moves. It should be exactly the first `exploring_moves` that "
            "this call plays, however many stones `state` already has.",
        ),
        Mistake(
            "other-temperature",
            "Your exploring moves do not come up in proportion to their visits. Draw each afresh "
            "from the search's policy at a temperature of 1.",
        ),
    ],
)
