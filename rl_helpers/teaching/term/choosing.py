"""Which of a student's files counts for a chapter, and what a person should know about the rest."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from rl_helpers.teaching.intake.hand_ins import HandIn
from rl_helpers.teaching.intake.origins import Platform
from rl_helpers.teaching.notes import Note, Standing, flag, listed, remark


@dataclass
class Choice:
    files: list[HandIn]
    """All that were considered."""
    counted: HandIn | None = None
    dated: HandIn | None = None
    """The one that decides about lateness: a correction is as late as the file it corrects."""
    notes: list[Note] = field(default_factory=list)


def choose(files: Sequence[HandIn], pinned: HandIn | None = None) -> Choice:
    readable = [x for x in files if not x.problem]
    broken = sorted((x for x in files if x.problem), key=_recency, reverse=True)
    if not readable:
        notes = [Note(Standing.UNREADABLE, x.problem) for x in broken]
        return Choice(list(files), dated=broken[0], notes=list(dict.fromkeys(notes))[:3])
    versions = [x for x in readable if not x.instead_of] or readable
    by_hand, others = _by_hand_and_others(versions, files)
    official = _latest(others) if others else None
    correction = max(by_hand, key=lambda x: (_is_work(x), x.last_seen, _rank(x)), default=None)
    if correction and official and _is_work(official) > _is_work(correction):
        correction = None
    best = pinned or correction or official
    assert best
    sent = official or next((x for x in broken if not x.came_alone), None)
    dated = sent if sent and best in by_hand and not best.time else best
    choice = Choice(list(files), best, dated)
    if pinned:
        choice.notes.append(remark(f"The instructor chose {best.file}."))
        if newer := [x.label for x in versions if _is_later(x, best) and _differ(x, best)]:
            choice.notes.append(
                remark(f"Later, and not counted: {listed(newer)}.", is_private=True)
            )
        return choice
    if best.instead_of:
        text = f"This is {best.chapter}, but it was handed in for {best.instead_of}."
        choice.notes.append(flag(text, withholds=True))
    if correction and official and official.first_seen > best.last_seen and _differ(official, best):
        text = f"{best.label}, which was given by hand, counts. {official.label} has come since."
        choice.notes.append(flag(text))
    rivals = [x for x in (by_hand if correction else versions) if _differ(x, best)]
    choice.notes += _about_rivals(best, rivals)
    if len(versions) > 1 and not choice.notes:
        count = len({x.content.cells if _moment(x) == (0, 0) else x.id for x in versions})
        choice.notes += [remark(f"Of {count} versions, {best.file} counts.")] * (count > 1)
    choice.notes += _about_broken(best, broken[:3])
    return choice


def _by_hand_and_others(
    versions: list[HandIn], files: Sequence[HandIn]
) -> tuple[list[HandIn], list[HandIn]]:
    """Beside a platform's files, those in a plain folder are the instructor's own collection."""
    has_platform = any(x.platform is not Platform.FOLDER or x.time for x in files)
    is_plain = [x.platform is Platform.FOLDER and not x.time for x in versions]
    by_hand = [
        x for x, plain in zip(versions, is_plain) if x.came_alone or (plain and has_platform)
    ]
    return by_hand, [x for x in versions if x not in by_hand]


def _latest(versions: list[HandIn]) -> HandIn:
    """Times and numbers can be compared only where they come from one source."""
    by_source = defaultdict(list)
    for version in versions:
        by_source[_source(version)].append(version)
    leaders = [max(own, key=_rank) for own in by_source.values()]
    return max(leaders, key=lambda x: (_is_work(x), x.first_seen, _rank(x)))


def _source(hand_in: HandIn) -> tuple[object, ...]:
    return hand_in.platform, bool(hand_in.time), bool(hand_in.serial)


def _is_work(hand_in: HandIn) -> tuple[bool, ...]:
    return (
        not hand_in.content.is_master,
        hand_in.content.is_touched,
        not hand_in.file.endswith(".py"),
    )


def _moment(hand_in: HandIn) -> tuple[float, int]:
    return hand_in.time.timestamp() if hand_in.time else 0, hand_in.serial


def _recency(hand_in: HandIn) -> tuple[object, ...]:
    return _moment(hand_in), hand_in.first_seen, hand_in.file.endswith(".ipynb")


def _rank(hand_in: HandIn) -> tuple[object, ...]:
    # Gradescope exports the attempt that the student has made active, which may be an early one.
    export = hand_in.last_seen * (hand_in.platform is Platform.GRADESCOPE)
    name = hand_in.copy, hand_in.modified, hand_in.file
    return _is_work(hand_in), export, _moment(hand_in), hand_in.first_seen, name


def _differ(one: HandIn, other: HandIn) -> bool:
    return one.content.cells != other.content.cells


def _is_dated_like(one: HandIn, other: HandIn) -> bool:
    return _source(one) == _source(other) and _moment(one) != _moment(other)


def _is_later(one: HandIn, other: HandIn) -> bool:
    if _is_dated_like(one, other):
        return _moment(one) > _moment(other)
    return one.first_seen > other.first_seen


def _about_rivals(best: HandIn, rivals: list[HandIn]) -> Iterator[Note]:
    if best.came_alone:
        rivals = [x for x in rivals if x.last_seen >= best.last_seen]
    later = [x for x in rivals if _is_later(x, best)]
    equals = [x for x in rivals if _is_work(x) == _is_work(best)]
    if any(not x.content.is_touched for x in later) and best.content.is_touched:
        yield flag(
            f"The latest attempt is untouched, so {best.label} was marked, which holds work."
        )
    elif later:
        yield flag(f"{best.label} counts, though {listed(x.label for x in later)} is later.")
    elif unsure := [
        x.label for x in equals if not _is_dated_like(x, best) and _may_be_later(x, best)
    ]:
        yield flag(f"{best.label} was taken as the latest, and not {listed(unsure, 3)}.")
    if any(x.content.is_master for x in rivals) and not best.content.is_master:
        yield remark("The solved notebook was handed in beside it.", is_private=True)


def _may_be_later(rival: HandIn, best: HandIn) -> bool:
    """With no dates, the file that came last counts, unless something speaks against it."""
    is_newer_file = 0 < best.modified < rival.modified
    return rival.last_seen >= best.last_seen or is_newer_file or rival.platform is not best.platform


def _about_broken(best: HandIn, broken: list[HandIn]) -> Iterator[Note]:
    for file in broken:
        if _is_later(file, best) and not (best.came_alone and best.last_seen > file.first_seen):
            yield flag(f"An earlier attempt was marked, since {file.problem}")
        elif not _is_dated_like(file, best) and file.first_seen == best.first_seen:
            yield remark(file.problem) if file.is_extra else flag(file.problem)
