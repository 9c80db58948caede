"""Selection."""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, combinations, cycle, islice, product

import numpy as np

from rl_helpers.algorithms import mcts_phases as phases
from rl_helpers.algorithms.bandit_rules import ucb_score
from rl_helpers.algorithms.mcts import select_and_expand
from rl_helpers.algorithms.search_tree import Line, Node
from rl_helpers.checks.cases import search_trees as trees
from rl_helpers.checks.cases import tree_advice
from rl_helpers.checks.cases.game_cases import exposing, last_steps, some_hex
from rl_helpers.checks.cases.search_trees import made_up_tree, read_path, snapshot
from rl_helpers.checks.cases.symptoms import fails_only
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake, Trial
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.lookalikes import Edit


def _model(root: Node, c: float) -> list[Node]:
    node, path = root, [root]
    while not node.untried and not node.state.over:
        children = list(node.children.values())
        scores = [ucb_score(child.total, child.visits, node.visits, c) for child in children]
        node = children[scores.index(max(scores))]
        path.append(node)
    return path


_FINISHED, _SUNK = "finished", "sunk"

_CONSTANTS = (0.5, 1, 1.5, 2, 3, 4, 5)


def _selected(answer: Answer, given: Given) -> Line:
    root, before = given["root"], snapshot(given["root"])
    line = trees.line_of(answer(root, given["c"]), root)
    trees.require_untouched(before, root)
    return line


def _count_off_by_one(trials: Sequence[Trial]) -> bool:
    for trial in trials:
        root, c = trial.case.given.values()
        if trial.observed is None:
            return False
        try:
            trees.require_selection(snapshot(root), trial.observed, c, slack=(-1, 1))
        except Wrong:
            return False
    return True


_SCORE = "ucb_score(child.total, child.visits, node.visits, c)"

_SELECTION_MISTAKES = [
    Mistake(
        "signs-turned",
        "At some levels you choose the move that is worst for the player who makes it. A child's "
        "total is already for that player, so the highest score is right at every level.",
        like=[
            Edit("(child.total,", f"({sign} * child.total,")
            for sign in ("-1", "(-1) ** (len(path) - 1)", "(-1) ** node.state.player")
        ]
        + [Edit("max(scores)", f"({x})(scores)") for x in ("min", "(min, max)[len(path) % 2]")],
    ),
    Mistake(
        "no-bonus",
        "Your choices are those of the best mean alone, so a move that began unluckily is never "
        "tried again. Choose by the whole UCB score.",
        like=[Edit(_SCORE, "child.mean")],
    ),
    Mistake(
        "sums-for-means",
        "You score a child by its total. Its value is the mean, the total over the visits.",
        like=[Edit("(child.total,", "(child.total * child.visits,")],
    ),
    Mistake(
        "divided-twice",
        "You choose as if the total were divided by the visits twice. `ucb_score` takes the total, "
        "and finds the mean itself.",
        like=[Edit("(child.total,", "(child.mean,")],
    ),
    Mistake(
        "wrong-parent-count",
        "Your choices fit another count in the logarithm. Each node is a bandit of its own, and "
        "its children's bonuses depend on exactly the `visits` of that node.",
        like=[Edit("node.visits", "root.visits"), Edit("node.visits", "child.visits")],
        symptom=_count_off_by_one,
    ),
    Mistake(
        "constant-ignored",
        "Your bonus has a constant of its own. Use the `c` that you are given.",
        like=[Edit("visits, c)", f"visits, {c})") for c in (1, 1.4, 2**0.5, 2)],
    ),
    Mistake(
        "passes-untried-moves",
        "You go on down from a node that has children, though it still has untried moves. Those "
        "score infinity, so selection must stop there.",
        like=[Edit("not node.untried and not node.state.over", "node.children")],
    ),
    Mistake(
        "one-level",
        "You take one step from the root, and stop. Selection goes on for as long as every move "
        "of the node has been tried.",
        like=[Edit("while not", "if not")],
    ),
]


_OTHER_SLIPS = [
    Edit(_SCORE, score)
    for score in (
        "child.visits",
        "-child.visits",
        "child.mean + c * math.sqrt(math.log10(node.visits) / child.visits)",
        "child.mean + c * math.sqrt(2 * math.log(node.visits) / child.visits)",
        "child.mean + math.sqrt(c * math.log(node.visits) / child.visits)",
        "child.mean + c * math.log(node.visits) / child.visits",
        "child.mean + c * math.sqrt(node.visits / child.visits)",
        "ucb_score(child.total, child.visits + 1, node.visits, c)",
        "ucb_score(child.total, child.visits, len(children), c)",
    )
]
"""A choice among three moves says little, so these could pass for a known mistake by chance."""


def _has_ties(root: Node) -> bool:
    groups = [node.children.values() for _, node in root.walk()]
    distinct = [min(len({x.visits for x in g}), len({x.mean for x in g})) for g in groups]
    return distinct != [len(group) for group in groups]


def _wrong_line(slip: Answer, root: Node, c: float) -> Line | None:
    """Where this selection goes, unless it may go there."""
    if (path := slip(root, c)) == phases.select_path(root, c):
        return None
    line = trees.line_of(path, root)
    try:
        trees.require_selection(snapshot(root), line, c)
    except Wrong:
        return line
    return None


def _telling_trees(rng: np.random.Generator) -> Iterator[Given]:
    """Trees that tell each slip from the right selection, and from those with other names."""
    groups = [[phases.select_path], *(EXERCISE.lookalikes(x) for x in _SELECTION_MISTAKES)]
    groups.append([edit.apply(_model) for edit in _OTHER_SLIPS])
    pairs = [pair for two in combinations(groups, 2) for pair in product(*two)]

    def candidates() -> Iterator[Given]:
        # Only the shallower trees have nodes with both children and untried moves.
        for depth in cycle((1, 2)):
            if not _has_ties(root := made_up_tree(some_hex(3, rng), depth, rng)):
                yield from ({"root": root, "c": float(c)} for c in rng.permutation(_CONSTANTS))

    line = cache(_wrong_line)

    def part(pair: tuple[Answer, Answer], given: Given) -> bool:
        return line(pair[0], **given) != line(pair[1], **given)

    # A few more at random guard against the slips that nobody thought of.
    return chain(exposing(pairs, candidates(), part), islice(candidates(), 0, 140, 7))


def _sunk_tree(choices: int, rng: np.random.Generator) -> Node:
    """Every move has a negative mean, and the first to be tried is not the best."""
    while True:
        root = made_up_tree(some_hex(choices, rng), 1, rng)
        children = list(root.children.values())
        for child in children:
            child.total = 2.0 - child.visits
        root.total = 1 - sum(child.total for child in children)
        best = max(children, key=lambda child: child.mean)
        if best.mean < 0 and best is not children[0] and not any(x.state.over for x in children):
            return root


def _two_way_root(records: Sequence[tuple[int, int]], rng: np.random.Generator) -> Node:
    """Its two children have these visits and totals, and neither game is over."""
    while True:
        root = Node(some_hex(2, rng))
        while root.untried:
            phases.expand_path([root], rng)
        if not any(child.state.over for child in root.children.values()):
            break
    for child, (visits, total) in zip(root.children.values(), records):
        child.visits, child.total = visits, float(total)
    root.visits = 1 + sum(visits for visits, _ in records)
    root.total = 1.0 - sum(total for _, total in records)
    return root


def _close_calls(rng: np.random.Generator) -> Iterator[Case]:
    """Choices that turn if the parent's count is one too low, or one too high."""
    for error in (-1, 1):
        total = int(rng.choice([0, 2, 4]))
        root = _two_way_root([(1, -1), (4, total)], rng)
        lead, bonus_gap = total / 4 + 1, math.sqrt(math.log(root.visits + error / 2)) / 2
        note = "The choice is close, so `parent_visits` must be exactly the node's own `visits`."
        # Other slips are named whichever count they use, so look-alikes skip this case.
        yield Case({"root": root, "c": round(lead / bonus_gap, 2)}, note, several_right=True)


def _trees_to_descend(rng: np.random.Generator) -> Iterator[Case]:
    givens: list[Given] = [{"root": Node(some_hex(3, rng)), "c": 1.0}]
    for choices, depth in [(2, 0), (2, 1), (2, 2), (3, 1), (3, 3), (4, 3)]:
        root = made_up_tree(some_hex(choices, rng), depth, rng)
        givens.append({"root": root, "c": float(rng.choice(_CONSTANTS))})
    givens += _telling_trees(rng)
    givens += [{"root": _sunk_tree(choices, rng), "c": 0.0} for choices in (5, 6)]
    endings = last_steps(rng)
    givens += [{"root": made_up_tree(state, 1, rng), "c": 0.1} for state, _ in endings]
    givens.append({"root": Node(endings[0][0].play(endings[0][1])), "c": 1.0})
    givens.append({"root": _two_way_root([(int(rng.choice([3, 5, 7])), 1)] * 2, rng), "c": 1.0})
    for given in sorted(givens, key=lambda given: len(list(given["root"].walk()))):
        root, c = given.values()
        path = phases.select_path(root, c)
        tree, line = snapshot(root), trees.line_of(path, root)
        sunk = any(trees.scores(tree, line[:k], c)[move] <= 0 for k, move in enumerate(line))
        tags = (_FINISHED,) * path[-1].state.over + (_SUNK,) * sunk
        yield Case(given, tags=tags, several_right=_has_ties(root))
    yield from _close_calls(rng)


def _needs_a_positive_score(trials: Sequence[Trial]) -> bool:
    return fails_only(_SUNK)(trials) and not fails_only(_FINISHED)(trials)


EXERCISE: Exercise = Exercise(
    "select_path",
    phases.select_path,
    _trees_to_descend,
    read=read_path,
    observe=_selected,
    verify=lambda case, line: trees.require_selection(
        snapshot(case.given["root"]), line, case.given["c"]
    ),
    off_limits=[select_and_expand],
    model=_model,
    mistakes=[
        *tree_advice.PATHS,
        *_SELECTION_MISTAKES,
        Mistake(
            "runs-past-the-end",
            "Your selection fails only where it reaches a finished game, which may be won by "
            "either player, or drawn. Such a node has no untried moves, but no children either: "
            "stop there.",
            symptom=fails_only(_FINISHED, lambda trial: trial.observed is None),
        ),
        Mistake(
            "maximum-from-zero",
            "You go wrong only where no child has a positive score. Do you keep a running maximum? "
            "It must start below any score that it may meet.",
            symptom=_needs_a_positive_score,
        ),
    ],
)
