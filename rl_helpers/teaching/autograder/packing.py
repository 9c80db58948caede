"""`rl-course gradescope`: a zip that marks one chapter as the class folder would."""

import stat
import zipfile
from collections.abc import Callable
from pathlib import Path

from rl_helpers.teaching import class_folder, files, materials, receiving, releasing, wheels
from rl_helpers.teaching.autograder import bundle
from rl_helpers.teaching.errors import CourseError
from rl_helpers.teaching.intake.releases import Release
from rl_helpers.teaching.results.cabinet import Cabinet
from rl_helpers.teaching.term.settings import read_settings

_SCRIPTS = ("setup.sh", "run_autograder")


def pack(prefix: str, out: Path, class_dir: Path, say: Callable[[str], None]) -> Release:
    class_dir = class_dir.resolve()
    known = Cabinet(class_folder.course(class_dir)) if class_folder.exists(class_dir) else None
    chapter = receiving.chapter_called(prefix, releasing.known_releases(known))
    if out.exists() and not zipfile.is_zipfile(out):
        raise CourseError(f"{out} exists, and is not a zip. Choose another name.")
    with class_folder.locked(class_dir, say), class_folder.explaining_the_gradebook(class_dir):
        class_folder.create(
            class_dir, [x for x in materials.chapters() if x == chapter], is_repairing=False
        )
        cabinet = Cabinet(class_folder.course(class_dir))
        sources = releasing.sources_of(cabinet)
        points = read_settings(class_dir, sources).of(chapter).points
        with class_folder.gradebook(class_dir) as book:
            release = releasing.current_release(sources[chapter], points, cabinet, book, say)

    with files.zipping(out) as archive:
        for name in _SCRIPTS:
            script = zipfile.ZipInfo(name)
            script.create_system, script.external_attr = 3, (stat.S_IFREG | 0o755) << 16  # Unix
            archive.writestr(script, Path(__file__).with_name(name).read_text(encoding="utf-8"))
        archive.writestr(*wheels.own_wheel(with_notebooks=False))
        for name, text in bundle.files_of(release, class_folder.hidden_seed(class_dir)).items():
            archive.writestr(name, text)
    return release
