"""Signs that a notebook is not the work that its student meant, or was meant, to hand in."""

from collections.abc import Iterator, Sequence

from rl_helpers.teaching.intake.origins import words_of
from rl_helpers.teaching.intake.reading import Cell
from rl_helpers.teaching.intake.rebuilding import Rebuilt
from rl_helpers.teaching.intake.releases import Role
from rl_helpers.teaching.notes import Note, flag

_MARKER = "### BEGIN SOLUTION"
_PHRASE, _SHARE = 5, 0.5


def is_master(cells: Sequence[Cell]) -> bool:
    return any(_MARKER in x.source for x in cells) and any("**Rubric.**" in x.source for x in cells)


def suspicions(cells: Sequence[Cell], notebook: Rebuilt) -> Iterator[Note]:
    release = notebook.release
    if is_master(cells):
        text = "This is the solved notebook, with its model answers and rubrics."
        yield flag(text, is_private=True, withholds=True)
        return
    answered = list(filter(notebook.is_answered, release.having(Role.ANSWER, Role.WRITTEN)))
    if not answered:
        yield flag(
            "The notebook is untouched: it holds no answer. Is it the wrong copy?", withholds=True
        )
    for part in answered:
        answer = notebook.source(part.key)
        if _MARKER in answer:
            yield flag(f"`{part.key}` holds the solved notebook's own markers.", is_private=True)
        elif part.role is Role.WRITTEN and _is_pasted(
            release.model_answers.get(part.key, ""), answer
        ):
            yield flag(f"Much of `{part.key}` is the model answer, word for word.", is_private=True)


def _is_pasted(model: str, answer: str) -> bool:
    """Whether it has half of the model answer's phrases, or is mostly made of them."""
    ours, theirs = _phrases(model.partition("**Rubric")[0]), _phrases(answer)
    shared = len(ours & theirs)
    return shared >= 3 * _PHRASE and shared >= _SHARE * min(len(ours), len(theirs))


def _phrases(text: str) -> set[tuple[str, ...]]:
    """Formulas are left out, since a right answer must have the same ones."""
    words = words_of(" ".join(text[:20_000].replace("$$", "$").split("$")[::2]))
    return set(zip(*(words[i:] for i in range(_PHRASE))))
