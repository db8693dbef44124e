"""Prepares a finished site for reading offline, as docs/offline.md describes.

It looks only at the files that it finds, so a file that a new feature adds is kept like any other.
"""

import hashlib
import json
import posixpath
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from urllib.parse import unquote

MANIFEST, WORKER = "offline.json", "service-worker.js"
STAMP = re.compile(rb'<meta name="markov-lessons-version"[^>]*>(<script [^>]*panel.js"></script>)?')
SOURCE = re.compile(rb'(?:\bsrc|<link\b[^>]*\bhref)="([^"?#:]+)[^":]*"')
OWN_PAGE = re.compile(rb'<a\b(?=[^>]*\bclass="[^"]*\bown-page\b)[^>]*\bhref="([^"?#:]+)')

NEVER = re.compile(r"(^|/)\.|\.map$|^_static/locales/|-macros\.html$")
"""Files that no reader's browser asks for."""
PYTHON = re.compile(r"^_static/(parts/(pyodide@|python/(stdlib|numpy)-)|live/.*/package\.zip$)")
LIBRARIES = re.compile(r"^_static/parts/python/")
NOT_SHARED = re.compile(
    r"^_images/|\.(html|ipynb|pdf|ttf|whl)$"
    r"|/mathjax@[^/]*/(?!es5/(tex-chtml|input/tex/extensions/|output/chtml/fonts/woff))"
)
"""Files that belong to one page, or that few readers need."""
MAX_SHARED_BYTES = 2_000_000
"""A larger file is kept only with a page that loads it, or with the whole book."""
SEARCH = "_static/search/"
"""The search's index is shared whatever its size, because a part of it is of no use."""
ENTRANCES = ["index.html", "book/index.html", "search.html"]
GALLERY = "explore/index.html"


def prepare(site: Path, own: str, self_contained: bool = True) -> None:
    """Mark each page with the site's version, and write the list of files and the service worker.

    `own` is the address of the page's scripts, from `_static`. A site that is not self-contained
    loads libraries from a CDN, so its pages get no version and say that they cannot be kept.
    Call this again after any change to the site's files.
    """
    names = [path.relative_to(site).as_posix() for path in site.rglob("*") if path.is_file()]
    kept = sorted(name for name in {*names} - {MANIFEST, WORKER} if not NEVER.search(name))
    files = {name: (site / name).read_bytes() for name in kept}
    pages = {name: STAMP.sub(b"", files[name]) for name in files if name.endswith(".html")}
    listing = {name: [_hash(content), len(content)] for name, content in (files | pages).items()}
    version = _hash(json.dumps(listing).encode()) if self_contained else ""
    for name, html in pages.items():
        stamped = _stamped(html, version, "../" * name.count("/") + f"_static/{own}")
        (site / name).write_bytes(stamped)
        files[name], listing[name] = stamped, [_hash(stamped), len(stamped)]
    manifest = {"format": 1, "version": version, "files": listing, "groups": _groups(files, pages)}
    (site / MANIFEST).write_text(json.dumps(manifest, separators=(",", ":")), encoding="utf-8")
    worker = f'import {{ serve }} from "./_static/{own}offline/service.js";\nserve("{version}");\n'
    (site / WORKER).write_text(worker, encoding="utf-8")


def _stamped(html: bytes, version: str, scripts: str) -> bytes:
    """Add the version and the panel's script. A page with no head only forwards the reader."""
    mark = f'<meta name="markov-lessons-version" content="{version}">'.encode()
    script = f'<script type="module" src="{scripts}offline/panel.js"></script>'.encode()
    start, end_of_head, rest = html.partition(b"</head>")
    return start + mark + (script if end_of_head else b"") + end_of_head + rest


def _groups(files: Mapping[str, bytes], pages: Iterable[str]) -> dict[str, list[str]]:
    """Return the sets of files that are kept together. Each page has one, under its own name."""
    python = set(filter(PYTHON.search, files))
    libraries = set(filter(LIBRARIES.search, files)) - python
    shared = {
        name
        for name in files.keys() - python - libraries
        if (not NOT_SHARED.search(name) and len(files[name]) <= MAX_SHARED_BYTES)
        or name.startswith((SEARCH, GALLERY))
    }
    groups = {page: (_needs(page, files[page]) & files.keys()) - shared for page in pages}
    shared = shared.union(*(groups[page] for page in ENTRANCES if page in groups))
    groups |= {"shared": shared, "python": python, "libraries": libraries}
    return {name: sorted(group) for name, group in groups.items()}


def _needs(page: str, html: bytes) -> set[str]:
    """Return the page itself, its notebook, its explorers' pages, and what its tags load."""
    folder = posixpath.dirname(page)
    paths = [path for path in SOURCE.findall(html) if not path.endswith(b".html")]
    parts = {
        posixpath.normpath(posixpath.join(folder, unquote(path.decode())))
        for path in paths + OWN_PAGE.findall(html)
    }
    return {page, page.removesuffix(".html") + ".ipynb", *parts}


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
