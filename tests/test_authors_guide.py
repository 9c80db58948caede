"""The worked example of docs/authors.md is a working exercise."""

import re

from rl_helpers.checks.explain.explanation import judge
from rl_helpers.teaching import materials


def test_the_example_passes_its_solution_and_names_its_mistake(tmp_path, monkeypatch):
    guide = (materials.ROOT / "docs" / "authors.md").read_text(encoding="utf-8")
    check, solution = re.findall(r"```python.*\n((?:.*\n)*?)```", guide)[:2]
    (tmp_path / "guide_example.py").write_text(check, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    import guide_example

    exercise, notebook = guide_example.ADVANTAGE, {"np": guide_example.np}
    exec(solution, notebook)
    assert judge(exercise, notebook["advantage"], seeds=range(3)).passed
    assert judge(exercise, lambda q, a: q[a] - max(q)).mistake == "compared-with-best"
