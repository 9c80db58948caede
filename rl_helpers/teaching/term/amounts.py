"""Numbers, times and penalties, as people write them. A ValueError says what was expected."""

import math
import re
from dataclasses import dataclass
from datetime import datetime, time, timedelta, tzinfo

_NUMBER = r"\d+(?:[.,]\d+)?|\.\d+"
_UNITS = {"w|weeks?": 604_800, "d|days?": 86_400, "h|hours?|hrs?": 3_600, "m|mins?|minutes?": 60}
_AMOUNT = rf"({_NUMBER}) *(%|points?|pts?)"
_PENALTY = re.compile(
    rf"{_AMOUNT}(?: *(?:per|a|an|each|/) *(\w+))?(?:,? *(?:at most|up to) {_AMOUNT})?"
)


@dataclass(frozen=True)
class Deduction:
    size: float = 0.0
    is_percentage: bool = False
    """Of the chapter's full marks."""

    def points(self, full_marks: float) -> float:
        return self.size * full_marks / 100 if self.is_percentage else self.size


@dataclass(frozen=True)
class Penalty:
    each: Deduction = Deduction()
    period: float | None = None
    """In seconds. A period that has begun counts in full. None if it is taken off only once."""
    most: Deduction = Deduction(100, True)

    def points(self, seconds_late: float, full_marks: float) -> float:
        times = math.ceil(seconds_late / self.period) if self.period else 1
        return min(times * self.each.points(full_marks), self.most.points(full_marks))


def number(text: str) -> float:
    if not re.fullmatch(_NUMBER, text):
        raise ValueError("a number that is not negative, such as 2 or 0.5")
    return float(text.replace(",", "."))


def duration(text: str) -> timedelta:
    pattern = rf"({_NUMBER}) *([a-z]+),? *"
    sizes = [(number(x), _seconds_in(unit)) for x, unit in re.findall(pattern, text.lower())]
    if not re.fullmatch(f"({pattern})+", text.lower()) or not all(unit for _, unit in sizes):
        raise ValueError("a length of time, such as 2 days or 1 h 30 min")
    return timedelta(seconds=min(sum(x * unit for x, unit in sizes), 1e9))


def moment(text: str, zone: tzinfo | None) -> datetime:
    """A day without a time means its end."""
    plain = re.sub(r" (?=[-+]\d)", "", re.sub(r" ?(UTC|GMT)$", "Z", text))
    plain = re.sub(r"(?<= )(?=\d:)", "0", plain)
    try:
        if not re.match(r"2\d{3}-\d\d-\d\d", plain):
            raise ValueError
        found = datetime.fromisoformat(plain)
    except ValueError:
        raise ValueError("a date and time, such as 2027-03-01 17:00") from None
    if len(plain) == len("2027-03-01"):
        found = datetime.combine(found, time.max)
    return in_zone(found, zone)


def in_zone(when: datetime, zone: tzinfo | None) -> datetime:
    """A time that names no zone is in the class's, or else in this computer's."""
    return when if when.tzinfo else when.replace(tzinfo=zone) if zone else when.astimezone()


def penalty(text: str) -> Penalty:
    if text.lower() in ("none", "no", "0"):
        return Penalty()
    found = _PENALTY.fullmatch(text.lower())
    if not found or (found[3] and not _seconds_in(found[3])):
        raise ValueError("a penalty, such as 20%, 1 point, or 10% per day, at most 50%")
    most = Deduction(number(found[4]), found[5] == "%") if found[4] else Penalty.most
    period = _seconds_in(found[3]) if found[3] else None
    return Penalty(Deduction(number(found[1]), found[2] == "%"), period, most)


def spelt(seconds: float) -> str:
    """`3 d 2 h`. A minute that has begun counts."""
    hours, minutes = divmod(math.ceil(seconds / 60), 60)
    parts = zip((*divmod(hours, 24), minutes), ("d", "h", "min"))
    return " ".join(f"{size} {unit}" for size, unit in parts if size)


def _seconds_in(unit: str) -> int:
    return next((size for words, size in _UNITS.items() if re.fullmatch(words, unit)), 0)
