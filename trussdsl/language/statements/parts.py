"""Knows a model's parts, and opens the scope in which a `place` runs one."""

from __future__ import annotations

import contextlib
import copy
from collections.abc import Callable, Iterator

from trussdsl.diagnostics import InputError, Span, input_error
from trussdsl.language.limits.kinds import is_for_bars
from trussdsl.language.messages import Excess, Report, did_you_mean, duplicate, quoted
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.copying import reached_from
from trussdsl.language.sizes import MAX_NESTING, MAX_PLACED_BYTES, MAX_PLACEMENTS
from trussdsl.language.source import LIBRARY
from trussdsl.language.statements.arguments import check_parameters, matched, names_given
from trussdsl.language.statements.uses import library_path
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.language.values.placement import Placement, Word, first_word
from trussdsl.language.values.sequences import read_vector
from trussdsl.model.units import ANGLE, LENGTH

_KINDS = {"GROUP": "NODE", "BAR": "NODE", "COMBINE": "SCENARIO"}  # where the keyword is not it
_NAMING = syntax.Node | syntax.Bar | syntax.Definition | syntax.Combination | syntax.Place
_SETTINGS = syntax.Property | syntax.Let | syntax.Function | syntax.Require | syntax.If


def kind_of(keyword: str) -> str:
    """The set of names to which those that a statement defines belong, as a placement sees it."""
    return _KINDS.get(keyword, keyword)


def reopens_group(statement: syntax.Statement) -> bool:
    """Whether this is a `group` that only sets properties."""
    if statement.keyword.type != "GROUP" or not isinstance(statement, syntax.Definition):
        return False
    inner = syntax.statements_in(statement.body)
    return bool(statement.body) and all(isinstance(s, _SETTINGS) or is_for_bars(s) for s in inner)


class Parts:
    """What follows from the text alone, and so serves every reading of it."""

    def __init__(self, body: syntax.Body, report: Report) -> None:
        self.definitions: dict[str, syntax.Part] = {}
        for part in body:
            if type(part) is not syntax.Part:
                continue
            _, word, span = part.word
            if (first := self.definitions.setdefault(word, part)) is not part:
                report.add(duplicate(f"part {quoted(word)}", span, first.word.span))
            try:
                check_parameters(part)
            except InputError as error:
                report.add(*error.diagnostics)
        self._words: dict[str, set[Word]] = {}
        self._written = self.definitions
        self._copies: dict[Span, syntax.Part] = {}  # by `place`
        self._copied = 0
        self._effects: dict[Span, tuple[bool, bool]] = {}

    def trimmed(self, trim: Callable[[syntax.Body], syntax.Inner]) -> Parts:
        """With fewer statements, whose names mean what they did."""
        other = copy.copy(self)
        other.definitions = {k: p._replace(body=trim(p.body)) for k, p in self._written.items()}
        other._copies, other._copied, other._effects = {}, 0, {}
        return other

    def find(self, place: syntax.Place) -> syntax.Part:
        """A copy whose places lead back to the statement."""
        if place.span not in self._copies:
            _, word, span = place.part
            if (part := self.definitions.get(word)) is None:
                raise input_error(f"unknown part {quoted(word)}", span, self._hint(word))
            spans = (each.span for each in syntax.statements_in((part,)))
            self._copied += sum(each.end - each.start for each in spans)
            if self._copied > MAX_PLACED_BYTES:
                limit = f"{MAX_PLACED_BYTES / 1e6:g} MB"
                message = f"written out, the placed parts are larger than the limit of {limit}"
                raise Excess(message, place.span, "place like parts in a loop")
            label = f"in {quoted(word)}, placed here"
            self._copies[place.span] = reached_from(part, part.span.source, label, place.span)
        return self._copies[place.span]

    def words(self, part: str) -> set[Word]:
        """The names that it defines, also through the parts that it places without a name."""
        if part not in self._words:
            self._words[part] = {
                (kind_of(each.keyword.type), first_word(each.name.word))
                for each in self._reach(self._written[part].body, self._written, named=False)
                if isinstance(each, _NAMING) and each.name and not reopens_group(each)
            }
        return self._words[part]

    def reach(self, body: syntax.Body) -> Iterator[syntax.Statement]:
        """The statements of a body, of its blocks and of the parts that it places."""
        return self._reach(body, self.definitions, named=True)

    def has_bars(self, owner: syntax.WithBody) -> bool:
        return self._effect(owner)[0]

    def sets_properties(self, owner: syntax.WithBody) -> bool:
        """Whether a block does so for itself, perhaps through an `if` or a part without bars."""
        return self._effect(owner)[1]

    def _effect(self, owner: syntax.WithBody) -> tuple[bool, bool]:
        if owner.span not in self._effects:
            has_bars = any(
                each.keyword.type in ("BAR", "CONNECT") for each in self.reach(owner.body)
            )
            self._effects[owner.span] = has_bars, any(map(self._sets_around, owner.body))
        return self._effects[owner.span]

    def _sets_around(self, statement: syntax.Statement) -> bool:
        if isinstance(statement, syntax.If):
            return any(self._effect(branch) == (False, True) for branch in statement.branches)
        inner = [*self.reach((statement,))] if isinstance(statement, syntax.Place) else [statement]
        has_bars = any(each.keyword.type in ("BAR", "CONNECT") for each in inner)
        return not has_bars and any(type(s) is syntax.Property or is_for_bars(s) for s in inner)

    @staticmethod
    def _reach(
        body: syntax.Body, parts: dict[str, syntax.Part], *, named: bool
    ) -> Iterator[syntax.Statement]:
        bodies, seen = [body], set[str]()
        for each in bodies:
            for statement in syntax.statements_in(each):
                yield statement
                if type(statement) is syntax.Place and (named or not statement.name):
                    word = statement.part.text
                    if word in parts and word not in seen:
                        seen.add(word)
                        bodies.append(parts[word].body)

    def _hint(self, word: str) -> str:
        if library_path(LIBRARY + word):
            return f'add `use "{LIBRARY}{word}"`'
        return did_you_mean(word, self.definitions) or "define it with `part`, or `use` its file"


class Placer:
    """Serves one reading of a model."""

    def __init__(self, parts: Parts, evaluator: Evaluator) -> None:
        self._parts = parts
        self._evaluator = evaluator
        self._count = 0
        self._names: dict[str, Span] = {}

    @contextlib.contextmanager
    def placed(self, place: syntax.Place) -> Iterator[syntax.Part]:
        """Meanwhile the part's statements can run. Afterwards its `let`s are in scope."""
        evaluator = self._evaluator
        self._require_room(place)
        part = self._parts.find(place)
        given = matched(place, part)
        values = {
            each.word.text: evaluator.argument(each, given[each.word.text])
            for each in part.parameters
            if not each.kind and each.word.text in given
        }
        prefix = f"{evaluator.name(place.name)}." if place.name else ""
        placement = self._placement(place, prefix, names_given(evaluator, part, given))
        with evaluator.apart(evaluator.seen_by(part), placement):
            for word, binding in values.items():
                evaluator.add(word, binding)
            for each in part.parameters:
                if each.default and each.word.text not in given:
                    evaluator.add(each.word.text, evaluator.argument(each, each.default))
            yield part
            own = evaluator.innermost()
        for name, binding in own.items():
            if binding.function or (binding.gives_way and "." not in name):  # an inner part's
                continue
            binding = binding._replace(gives_way=True)
            if prefix or "." in name:
                evaluator.add_lasting(prefix + name, binding)
            elif (known := evaluator.bindings.get(name)) is None or known.gives_way:
                evaluator.add(name, binding)

    def _require_room(self, place: syntax.Place) -> None:
        self._count += 1
        if self._evaluator.depth >= MAX_NESTING:
            message = f"parts and blocks are nested deeper than the limit of {MAX_NESTING}"
            raise Excess(message, place.span, "a part that places itself needs an `if` to end that")
        if self._count > MAX_PLACEMENTS:
            message = f"parts are placed more often than the limit of {MAX_PLACEMENTS:,}"
            raise Excess(message, place.span, "check the loops, and parts that place others")

    def _placement(self, place: syntax.Place, prefix: str, names: dict[Word, str]) -> Placement:
        evaluator, parent = self._evaluator, self._evaluator.placement
        prefix = (parent.prefix if parent else "") + prefix
        if place.name:
            self._claim(prefix[:-1], place.name.span)
        with evaluator.tracing() as varied:
            offset = place.at and read_vector(evaluator, place.at, LENGTH, "a coordinate")
            turn = self._angle(place.turned) if place.turned else 0.0
        if place.at and len(place.at.entries) not in (2, 3):
            raise input_error("`at` takes two coordinates, or three", place.at.span)
        varied |= parent.varied if parent else set()
        words, depth = self._parts.words(place.part.text), evaluator.depth + 1
        return Placement(
            parent, prefix, words, names, offset, turn, frozenset(varied), depth, place
        )

    def _claim(self, name: str, span: Span) -> None:
        if name[0] in "0123456789":
            raise input_error("the name of a placed part cannot begin with a digit", span)
        if name in self._names:
            raise InputError([duplicate(f"the name {quoted(name)}", span, self._names[name])])
        self._names[name] = span

    def _angle(self, written: syntax.Expression) -> float:
        angle = self._evaluator.value(written)
        if angle.dimension != ANGLE and angle.magnitude:
            message = f"`turned` takes an angle, but this is {angle.dimension}"
            raise input_error(message, written.span, "write it like `turned 90 deg`")
        return angle.magnitude
