"""Deciding once, from all of a download's files, how it is laid out."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from rl_helpers.teaching.errors import CourseError
from rl_helpers.teaching.intake.archives import Entry
from rl_helpers.teaching.intake.origins import Platform, Upload
from rl_helpers.teaching.platforms import (
    blackboard,
    brightspace,
    canvas,
    classroom,
    github,
    gradescope,
    ilias,
    moodle,
    sakai,
)
from rl_helpers.teaching.platforms.common import Claim, Survey

_Reader = Callable[[Survey], Iterable[Claim]]
_UNMISTAKABLE: dict[Platform, _Reader] = {
    Platform.MOODLE: moodle.read,
    Platform.BLACKBOARD: blackboard.read,
    Platform.BRIGHTSPACE: brightspace.read,
    Platform.GRADESCOPE: gradescope.read,
    Platform.SAKAI: sakai.read,
}
_BY_THE_WHOLE: dict[Platform, _Reader] = {
    Platform.CANVAS: canvas.read,
    Platform.ILIAS: ilias.read,
    Platform.GITHUB: github.read,
    Platform.CLASSROOM: classroom.read,
}
"""Any one of their names could be a student's own invention."""


def from_platforms(survey: Survey, layout: Platform | None) -> tuple[list[Upload], list[Entry]]:
    """The uploads that a platform named, and the entries that none did."""
    claims: dict[Entry, Claim] = {}

    def hear(read: _Reader, survey: Survey) -> None:
        for claim in read(survey):  # a student's zip may hold anything, so the outer name wins
            if claim.entry not in claims or claim.depth < claims[claim.entry].depth:
                claims[claim.entry] = claim

    if layout is None:
        for read in _UNMISTAKABLE.values():
            hear(read, survey)
        for platform, read in _BY_THE_WHOLE.items():
            if platform is Platform.CANVAS or not claims:
                rest = [x for x in survey.entries if _is_open(claims.get(x), survey)]
                hear(read, replace(survey, entries=rest))
    elif layout is not Platform.FOLDER:
        hear((_UNMISTAKABLE | _BY_THE_WHOLE)[layout], replace(survey, is_forced=True))
        if not any(claim.upload for claim in claims.values()):
            raise CourseError(f"No file of {survey.path} is named as {layout.label} names them.")
    others = [entry for entry in survey.entries if entry not in claims]
    return [claim.upload for claim in claims.values() if claim.upload], others


def _is_open(claim: Claim | None, survey: Survey) -> bool:
    return claim is None or claim.depth > survey.top
