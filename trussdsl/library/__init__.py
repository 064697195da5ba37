"""The standard parts, which a model takes with `use "std:NAME"`, and a starting model for each."""

from pathlib import Path

FOLDER = Path(__file__).parent


def names() -> list[str]:
    """What may follow `std:`. A file that begins with `_` serves the others."""
    return sorted(path.stem for path in FOLDER.glob("[!_]*.truss"))


def summary(name: str) -> str:
    """The first line of the part's header."""
    return (FOLDER / f"{name}.truss").read_text("utf-8").partition("\n")[0].strip("# .")


def starter(name: str) -> str:
    """A whole model that places the part."""
    return (FOLDER / "starters" / f"{name}.truss").read_text("utf-8")
