"""Build the wheel, install it in a new environment outside the checkout, and use its commands.

If a new folder is named, the work is left there for try_homework_page.py.
"""

import csv
import html
import json
import math
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

import inspect_site

ROOT = Path(__file__).resolve().parents[1]
TITLE = 'STAT 310: <b>Chains</b> & "queues" at *λ* < μ'
CHAPTERS = ["chains", "poisson", "stationary", "hitting", "queues", "random-walks"]
SETTINGS = {
    "MARKOV_LESSONS_PAGE": "",
    "PYTHONPATH": "",
    "PYTHONIOENCODING": "utf-8",
    "PYTHONDONTWRITEBYTECODE": "",
}


class User:
    """Someone with an empty folder and a new environment."""

    def __init__(self, folder):
        self.folder, self.home = folder, folder / "environment"
        self.programs = Path(sysconfig.get_path("scripts", "venv", {"base": self.home}))

    def make_environment(self):
        venv.create(self.home, with_pip=True, symlinks=os.name != "nt")
        lines = (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
        self.write("pins.txt", "\n".join(line for line in lines if not line.startswith("-")))

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")

    def read(self, name):
        return (self.folder / name).read_text(encoding="utf-8-sig")

    def run(self, program, *arguments, status=0):
        print(program, *arguments, flush=True)
        done = subprocess.run(
            [self.programs / program, *arguments],
            cwd=self.folder,
            env=os.environ | SETTINGS,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
        if done.returncode != status:
            sys.exit(f"{done.stdout}{done.stderr}The status was {done.returncode}, not {status}.")
        return done.stdout

    def command(self, line, status=0):
        return self.run("markov-lessons", *line.split(), status=status)

    def swap(self, wheel):
        self.run("python", "-m", "pip", "install", "--force-reinstall", "--no-deps", wheel)

    def install(self, wheel):
        self.run("python", "-m", "pip", "install", "--no-compile", "-c", "pins.txt", wheel)


def built_wheel(user):
    user.run("python", "-m", "pip", "wheel", "--no-deps", ROOT)
    (wheel,) = user.folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    assert "markov_lessons/_book/book/courses/first.yml" in names
    strays = [name for name in names if "/." in name or "__pycache__" in name]
    assert not strays, f"the wheel holds {strays}"
    return wheel.name


def describe_a_chain(user):
    user.write("sky.csv", ",dry,wet\ndry,0.9,0.1\nwet,0.5,0.5\n")
    summary = json.loads(user.command("describe sky.csv --json --diagram sky.png"))
    assert math.isclose(summary["stationary_laws"][0][0], 5 / 6), summary
    assert (user.folder / "sky.png").read_bytes().startswith(b"\x89PNG")


def run_a_class(user):
    """One student hands in the blank notebook, and another the lecturer's solutions."""
    user.write("roster.csv", "id\ns001\ns002\n")
    user.command("assign chains --out work --roster roster.csv")
    assert "q1" in user.command("check work/chains-s001.ipynb", status=1)
    (user.folder / "work" / "chains-s002.ipynb").unlink()
    solutions = ROOT / "book" / "assignments" / "chains.md"
    user.run("jupytext", solutions, "--to", "py:percent", "--output", "work/s002.py")
    user.command("grade chains work --out graded --roster roster.csv")
    rows = csv.DictReader(user.read("graded/grades.csv").splitlines())
    marks = {row["student"]: float(row["total"]) for row in rows}
    assert marks["s001"] == 0 < marks["s002"], marks


def build_an_edition(user):
    shutil.copytree(ROOT / ".ci" / "course", user.folder / "course")
    said = user.command("book site --course course/course.yml")
    assert "hitting cites what is left out: continuous" in said, said
    front = user.read("site/book/index.html")
    assert 'class="explorer' in front
    assert TITLE in html.unescape(front)
    assert "<b>Chains" not in front
    for number, name in enumerate(CHAPTERS, 1):
        assert f'<h1><span class="section-number">{number}. ' in user.read(f"site/book/{name}.html")
        cells = json.loads(user.read(f"site/book/{name}.ipynb"))["cells"]
        assert any(cell.get("outputs") for cell in cells), f"the cells of {name} did not run"
        assert "CC BY 4.0" in "".join(cells[-1]["source"]), f"{name}.ipynb gives no credit"
    for page in ["explore/index.queue.html", "sheets/index.html"]:
        assert "CC BY 4.0" in user.read(f"site/{page}"), f"{page} gives no credit"
    drills = user.read("site/book/practice.html").partition('class="drills')[2]
    assert drills.index("poisson.html") < drills.index("stationary.html")
    listed = json.loads(user.read("site/_static/cells.json"))
    assert listed["book/chains"]["absent"] == [] != listed["book/hitting"]["absent"]
    (package,) = user.folder.glob("site/_static/live/*/package.zip")
    with zipfile.ZipFile(package) as archive:
        assert "markov_lessons/core/chain.py" in archive.namelist()


def look_for_withheld_text(site):
    """Nothing withheld is in any file, though the same search finds all that has been released."""
    book = ROOT / "book"
    shown = [*CHAPTERS, "exams/first", "assignments/chains", "results", "terms", "which-method"]
    sources = {name: (book / f"{name}.md").read_text(encoding="utf-8") for name in shown}
    sources["checks"] = (book / "assignments" / "chains.checks.py").read_text(encoding="utf-8")
    public = b" ".join(map(inspect_site.without_solutions, sources.values()))
    chapter = sources.pop("chains")
    released = inspect_site.secrets(chapter.replace("[remove-cell]", ""), public)
    public += inspect_site.letters(chapter.encode())
    withheld = [s for source in sources.values() for s in inspect_site.secrets(source, public)]
    assert len(withheld) > 60 > len(released) > 8, (len(withheld), len(released))
    with zipfile.ZipFile(planted := site / "planted.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("note.txt", "Quokka")
    found = inspect_site.leaks(site, [*withheld, *released, b"quokka"])
    planted.unlink()
    assert found.pop(b"quokka") == ["planted.zip!note.txt"]
    for secret in released:
        assert {"book/chains.html", "book/chains.ipynb"} <= {*found.pop(secret, [])}, secret
    assert not found, found


def follow_every_link(site):
    """No link is dead, except for the two that are put in to show that one would be found."""
    links = ["book/continuous.html", "book/hitting.html#ex-missing"]
    (planted := site / "planted.html").write_text("".join(f'<a href="{x}"></a>' for x in links))
    dead = inspect_site.dead_links(site)
    planted.unlink()
    assert dead == [f"planted.html: {link}" for link in links], dead


def work_as_a_student(user):
    """Replace the package by the wheel that the site serves, and check a handout with that."""
    (wheel,) = user.folder.glob("site/*.whl")
    user.swap(wheel)
    assert not list(user.folder.glob("environment/**/*.checks.py"))
    assert "q1" in user.command("check work/chains-s001.ipynb", status=1)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        user = User(Path(sys.argv[1] if sys.argv[1:] else scratch).resolve())
        user.make_environment()
        wheel = built_wheel(user)
        user.install(wheel)
        describe_a_chain(user)
        run_a_class(user)
        user.install(f"{wheel}[book]")
        build_an_edition(user)
        look_for_withheld_text(user.folder / "site")
        follow_every_link(user.folder / "site")
        work_as_a_student(user)
        user.swap(wheel)
    print("The wheel works.")
