"""Making submissions, and reading what the grader made of them."""

import copy
import csv
import io
import json
import zipfile

from rl_helpers.teaching import class_folder, grading, materials, terminal
from rl_helpers.teaching.running.limits import Limits
from tests.harness.answers import solution_source

CHAPTER, OTHER_CHAPTER = "01_dynamic_programming", "00_start_here"
FIRST, SECOND, THIRD = SOLVED = ("expected_reward", "action_value", "evaluation_sweep")
"""Quick to check, and the third calls the second. A submission here earns 3 unless it is spoilt."""

QUICK = Limits(statement_seconds=0.5, cell_seconds=1.5, waiting_factor=40, memory_bytes=600_000_000)


def code(source):
    return {"cell_type": "code", "metadata": {}, "source": source, "outputs": []}


def text(source):
    return {"cell_type": "markdown", "metadata": {}, "source": source}


class Notebook:
    """A student's notebook as plain JSON, so that it can be spoilt in any way. Edits chain."""

    def __init__(self, chapter=CHAPTER, solved=SOLVED, path=None):
        self.json = json.loads((path or materials.student_version(chapter)).read_bytes())
        self.cells = self.json["cells"]
        for cell in self.cells:
            cell["source"] = "".join(cell["source"])
        self.written = [x["id"] for x in self.cells if "written" in x["metadata"]]
        for exercise in solved:
            self.set(exercise, solution(exercise))

    def index(self, key):
        return next(i for i, cell in enumerate(self.cells) if cell.get("id") == key)

    def __getitem__(self, key):
        return self.cells[self.index(key)]

    def set(self, key, source):
        self[key]["source"] = source
        return self

    def edit(self, key, old, new):
        assert old in self[key]["source"]
        return self.set(key, self[key]["source"].replace(old, new))

    def prepend(self, key, lines):
        return self.set(key, f"{lines}\n{self[key]['source']}")

    def append(self, key, lines):
        return self.set(key, f"{self[key]['source']}\n{lines}")

    def begin_with(self, exercise, *lines):
        """Put lines at the start of an answer's body."""
        return self.edit(exercise, '."""\n', '."""\n' + "".join(f"    {x}\n" for x in lines))

    def add(self, key, *cells, offset=1):
        place = self.index(key) + offset
        self.cells[place:place] = [code(x) if isinstance(x, str) else x for x in cells]
        return self

    def add_before(self, key, *cells):
        return self.add(key, *cells, offset=0)

    def copy_cell(self, key, offset=1, **changes):
        return self.add(key, copy.deepcopy(self[key]) | changes, offset=offset)

    def delete(self, *keys):
        for key in keys:
            del self.cells[self.index(key)]
        return self

    def update(self, key, **changes):
        self[key].update(changes)
        return self

    def write_answers(self, answer="A model-written answer."):
        for key in self.written:
            self.set(key, f"{answer} ({key})")
        return self

    def stripped(self):
        self.json["metadata"] = {}
        for cell in self.cells:
            cell["metadata"] = {}
            cell.pop("id", None)
        return self

    def text(self):
        return json.dumps(self.json, indent=1, ensure_ascii=False)

    def __bytes__(self):
        return self.text().encode()


def solution(exercise):
    lines = solution_source(exercise).splitlines()
    return "\n".join(line for line in lines if "SOLUTION" not in line)


def worth(points):
    return Notebook(solved=SOLVED[:points])


def other_chapter():
    return Notebook(OTHER_CHAPTER, ["discounted_return"])


def as_bytes(content):
    return content.encode() if isinstance(content, str) else bytes(content)


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, as_bytes(content))
    return buffer.getvalue()


def put(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(as_bytes(content))
    return folder


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


class Classroom:
    """A class folder, with the commands that an instructor runs on it."""

    def __init__(self, home):
        self.home, self.folder, self.said = home, home / "class", []

    def grade(self, download=None, jobs=1, limits=QUICK, roster=None, **options):
        if isinstance(download, dict):
            download = put(self.home, {"download.zip": zipped(download)}) / "download.zip"
        texts = [roster] if isinstance(roster, str) else roster or []
        rosters = [put(self.home, {f"{i}.csv": x}) / f"{i}.csv" for i, x in enumerate(texts)]
        chosen = grading.Options(rosters, jobs=jobs, limits=limits, **options)
        self.run = grading.grade(download, self.folder, chosen, self.said.append)
        self.summary = "\n".join(terminal.run_summary(self.run, self.folder))
        return self.rows()

    def set(self, text="", **chapter):
        """Write the settings, with these for the usual chapter, and bring all up to date."""
        self.write_settings(text, **chapter)
        return self.grade()

    def write_settings(self, text="", **chapter):
        lines = [text, f"{CHAPTER}:", *(f"  {name}: {value}" for name, value in chapter.items())]
        put(self.folder, {"settings.yml": "\n".join(lines)})

    def edit_source(self, change, chapter=CHAPTER):
        path = materials.notebook_in(self.folder / "source", chapter)
        source = json.loads(path.read_bytes())
        change(source["cells"])
        path.write_text(json.dumps(source), encoding="utf-8")

    def mark_by_hand(self, student, cell, score, comment=None, extra=None, chapter=CHAPTER):
        """What Formgrader's handlers do."""
        with class_folder.gradebook(self.folder) as book:
            grade = book.find_grade(cell, chapter, chapter, student)
            grade.manual_score, grade.extra_credit, grade.needs_manual_grade = score, extra, False
            if comment:
                book.find_comment(cell, chapter, chapter, student).manual_comment = comment
            book.db.commit()

    def flag_code(self, student):
        rows = (x for summary in self.run.published.chapters for x in summary.rows)
        return next(y.code for x in rows if x.student == student for y in x.notes if y.code)

    def totals(self):
        return {row.pop("student"): row for row in read_csv(self.folder / "totals.csv")}

    def released(self):
        """A notebook as this class hands it out now, with the usual three answers."""
        return Notebook(path=materials.notebook_in(self.folder / "release", CHAPTER))

    def rows(self, chapter=CHAPTER):
        rows = read_csv(self.folder / "grades.csv")
        return {row["student"]: row for row in rows if row["assignment"] == chapter}

    def scores(self, chapter=CHAPTER):
        return {student: row["score"] for student, row in self.rows(chapter).items()}

    def feedback(self, student, chapter=CHAPTER):
        page = self.folder / "feedback" / student / chapter / f"{chapter}.html"
        return page.read_text(encoding="utf-8")

    def report(self):
        return (self.folder / "report.html").read_text(encoding="utf-8")

    def upload(self, platform, chapter=CHAPTER):
        path = self.folder / "upload" / f"{chapter}_{platform}.csv"
        return read_csv(path) if path.exists() else []


WRITTEN = Notebook().written[0]
