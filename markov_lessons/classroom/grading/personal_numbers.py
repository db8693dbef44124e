"""The numbers that each student is given, and recognising them in a notebook that comes back."""

import hmac
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..assignment import Assignment
from .students import CODE_LENGTH, Roster, Student, public_id
from .submissions import File

Numbers = Mapping[str, Any]

_SEAL_LENGTH = 8
_SEALED = re.compile(rf"([0-9a-f]{{{CODE_LENGTH}}})-[0-9a-f]{{{_SEAL_LENGTH}}}")


@dataclass(frozen=True)
class Draw:
    """The personal numbers that one seed gives for one assignment."""

    assignment: Assignment
    seed: str | None

    def numbers(self, student: Student) -> Numbers:
        return self.assignment.parameters(self.seed, student.seed_id or student.id)

    def stamp(self, student: Student) -> str:
        """Return the id to write in the student's notebook.

        An email address is replaced by its code and a seal. The seal shows that this seed gave
        these numbers, even when the roster is anonymous and they cannot be drawn again.
        """
        code = public_id(student.id)
        return code if code == student.id else self._sealed(code, self.numbers(student))

    def handed_out(self, file: File, student: Student | None) -> Numbers | None:
        """Return the numbers in a file's stamp if this seed gave them to its id, or else None.

        `student` is the one who has that id. The id may be spelled as any roster spelled it.
        """
        id, stamped = file.stamped_id, stamped_numbers(file)
        spellings = [id, f"#{id}", id.lstrip("0"), student.seed_id if student else id]
        for spelling in dict.fromkeys(spellings) if id else ():
            if same(numbers := self.assignment.parameters(self.seed, spelling), stamped):
                return numbers
        is_sealed = id != unsealed(id) and id == self._sealed(unsealed(id), stamped)
        return stamped if is_sealed and isinstance(stamped, dict) else None

    def is_confirmed(self, files: Sequence[File], roster: Roster | None) -> bool:
        """Return False if the personal notebooks cast doubt on the seed.

        Raise ValueError if most of the class did not get its numbers from it.
        """
        personal = [file for file in files if file.stamped_id]
        others = sum(
            self.handed_out(file, stamped_student(file, roster)) is None for file in personal
        )
        if 2 * others > (count := sum(file.work is not None for file in files)):
            raise ValueError(
                f"{others} of {count} notebooks were handed out with other numbers. "
                "Give the --roster and --seed that you gave to `assign`, and the assignment "
                "with the parameters and drills that it had then. If these students never "
                "opened a notebook of their own, leave out --seed."
            )
        return 2 * others <= len(personal)

    def _sealed(self, code: str, numbers: object) -> str:
        message = json.dumps([self.assignment.name, code, _canonical(numbers)], sort_keys=True)
        seal = hmac.digest(ascii(self.seed).encode(), message.encode(), "sha256").hex()
        return f"{code}-{seal[:_SEAL_LENGTH]}"


def unsealed(id: str) -> str:
    """Return the id in a notebook's stamp without its seal."""
    return match[1] if (match := _SEALED.fullmatch(id)) else id


def stamped_student(file: File, roster: Roster | None) -> Student | None:
    """Return the student on the roster to whom a personal notebook was handed out."""
    id = file.stamped_id
    return roster.find_loosely(id) or roster.find(unsealed(id)) if roster and id else None


def stamped_numbers(file: File) -> object:
    """Return the numbers that a file says it was handed out with, or None if it does not say."""
    return file.work.stamp.get("parameters") if file.work else None


def same(numbers: object, stamped: object) -> bool:
    """Return whether two sets of numbers are equal once both have been stored as JSON."""
    return _canonical(numbers) == _canonical(stamped)


def _canonical(numbers: object) -> object:
    # A browser writes 2.0 as 2.
    return json.loads(json.dumps(numbers), parse_int=float, object_hook=_without_wording)


def _without_wording(found: dict[str, Any]) -> object:
    """Know a drill by its reference, since a later release may word its question better."""
    return found["reference"] if found.keys() == {"question", "reference", "shape"} else found
