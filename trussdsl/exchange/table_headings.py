"""What a column of an imported table holds, told by its heading's words and unit."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from trussdsl.diagnostics import input_error
from trussdsl.model.items import AXES
from trussdsl.model.units import (
    AREA,
    DENSITY,
    FORCE,
    INERTIA,
    LENGTH,
    STRESS,
    Dimension,
    NamedUnit,
    find_unit,
)

FORCES, FLAGS = ("fx", "fy", "fz"), ("ux", "uy", "uz")
PROPERTIES = {"area": AREA, "inertia": INERTIA, "E": STRESS, "density": DENSITY, "yield": STRESS}
DIMENSIONS = dict.fromkeys(AXES, LENGTH) | dict.fromkeys(FORCES, FORCE) | PROPERTIES
IDS = ("node", "bar", "name")
_PLAIN = (*IDS, "start", "end", "group", "case", "support", *FLAGS, "section", "material")
ROLES = (*_PLAIN, *DIMENSIONS, "ignore")

# Words that mean the same, under the one that stands for them.
_SYNONYMS = {
    "id": "ids no nr num number name label index idx tag mark ref",
    "": "of the in at is global dir direction axis value component applied external nodal",
    "node": "nodes joint joints point vertex knoten noeud nodo nudo",
    "bar": "bars member members element elements elem ele frame truss rod stab barre barra",
    "start": "starting from first begin near source",
    "end": "ending to second far target",
    "coord": "coords coordinate coordinates pos position location loc ordinate",
    "force": "forces load loads f p",
    "held": "fix fixed fixity restraint restraints restrained restrain support supports "
    "supported constraint constraints constrained bc boundary condition conditions directions",
    "u": "t translation trans dof",
    "group": "layer",
    "case": "scenario lc pattern",
    "section": "sect sec sectional profile shape",
    "material": "mat grade",
    "modulus": "young youngs elastic elasticity e",
    "density": "rho",
    "inertia": "moment",
    "yield": "",
    **dict.fromkeys(["x", "y", "z", "i", "j", "a", "b", "n", "1", "2", "type", "area"], ""),
    **dict.fromkeys(["cross", "steel", "stress", "strength", "mass", "min"], ""),
}
_WORDS = {word: key for key, words in _SYNONYMS.items() for word in [key, *words.split()] if word}
# A role, the words of which it needs one, and those that may stand beside it.
_RULES = (
    ("name", "id", ""),
    ("node", "node", "id"),
    ("bar", "bar", "id"),
    ("start", "start i", "node n id bar"),
    ("end", "end j", "node n id bar"),
    ("group", "group", "id bar"),
    ("case", "case", "id force"),
    ("type", "type", "node"),
    ("support", "held", "type node"),
    ("section", "section", "id cross type bar"),
    ("material", "material", "id steel type bar"),
    ("area", "area a", "cross section bar"),
    ("E", "modulus", "material"),
    ("density", "density", "mass material"),
    ("yield", "yield", "stress strength"),
    ("inertia", "inertia", "end area min i"),  # "second moment" has the word for an end
)
_BRACKETS = re.compile(r"(.*?)[\[({]([^\[\](){}]*)[\])}](.*)")
_POWER = re.compile(r"([^\W\d_]+)\^?([234]?)")
_LONGEST = 60  # characters of a heading that may have a meaning


class Meaning(NamedTuple):
    role: str | None
    unit: str = ""  # as it is spelled


class Columns:
    """The meanings of headings, with those that `--column` gives."""

    def __init__(self, mappings: Sequence[str] = ()) -> None:
        self._given: dict[str, tuple[str, str]] = {}
        self._used: set[str] = set()
        for mapping in mappings:
            heading, _, target = mapping.rpartition("=")
            targets = target.split(",")
            if not heading.strip() or not all(_target(part).role for part in targets):
                hint = f'write --column "HEADING=ROLE", with one of {", ".join(ROLES)}'
                raise input_error(f"cannot use --column `{mapping}`", hint=hint)
            self._given[_key(heading)] = (heading, target)

    def meaning(self, heading: str) -> Meaning:
        own = _meaning(heading)
        for key in (_key(heading), _key(_split(heading)[0])) if self._given else ():
            if key in self._given and "," not in self._given[key][1]:
                self._used.add(key)
                role, unit = _target(self._given[key][1])
                return Meaning(role, unit or (own.unit if role in DIMENSIONS else ""))
        return own

    def header(self, *names: str) -> list[str]:
        """The headings given for a file or sheet that has none."""
        for key in map(_key, names):
            if key in self._given and "," in self._given[key][1]:
                self._used.add(key)
                return [part.strip() for part in self._given[key][1].split(",")]
        return []

    def unmatched(self) -> list[str]:
        return [heading for key, (heading, _) in self._given.items() if key not in self._used]


def kinds(roles: Iterable[str | None]) -> set[str]:
    """What a table with these columns lists. A node table may hold supports and loads too."""
    found = set(roles)
    if {"start", "end"} <= found:
        return {"bars"}
    is_nodes = "x" in found and bool(found & {"y", "z"})
    at_nodes = is_nodes or bool(found & {"node", "name"})
    tests = {
        "nodes": is_nodes,
        "supports": at_nodes and found & {"support", *FLAGS, *["type"] * (len(found) == 2)},
        "loads": at_nodes and found & {*FORCES},
    }
    if result := {kind for kind, passed in tests.items() if passed}:
        return result
    if "bar" in found and found & {"section", "material", *PROPERTIES}:
        return {"properties"}
    if found & {"section", "name"} and "area" in found:
        return {"sections"}
    return {"materials"} if found & {"material", "name"} and "E" in found else set()


def parse_unit(spelling: str, as_force: bool = False) -> NamedUnit | None:
    """A unit such as `kN`, `cm²` or `N/mm^2`."""
    parts = re.split("[/_]", unicodedata.normalize("NFKC", spelling).replace(" ", ""))
    size = Fraction(1)
    powers: list[float] = [0, 0, 0]
    for place, part in enumerate(parts):
        if len(parts) > 2 or not (match := _POWER.fullmatch(part)):
            return None
        word = match[1]
        if as_force:  # then a pound or a lone n can mean one thing only
            word = {"lb": "lbf", "lbs": "lbf", "n": "N"}.get(word.lower(), word)
        if (unit := find_unit(word)) is None or (len(parts) == 1 and not match[2]):
            return unit
        power = int(match[2] or 1) * (-1 if place else 1)
        size *= unit.size**power
        own = (unit.dimension.length, unit.dimension.force, unit.dimension.mass)
        powers = [total + power * each for total, each in zip(powers, own, strict=True)]
    length, force, mass = powers
    return NamedUnit(spelling, Dimension(length=length, force=force, mass=mass), size)


def with_unit(role: str | None, spelling: str) -> Meaning:
    """The unit overrules the words: `ux [mm]` is no flag, and `fy [MPa]` no force."""
    unit = parse_unit(spelling)
    if unit and role in FLAGS:
        role = None
    elif unit and role == "fy" and unit.dimension == STRESS:
        role = "yield"
    elif unit and role == "start" and unit.dimension == INERTIA:
        role = "inertia"
    elif unit and role not in DIMENSIONS and unit.dimension in DIMENSIONS.values():
        role = None
    return Meaning(role, spelling)


def _key(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _target(text: str) -> Meaning:
    label, unit = _split(text.strip())
    return Meaning(next((role for role in ROLES if role.lower() == label.lower()), None), unit)


def _split(heading: str) -> tuple[str, str]:
    if len(heading) > _LONGEST:
        return heading, ""
    if match := _BRACKETS.fullmatch(heading):
        return f"{match[1]} {match[3]}".strip(), match[2].strip().removeprefix("in ")
    for gap in re.finditer(r"(?<=.)[ _/,]+", heading):
        label, unit = heading[: gap.start()], heading[gap.end() :]
        if parse_unit(unit, as_force=_role(label) in FORCES):
            return label, unit
    return heading, ""


@lru_cache(maxsize=4096)
def _meaning(heading: str) -> Meaning:
    if heading == "#":
        return Meaning("name")
    if len(heading) > _LONGEST:
        return Meaning(None)
    if heading.lower() == "ignore":
        return Meaning("ignore")
    label, unit = _split(heading)
    is_words = unit and not parse_unit(unit, as_force=True) and not re.search(r"[\d/=]", unit[1:])
    if is_words and (role := _role(heading)) and re.search(r"\w", unit):
        return Meaning(role)  # as in `Node (start)`
    return with_unit(_role(label), unit)


def _role(label: str) -> str | None:
    letters = unicodedata.normalize("NFKD", label.casefold().replace("ρ", "rho"))
    if (found := _words(re.sub(r"[\W_]", "", letters))) is None:
        return None
    words = set(found) - {""}
    if not words:
        return "support" if letters == "direction" else None
    if len(axes := words & set(AXES)) == 1:
        (axis,), rest = axes, words - axes - {"node"}
        if rest <= {"coord"}:
            return axis
        return f"f{axis}" if rest == {"force"} else f"u{axis}" if rest <= {"held", "u"} else None
    if words & {"node", "n", "end"}:
        rest = words - {"node", "n", "end", "id", "bar"}
        if len(rest) == 1 and rest <= {"1", "a", "i", "2", "b", "j"}:
            return "start" if rest <= {"1", "a", "i"} else "end"
    if words == {"i", "min"}:
        return "inertia"
    for role, needed, allowed in _RULES:
        if words & set(needed.split()) and words <= {*needed.split(), *allowed.split()}:
            return role
    return None


@lru_cache(maxsize=4096)
def _words(letters: str) -> tuple[str, ...] | None:
    """The fewest known words that spell this, so that `NodeID` and `node id` are alike."""
    if not letters:
        return ()
    spellings = (
        (_WORDS[letters[:size]], *rest)
        for size in range(len(letters), 0, -1)
        if letters[:size] in _WORDS and (rest := _words(letters[size:])) is not None
    )
    return min(spellings, key=len, default=None)
