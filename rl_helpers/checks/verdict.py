"""The result of a check, as a student reads it and as nbgrader scores it."""

from __future__ import annotations

import html
import re
import textwrap
from dataclasses import dataclass
from enum import StrEnum

EXPECTED, ACTUAL = "Expected", "Yours"


class Status(StrEnum):
    PASSED = "passed"
    WRONG = "wrong"
    NOT_ATTEMPTED = "not attempted"
    BROKEN = "broken"
    """The check failed, not the answer."""


_ENTRY = re.compile(r"[^\s\[\](),]+")
_HEADINGS = {
    Status.PASSED: ("✓ Passed", "0,158,115"),
    Status.WRONG: ("✗ Not yet", "213,94,0"),
    Status.NOT_ATTEMPTED: ("○ Not attempted", "128,128,128"),
    Status.BROKEN: ("! Could not check", "204,121,167"),
}


@dataclass(frozen=True)
class Exhibit:
    title: str
    text: str


@dataclass(frozen=True)
class Clue:
    """One thing that was found out about a wrong answer."""

    heading: str
    text: str
    picture: str = ""


@dataclass(frozen=True, repr=False)
class Verdict:
    exercise: str
    status: Status
    finding: str
    mistake: str | None = None
    advice: str = ""
    exhibits: tuple[Exhibit, ...] = ()
    printed: str = ""
    notes: tuple[str, ...] = ()
    line: str | None = None
    """The text of the student's line that is at fault. Of several, the most suspicious."""
    clues: tuple[Clue, ...] = ()
    second_mistake: str | None = None
    second_advice: str = ""
    arguments_to_debug: str = ""

    @property
    def passed(self) -> bool:
        return self.status is Status.PASSED

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        # nbgrader takes a number as the score, and anything else as full marks, however many.
        return f"Passed: {self.exercise}" if self.passed else "0.0"

    def __str__(self) -> str:
        heading = f"{_HEADINGS[self.status][0]}: {self.exercise}"
        parts = [heading]
        for x in self._paragraphs():
            parts.append(textwrap.fill(f"{x.heading}. {x.text}" if x.heading else x.text, 90))
            parts.append(textwrap.indent(x.picture, "    "))
        parts += [as_text(self.exhibits), textwrap.fill(self._how_to_debug(), 90)]
        return "\n".join(filter(None, parts))

    def _paragraphs(self) -> list[Clue]:
        paragraphs = [
            Clue("The likely mistake", self.advice),
            Clue("And a second one", self.second_advice),
            Clue("", self.finding),
            *self.clues,
            *(Clue("", note) for note in self.notes),
        ]
        return [paragraph for paragraph in paragraphs if paragraph.text]

    def _how_to_debug(self) -> str:
        if not self.arguments_to_debug:
            return ""
        return (
            f"To watch this case with `print` or `breakpoint()`, run "
            f"`rl.debug({self.arguments_to_debug})` in a new cell. "
            f"`rl.failing_case({self.arguments_to_debug})` gives you its arguments."
        )

    def _repr_html_(self) -> str:
        # Tints over the page's own colours read well in a light theme and in a dark one.
        heading, colour = _HEADINGS[self.status]
        body = [f"<b>{heading}:</b> <code>{html.escape(self.exercise)}</code>"]
        for x in self._paragraphs():
            label = f"<b>{html.escape(x.heading)}.</b> " if x.heading else ""
            body.append(_paragraph(label + _prose(x.text)))
            if x.picture:
                body.append(
                    f'<div style="margin-left:2em">{_panel("", html.escape(x.picture))}</div>'
                )
        results = {x.title: x.text for x in self.exhibits if x.title in (EXPECTED, ACTUAL)}
        case = [x for x in self.exhibits if x.title not in results]
        body.append(_row([_panel(x.title, html.escape(x.text)) for x in case]))
        body.append(_row([_panel(title, _marked(x, results)) for title, x in results.items()]))
        if self.printed:
            output = _panel("", html.escape(self.printed))
            body.append(f"<details><summary>What your code printed</summary>{output}</details>")
        if advice := self._how_to_debug():
            body.append(_paragraph(f'<span style="opacity:0.8">{_prose(advice)}</span>'))
        return (
            f'<div class="rl-verdict" style="border-left:4px solid rgb({colour});'
            f'background:rgba({colour},0.1);padding:8px 12px;max-width:60em">{"".join(body)}</div>'
        )


def as_text(exhibits: tuple[Exhibit, ...]) -> str:
    return "\n".join(f"{x.title}:\n{textwrap.indent(x.text, '    ')}" for x in exhibits)


def _prose(text: str) -> str:
    return re.sub("`([^`]+)`", r"<code>\1</code>", html.escape(text))


def _paragraph(markup: str) -> str:
    return f'<div style="margin-top:6px">{markup}</div>'


def _row(panels: list[str]) -> str:
    style = "display:flex;flex-wrap:wrap;gap:8px 28px;margin-top:8px"
    return f'<div style="{style}">{"".join(panels)}</div>' if panels else ""


def _panel(title: str, markup: str) -> str:
    style = "margin:2px 0;padding:0;border:0;background:none;white-space:pre;overflow-x:auto"
    return (
        f'<div style="max-width:100%"><b>{html.escape(title)}</b>'
        f'<pre style="{style}">{markup}</pre></div>'
    )


def _marked(text: str, results: dict[str, str]) -> str:
    """The text, with the entries marked in which expected and actual differ."""
    versions = [_ENTRY.findall(version) for version in results.values()]
    if len(versions) < 2 or len(versions[0]) != len(versions[1]):
        return html.escape(text)
    differs = (a != b for a, b in zip(*versions))

    def mark(word: re.Match[str]) -> str:
        style = "background:rgba(230,159,0,0.35);font-weight:bold"
        return f'<span style="{style}">{word[0]}</span>' if next(differs) else word[0]

    return _ENTRY.sub(mark, html.escape(text))
