"""From the text of a `.truss` file to a `Model`: parse, count, unroll, resolve."""

from __future__ import annotations

import contextlib
import gc
import os
import unicodedata
from collections.abc import Iterator, Mapping
from typing import Protocol

from trussdsl.diagnostics import Diagnostic, InputError, Source, Span
from trussdsl.language.assembly.resolver import resolve
from trussdsl.language.draft import Draft
from trussdsl.language.messages import Report, did_you_mean, listed, quoted
from trussdsl.language.parsing import syntax
from trussdsl.language.parsing.parser import parse_expression
from trussdsl.language.reshaping import Reshaper
from trussdsl.language.source import SetSource, read_source, text_source
from trussdsl.language.statements.budget import check_size
from trussdsl.language.statements.parts import Parts
from trussdsl.language.statements.unroller import unroll
from trussdsl.language.statements.uses import UsedFiles, with_used_files
from trussdsl.language.statements.varying import Varier, other_points
from trussdsl.language.values.evaluator import Evaluator
from trussdsl.language.values.quantities import Quantity, UnitSystem
from trussdsl.model.items import Model
from trussdsl.model.variation import Variable


class Witness(Protocol):
    """Sees what reading finds out, even if it ends with errors."""

    def bound(self, name: str, value: Quantity, span: Span) -> None: ...

    def unrolled(
        self, draft: Draft, system: UnitSystem, errors: tuple[Diagnostic, ...]
    ) -> None: ...


def parse_model(
    text: str,
    name: str = "<text>",
    parameters: Mapping[str, str | float] | None = None,
    files: UsedFiles | None = None,
    witness: Witness | None = None,
) -> Model:
    """The model in a text, or an `InputError` with all its errors.

    `parameters` replace the values of top-level `let`s, and fix those of `vary`: numbers, or
    expressions such as "30 m". The paths of other files start at the folder in `name`.
    """
    return _read(text_source(text, name), parameters or {}, files, witness)


def load_model(
    path: str | os.PathLike[str], parameters: Mapping[str, str | float] | None = None
) -> Model:
    """Like `parse_model`, for a file."""
    return _read(read_source(path), parameters or {}, None)


def _read(
    source: Source,
    parameters: Mapping[str, str | float],
    files: UsedFiles | None,
    witness: Witness | None = None,
) -> Model:
    with collector_paused():
        report = Report()
        overrides = _parse_overrides(parameters, report)
        if overrides:
            texts = {name: value.span.source.text for name, value in overrides.items()}
            source = SetSource(source.name, source.text, texts)
        body, sources = with_used_files(source, files)
        parts = Parts(body, report)
        system = UnitSystem.declared_in(body, report)
        check_size(body, parts, Evaluator(body, system, overrides, Report()))

        def read(starts: Mapping[str, float], report: Report) -> Model:
            evaluator = Evaluator(body, system, overrides, report)
            evaluator.on_binding = witness.bound if witness else None
            varier = Varier(evaluator, starts, movable)
            draft = unroll(body, parts, evaluator, varier, Draft())
            _refuse_unknown_overrides(body, evaluator)
            varier.warn_of_idle()
            if witness:
                witness.unrolled(draft, system, report.errors())
            model = resolve(draft, system.units, sources, report)
            if not varier.variables:
                return model
            variables = tuple(varier.variables)
            return Reshaper(model, draft, variables, body, parts, system, overrides).varied(model)

        movable: dict[str, Variable] = {}  # those without `from`
        is_hopeless = report.failed
        try:
            return read({}, report)
        except InputError:
            for starts in other_points(list(movable.values())) if not is_hopeless else ():
                with contextlib.suppress(InputError):
                    return read(starts, Report())
            raise


@contextlib.contextmanager
def collector_paused() -> Iterator[None]:
    """Reading makes millions of lasting objects, which the collector would scan again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _parse_overrides(
    parameters: Mapping[str, str | float], report: Report
) -> dict[str, syntax.Expression]:
    overrides = {}
    for given_name, value in parameters.items():
        name = unicodedata.normalize("NFC", "".join(given_name.split()).replace(",", ", "))
        try:
            text = value if isinstance(value, str) else repr(float(value))
        except (TypeError, ValueError, OverflowError):
            text = "nan"
        if text.strip().lower().lstrip("+-") in ("nan", "inf"):
            report.error(f"the value of {quoted(name)} is not a finite number", None)
            continue
        try:
            overrides[name] = parse_expression(text_source(text.strip(), f"--set {name}"))
        except InputError as error:
            report.add(*error.diagnostics)
    return overrides


def _refuse_unknown_overrides(body: syntax.Body, evaluator: Evaluator) -> None:
    bindings = evaluator.bindings.items()  # by now only the top level's
    known = [name for name, each in bindings if not (each.function or each.gives_way)]
    inner = {each.name.word for each in syntax.statements_in(body) if isinstance(each, syntax.Let)}
    for name in evaluator.unused_overrides:
        hint = did_you_mean(name, known)
        if name in evaluator.bindings or (name in inner and not hint):
            hint = "only a `let` at the top level can be set"
        elif not hint:
            hint = f"choose {listed(map(quoted, known))}" if known else "the model has no `let`"
        evaluator.report.error(f"the model has no parameter {quoted(name)} to set", None, hint)
