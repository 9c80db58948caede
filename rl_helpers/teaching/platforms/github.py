"""GitHub Classroom's clones: `<assignment>-submissions/<assignment>-<username>/...`."""

import os
from collections.abc import Iterator

from rl_helpers.teaching.intake import folders
from rl_helpers.teaching.intake.origins import Person, Platform, Upload
from rl_helpers.teaching.platforms.common import Claim, Survey

_ENDING = "-submissions"


def read(survey: Survey) -> Iterator[Claim]:
    work = [entry.parts for entry in survey.entries if folders.may_be_work(entry)]
    if not work:
        return
    wrappers = [folders.stem(survey.path.resolve().name), *work[0][:-1]]
    named = [
        (i, x.removesuffix("submissions")) for i, x in enumerate(wrappers) if x.endswith(_ENDING)
    ]
    depth, prefix = named[-1] if named else (survey.top, "")
    clones = {parts[depth] for parts in work if len(parts) > depth + 1}
    if not (prefix and all(name.startswith(prefix) for name in clones)):
        shared = os.path.commonprefix(list(clones))
        prefix = shared[: shared.rfind("-") + 1]
        hold_the_course = all("course" in x or "workspace" in x for x in work)
        if not survey.is_forced and not (prefix and hold_the_course and len(clones) > 1):
            return
    for entry in survey.entries:
        if len(entry.parts) > depth + (not entry.is_folder) and entry.parts[depth].startswith(
            prefix
        ):
            person = Person(Platform.GITHUB, entry.parts[depth].removeprefix(prefix))
            yield Claim(entry, depth, Upload(entry, person, entry.parts[-1]))
