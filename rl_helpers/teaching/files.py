"""Writing files so that an interruption leaves no half-written one."""

import hashlib
import os
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


def write(path: Path, content: bytes | str, mode: int = 0o666) -> bool:
    """Replace the file, unless it already holds this. Says whether it changed."""
    data = content.encode() if isinstance(content, str) else content
    if path.is_file() and path.read_bytes() == data:
        return False
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        with open(draft, "wb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(data)
        if os.name == "nt" and path.is_file():
            path.chmod(0o666)  # there, nbgrader's read-only files cannot be replaced
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    return True


def add(path: Path, content: bytes | str, mode: int = 0o666) -> bool:
    """Write the file only if there is none. Says whether it was written."""
    return not os.path.lexists(path) and write(path, content, mode)


def digest(content: object) -> str:
    data = content if isinstance(content, bytes) else repr(content).encode(errors="replace")
    return hashlib.sha256(data).hexdigest()


@contextmanager
def zipping(path: Path) -> Iterator[zipfile.ZipFile]:
    """A zip that takes the place of `path` once it is whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive:
            yield archive
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
