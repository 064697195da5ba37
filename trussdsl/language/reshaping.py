"""Makes a model again at other values of its varied parameters, reading only what can change."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Mapping
from dataclasses import dataclass, replace

from trussdsl.diagnostics import Diagnostic, InputError
from trussdsl.language.assembly.resolver import resolve
from trussdsl.language.draft import Draft
from trussdsl.language.limits.kinds import is_for_bars
from trussdsl.language.messages import Report
from trussdsl.language.parsing import syntax
from trussdsl.language.statements.parts import Parts
from trussdsl.language.statements.properties import is_property_of_bars
from trussdsl.language.statements.unroller import unroll
from trussdsl.language.statements.varying import Varier, other_points
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.language.values.quantities import UnitSystem
from trussdsl.model.fingerprint import fingerprint
from trussdsl.model.items import Model
from trussdsl.model.variation import Values, Variable, Variation

_OF_SHAPE = ("coincident_nodes", "node_in_panel")  # topics of warnings
_PROBES = 2


@dataclass(frozen=True, slots=True)
class _ProbedVariation(Variation[Model]):
    elsewhere: str = ""  # a digest of other shapes, since two models may agree only at their start


class Reshaper:
    """A `Variation`'s `make`. It opens no file."""

    def __init__(
        self,
        model: Model,
        draft: Draft,
        variables: tuple[Variable, ...],
        body: syntax.Body,
        parts: Parts,
        system: UnitSystem,
        overrides: Mapping[str, syntax.Expression],
    ) -> None:
        if model.layout:
            raise _with_optional_bars(model, variables[0])
        self._variables = variables
        self._sources = model.sources
        self._system = system
        self._overrides = overrides
        self._body = _changeable(body, not draft.has_varied_bars)
        self._parts = parts.trimmed(lambda inner: _changeable(inner, not draft.has_varied_bars))
        self._bars = model.bars
        self._stock = draft.materials, draft.catalogues
        self._written = None if draft.has_varied_bars else (draft.bars, draft.bar_names)
        self._groups = draft.groups
        self._warnings = tuple(each for each in model.warnings if each.topic not in _OF_SHAPE)
        self._elsewhere = ""

    def varied(self, model: Model) -> Model:
        """The model as it was read, with its variation."""
        probes: list[Model] = []
        for point in itertools.islice(other_points(self._variables), 2 * _PROBES):
            if len(probes) < _PROBES:
                with contextlib.suppress(InputError):
                    probes.append(self._model(point))
        self._elsewhere = fingerprint(probes)
        starts = tuple(variable.start for variable in self._variables)
        return replace(model, variation=self._variation(starts))

    def __call__(self, values: Values) -> Model:
        values = tuple(map(float, values))
        names = (variable.name for variable in self._variables)
        model = self._model(dict(zip(names, values, strict=True)))
        own = (each for each in model.warnings if each.topic in _OF_SHAPE)
        return replace(model, variation=self._variation(values), warnings=(*self._warnings, *own))

    def _variation(self, values: Values) -> Variation[Model]:
        return _ProbedVariation(self._variables, values, self, self._elsewhere)

    def _model(self, values: Mapping[str, float]) -> Model:
        draft, report = Draft(), Report()
        draft.known_bars = self._bars
        draft.materials, draft.catalogues = self._stock
        if self._written:
            (draft.bars, draft.bar_names), draft.groups = self._written, self._groups
        evaluator = Evaluator(self._body, self._system, self._overrides, report)
        unroll(self._body, self._parts, evaluator, Varier(evaluator, values), draft)
        draft.has_varied_bars = not self._written
        return resolve(draft, self._system.units, self._sources, report)


def _changeable(body: syntax.Body, has_fixed_bars: bool) -> syntax.Inner:
    """Without the stock; and without the bars and their properties, if these are fixed."""
    kept: list[syntax.Statement] = []
    for statement in body:
        kind = statement.keyword.type
        is_setting = is_property_of_bars(statement) or is_for_bars(statement)
        is_of_bars = kind in ("BAR", "CONNECT") or is_setting
        if kind in ("MATERIAL", "CATALOGUE") or (has_fixed_bars and is_of_bars):
            continue
        if isinstance(statement, syntax.If):
            branches = (
                each._replace(body=_changeable(each.body, has_fixed_bars))
                for each in statement.branches
            )
            kept.append(statement._replace(branches=tuple(branches)))
            continue
        if kind not in ("FOR", "BARS", "GROUP"):
            kept.append(statement)
            continue
        assert isinstance(statement, syntax.Loop | syntax.Bars | syntax.Definition)
        inner = _changeable(statement.body, has_fixed_bars)
        if all(isinstance(each, syntax.Let) for each in inner):
            continue
        if kind == "GROUP" and has_fixed_bars:
            kept.append(syntax.Bars(statement.keyword._replace(type="BARS"), inner, statement.span))
        else:
            kept.append(statement._replace(body=inner))
    return syntax.Inner(tuple(kept))


def _with_optional_bars(model: Model, variable: Variable) -> InputError:
    assert model.layout
    message = "`vary` and `optional` bars cannot be used together"
    hint = "fix the shape with `let` or `--set` to choose the bars; then export them, and vary that"
    related = (("bars are optional here", model.layout.span),) if model.layout.span else ()
    return InputError([Diagnostic(message, variable.span, hint, related=related)])
