"""The sentences that are true only of the full book, and what an edition says in their place."""

import re

from .course import Course

UNRELEASED = "The solutions and marking schemes have not been released."


def reworded(page: str, text: str, course: Course) -> str:
    """Return the page's text as the edition needs it. In a passage, … stands for any words."""
    for passage, replacement in _changes(page, course):
        words = re.escape(passage).replace(r"\ ", r"\s+").replace("…", ".*?")
        text, found = re.subn(words, replacement, text, count=1, flags=re.DOTALL)
        if not found:
            raise ValueError(f"book/{page}.md no longer says {passage!r}. Correct {__file__}.")
    return text


def _changes(page: str, course: Course) -> list[tuple[str, str]]:
    has_homework = f"assignments/{page}" in course.assignments
    match page:
        case "hitting":
            old = "The next chapter, on {doc}`random walks <random-walks>`, follows"
            return [(old, "The next chapter follows")]
        case "mixing":
            old = "Part II, on computing, begins with {doc}`that method <power>`,"
            new = "{numref}`Chapter %s <chapter-power>` begins with that method,"
            return [("This ends the first course. ", ""), (old, new)]
        case "own-chain":
            return [("Every method in this part of the book", "Every method in this chapter")]
        case "aggregation" if not has_homework:
            return [(" The homework on time scales needs only the present chapter.", "")]
        case "drift" if not has_homework:
            return [(" The homework also uses …`.", "")]
        case "reference":
            return [("The functions for writing an assignment's checks …`.", "")]
        case _ if page in course.exams:
            sitting = ("Sit the whole paper before … the same marks.", UNRELEASED)
            return [
                ("This paper and … This one", "This paper"),
                ("any result from Part I", "any result from the book"),
                *([] if page in course.solutions else [sitting]),
            ]
    return []
