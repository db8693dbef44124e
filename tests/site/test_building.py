"""The commands, the assets and what a second build runs again."""

import json
import shutil
import subprocess
import sys
import threading
import zipfile
from urllib.request import ProxyHandler, build_opener

import pytest
from browser.sites import ROOT, build

from markov_lessons.cli import main
from markov_lessons.site import commands, serving
from markov_lessons.site.building import assets, third_party

CHAPTER = """---
jupytext: {text_representation: {extension: .md, format_name: myst}}
kernelspec: {name: python3, display_name: Python 3}
---
# A chapter

```{code-cell} ipython3
import markov_lessons
print("edition", getattr(markov_lessons, "edition", 1))
```

```{code-cell} ipython3
print("one", flush=True)
print("two", flush=True)
display(3)
print("four")
```
"""


@pytest.fixture
def sources(tmp_path):
    """A book of a front page and two cells."""
    folder = tmp_path / "sources"
    (folder / "book").mkdir(parents=True)
    shutil.copy(ROOT / "_config.yml", folder)
    (folder / "_toc.yml").write_text("format: jb-book\nroot: book/index\nchapters: [file: book/a]")
    (folder / "book" / "index.md").write_text("# Front\n\nRead {doc}`a`.")
    (folder / "book" / "a.md").write_text(CHAPTER)
    (folder / "book" / "references.bib").write_text("")
    return folder


@pytest.fixture
def package(tmp_path):
    """A copy of the package, in a folder of its own."""
    skipped = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(assets.PACKAGE, tmp_path / "lib" / "markov_lessons", ignore=skipped)


@pytest.mark.parametrize("command", ["book", "notebooks"])
def test_a_folder_in_use_is_refused(command, tmp_path, capsys):
    (tmp_path / "chains.ipynb").write_text("my work")
    assert main([command, str(tmp_path)]) == main([command, str(tmp_path / "chains.ipynb")]) == 2
    assert "nothing is overwritten" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["my work"]


def test_a_missing_extra_is_named(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(commands, "BUILDERS", ["not_installed_here"])
    assert main(["book", str(tmp_path)]) == 2
    assert 'pip install ".[book]"' in capsys.readouterr().err


def test_an_installed_package_writes_the_notebooks_of_the_book_inside_it(
    sources, package, tmp_path
):
    shutil.copytree(ROOT / "book" / "assignments", sources / "book" / "assignments")
    toc = sources / "_toc.yml"
    toc.write_text(toc.read_text().replace("]", ", file: book/assignments/chains]"))
    sources.rename(package / "_book")
    out = tmp_path / "notebooks"
    command = [sys.executable, "-m", "markov_lessons.cli", "notebooks", out]
    subprocess.run(command, cwd=package.parent, check=True)
    assert sorted(path.name for path in out.iterdir()) == ["a.ipynb", "assignments", "index.ipynb"]
    (homework,) = (out / "assignments").iterdir()
    assert "YOUR CODE HERE" in homework.read_text(encoding="utf-8")
    assert "edition 1" in (out / "a.ipynb").read_text(encoding="utf-8")
    # Text that the kernel sends in pieces is shown once, and in its place.
    outputs = json.loads((out / "a.ipynb").read_bytes())["cells"][-1]["outputs"]
    assert [o.get("text") for o in outputs] == [["one\n", "two\n"], None, ["four\n"]]
    assert "[A chapter](a.ipynb)" in (out / "index.ipynb").read_text(encoding="utf-8")


def test_a_changed_package_is_run_again_and_served_at_a_new_address(sources, package):
    def built(**environment):
        site = build(sources, PYTHONPATH=str(package.parent), **environment)
        (archive,) = site.glob("_static/live/*/package.zip")
        page = (site / "book" / "a.html").read_text(encoding="utf-8")
        assert f"live/{archive.parent.name}/main.js" in page
        return page, archive

    page, first = built()
    assert "edition 1" in page
    with (package / "__init__.py").open("a") as file:
        file.write("edition = 2\n")
    assert "edition 2" not in built(MARKOV_LESSONS_PAGE="index")[0]
    page, second = built()
    assert "edition 2" in page
    assert first != second
    with zipfile.ZipFile(second) as archive:
        assert b"edition = 2" in archive.read("markov_lessons/__init__.py")


def test_without_npm_and_pip_the_same_versions_are_linked(tmp_path, monkeypatch, caplog):
    monkeypatch.setenv("MARKOV_LESSONS_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(third_party, "find_spec", lambda _: None)
    with caplog.at_level("INFO"):
        installed = assets.install(tmp_path / "_static", third_party.distribution())
    assert installed.scripts["mathjax"] == f"{third_party.CDN}/npm/mathjax@3.2.2/"
    assert [message[:14] for message in caplog.messages] == ["npm is missing", "pip is missing"]


def test_a_failed_fetch_says_why_and_leaves_nothing_in_the_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("MARKOV_LESSONS_CACHE", str(tmp_path))
    monkeypatch.setattr(
        third_party, "_npm", lambda: [sys.executable, "-c", "exit('no' + ' route')"]
    )
    with pytest.raises(OSError, match=r"(?s)needs the network.*no route"):
        third_party.npm_modules()
    assert not list(tmp_path.iterdir())


def test_the_server_finds_a_free_port_and_names_modules_rightly(tmp_path):
    (tmp_path / "a.mjs").write_text("")
    with (
        serving.open_server(tmp_path, 0) as first,
        serving.open_server(tmp_path, first.server_port) as second,
    ):
        threading.Thread(target=second.handle_request, daemon=True).start()
        address = f"http://127.0.0.1:{second.server_port}/a.mjs"
        with build_opener(ProxyHandler({})).open(address) as response:
            assert response.headers["Content-Type"] == "text/javascript"
