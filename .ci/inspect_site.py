"""Look through every file of a built site for withheld text and for dead links.

It shares no code with the build, and needs only the standard library.
"""

import gzip
import html
import io
import json
import posixpath
import re
import zipfile
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

NOT_ALPHANUMERIC = bytes(byte for byte in range(256) if not bytes([byte]).isalnum())
SOLUTION = re.compile(
    r"^:::\{(?:solution\}|admonition\} Solution and marking).*?^:::$"
    r"|^```\{solution-start\}.*?^```\{solution-end\}"
    r"|^```\{code-cell\} ipython3\n:tags: \[remove-cell\].*?^```$"
    r"|^## Checking an answer.*"
    r"|### BEGIN SOLUTION.*?### END SOLUTION"
    r"|### BEGIN WRITTEN.*?### END WRITTEN"
    r"|^@hidden.*?(?=\n\n\n|\Z)",
    re.MULTILINE | re.DOTALL,
)


def letters(data):
    """Return the letters and digits alone, which are the same in Markdown, HTML and JSON."""
    return data.translate(None, NOT_ALPHANUMERIC).lower()


def secrets(source, public):
    """Return the longest plain stretch of each solution or hidden check that is not `public`."""
    found = []
    for block in SOLUTION.findall(source):
        plain = re.split(r"\n|\$[^$]*\$|\{[a-z:]+\}`[^`]*`|:::.*|```.*|###.*|@hidden.*", block)
        stretches = [letters(text.encode()) for text in plain]
        own = [text for text in stretches if len(text) >= 20 and text not in public]
        found += sorted(own, key=len)[-1:]
    return found


def without_solutions(source):
    return letters(SOLUTION.sub("", source).encode())


def members(name, data):
    """Yield a file's name and contents or, if it is an archive, those of each of its members."""
    if data.startswith(b"\x1f\x8b"):
        data = gzip.decompress(data)
    if not data.startswith(b"PK\x03\x04"):
        yield name, data
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for member in archive.namelist():
            yield from members(f"{name}!{member}", archive.read(member))


def leaks(site, sought):
    """Return, for each secret that the site holds, the files that hold it."""
    found = {}
    for path in sorted(path for path in site.rglob("*") if path.is_file()):
        for name, data in members(path.relative_to(site).as_posix(), path.read_bytes()):
            readings = [name.encode(), data]
            if name.endswith((".html", ".ipynb", ".json", ".js")):
                text = re.sub(r"\\n|\\u\w{4}|</?[a-z][^<>]*>", "", data.decode(errors="replace"))
                readings.append(html.unescape(text).encode())
            whole = b" ".join(map(letters, readings))
            for secret in sought:
                if secret in whole:
                    found.setdefault(secret, []).append(name)
    return found


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.links = {"", "top"}, []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.ids |= {value for name, value in attributes if name == "id"}
        self.links += [value for name, value in attributes if name in ("href", "src") and value]


def dead_links(site):
    """Return each link of a page or notebook whose file or anchor is not in the site."""
    files = {path.relative_to(site).as_posix(): path for path in site.rglob("*") if path.is_file()}
    # The theme leaves one of its templates among its scripts.
    pages = {n: Page(p) for n, p in files.items() if n.endswith(".html") and "-macros." not in n}
    links = [(name, link) for name, page in pages.items() for link in page.links]
    for name in [name for name in files if name.endswith(".ipynb")]:
        for cell in json.loads(files[name].read_bytes())["cells"]:
            text = "".join(cell["source"]) if cell["cell_type"] == "markdown" else ""
            prose = re.sub(r"(?s)\$+.*?\$+|`+.*?`+", "", text)
            links += [(name, link) for link in re.findall(r"\]\(([^)]+)\)", prose)]
    dead, used = [], set()
    for name, link in links:
        address = urlsplit(link)
        if address.scheme:
            continue
        beside = posixpath.join(posixpath.dirname(name), unquote(address.path))
        used.add(target := posixpath.normpath(beside) if address.path else name)
        anchors = pages[target].ids if target in pages else {""}
        if target not in files or unquote(address.fragment) not in anchors:
            dead.append(f"{name}: {link}")
    # A picture that no page shows could be the output of a withheld solution.
    return dead + [f"unused: {n}" for n in files if n.startswith("_images/") and n not in used]
