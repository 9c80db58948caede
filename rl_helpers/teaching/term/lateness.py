"""How late a student was, from the best that is known."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from rl_helpers.teaching.intake.hand_ins import HandIn
from rl_helpers.teaching.intake.origins import Platform
from rl_helpers.teaching.intake.rosters import Member
from rl_helpers.teaching.platforms import moodle
from rl_helpers.teaching.term import amounts
from rl_helpers.teaching.term.settings import Settings


@dataclass(frozen=True)
class Lateness:
    is_late: bool = False
    seconds: float | None = None
    """None if the platform does not say."""
    is_known: bool = True
    """Whether anything tells about it at all."""
    is_assumed: bool = False
    """The platform says late, and an extension is taken to cover it."""

    def __str__(self) -> str:
        return amounts.spelt(self.seconds) if self.seconds else "yes" * self.is_late


@dataclass(frozen=True)
class Deadline:
    """What nbgrader's gradebook has, which holds where the settings are silent."""

    due: datetime | None = None
    extension: timedelta | None = None


def lateness(
    group: list[str],
    chapter: str,
    hand_in: HandIn | None,
    on_worksheet: Member | None,
    settings: Settings,
    nbgraders: Deadline,
) -> Lateness:
    """`group` is the student and then any partners, whose extensions hold for all of them."""
    own = settings.of(chapter)
    told = [own.late[x] for x in group if x in own.late]
    due = own.due or (nbgraders.due and nbgraders.due.replace(tzinfo=UTC))
    given = [own.extensions[x] for x in group if x in own.extensions]
    given = given or [nbgraders.extension] * bool(nbgraders.extension)  # type: ignore[list-item]
    dates = [x for x in given if isinstance(x, datetime)]
    lengths = [x for x in given if isinstance(x, timedelta)]
    if due:
        lengths += [date.astimezone(UTC) - due.astimezone(UTC) for date in dates]
    extension = max([timedelta(), *lengths])  # `due` may have been moved past an extension's date

    if told and dates and not due:
        return Lateness(is_assumed=bool(told[0]))
    if told:
        delay = told[0] - extension
    elif hand_in and hand_in.time and (due or dates):
        deadline = due.astimezone(UTC) + extension if due else max(dates)
        delay = amounts.in_zone(hand_in.time, settings.time_zone).astimezone(UTC) - deadline
    else:
        is_late, seconds = moodle.lateness(on_worksheet) if on_worksheet else (False, None)
        is_late = is_late or bool(hand_in and hand_in.late)
        if not is_late:
            would_say = hand_in and hand_in.platform in (Platform.CANVAS, Platform.ILIAS)
            return Lateness(is_known=bool(on_worksheet or would_say))
        if seconds is None or (dates and not due):
            return Lateness(not given, is_assumed=bool(given))
        delay = timedelta(seconds=seconds) - extension
    return Lateness(True, delay.total_seconds()) if delay > settings.grace else Lateness()
