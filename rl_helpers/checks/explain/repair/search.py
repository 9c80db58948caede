"""The search for a repair: the cheapest changes first, singly and then two at a time."""

import ast
import heapq
from collections.abc import Iterator, Sequence
from itertools import combinations, count

from rl_helpers.checks.explain.program import Program
from rl_helpers.checks.explain.repair.bench import Bench, Outcome
from rl_helpers.checks.explain.repair.candidates import Candidate, aligned_changes, single_changes
from rl_helpers.checks.explain.repair.changes import Change, clash
from rl_helpers.checks.explain.repair.liveness import lines_that_matter
from rl_helpers.checks.explain.repair.trees import statements

Repair = tuple[Change, ...]

MOST_LINES = 3
_FOR_A_SECOND = {
    Outcome.BETTER: 0.5,
    Outcome.DIFFERENT: 3.2,
    Outcome.UNCHANGED: 3.8,
    Outcome.WORSE: 4.2,
}
"""What a second change costs on top, by what the first did alone."""
_FOR_A_BYPASS = 1.5


def find_repair(program: Program, known: Sequence[ast.FunctionDef], bench: Bench) -> Repair | None:
    """It goes on until the bench runs out of time, which it reports by raising `TimeIsUp`."""
    return _Search(program, bench).run(known)


class _Search:
    def __init__(self, program: Program, bench: Bench) -> None:
        self._program, self._bench = program, bench
        self._outcomes: dict[frozenset[Change], Outcome] = {}
        self._queue: list[tuple[float, int, Repair, Iterator[Candidate]]] = []
        self._arrivals = count()
        self._bypasses: set[Repair] = set()

    def run(self, known: Sequence[ast.FunctionDef]) -> Repair | None:
        if self._screen(()) is Outcome.PASSED:
            return None  # the fault does not show in a copy
        singles = single_changes(self._program, known)
        self._join((change.cost, (change,)) for change in singles)
        self._join(iter(sorted(aligned_changes(self._program, known), key=lambda x: x[0])))
        while self._queue:
            cost, _, changes, rest = heapq.heappop(self._queue)
            self._join(rest)
            if changes in self._bypasses:
                return changes
            outcome = self._screen(changes)
            if outcome is Outcome.PASSED:
                repair = self._verified(changes)
                if repair and not (idle := self._made_idle(repair)):
                    return repair
                if repair and len(idle) == 1 and len({x.at.lineno for x in repair}) < MOST_LINES:
                    # The fault may be in the line that is passed over, so that one is shown too.
                    self._join(iter([(cost + _FOR_A_BYPASS, (*repair, *idle))]))
                    self._bypasses.add((*repair, *idle))
                outcome = self._screen(changes)
            if len(changes) == 1 and outcome in _FOR_A_SECOND:
                self._join(
                    _with_a_second(changes, max(cost, 0.5) + _FOR_A_SECOND[outcome], singles)
                )
        return None

    def _join(self, candidates: Iterator[Candidate]) -> None:
        """Each stream of candidates, cheapest first, has only its next one in the queue."""
        if first := next(candidates, None):
            heapq.heappush(self._queue, (first[0], next(self._arrivals), first[1], candidates))

    def _screen(self, changes: Repair) -> Outcome:
        key = frozenset(changes)
        if key not in self._outcomes:
            version = None if clash(changes) else self._program.version(changes)
            self._outcomes[key] = self._bench.screen(version) if version else Outcome.WORSE
        return self._outcomes[key]

    def _verified(self, changes: Repair) -> Repair | None:
        """The part of the changes that is needed, if that is small and passes on fresh cases."""
        for _ in range(3):
            needed = self._needed(changes)
            if not self._is_modest(needed):
                return None
            if (version := self._program.version(needed)) and self._bench.confirm(version):
                return needed
            # The bench has one more case now, so what passed before may not any longer.
            self._outcomes = {k: x for k, x in self._outcomes.items() if x is not Outcome.PASSED}
            if self._screen(changes) is not Outcome.PASSED:
                break
        return None

    def _needed(self, changes: Repair) -> Repair:
        """Drop changes for as long as the rest still passes."""
        for size in (1, 2, 1, 3, 1):
            for spare in combinations(sorted(changes, key=lambda x: -x.cost), size):
                rest = tuple(x for x in changes if x not in spare)
                is_worth_trying = rest and len(rest) + size == len(changes) <= 30 // size
                if is_worth_trying and self._screen(rest) is Outcome.PASSED:
                    changes = rest
        return changes

    def _is_modest(self, changes: Repair) -> bool:
        """A rewrite of the whole passes too, and says nothing about where the fault is."""
        program = self._program
        if not any(change.borrowed for change in changes):
            return True
        touched = {program.place_of(change.at).number for change in changes}
        length = len(list(statements(program.main)))
        is_few = len(touched) <= min(MOST_LINES, max(2, length - 2))
        return is_few and len(changes) <= 2 * MOST_LINES and len(self._made_idle(changes)) < 2

    def _made_idle(self, changes: Repair) -> Repair:
        """The student's statements that borrowed code leaves with no effect on anything."""
        main = self._program.main
        if not any(change.borrowed for change in changes):
            return ()
        idle = lines_that_matter(main) - lines_that_matter(self._program.rewritten(main, changes))
        idle -= {x.lineno for change in changes for x in change.instead if hasattr(x, "lineno")}
        return tuple(
            Change(x, 1, {x: [x]}, suspicion=-1) for x, _ in statements(main) if x.lineno in idle
        )


def _with_a_second(first: Repair, cost: float, singles: Sequence[Change]) -> Iterator[Candidate]:
    return ((cost + max(second.cost, 0.5), (*first, second)) for second in singles)
