"""A drill as a question of an assignment: the line that asks for it, and what that line becomes."""

import hmac
import re
from dataclasses import dataclass

from .checks.declaring import QUESTION_NAME

_LINE = re.compile(
    rf"^#+ *DRILL +({QUESTION_NAME}): *([\w-]+), *(\d+(?:\.\d+)?) marks? *$", re.MULTILINE
)
_MEANT_AS_LINE = re.compile(rf"^#+ *(?:DRILL\b|(?i:drill) +{QUESTION_NAME}:).*", re.MULTILINE)
_MODULE = "markov_lessons.classroom.checks"
REFERENCE_LENGTH = 12

INSTRUCTION = (
    "The next cell shows your problem when you run it. Work it by hand, and give the answer as "
    'text between quotation marks, as in `answer_{name} = "3/7"`. A decimal must be correctly '
    "rounded to three or more significant figures."
)


@dataclass(frozen=True)
class Drill:
    """The question `name` is a problem of this `kind`. The parameter `variable` holds it."""

    name: str
    kind: str
    marks: float

    @property
    def variable(self) -> str:
        return f"problem_{self.name}"

    def problem(self, key: str = "", student: str = "") -> dict[str, str]:
        """Return what a handout holds of a student's problem. With no key, it is shared."""
        from .checks.drill_checks import SHARED, remake

        digest = hmac.digest(key.encode(), ascii(student.casefold()).encode(), "sha256").hex()
        reference = digest[:REFERENCE_LENGTH] if key else SHARED
        made = remake(self.kind, self.name, reference, key)
        return {"question": made.question, "reference": reference, "shape": made.shape}

    def showing(self) -> str:
        """Return the code of the cell that shows the problem."""
        return f"from {_MODULE} import drill_checks\n\ndrill_checks.show({self.variable})"

    def solution(self) -> str:
        """Return the code of the answer cell, with the answer to the shared problem."""
        from .checks.drill_checks import SHARED, remake

        answer = remake(self.kind, self.name, SHARED, "").answer
        return f"### BEGIN SOLUTION\nanswer_{self.name} = {answer!r}\n### END SOLUTION"

    def checks(self) -> str:
        """Return source to add to the file of checks. `keyed_source` then sets `_drill_key`."""
        name, variable = self.name, self.variable
        return f'''

import markov_lessons.classroom as _classroom
from {_MODULE} import drill_checks as _drill_checks

_drill_key = ""

@_classroom.visible("{name}")
def _readable_{name}(student, {variable}):
    _drill_checks.readable(student.answer_{name}, {variable})

@_classroom.hidden("{name}", marks={self.marks:g})
def _correct_{name}(student, {variable}):
    _drill_checks.correct(student.answer_{name}, "{self.kind}", "{name}", {variable}, _drill_key)
'''


def keyed_source(source: str, key: str) -> str:
    return f"{source}\n_drill_key = {key!r}\n"


def drill_key(seed: str | None, assignment: str) -> str:
    """Return the key to one assignment's personal problems. It does not reveal the seed."""
    if seed is None:
        return ""
    return hmac.digest(ascii(seed).encode(), ascii(f"drills/{assignment}").encode(), "sha256").hex()


def split_at_drills(text: str) -> list[str | Drill]:
    """Return the stretches of a text cell, with the drills that are asked for between them."""
    if stray := _MEANT_AS_LINE.search(_LINE.sub("", text)):
        raise ValueError(f"write `### DRILL q3: stationary, 2 marks`, not `{stray[0]}`.")
    parts: list[str | Drill] = []
    start = 0
    for line in _LINE.finditer(text):
        parts += [text[start : line.start()], Drill(line[1], line[2], float(line[3]))]
        start = line.end()
    return [*parts, text[start:]]
