"""Where this package's files are, so that no other module depends on its own depth in the tree."""

from pathlib import Path

PACKAGE = Path(__file__).parent
PAGE = PACKAGE / "site" / "page"
PLAYER_STYLES = PAGE / "styles" / "motion.css"
PLAYER_SCRIPTS = [
    PAGE / "motion" / f"{name}.js"
    for name in ["tracks", "layer", "paths", "tokens", "bar", "player", "notebook"]
]
"""The page's modules that play a moving figure in Jupyter too, each after those that it imports."""


def book_sources() -> Path:
    """Return the folder that holds book/ and _config.yml.

    It lies inside the package if that was installed from a wheel, or else at the top of a clone.
    """
    return PACKAGE / "_book" if (PACKAGE / "_book").is_dir() else PACKAGE.parent


def modules() -> list[Path]:
    """Return every Python file of the package, at any depth, leaving out the book's sources."""
    return [path for path in sorted(PACKAGE.rglob("*.py")) if PACKAGE / "_book" not in path.parents]
