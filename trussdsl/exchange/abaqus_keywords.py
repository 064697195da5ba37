"""Splits an Abaqus or CalculiX input file into keywords and their rows, following includes."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from trussdsl.diagnostics import Span, input_error
from trussdsl.language.sizes import MAX_FILE_BYTES
from trussdsl.language.source import read_source

# Of a deck with all that it includes. docs/exchange.md states the same numbers.
MAX_LINES = 300_000
MAX_LINE_LENGTH = 10_000
MAX_FILES = 100
MAX_VALUES = 2_000_000

_REAL = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ED][+-]?\d+)?", re.ASCII | re.I)
_FIELD = re.compile(r'(?:^|,)((?:"[^"]*"|[^,])*)')
_MORE_OPTIONS = re.compile(r"[^,]*=|(GENERATE|INTERNAL|UNSORTED|PERTURBATION|NLGEOM)\b", re.I)


class Row(NamedTuple):
    fields: list[str]  # without the blank ones at the end
    span: Span
    is_continued: bool

    def text(self, place: int) -> str:
        return self.fields[place] if place < len(self.fields) else ""

    def whole(self, place: int, default: int | None = None) -> int:
        if not self.text(place) and default is not None:
            return default
        if not is_whole(self.text(place)):
            raise self._expected(place, "a whole number")
        return int(self.text(place))

    def real(self, place: int, default: float | None = None) -> float:
        text = self.text(place).replace(" ", "")
        if not text and default is not None:
            return default
        value = float(text.upper().replace("D", "E")) if _REAL.fullmatch(text) else math.nan
        if not abs(value) < 1e30:
            raise self._expected(place, "a number below 1e30")
        return value

    def _expected(self, place: int, what: str) -> Exception:
        text = self.text(place)
        hint = "a parameter must be set to a plain number" if text.startswith("<") else None
        found = f"`{text}`" if text else "empty"
        return input_error(f"value {place + 1} is {found}, not {what}", self.span, hint)


@dataclass
class Keyword:
    """Its name and those of its options are in capitals, without blanks."""

    name: str
    written: str
    options: dict[str, str]
    span: Span
    rows: list[Row] = field(default_factory=list)

    def option(self, name: str) -> str:
        """In capitals, since labels ignore case."""
        return self.options.get(name, "").upper()

    def required(self, name: str) -> str:
        if not self.option(name):
            raise input_error(f"{self.written} needs {name}=", self.span)
        return self.option(name)

    def first_row(self) -> Row:
        return self.rows[0] if self.rows else Row([], self.span, False)


def is_whole(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 16


def split_keywords(path: Path) -> list[Keyword]:
    keywords: list[Keyword] = []
    parameters: dict[str, str] = {}
    for line, span in _Files(path).lines(path):
        if line.startswith("*"):
            keywords.append(_keyword(line, span))
        elif not keywords:
            hint = "an Abaqus or CalculiX file begins with a keyword, such as *NODE"
            raise input_error("this line belongs to no keyword", span, hint)
        elif keywords[-1].name == "PARAMETER":
            name, _, value = (part.strip() for part in line.partition("#")[0].partition("="))
            parameters[f"<{name}>"] = value if _REAL.fullmatch(value) else f"<{name}>"
        else:
            fields = [parameters.get(text, text) for text in _fields(line)]
            keywords[-1].rows.append(Row(fields, span, line.endswith(",")))
    return keywords


class _Files:
    def __init__(self, deck: Path) -> None:
        self._folder = deck.parent
        self._files = self._lines = self._characters = self._values = 0

    def lines(self, path: Path) -> Iterator[tuple[str, Span]]:
        """Without comments, and with each keyword on one line."""
        lines = self._read(path)[::-1]
        while lines:
            line, span = lines.pop()
            if not line.startswith("*"):
                yield line, span
                continue
            while line.endswith(",") and lines and len(line) < MAX_LINE_LENGTH:
                if lines[-1][0].startswith("*") or not _MORE_OPTIONS.match(lines[-1][0]):
                    break
                line += lines.pop()[0]
            keyword = _keyword(line, span)
            if keyword.name != "INCLUDE":
                yield line, span
            if keyword.name == "INCLUDE" or (
                keyword.name in ("NODE", "ELEMENT") and "INPUT" in keyword.options
            ):
                yield from self.lines(self._included(keyword))

    def _included(self, keyword: Keyword) -> Path:
        keyword.required("INPUT")
        name = keyword.options["INPUT"]
        path = self._folder / name.replace("\\", "/")
        if not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(self._folder)):
            hint = "copy it into that folder, or paste it in its place"
            raise input_error(f"`{name}` is outside the deck's folder", keyword.span, hint)
        if not os.path.isfile(path):
            raise input_error(f"there is no file `{name}` in the deck's folder", keyword.span)
        if self._files >= MAX_FILES:
            message = f"the deck includes itself, or has more than the limit of {MAX_FILES} files"
            raise input_error(message, keyword.span)
        return path

    def _read(self, path: Path) -> list[tuple[str, Span]]:
        source = read_source(path)
        self._files += 1
        self._lines += source.text.count("\n")
        self._values += source.text.count(",")
        self._characters += len(source.text)
        for count, limit, what in (
            (self._lines, MAX_LINES, "lines"),
            (self._values, MAX_VALUES, "values"),
            (self._characters, MAX_FILE_BYTES, "characters"),
        ):
            if count > limit:
                raise input_error(f"with {path}, the deck passes the limit of {limit:,} {what}")
        lines = []
        for match in re.finditer(r"[^\n]+", source.text):
            line = match[0].strip()
            if line.replace(",", "").strip() and not line.startswith("**"):
                if len(line) > MAX_LINE_LENGTH:
                    limit_text = f"the limit of {MAX_LINE_LENGTH:,} characters"
                    raise input_error(f"{path} has a line that is longer than {limit_text}")
                lines.append((line, Span(source, *match.span())))
        return lines


def _fields(line: str) -> list[str]:
    parts = _FIELD.findall(line) if '"' in line else line.split(",")
    fields = [part.replace('"', "").strip() for part in parts]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _keyword(line: str, span: Span) -> Keyword:
    head, *rest = _fields(line)
    pairs = (text.partition("=") for text in rest if text)
    options = {"".join(name.upper().split()): value.strip() for name, _, value in pairs}
    words = head[1:].upper().split()
    return Keyword("".join(words), f"*{' '.join(words)}", options, span)
