"""The nodes, elements and sets of an Abaqus or CalculiX deck, with its instances put in place."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from trussdsl.diagnostics import Span, input_error
from trussdsl.exchange.abaqus_keywords import Keyword, Row, is_whole
from trussdsl.model.items import Vector

MAX_ENTRIES = 1_000_000  # docs/exchange.md states the same number
BAR_TYPES = ("T2D2", "T2D2H", "T3D2", "T3D2H")
_NODE_COUNTS = dict.fromkeys(BAR_TYPES, 2) | {"MASS": 1}


class Element(NamedTuple):
    kind: str
    nodes: tuple[str, ...]
    span: Span


@dataclass
class Allowance:
    """Ranges, sets of sets, instances and steps let a short deck stand for a vast one."""

    left: int = MAX_ENTRIES

    def spend(self, entries: int, span: Span) -> None:
        self.left -= entries
        if self.left < 0:
            what = "sets, instances and steps expand to more than"
            raise input_error(f"the deck's {what} the limit of {MAX_ENTRIES:,} entries", span)


@dataclass
class Mesh:
    """What comes from an instance has its name and a full stop before its own."""

    allowance: Allowance
    nodes: dict[str, Vector] = field(default_factory=dict)
    elements: dict[str, Element] = field(default_factory=dict)
    sets: dict[tuple[str, str], dict[str, None]] = field(default_factory=dict)  # by NSET or ELSET
    sections: dict[str, Keyword] = field(default_factory=dict)  # by element

    def members(self, kind: str, label: str, span: Span) -> list[str]:
        """What a number or the name of a set stands for. A set may list numbers not in use."""
        known = self.nodes if kind == "NSET" else self.elements
        what = "node" if kind == "NSET" else "element"
        if (kind, label.upper()) not in self.sets:
            instance, stop, number = label.upper().rpartition(".")
            key = f"{instance}{stop}{int(number) if is_whole(number) else number}"
            if key not in known:
                raise input_error(f"there is no {what} or {what} set `{label}`", span)
            return [key]
        listed = self.sets[kind, label.upper()]
        self.allowance.spend(len(listed), span)
        found = [key for key in listed if key in known]
        if not found:
            raise input_error(f"the set `{label}` holds no {what} that is defined", span)
        return found

    def read(self, keyword: Keyword) -> None:
        if keyword.name == "NODE":
            self._extend("NSET", keyword, [self._add_node(row) for row in keyword.rows])
        elif keyword.name == "ELEMENT":
            self._extend("ELSET", keyword, self._add_elements(keyword))
        elif keyword.name in ("NSET", "ELSET"):
            keyword.required(keyword.name)
            self._extend(keyword.name, keyword, self._listed(keyword))

    def assign(self, section: Keyword) -> None:
        for key in self.members("ELSET", section.required("ELSET"), section.span):
            if self.sections.setdefault(key, section) is not section:
                raise input_error(f"element {key} has a section already", section.span)

    def take(self, other: Mesh, prefix: str, move: Callable[[Vector], Vector], span: Span) -> None:
        entries = len(other.nodes) + len(other.elements) + sum(map(len, other.sets.values()))
        self.allowance.spend(entries + len(other.sets), span)
        self.nodes |= {prefix + key: move(point) for key, point in other.nodes.items()}
        for key, element in other.elements.items():
            nodes = tuple(prefix + node for node in element.nodes)
            self.elements[prefix + key] = element._replace(nodes=nodes)
        for (kind, name), keys in other.sets.items():
            self.sets[kind, prefix + name] = {prefix + key: None for key in keys}
        self.sections |= {prefix + key: section for key, section in other.sections.items()}

    def _extend(self, kind: str, keyword: Keyword, keys: list[str]) -> None:
        if name := keyword.option(kind):
            self.sets.setdefault((kind, name), {}).update(dict.fromkeys(keys))

    def _add_node(self, row: Row) -> str:
        key = str(row.whole(0))
        if key in self.nodes:
            raise input_error(f"node `{key}` is defined twice", row.span)
        self.nodes[key] = tuple(row.real(place, 0.0) for place in (1, 2, 3))
        return key

    def _add_elements(self, keyword: Keyword) -> list[str]:
        kind = keyword.required("TYPE")
        count = _NODE_COUNTS.get(kind)
        rows: list[Row] = []
        is_open = False
        for row in keyword.rows:
            if is_open:
                rows[-1].fields.extend(row.fields)
            else:
                rows.append(row._replace(fields=list(row.fields)))
            is_open = row.is_continued and (count is None or len(rows[-1].fields) <= count)
        keys = []
        for row in rows:
            if count is not None and len(row.fields) != count + 1:
                raise input_error(f"a {kind} element needs its number and {count} more", row.span)
            key = str(row.whole(0))
            if key in self.elements:
                raise input_error(f"element {key} is defined twice", row.span)
            nodes = (text.upper() for text in row.fields[1:])
            ends = tuple(str(int(node)) if is_whole(node) else node for node in nodes)
            self.elements[key] = Element(kind, ends, row.span)
            keys.append(key)
        return keys

    def _listed(self, keyword: Keyword) -> list[str]:
        kind, instance = keyword.name, keyword.option("INSTANCE")
        prefix = f"{instance}." if instance else ""
        keys: list[str] = []
        if kind == "NSET" and keyword.option("ELSET"):
            elements = self.members("ELSET", prefix + keyword.option("ELSET"), keyword.span)
            keys += [node for key in elements for node in self.elements[key].nodes]
            self.allowance.spend(len(keys), keyword.span)
        for row in keyword.rows:
            if "GENERATE" in keyword.options:
                first, last, step = row.whole(0), row.whole(1), row.whole(2, 1)
                if last < first or not step or len(row.fields) > 3:
                    raise input_error("GENERATE takes a first, a last and a step", row.span)
                self.allowance.spend((last - first) // step + 1, row.span)
                keys += [f"{prefix}{number}" for number in range(first, last + 1, step)]
                continue
            for text in filter(None, row.fields):
                if is_whole(text):
                    keys.append(f"{prefix}{int(text)}")
                else:
                    keys += self.members(kind, prefix + text, row.span)
        return keys


def placement(instance: Keyword) -> Callable[[Vector], Vector]:
    """The first row shifts; the second then turns about the line through two points."""
    shift = [instance.first_row().real(place, 0.0) for place in range(3)]
    origin, turn = np.zeros(3), np.eye(3)
    for row in instance.rows[1:2]:
        origin, towards = (np.array([row.real(at + i, 0.0) for i in range(3)]) for at in (0, 3))
        if not (length := math.dist(origin, towards)):
            raise input_error("the axis of this rotation has no length", row.span)
        vector = (towards - origin) / length * math.radians(row.real(6) % 360)
        turn = Rotation.from_rotvec(vector).as_matrix().round(15)

    def move(point: Vector) -> Vector:
        return tuple((turn @ (np.add(point, shift) - origin) + origin).tolist())

    return move
