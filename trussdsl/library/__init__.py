"""The standard parts, which a model takes with `use "std:NAME"`, and a starting model for each."""

from pathlib import Path

FOLDER = Path(__file__).parent


def names() -> list[str]:
    """What may follow `std:`. A file that begins with `_` serves the others."""
    return sorted(path.stem for path in FOLDER.glob("[!_]*.truss"))
