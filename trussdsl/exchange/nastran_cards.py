"""Splits a Nastran deck into case control and cards, in small, large or free field."""

from __future__ import annotations

import re
from dataclasses import dataclass

from trussdsl.diagnostics import Source, Span, input_error

# Blanks may stand around an exponent's letter and sign, but `1. 2` is two numbers out of place.
_REAL = re.compile(
    r"([+-]? *(?:\d+(?:\.\d*)?|\.\d+)) *(?:[ED] *([+-]? *\d+)|([+-] *\d+))?", re.ASCII
)
_BULK = re.compile(r"^ *BEGIN +BULK.*", re.I | re.M)

Line = tuple[str, Span]


@dataclass
class Card:
    name: str
    fields: list[str]  # after the name, without continuation marks
    span: Span

    def text(self, place: int) -> str:
        return self.fields[place] if place < len(self.fields) else ""

    def whole(self, place: int, default: int | None = None) -> int:
        if not self.text(place) and default is not None:
            return default
        if not re.fullmatch(r"[+-]?[0-9]{1,16}", self.text(place)):
            raise self._expected(place, "a whole number")
        return int(self.text(place))

    def real(self, place: int, default: float | None = None) -> float:
        if not self.text(place) and default is not None:
            return default
        match = _REAL.fullmatch(self.text(place))
        plain = f"{match[1]}e{match[2] or match[3] or 0}" if match else "nan"
        value = float(plain.replace(" ", ""))
        if not abs(value) < 1e30:
            raise self._expected(place, "a number below 1e30")
        return value

    def _expected(self, place: int, what: str) -> Exception:
        found = f"`{self.text(place)}`" if self.text(place) else "empty"
        return input_error(f"value {place + 1} of {self.name} is {found}, not {what}", self.span)


def split_deck(source: Source) -> tuple[list[Line], list[Card]]:
    """The lines before BEGIN BULK, and the cards after it. Without one, all are cards."""
    bulk = _BULK.search(source.text)
    control: list[Line] = []
    cards: list[Card] = []
    mark = ""  # that the last line expects of its continuation
    for match in re.finditer(r"^[^$\n]+", source.text, re.M):
        line, span = match[0].rstrip(), Span(source, *match.span())
        word = line.lstrip().upper()
        if word.startswith("INCLUDE"):
            raise input_error("INCLUDE is not followed", span, "paste that file in its place")
        if word.startswith("ENDDATA"):
            break
        if bulk and match.start() <= bulk.start():
            control.append((line.strip(), span))
        elif line:
            head, fields, next_mark = _fields(line.upper(), span)
            if head[:1] not in ("", "+", "*"):
                if not re.fullmatch(r"[A-Z][A-Z0-9]{0,7}\*?", head):
                    hint = "fields are 8 characters wide, or separated by commas"
                    raise input_error(f"`{head}` is not the name of a card", span, hint)
                cards.append(Card(head.rstrip("*"), fields, span))
            elif cards and (not head[1:] or not mark[1:] or head[1:] == mark[1:]):
                cards[-1].fields += fields
            else:
                raise input_error("this continuation does not follow its card", span)
            mark = next_mark
    return control, cards


def _fields(line: str, span: Span) -> tuple[str, list[str], str]:
    if "," in line:
        head, *fields = (field.strip() for field in line.split(","))
        count = 4 if "*" in head else 8
        mark = "".join(fields[count:])
        if any(fields[count + 1 :]) or mark[:1] not in ("", "+", "*"):
            raise input_error(f"this line has more than {count} values", span, "continue it below")
        return head, (fields + [""] * count)[:count], mark
    line = line.expandtabs(8)
    width = 16 if "*" in line[:8] else 8
    fields = [line[start : start + width].strip() for start in range(8, 72, width)]
    return line[:8].strip(), fields, line[72:80].strip()
