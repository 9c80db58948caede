"""A model answer's rubric as lines to tick."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

_HEADING = re.compile(
    r"\*\*(?:Rubric|Mark(?:ing)? scheme)[.:]?\*\*:?|^#+ *Rubric.*|^Rubric[.:]", re.I | re.M
)
_MARKERS = re.compile(r"^.*(?:BEGIN|END) (?:SOLUTION|MARK SCHEME).*\n?", re.M)
_WORDS = {"half": 0.5, "a": 1, "one": 1, "two": 2, "three": 3, "four": 4, "five": 5}
_NUMBER = r"\d+(?:\.\d+)?"
_UNIT = "(?:points?|marks?|pts?)"
_AMOUNT = rf"(?:(half)(?: a {_UNIT})?|({_NUMBER}|a|one|two|three|four|five) {_UNIT})"
_CLAUSE = re.compile(rf"{_AMOUNT}(?: for|:|(?= if| without)) (.*)", re.I | re.S)
_TRAILING = re.compile(rf"(.*?)[ ,:]*[(\[]?({_NUMBER}) {_UNIT}[)\]]?", re.S)


@dataclass(frozen=True)
class Line:
    points: float
    text: str
    group: int
    """Of the lines in one group, only one can be ticked."""


@dataclass(frozen=True)
class ModelAnswer:
    text: str
    rubric: str
    lines: list[Line]
    """Empty unless all of the rubric was understood, and adds up to the question's points."""


def model_answer(source: str, points: float) -> ModelAnswer:
    text, rubric, *_ = [*_HEADING.split(_MARKERS.sub("", source), maxsplit=1), ""]
    is_a_list = re.search(r"(?m)^ *[-*] ", rubric)
    items = re.split(r"(?m)^ *[-*] " if is_a_list else r"(?<=\.)\s+(?=[A-Z\d])", rubric)
    lines: list[Line] = []
    for item in filter(None, (" ".join(x.split()).rstrip(".") for x in items)):
        if not (found := list(_lines_of(item, len(lines)))):
            return ModelAnswer(text.strip(), rubric.strip(), [])
        lines += found
    most = {line.group: line.points for line in sorted(lines, key=lambda line: line.points)}
    adds_up = abs(sum(most.values()) - points) < 1e-6
    return ModelAnswer(text.strip(), rubric.strip(), lines if adds_up else [])


def _lines_of(sentence: str, group: int) -> Iterator[Line]:
    if not (clause := _CLAUSE.fullmatch(sentence)):
        if trailing := _TRAILING.fullmatch(sentence):
            yield Line(float(trailing[2]), trailing[1], group)
        return
    points, text = _points(clause), clause[3]
    if parts := re.fullmatch(r"(.*?): half for (.*), and half for (.*)", text):
        yield Line(points / 2, f"{parts[1]}: {parts[2]}", group)
        yield Line(points / 2, f"{parts[1]}: {parts[3]}", group + 1)
    elif parts := re.fullmatch(r"(.*), and half for (.*)", text):
        yield Line(points, parts[1], group)
        yield Line(0.5, parts[2], group + 1)
    elif parts := re.fullmatch(r"each of (two|three|four) (.*)", text):
        count = int(_WORDS[parts[1]])
        for number in range(count):
            yield Line(
                points, f"{'another' if number else 'one'} of {parts[1]} {parts[2]}", group + number
            )
    elif lesser := _CLAUSE.fullmatch(text.rpartition("; ")[2]) if "; " in text else None:
        yield Line(points, text.rpartition("; ")[0], group)
        yield Line(_points(lesser), f"in place of the line above: {lesser[3]}", group)
    else:
        yield Line(points, text, group)


def _points(clause: re.Match[str]) -> float:
    amount = (clause[1] or clause[2]).lower()
    return _WORDS.get(amount) or float(amount)
