"""Put a built edition in its folder, replacing the files of an earlier build and no others."""

import json
from contextlib import suppress
from pathlib import Path

from ...classroom.formats import require_format
from ...classroom.safe_writing import as_json, digest, write

RECORD = ".markov-lessons-edition.json"
FORMAT = 1

Files = dict[str, list[str]]
"""The digests that each file may have. It has two while it is being replaced."""


def earlier_build(out: Path, for_tutors: bool = False) -> Files:
    """Return the files that an earlier build wrote, or raise ValueError if `out` is not ours."""
    if not out.exists() or (out.is_dir() and not any(out.iterdir())):
        return {}
    if not (out / RECORD).is_file():
        raise ValueError(
            f"{out} is in use, and nothing is overwritten. Name a new or empty folder, "
            "or one in which --course has built an edition."
        )
    files, was_for_tutors = _read_record(out / RECORD)
    if for_tutors and not was_for_tutors:
        raise ValueError(
            f"{out} holds the students' edition, and --all-solutions would release every solution "
            "there. Name another folder for the tutors' copy."
        )
    _refuse(out, [name for name in files if _is_foreign(out, name, files[name])], "was changed")
    return files


def publish(site: Path, out: Path, for_tutors: bool = False) -> list[str]:
    """Make `out` hold the built `site`. Return the lecturer's own files, which are left alone."""
    old = earlier_build(out, for_tutors)
    paths = {path.relative_to(site).as_posix(): path for path in site.rglob("*") if path.is_file()}
    new = {name: [digest(path.read_bytes())] for name, path in sorted(paths.items())}
    in_the_way = [name for name in new if name not in old and _is_foreign(out, name, new[name])]
    _refuse(out, in_the_way, "is yours, and is in the way of one of the edition's files")
    # With this record, the next build can finish a replacement that is interrupted.
    either = old | {name: sorted({*new[name], *old.get(name, [])}) for name in new}
    _write_record(out, either, for_tutors)
    # A reader who comes meanwhile finds each page's scripts before the page, and the worker last.
    for name in sorted(new, key=lambda name: (not name.startswith("_"), "/" not in name, name)):
        if old.get(name) != new[name] or not (out / name).exists():
            write(out / name, paths[name].read_bytes())
    for name in old.keys() - new.keys():
        _remove(out, name)
    _write_record(out, new, for_tutors)
    return _others(out, out, {RECORD, *new})


def _read_record(path: Path) -> tuple[Files, bool]:
    try:
        record = json.loads(path.read_bytes())
        version = record["format"]
        files = {name: [*digests] for name, digests in record.get("files", {}).items()}
    except (ValueError, TypeError, KeyError, AttributeError):
        raise ValueError(f"{path} is damaged. Restore it, or name a new folder.") from None
    require_format(version, str(path), FORMAT)
    return files, bool(record.get("for_tutors"))


def _write_record(out: Path, files: Files, for_tutors: bool) -> None:
    write(out / RECORD, as_json({"format": FORMAT, "for_tutors": for_tutors, "files": files}))


def _is_foreign(out: Path, name: str, digests: list[str]) -> bool:
    """Return whether to write or delete this file would touch what a build did not write."""
    path = out.resolve() / name
    if path.resolve() != path or not path.is_relative_to(out.resolve()):
        return True  # It is reached through a link, or lies outside the folder.
    if not path.exists():
        return any(folder.is_file() for folder in path.parents)
    return not path.is_file() or digest(path.read_bytes()) not in digests


def _refuse(out: Path, names: list[str], reason: str) -> None:
    if names:
        others = f" So it is with {len(names) - 1} more." if names[1:] else ""
        raise ValueError(
            f"{out / names[0]} {reason}, so nothing is overwritten.{others} "
            f"Move {'them' if others else 'it'} out of {out}, or name a new folder."
        )


def _remove(out: Path, name: str) -> None:
    (out / name).unlink(missing_ok=True)
    with suppress(OSError):  # The first folder that is not empty ends this.
        for folder in Path(name).parents[:-1]:
            (out / folder).rmdir()


def _others(folder: Path, out: Path, ours: set[str]) -> list[str]:
    """Return what is in the folder and is not ours. A whole folder of such files counts as one."""
    found = []
    for path in sorted(folder.iterdir()):
        name = path.relative_to(out).as_posix()
        if path.is_dir() and any(file.startswith(f"{name}/") for file in ours):
            found += _others(path, out, ours)
        elif name not in ours:
            found.append(name)
    return found
