"""`markov-lessons assign`, `check`, `grade`, `mark` and `export`."""

import argparse
import math
import os
import webbrowser
from contextlib import suppress
from pathlib import Path
from threading import Thread

from .assignment import read_assignment
from .grading.roster import read_roster
from .grading.students import Roster
from .marking.marker import Limits
from .safe_writing import as_json, write_new


def register(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    """Add the classroom's subcommands."""
    course = argparse.ArgumentParser(add_help=False)
    add = course.add_argument
    add("name", metavar="NAME", help="an assignment of the book, or the path of your own")
    add("--out", type=Path, required=True, metavar="DIR", help="the folder to write to")
    add("--roster", type=Path, metavar="FILE", help="the students, as CSV or xlsx")
    add("--id-column", metavar="HEADING", help="the roster's column of ids, if it is not found")
    add("--seed", metavar="S", help="a secret word from which each student's numbers are drawn")
    limits = argparse.ArgumentParser(add_help=False)
    add = limits.add_argument
    help = "processor time for each statement and each check (default %(default)s)"
    add("--seconds", type=_positive, default=Limits.seconds, help=help)
    help = "memory for one file (default %(default)s)"
    add("--megabytes", type=_positive, default=Limits.megabytes, help=help)

    parser = commands.add_parser("assign", parents=[course], help="write the students' notebooks")
    help = "the address of your built book, from which students install the package"
    parser.add_argument("--site", metavar="URL", help=help)
    parser.set_defaults(run=_assign)

    parser = commands.add_parser("check", help="check your homework, or an assignment you wrote")
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="a student's .ipynb or .py, or a lecturer's .md")
    add("--assignment", metavar="NAME", help="which assignment it answers, if it does not say")
    parser.set_defaults(run=_check)

    parser = commands.add_parser("grade", parents=[course, limits], help="grade a class")
    add = parser.add_argument
    add("submissions", type=Path, metavar="SUBMISSIONS", help="a folder, or a course system's zip")
    add("--jobs", type=_positive, default=_cores(), help="files at a time (default %(default)s)")
    add("--column", metavar="NAME", help="the gradebook's column for the grades, if not found")
    parser.set_defaults(run=_grade)

    parser = commands.add_parser("mark", help="mark written answers, on a page in your browser")
    add = parser.add_argument
    add("out", type=Path, metavar="DIR", help="the folder that `grade` wrote")
    add("--hide-names", action="store_true", help="start with the students' names hidden")
    add("--no-browser", action="store_true", help="print the page's address without opening it")
    parser.set_defaults(run=_mark)

    help = "write an assignment for nbgrader or Gradescope"
    parser = commands.add_parser("export", parents=[course, limits], help=help)
    parser.add_argument("--to", choices=["nbgrader", "gradescope"], required=True)
    parser.set_defaults(run=_export)


def _assign(options: argparse.Namespace) -> None:
    from .grading.handing_out import FINDER, handouts
    from .unmarked_solutions import unmarked_solutions

    assignment, roster = read_assignment(options.name), _roster(options)
    files = handouts(assignment, roster, options.seed, options.site)
    write_new(options.out, files)
    if roster:
        numbers = "its own" if options.seed and assignment.defaults else "the same"
        count = len(roster.students)
        print(f"Wrote {count} notebooks to {options.out}, each with {numbers} numbers.")
    else:
        print(f"Wrote {options.out / next(iter(files))}.")
    if FINDER in files:
        print(f"A code stands for each email address. Students look theirs up in {FINDER}.")
    for name in files:
        if name.endswith(".whl"):
            print(f"Hand out {name} too: students install the package from it.")
    # This is no refusal, since a question may ask students to correct the code that it gives.
    for mistake in unmarked_solutions(assignment):
        _say(f"Warning: {mistake} Then assign it again, to a new folder.")


def _check(options: argparse.Namespace) -> int:
    from .marking.self_check import check_file, faults

    if options.file.suffix == ".md":
        assignment = read_assignment(options.file)
        found = list(faults(assignment))
        sound = f"The solutions earn all {assignment.marks:g} marks, and a blank notebook none."
        for line in found or [sound]:
            _say(line)
        return 1 if found else 0
    feedback, marked = check_file(options.file, options.assignment)
    for line in [*repr(feedback).split("\n"), *(f"A statement failed. {e}" for e in marked.errors)]:
        _say(line)
    return 0 if feedback else 1


def _grade(options: argparse.Namespace) -> int:
    from .grading.reports.summary import lines
    from .grading.whole_class import grade

    assignment, roster, out = read_assignment(options.name), _roster(options), options.out
    if options.column and roster is None:
        raise ValueError("--column names a column of the gradebook: add --roster FILE.")
    settings = options.seed, _limits(options), math.ceil(options.jobs), options.column
    try:
        outcome = grade(assignment, options.submissions, out, roster, *settings)
    except KeyboardInterrupt:
        print("Interrupted. The same command will carry on from here.")
        raise
    for line in lines(outcome):
        _say(line)
    print(f"The grades are in {out / 'grades.csv'}. Start with {out / 'summary.html'}.")
    return 1 if outcome.has_failed else 0


def _mark(options: argparse.Namespace) -> None:
    from .grading.marking_page.server import MarkingServer

    with MarkingServer(options.out, options.hide_names) as server:
        print(f"The marking page is at {server.address} (Ctrl+C stops)", flush=True)
        if not options.no_browser:
            # A browser in the terminal does not return until it is closed.
            Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
        with suppress(KeyboardInterrupt):
            server.serve_forever()
    print(f"\nThe marks are in {options.out / 'hand-marks.csv'}. Grade again to use them.")


def _export(options: argparse.Namespace) -> None:
    from . import gradescope, nbgrader

    assignment, roster = read_assignment(options.name), _roster(options)
    if options.to == "gradescope":
        name, limits = f"{assignment.name}-autograder.zip", _limits(options)
        data = gradescope.bundle(assignment, roster, options.seed, limits)
        steps = list(gradescope.instructions(assignment, roster, options.seed, limits))
    elif roster:
        raise ValueError("nbgrader gives everyone the same notebook, so it takes no --roster.")
    else:
        name, steps = f"source/{assignment.name}/{assignment.name}.ipynb", []
        data = as_json(nbgrader.source_notebook(assignment))
    write_new(options.out, {name: data})
    print(f"Wrote {options.out / name}. It holds the solutions, so keep it from students.")
    for line in steps:
        _say(line)


def _say(line: str) -> None:
    """Print a line that may hold students' text, without its control characters."""
    print("".join(letter if letter.isprintable() else " " for letter in line).rstrip())


def _roster(options: argparse.Namespace) -> Roster | None:
    if options.seed is not None and not options.seed.strip():
        raise ValueError("the seed is empty.")
    if options.roster is None and (options.seed or options.id_column):
        raise ValueError("--seed and --id-column need the list of students: add --roster FILE.")
    return read_roster(options.roster, options.id_column) if options.roster else None


def _limits(options: argparse.Namespace) -> Limits:
    if options.megabytes < 512:
        raise ValueError("Python and numpy alone need much of 512 MB: allow at least that.")
    return Limits(float(options.seconds), int(options.megabytes))


def _positive(text: str) -> float:
    if not (text.replace(".", "", 1).isdecimal() and 0 < float(text) <= 1e6):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0 and up to a million")
    return float(text)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
