"""Builds the wheel that students install: this package without the book's sources.

The solutions and hidden checks are among those sources, so the wheel holds none. It is written
from the installed files, because a build tool would need the network and a copy of the repository.
"""

import base64
import hashlib
from importlib.metadata import distribution
from pathlib import Path

from .. import __version__
from ..locations import PACKAGE, PLAYER_SCRIPTS, PLAYER_STYLES
from .safe_writing import as_zip

FIELDS = ["Name", "Summary", "License-Expression", "Requires-Python", "Requires-Dist"]
TAGS = "Wheel-Version: 1.0\nGenerator: markov-lessons\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def wheel_name(version: str = __version__) -> str:
    """Return the wheel's file name, which is also its address from the top of a built site."""
    return f"markov_lessons-{version}-py3-none-any.whl"


def write_wheel(folder: Path, version: str = __version__) -> Path:
    """Write the students' wheel in `folder`, replacing one of that name, and return its path."""
    files = shipped_files()
    details = f"markov_lessons-{version}.dist-info"
    files |= {f"{details}/{name}": text.encode() for name, text in _details(version).items()}
    lines = [f"{name},sha256={_hash(data)},{len(data)}\n" for name, data in files.items()]
    files[f"{details}/RECORD"] = "".join([*lines, f"{details}/RECORD,,\n"]).encode()
    wheel = folder / wheel_name(version)
    wheel.write_bytes(as_zip(files))
    return wheel


def shipped_files() -> dict[str, bytes]:
    """Return the contents of the package's files, by their names in the wheel."""
    return {
        path.relative_to(PACKAGE.parent).as_posix(): path.read_bytes()
        for path in sorted(PACKAGE.rglob("*"))
        if path.is_file() and _is_shipped(path.relative_to(PACKAGE))
    }


def _is_shipped(path: Path) -> bool:
    if any(part in ("_book", "__pycache__") or part.startswith(".") for part in path.parts):
        return False
    if PACKAGE / path in (*PLAYER_SCRIPTS, PLAYER_STYLES):
        return True  # Jupyter plays a moving figure with these.
    return path.parts[0] != "site" or path.suffix == ".py"  # Its other files only build a site.


def _details(version: str) -> dict[str, str]:
    """Return the files of the `.dist-info` folder, from the installed ones but with no extras."""
    installed = distribution("markov-lessons")
    fields = [
        f"{field}: {value}\n"
        for field in FIELDS
        for value in installed.metadata.get_all(field, [])
        if "extra ==" not in value
    ]
    return {
        "METADATA": "".join([f"Metadata-Version: 2.4\nVersion: {version}\n", *fields]),
        "WHEEL": TAGS,
        "entry_points.txt": installed.read_text("entry_points.txt") or "",
        "licenses/LICENSE": installed.read_text("licenses/LICENSE") or "",
    }


def _hash(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
