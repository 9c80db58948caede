"""A wheel of the course as it is installed here, made with no build tools and no network."""

import base64
import hashlib
import io
import zipfile
from importlib import metadata
from pathlib import Path

import rl_helpers
from rl_helpers.teaching import materials

_PACKAGE = Path(rl_helpers.__file__).parent
_WHEEL = "Wheel-Version: 1.0\nGenerator: rl-course\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def own_wheel(with_notebooks: bool) -> tuple[str, bytes]:
    """Its file name, and its content."""
    distribution = metadata.distribution("rl-helpers")
    stem = f"rl_helpers-{distribution.version}"
    folders = {"rl_helpers": _PACKAGE}
    for name in (materials.MASTERS, materials.STUDENT_VERSIONS) if with_notebooks else ():
        folders[f"rl_helpers/notebooks/{name}"] = materials.ROOT / name
    content = {
        f"{place}/{path.relative_to(folder).as_posix()}": path.read_bytes()
        for place, folder in folders.items()
        for path in sorted(folder.rglob("*"))
        if path.is_file() and _belongs(path.relative_to(folder))
    }
    for name in ("METADATA", "entry_points.txt"):
        content[f"{stem}.dist-info/{name}"] = (distribution.read_text(name) or "").encode()
    content[f"{stem}.dist-info/WHEEL"] = _WHEEL.encode()
    record = f"{stem}.dist-info/RECORD"
    lines = [f"{name},sha256={_hash(data)},{len(data)}\n" for name, data in content.items()]
    content[record] = "".join([*lines, f"{record},,\n"]).encode()

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in content.items():
            archive.writestr(name, data)
    return f"{stem}-py3-none-any.whl", packed.getvalue()


def _belongs(path: Path) -> bool:
    is_clutter = any(part == "__pycache__" or part.startswith(".") for part in path.parts)
    return not is_clutter and path.parts[0] != "notebooks"


def _hash(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
