"""Builds a model by calls. It writes the language, so the same checks apply as to a file."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any

from trussdsl.diagnostics import input_error
from trussdsl.files import StrPath, atomic_text
from trussdsl.language.reader import parse_model
from trussdsl.language.writing.loads import Loads
from trussdsl.language.writing.phrases import (
    Name,
    Value,
    as_clause,
    as_name,
    as_properties,
    as_sum,
    as_text,
    as_value,
    as_vector,
    indented,
)
from trussdsl.model.items import Model


class ModelBuilder:
    """Keyword arguments are the language's properties; `yield_` stands for `yield`, and so on."""

    def __init__(self, title: str = "Truss", units: str = "m N kg") -> None:
        self._parts: list[tuple[str, list[str] | None]] = []  # a statement, and its block
        self._groups: dict[str, list[str]] = {}
        self._add(f"truss {as_text(title)}")
        self._add(f"units {' '.join(map(as_name, units.split()))}")

    def project(self, name: str, *, job: str | None = None, revision: str | None = None) -> None:
        """For the title block of the calculations."""
        for key, words in {"project": name, "job": job, "revision": revision}.items():
            if words is not None:
                self._add(f"{key} = {as_text(words)}")

    def minimise(self, objective: str) -> None:
        """Either "weight", the default, or "cost"."""
        self._add(f"minimise {as_name(objective)}")

    def up(self, axis: str) -> None:
        self._add(f"up = {as_name(axis)}")

    def display(self, **units: str) -> None:
        """Units for people to read, by quantity: `displacement="mm"`."""
        for quantity, unit in units.items():
            self._add(f"display {as_name(quantity)} {as_name(unit)}")

    def accept(self, *topics: str) -> None:
        """The topics of warnings that have been looked into."""
        for topic in topics:
            self._add(f"accept {as_name(topic)}")

    def use(self, path: StrPath) -> None:
        """A file, or one of the library's such as "std:pratt"."""
        self._add(f"use {as_text(os.fspath(path))}")

    def let(self, name: Name, value: Value) -> None:
        """A parameter, which later values and the parts of used files may name."""
        self._add(f"let {as_name(name)} = {as_value(value)}")

    def place(
        self,
        part: str,
        /,
        *arguments: Value,
        name: Name | None = None,
        at: Iterable[Value] | None = None,
        turned: Value | None = None,
        **named: Value,
    ) -> None:
        """A part of a used file. A parameter called `name`, `at` or `turned` takes a `_`."""
        given = [*map(as_value, arguments)]
        given += [f"{as_name(k.removesuffix('_'))} = {as_value(v)}" for k, v in named.items()]
        words = ["place"] if name is None else [f"place {as_name(name)} ="]
        words.append(f"{as_name(part)}({', '.join(given)})")
        words += [] if at is None else [f"at {as_vector(at)}"]
        words += [] if turned is None else [f"turned {as_value(turned)}"]
        self._add(" ".join(words))

    def group(self, name: Name, **properties: Any) -> None:
        """Properties for all the bars of a group, also of one that a part makes."""
        self._add_to(name, as_properties(properties))

    def vary(
        self,
        name: Name,
        lower: Value,
        upper: Value,
        *,
        step: Value | None = None,
        start: Value | None = None,
    ) -> None:
        """A parameter that the optimiser chooses. Later values may name it: `"depth / 2"`."""
        clauses = {"step": step, "from": start}
        rest = "".join(f" {key} {as_value(v)}" for key, v in clauses.items() if v is not None)
        self._add(f"vary {as_name(name)} in {as_value(lower)}..{as_value(upper)}{rest}")

    def material(self, name: Name, **properties: Any) -> None:
        self._add(f"material {as_name(name)}", as_properties(properties))

    def catalogue(
        self, name: Name, named: Mapping[str, tuple[Value, Value]] | None = None, **properties: Any
    ) -> None:
        """`named` gives sections by their area and inertia."""
        sections = [
            f"section {as_text(label)} {{ area = {as_value(area)}, inertia = {as_value(inertia)} }}"
            for label, (area, inertia) in (named or {}).items()
        ]
        self._add(f"catalogue {as_name(name)}", as_properties(properties) + sections)

    def defaults(self, **properties: Any) -> None:
        """Properties of all bars that do not set their own."""
        for line in as_properties(properties):
            self._add(line)

    def node(self, name: Name, position: Iterable[Value]) -> None:
        self._add(f"node {as_name(name)} {as_vector(position)}")

    def bar(
        self,
        start: Name,
        end: Name,
        *,
        name: Name | None = None,
        group: Name | None = None,
        utilisation: Value | None = None,
        **properties: Any,
    ) -> None:
        """A group's bars stand together in the model, where its first one was added."""
        label = "" if name is None else f"{as_name(name)}: "
        line = f"bar {label}{as_name(start)} {as_name(end)}"
        settings = as_properties(properties)
        if utilisation is not None:
            settings.append(f"limit utilisation <= {as_value(utilisation)}")
        self._add_to(group, ["bars {", *indented([*settings, line]), "}"] if settings else [line])

    def connect(self, within: Value, *, among: Iterable[Name] = (), **properties: Any) -> None:
        """A bar for each pair of nodes this near that has none, as with `optional=True`."""
        line = " ".join([f"connect within {as_value(within)}", *as_clause("among", among)])
        self._add("bars", [*as_properties(properties), line])

    def support(
        self,
        node: Name,
        axes: str | None = None,
        *,
        normal: Iterable[Value] | None = None,
        spring: Value | None = None,
    ) -> None:
        """Pinned, unless `axes` such as "x z" or a `normal` is given."""
        held = [*map(as_name, (axes or "").split())]
        held += [] if normal is None else [f"normal {as_vector(normal)}"]
        stiffness = "" if spring is None else f" spring {as_value(spring)}"
        self._add(f"support {as_name(node)} {' '.join(held) or 'pinned'}{stiffness}")

    def braced(self, *nodes: Name) -> None:
        for node in nodes:
            self._add(f"braced {as_name(node)}")

    def case(self, name: Name, **properties: Any) -> Loads:
        return Loads(self._add(f"case {as_name(name)}", as_properties(properties)))

    def case_from(self, name: Name, factors: Mapping[Any, float], **properties: Any) -> None:
        """A case that is a factored sum of others."""
        self._add(f"case {as_name(name)} = {as_sum(factors)}", as_properties(properties) or None)

    def combine(self, name: Name, standard: str, **properties: Any) -> None:
        """The scenarios that a standard makes of the cases that have an `action`."""
        statement = f"combine {as_name(name)} by {as_name(standard)}"
        self._add(statement, as_properties(properties) or None)

    def scenario(self, name: Name, *, strength: bool = True) -> Loads:
        return Loads(
            self._add(f"scenario {as_name(name)}", [] if strength else ["strength = false"])
        )

    def combination(
        self, name: Name, factors: Mapping[Any, float], *, strength: bool = True
    ) -> None:
        """A scenario that is a factored sum of cases."""
        block = None if strength else ["strength = false"]
        self._add(f"scenario {as_name(name)} = {as_sum(factors)}", block)

    def mass(self, node: Name, mass: Value) -> None:
        self._add(f"mass {as_name(node)} {as_value(mass)}")

    def mass_from(self, factors: Mapping[Any, float]) -> None:
        """The masses that the downward loads of a factored sum of cases stand for."""
        self._add(f"mass from {as_sum(factors)}")

    def limit_displacement(
        self,
        most: Value,
        axes: str = "",
        *,
        at: Iterable[Name] = (),
        from_: Name | None = None,
        under: Iterable[Name] = (),
    ) -> None:
        """`axes` is such as "x z", or "total"."""
        words = ["limit displacement", *map(as_name, axes.split()), *as_clause("at", at)]
        words += as_clause("from", [] if from_ is None else [from_]) + as_clause("under", under)
        self._add(f"{' '.join(words)} <= {as_value(most)}")

    def limit_stability(self, least: Value, *, under: Iterable[Name] = ()) -> None:
        self._add(" ".join(["limit stability", *as_clause("under", under), ">=", as_value(least)]))

    def limit_frequency(
        self, least: Value | None = None, *, most: Value | None = None, mode: int = 1
    ) -> None:
        """In Hz; `mode` 1 is the lowest."""
        if least is None and most is None:
            raise input_error("a frequency limit needs `least`, `most` or both")
        for comparison, hertz in ((">=", least), ("<=", most)):
            if hertz is not None:
                self._add(f"limit frequency {as_value(mode)} {comparison} {as_value(hertz)}")

    def limit_utilisation(self, most: Value, *, group: Name | None = None) -> None:
        self._add_to(group, [f"limit utilisation <= {as_value(most)}"])

    def limit_sections(self, most: int) -> None:
        self._add(f"limit sections <= {as_value(most)}")

    def build(self) -> Model:
        """Raises `InputError`, whose lines are those of `text()`."""
        return parse_model(self.text(), "<built>")

    def text(self) -> str:
        lines: list[str] = []
        for statement, block in self._parts:
            lines += [statement] if block is None else [f"{statement} {{", *indented(block), "}"]
        return "\n".join(lines) + "\n"

    def save(self, path: StrPath) -> None:
        with atomic_text(path) as stream:
            stream.write(self.text())

    def _add(self, statement: str, block: list[str] | None = None) -> list[str]:
        self._parts.append((statement, block))
        return [] if block is None else block

    def _add_to(self, group: Name | None, lines: list[str]) -> None:
        if group is None:
            self._parts += [(each, None) for each in lines]
            return
        if as_name(group) not in self._groups:
            self._groups[as_name(group)] = self._add(f"group {as_name(group)}", [])
        self._groups[as_name(group)].extend(lines)
