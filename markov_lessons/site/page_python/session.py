"""Carry out a page's requests: run a cell, undo runs, draw an explorer, or check an assignment.

This stands in for IPython, which would take longer to load than everything else together. What
only some pages need is imported when it is first asked for, so that Python starts quickly.
"""

import ast
import json
import linecache
import sys
import traceback
import warnings
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr, redirect_stdout, suppress
from importlib import import_module
from typing import Any

from ...explorers.controls import Explorer
from . import figure_downloads, pyplot_backend, wide_integers, written_files
from .checkpoints import Checkpoint
from .display import Screen, imitate_ipython, representations, shortened
from .outputs import short_traceback, to_html

TRACEBACK_LINES = 4


class Session:
    """The names that a page's cells have defined, and the explorers that they have shown.

    `send` is given each output as HTML. It is also given a JSON object before each statement, so
    that the page knows what was running if it has to stop Python.
    """

    def __init__(self, send: Callable[[str], None]) -> None:
        self.send = send
        self.screen = Screen(send)
        self.names: dict[str, Any] = {
            "__name__": "__main__",
            "__builtins__": wide_integers.cell_builtins(),
            "display": self.display,
            "get_ipython": _get_ipython,
        }
        self.checkpoints: list[Checkpoint] = []
        self.explorers: dict[str, list[Explorer]] = {}
        self.cell = ""

    def run(self, cell: str, code: str, edited: bool = False) -> bool:
        """Run a cell after those that have run so far, and return whether it raised no error.

        If the code is `edited`, and so the reader's own, the files that it writes are offered.
        """
        files = written_files.listing()
        self.cell, self.explorers[cell] = cell, []
        self._report("")
        with (
            redirect_stdout(self.screen.stdout),
            redirect_stderr(self.screen.stderr),
            warnings.catch_warnings(),
        ):
            warnings.showwarning = _show_warning
            try:
                values = self._evaluate(code, f"<cell {cell}>")
                self.display(*values)
                pyplot_backend.show_open_figures(skip=values)
            except BaseException as error:  # sys.exit() must end the cell, and not Python.
                self.screen.show({"output_type": "error", "traceback": _traceback(error)})
                with suppress(Exception):  # The cell's own error is the one to show.
                    pyplot_backend.show_open_figures()
                return False
            finally:
                self.screen.finish()
                for link in written_files.links(files) if edited else ():
                    self.send(link)
        return True

    def rewind(self, keep: int) -> int:
        """Undo all but the first `keep` runs, and return how many are kept.

        None is kept if one of the others cannot be undone exactly.
        """
        if not all(checkpoint.exact for checkpoint in self.checkpoints[keep:]):
            keep = 0
        if self.checkpoints[keep:]:
            self.checkpoints[keep].restore()
        del self.checkpoints[keep:]
        return keep

    def draw(self, source: str, positions: Sequence[int]) -> dict[str, Any]:
        """Describe the figure of the explorer "module:name", or of a cell's nth, "cell#n"."""
        if "#" in source:
            cell, n = source.split("#")
            explorer = self.explorers[cell][int(n)]
        else:
            module, name = source.split(":")
            explorer = getattr(import_module(module), name)
        controls = zip(explorer.controls.items(), positions, strict=True)
        return explorer(**{name: control.values[i] for (name, control), i in controls}).describe()

    def rehearse(self, source: str, positions: Sequence[int]) -> object:
        """Return the panels of a figure that will not be shown, so that later ones are quicker."""
        return self.draw(source, positions)["panels"]

    def check(self, notebook: str, too_slow: Sequence[str]) -> dict[str, Any]:
        """Return the grader's verdicts on a notebook, by its visible checks."""
        from ...classroom.marking.in_process import verdicts

        names = {"__builtins__": wide_integers.cell_builtins()}
        return verdicts(notebook, self._report, too_slow, names)

    def open_notebook(self, name: str, text: str, assignment: str) -> dict[str, Any]:
        """Return the work in a student's notebook, or the reason for which it is refused."""
        from .opening import read_student_notebook

        try:
            return read_student_notebook(name, text, json.loads(assignment))
        except ValueError as error:
            return {"refusal": str(error)[:1].upper() + str(error)[1:]}

    def typeset(self, markdown: str) -> str:
        """Return a written answer as HTML, with its mathematics marked for MathJax."""
        return to_html({"output_type": "display_data", "data": {"text/markdown": markdown}})

    def drill(self, request: str, *arguments: str) -> object:
        """Return a drill's "question", its "working", or the "verdict" on an answer."""
        from . import drilling

        return getattr(drilling, request)(*arguments)

    def playground(self, request: str, *arguments: object) -> object:
        """Have the playground "read" a typed chain, "study" a sketch, or write a "working"."""
        from . import playground

        return getattr(playground, request)(*arguments)

    def answer(self, request: str) -> str:
        """Carry out `[method, arguments]`. JSON is the quickest way in and out of Pyodide."""
        method, arguments = json.loads(request)
        try:
            return json.dumps({"result": getattr(self, method)(*arguments)})
        except Exception as error:
            return json.dumps({"error": "\n".join(_traceback(error))})

    def display(self, *values: object) -> None:
        """Show each value as a notebook would."""
        for value in values:
            if isinstance(value, Explorer):
                self.explorers[self.cell].append(value)
            self.screen.show({"output_type": "display_data", "data": representations(value)})

    def imitate_ipython(self) -> None:
        """Make `IPython.display`, `plt.show` and `Figure.save` show things on the page."""
        imitate_ipython(self.display)
        pyplot_backend.install(self.display)
        figure_downloads.install(self.display)

    def _report(self, step: str, cell: int = -1) -> None:
        self.send(json.dumps({"step": step, "cell": cell}))

    def _evaluate(self, code: str, filename: str) -> list[object]:
        """Run the code, and return the value of its last line if a notebook would show one."""
        linecache.cache[filename] = (len(code), None, code.splitlines(keepends=True), filename)
        tree = ast.Module([], [])
        try:
            tree = _parse(code, filename)
        finally:  # Every run has a checkpoint, even one that fails here.
            previous = self.checkpoints[-1] if self.checkpoints else None
            self.checkpoints.append(Checkpoint(self.names, tree, previous))
        value = None
        for statement in tree.body:
            self._report(ast.unparse(statement))
            if statement is tree.body[-1] and isinstance(statement, ast.Expr):
                value = eval(compile(ast.Expression(statement.value), filename, "eval"), self.names)
            else:
                exec(compile(ast.Module([statement], []), filename, "exec"), self.names)
        return [] if value is None or code.rstrip().endswith(";") else [value]


def _parse(code: str, filename: str) -> ast.Module:
    """Parse a cell, translating IPython's magics if it is not plain Python."""
    with suppress(SyntaxError):
        return ast.parse(code, filename)
    from ...classroom.marking.magics import translate

    return ast.parse(translate(code), filename)


def _get_ipython() -> object:
    from ...classroom.marking.magics import get_ipython

    return get_ipython()


def _show_warning(message: object, category: type[Warning], *_: object, **__: object) -> None:
    print(f"{category.__name__}: {message}", file=sys.stderr)


def _traceback(error: BaseException) -> list[str]:
    frames = traceback.extract_tb(error.__traceback__)
    lines = [(f.lineno or 0, f.line or "") for f in frames if f.filename.startswith("<cell ")]
    message = str(error)
    if isinstance(error, SyntaxError):
        lines, message = [*lines, (error.lineno or 0, error.text or "")], error.msg
    elif isinstance(error, EOFError) and lines and "input(" in lines[-1][1]:
        message = "this page cannot ask for input. Write the value in the cell instead."
    elif isinstance(error, ModuleNotFoundError):
        message = (
            f"this page has not loaded {error.name}. If Pyodide has it and you are online, an "
            "import in the cell itself fetches it; otherwise, use the downloaded notebook."
        )
    return short_traceback(type(error).__name__, shortened(message), lines[-TRACEBACK_LINES:])
