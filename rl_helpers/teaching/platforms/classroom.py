"""Google Classroom's folder in Drive: loose files, of which only some say whose they are."""

import os
import re
from collections import Counter
from collections.abc import Iterator

from rl_helpers.teaching.intake import folders
from rl_helpers.teaching.intake.origins import Person, Platform, Upload
from rl_helpers.teaching.platforms.common import Claim, Survey

_FROM_DRIVE = re.compile(r".*-\d{8}T\d{6}Z(-\d+)+(\.zip)?")


def read(survey: Survey) -> Iterator[Claim]:
    """A copy that was made for a student is `<name> - <title>`. An upload keeps its own name."""
    work = [entry for entry in survey.entries if folders.may_be_work(entry)]
    depth = len(os.path.commonprefix([entry.parts[:-1] for entry in work]))
    loose = [entry for entry in work if len(entry.parts) == depth + 1]
    halves = {entry: folders.bare_stem(entry.parts[-1]).split(" - ", 1) for entry in loose}
    counts = Counter(half for both in {(*x,) for x in halves.values()} for half in both)

    def owner(both: list[str]) -> str:
        rest = [x for x in both if counts[x] < 2 and not folders.chapter_named(x, survey.chapters)]
        return rest[0] if len(both) == 2 and len(rest) == 1 else ""

    owners = {entry: owner(both) for entry, both in halves.items()}
    has_copies = len(set(owners.values()) - {""}) > 1 or (depth == 0 and any(owners.values()))
    is_drives = _FROM_DRIVE.fullmatch(survey.path.name) or has_copies
    if not survey.is_forced and not (is_drives and 2 * len(loose) > len(work)):
        return
    for entry, name in owners.items():
        file = entry.parts[-1]
        person = Person(Platform.CLASSROOM, name or folders.stem(file), name)
        yield Claim(
            entry, depth, Upload(entry, person, file, caveat="" if name else folders.NAMELESS)
        )
