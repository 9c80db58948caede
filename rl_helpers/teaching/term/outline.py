"""A YAML file in which every value is text, and knows its line."""

import difflib
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn, TypeVar

import yaml

from rl_helpers.teaching.errors import CourseError
from rl_helpers.teaching.intake.decoding import decode
from rl_helpers.teaching.notes import listed

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Item:
    path: Path
    node: yaml.Node

    @property
    def place(self) -> str:
        return f"{self.path}, line {self.node.start_mark.line + 1}"

    @property
    def is_empty(self) -> bool:
        return not self.node.value

    @property
    def text(self) -> str:
        if not isinstance(self.node, yaml.ScalarNode):
            self.refuse("one value belongs here, and not a list")
        return self.node.value.strip()

    def refuse(self, cause: str) -> NoReturn:
        raise CourseError(f"{self.place}: {cause}. Nothing was changed.")

    def read(self, convert: Callable[[str], _Value]) -> _Value:
        try:
            return convert(self.text)
        except ValueError as expected:
            self.refuse(f"`{self.text}` is not {expected}")

    def one_of(self, choices: Collection[str], what: str) -> str:
        if self.text not in choices:
            self.refuse(f"`{self.text}` is not {what}{suggestion(self.text, choices)}")
        return self.text

    def items(self) -> list["Item"]:
        """One value will do for a list of one."""
        if isinstance(self.node, yaml.MappingNode):
            self.refuse("a list belongs here, such as [one, another]")
        nodes = self.node.value if isinstance(self.node, yaml.SequenceNode) else [self.node]
        return [Item(self.path, node) for node in nodes if node.value]

    def pairs(self) -> Iterator[tuple["Item", "Item"]]:
        if not isinstance(self.node, yaml.MappingNode) and not self.is_empty:
            self.refuse("lines of the form `name: value` belong here, with a space after the colon")
        seen: dict[str, Item] = {}
        for key, value in ((Item(self.path, x), Item(self.path, y)) for x, y in self.node.value):
            if (first := seen.setdefault(key.text, key)) is not key:
                key.refuse(f"`{key.text}` stands in line {first.node.start_mark.line + 1} already")
            yield key, value


def suggestion(text: str, choices: Collection[str]) -> str:
    by_case = {choice.casefold(): choice for choice in choices}
    close = [x for x in by_case if x.startswith(text.casefold())][:1]
    close = difflib.get_close_matches(text.casefold(), by_case, 1) or close
    if close:
        return f" (the nearest is `{by_case[close[0]]}`)"
    return f" (there are {listed(choices, 12)})" if 0 < len(choices) <= 12 else ""


def read_outline(path: Path) -> Item:
    text = decode(path.read_bytes()).text.replace("\u00a0", " ") if path.exists() else ""
    try:
        node = yaml.compose(text, yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        is_unclosed = any(word in str(error.context) for word in ("flow", "quoted", "simple key"))
        mark = (error.context_mark if is_unclosed else None) or error.problem_mark
        cause = f"{_plainly(error)} ({error.problem})"
        line = mark.line + 1 if mark else 1
        raise CourseError(f"{path}, line {line}: {cause}. Nothing was changed.") from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise CourseError(f"{path}, line {line}: it holds a control character.") from None
    return Item(path, node or yaml.ScalarNode("", ""))


def _plainly(error: yaml.MarkedYAMLError) -> str:
    causes = {
        "\\t": "indent with spaces, and not with tabs",
        "flow": "a bracket is not closed, or a comma is missing",
        "quoted": "a quotation mark is not closed",
        "simple key": "a colon, or the space after it, is missing",
        "mapping values": "look at the colons and the indentation, here and in the line above",
        "block": "the indentation does not fit that of the lines above",
    }
    said = f"{error.problem} {error.context}"
    return next((cause for sign, cause in causes.items() if sign in said), "it cannot be read")
