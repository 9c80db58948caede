"""Judging ε-greedy choices by their frequencies, made singly or by an agent as it learns."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from rl_helpers.checks.exercise import Mistake, Trial
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.frequencies import plausible_total

Chances = Callable[[Sequence[bool], float], list[float]]
"""From which actions are best, and ε, to the probability of each action."""


def mix(exploit: Sequence[bool], explore: Sequence[bool], epsilon: float) -> list[float]:
    greedy, other = (1 - epsilon) / sum(exploit), epsilon / sum(explore)
    return [greedy * x + other * y for x, y in zip(exploit, explore)]


def epsilon_greedy_chances(best: Sequence[bool], epsilon: float) -> list[float]:
    return mix(best, [True] * len(best), epsilon)


def _first_of_ties(best: Sequence[bool], epsilon: float) -> list[float]:
    return epsilon_greedy_chances([a == best.index(True) for a in range(len(best))], epsilon)


def _only_others(best: Sequence[bool], epsilon: float) -> list[float]:
    return mix(best, [not x or all(best) for x in best], epsilon)


_FAULTY_CHOICES: list[tuple[str, str, Chances]] = [
    (
        "first-of-ties",
        "Among equally good actions you always take the first. In a table of zeros everything "
        "ties, so such an agent keeps walking the same way. Draw among all the best actions.",
        _first_of_ties,
    ),
    (
        "epsilon-reversed",
        "You explore with probability 1 − ε. It is the other way round: ε is the small chance of "
        "a random action.",
        lambda best, epsilon: epsilon_greedy_chances(best, 1 - epsilon),
    ),
    (
        "explores-only-others",
        "When you explore, you leave the best action out. An exploring step draws from all the "
        "actions, so it sometimes lands on the best one too.",
        _only_others,
    ),
    (
        "never-explores",
        "You always take a best action, whatever ε is. With probability ε the choice should ignore "
        "the values altogether.",
        lambda best, epsilon: epsilon_greedy_chances(best, 0.0),
    ),
]


def exploring_mistakes(explains: Callable[[Trial, Chances], bool]) -> list[Mistake]:
    """`explains` says whether the choices in a trial could have been drawn with these chances."""

    def symptom(chances: Chances) -> Callable[[Sequence[Trial]], bool]:
        return lambda trials: all(x.observed is not None and explains(x, chances) for x in trials)

    return [Mistake(name, text, symptom=symptom(rule)) for name, text, rule in _FAULTY_CHOICES]


class Decision(NamedTuple):
    best: tuple[bool, ...]
    action: int


def _tallies(
    decisions: Sequence[Decision], epsilon: float, rule: Chances
) -> list[tuple[str, int, list[float]]]:
    """Best actions together, and then each action: how often taken, and with which chances."""
    made, rows = Counter(decisions), Counter(x.best for x in decisions)
    chances = {best: rule(best, epsilon) for best in rows}
    greedy = {best: min(1, sum(p for p, x in zip(ps, best) if x)) for best, ps in chances.items()}
    tallies = [
        (
            "a best action",
            sum(times for x, times in made.items() if x.best[x.action]),
            [greedy[best] for best in rows.elements()],
        )
    ]
    for a in range(len(decisions[0].best) if decisions else 0):
        taken = sum(times for x, times in made.items() if x.action == a)
        tallies.append((f"action {a}", taken, [chances[best][a] for best in rows.elements()]))
    return tallies


def decisions_fit(
    decisions: Sequence[Decision], epsilon: float, rule: Chances = epsilon_greedy_chances
) -> bool:
    """Whether each action, and best actions together, were taken about as often as they should."""
    if any(rule(best, epsilon)[action] == 0 for best, action in set(decisions)):
        return False
    return all(plausible_total(*tally[1:]) for tally in _tallies(decisions, epsilon, rule))


def greedy_share_fits(decisions: Sequence[Decision], epsilon: float) -> bool:
    """Whether best actions were chosen about as often as they should, whichever they were."""
    if epsilon == 0:
        return all(best[action] for best, action in decisions)
    return plausible_total(*_tallies(decisions, epsilon, epsilon_greedy_chances)[0][1:])


def wrong_shares(
    finding: str, decisions: Sequence[Decision], epsilon: float, each_action: bool = True
) -> Wrong:
    tallies = _tallies(decisions, epsilon, epsilon_greedy_chances)[: None if each_action else 1]
    return Wrong(
        f"{finding} Here is how {len(decisions):,} of its choices fell, beside the average for "
        "ε-greedy ones.",
        expected={what: round(sum(chances)) for what, _, chances in tallies},
        actual={what: taken for what, taken, _ in tallies},
    )


def require_epsilon_greedy(decisions: Sequence[Decision], epsilon: float) -> None:
    if not decisions_fit(decisions, epsilon):
        finding = (
            "Your updates are right, but your agent's actions are not ε-greedy for its table, "
            "with ties broken at random."
        )
        raise wrong_shares(finding, decisions, epsilon)
