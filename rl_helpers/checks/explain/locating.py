"""The line at fault: the one whose change was seen to put the answer right, or where it broke."""

import ast
from collections.abc import Sequence
from typing import Any

from rl_helpers.checks import catalogue
from rl_helpers.checks.exercise import Trial
from rl_helpers.checks.explain.known_answers import KnownAnswer, known_answers
from rl_helpers.checks.explain.program import Program
from rl_helpers.checks.explain.repair.bench import Bench
from rl_helpers.checks.explain.repair.search import Repair, find_repair
from rl_helpers.checks.explain.repair.translation import translated
from rl_helpers.checks.explain.repair.trees import names_bound, names_read
from rl_helpers.checks.explain.retrying import Retrier
from rl_helpers.checks.failures import Place, listing
from rl_helpers.checks.verdict import Clue


def repair_of(
    program: Program, retrier: Retrier, trials: Sequence[Trial], shown: Trial
) -> Repair | None:
    known = known_answers(retrier.exercise.id)
    in_their_words = [_in_words_of(program, x, i) for i, x in enumerate(known)]
    yardstick = known[0].function if known else program.version()
    assert yardstick is not None
    return find_repair(program, in_their_words, Bench(retrier, trials, shown, yardstick))


def places_of(program: Program, repair: Repair) -> list[Place]:
    """The most suspicious first, and last those that only get a new neighbour."""
    ranked = sorted(repair, key=lambda x: (x.only_adds, -x.suspicion, x.at.lineno))
    return list(dict.fromkeys(program.place_of(change.at) for change in ranked))


def line_clue(program: Program, repair: Repair, already_shown: Sequence[Place]) -> Clue:
    """It says where the change was made and how large it was, and never what it was."""
    places = places_of(program, repair)
    size = "small " * (sum(change.cost for change in repair) < 3.5 * len(places))
    if len(places) > 1:
        what = f"{size}changes at these {('two', 'three')[len(places) > 2]} lines together make"
    elif all(change.only_adds for change in repair):
        what = "something added next to this line makes"
    else:
        what = f"a {size}change to this line, or to where it stands, makes"
    text = f"The check tried changing your code, and {what} it pass, on fresh cases too."
    if len(places) == 1 and places[0] in already_shown:
        return Clue("The line", text.replace("this line", f"line {places[0].number}"))
    return Clue("The line" + "s" * (len(places) > 1), text, listing(sorted(places)))


def endless_loop(program: Program, stopped_at: Sequence[Place]) -> Place | None:
    """The `while` loop that the answer was stopped in, if it was in just one."""
    loops = [
        program.place_of(node)
        for node in program.parents
        if isinstance(node, ast.While)
        and any(
            place.file == program.place_of(node).file
            and node.lineno <= place.number <= (node.end_lineno or 0)
            for place in stopped_at
        )
    ]
    return loops[0] if len(loops) == 1 else None


def _in_words_of(program: Program, known: KnownAnswer, number: int) -> ast.FunctionDef:
    """Also lends the program whatever globals the known answer needs, under names that are free."""
    own, outer = program.names.values, {known.tree.name: program.main.name}
    taken = program.names.mentioned.union(*map(names_bound, program.functions))
    for name in names_read(known.tree) & known.names.keys() - outer.keys():
        value: Any = known.names[name]
        if name in own and (own[name] is value or name in catalogue.chapter_of()):
            continue
        is_free = name not in taken and program.extra_names.get(name, value) is value
        outer[name] = name if is_free else f"_lent_{number}_{name}"
        program.extra_names[outer[name]] = value
    return translated(known.tree, program.main, outer)
