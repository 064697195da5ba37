"""Solves a model for every combination of some parameters."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import replace
from pathlib import Path
from typing import Any

from trussdsl import timing
from trussdsl.api.reviewing import Refused
from trussdsl.api.solving import settings_for
from trussdsl.diagnostics import Diagnostic, InputError, Span
from trussdsl.language.reader import parse_model
from trussdsl.language.source import read_source
from trussdsl.language.statements.uses import UsedFiles
from trussdsl.model.fingerprint import fingerprint
from trussdsl.model.items import Model
from trussdsl.results.result import Result, WarningResult
from trussdsl.studies.executors import executor, solve_on_one_core
from trussdsl.studies.records import Records, Row
from trussdsl.studies.values import Variant

_AHEAD = 3  # variants in hand for each core


class Sweep:
    def __init__(
        self, model_path: str, variants: list[Variant], options: dict[str, Any], table: Path
    ) -> None:
        # Bad flags are no variant's fault.
        settings_for(**{k: value for k, value in options.items() if k not in ("prune", "strict")})
        self.variants = variants
        self._source = read_source(model_path)  # once: the file may be edited during the sweep
        self._files = UsedFiles()
        self._options, self._records = options, Records(table)
        self._rows: dict[int, Row] = {}
        self._resumed = 0
        self._compiling: set[str] = set()  # notices that explain a poor weight
        self._warnings: dict[str, list[Diagnostic]] = {}  # by variant
        self.first_model = self._first_valid_model()

    @property
    def rows(self) -> list[Row]:
        return [self._rows[index] for index in sorted(self._rows)]

    @property
    def best(self) -> Row | None:
        feasible = [row for row in self.rows if row.weight is not None]
        objective = self.first_model.objective.quantity
        return min(feasible, key=lambda row: row.value(objective) or 0.0, default=None)

    @property
    def notices(self) -> list[str]:
        counted = (
            (self._resumed, "taken from an earlier run"),
            (self._records.stale, "solved again, since the model or the flags have changed"),
            (self._records.refuted, "solved again, since the saved design fails the check now"),
        )
        counts = [f"{count} variant(s) {what}" for count, what in counted if count]
        return counts + sorted(self._compiling)

    @property
    def warnings(self) -> list[WarningResult]:
        """One for each topic and place, from the first variant that drew it."""
        first: dict[object, Diagnostic] = {}
        for row in self.rows:
            for warning in self._warnings.get(str(row.parameters), ()):
                place = _place(warning.span) if warning.span else warning.message
                message = f"with {row.label}: {warning.message}" if row.label else warning.message
                first.setdefault((warning.topic, place), replace(warning, message=message))
        return list(map(WarningResult.of, first.values()))

    def run(
        self, jobs: int | None, scheduler: str | None, checkpoint: Callable[[], None] = lambda: None
    ) -> Iterator[int]:
        """Yields the number of rows whenever it grows. `checkpoint` may raise to stop it."""
        written = -math.inf
        try:
            for index, row in self._outcomes(jobs, scheduler, checkpoint):
                self._rows[index] = row
                if time.monotonic() > written + timing.SWEEP_TABLE_REFRESH:
                    written = time.monotonic()
                    self._records.write_table(list(self.variants[0]), self.rows)
                yield len(self._rows)
        finally:
            if self._rows:
                self._records.write_table(list(self.variants[0]), self.rows)

    def _outcomes(
        self, jobs: int | None, scheduler: str | None, checkpoint: Callable[[], None]
    ) -> Iterator[tuple[int, Row]]:
        running: dict[Future[Result], tuple[int, str]] = {}

        given = sorted((name, value) for name, value in self._options.items() if value)
        given = [option for option in given if option[0] != "strict"]  # it changes no design

        def collect(leave: int) -> Iterator[tuple[int, Row]]:
            while len(running) > leave:
                for future in wait(running, timing.CHECKPOINT, FIRST_COMPLETED).done:
                    index, key = running.pop(future)
                    yield index, self._row_of(future, self.variants[index], key)
                checkpoint()

        with executor(jobs, scheduler) as (pool, width):
            for index, variant in enumerate(self.variants):
                checkpoint()
                try:
                    model = self._model(variant)
                except InputError as error:
                    yield index, _failure(variant, error)
                    continue
                key = fingerprint((model, given))
                if found := self._records.find(variant, key, model):
                    row, warnings = found
                    self._note(variant, warnings)
                    self._resumed += 1
                    yield index, row
                else:
                    running[pool.submit(solve_on_one_core, model, self._options)] = index, key
                    yield from collect(_AHEAD * width)
            yield from collect(0)

    def _row_of(self, future: Future[Result], variant: Variant, key: str) -> Row:
        try:
            result = future.result()
        except Exception as error:  # whatever ends one variant must not end the rest
            if isinstance(error, Refused):
                self._warnings[str(variant)] = list(error.diagnostics)
            return _failure(variant, error)
        self._note(variant, result.warnings)
        self._compiling.update(result._compiling)
        return self._records.keep(variant, key, result)

    def _note(self, variant: Variant, warnings: Iterable[WarningResult]) -> None:
        self._warnings[str(variant)] = [warning._diagnostic for warning in warnings]

    def _model(self, variant: Variant) -> Model:
        return parse_model(self._source.text, self._source.name, variant, self._files)

    def _first_valid_model(self) -> Model:
        """A slip in the file or in a parameter's name deserves its full message, not a row."""
        errors: list[InputError] = []
        for variant in self.variants:
            try:
                return self._model(variant)
            except InputError as error:
                errors = errors or [error]
        raise errors[0]


def _place(span: Span) -> tuple[str, int, int]:
    return span.source.name, span.start, span.outermost.start


def _failure(variant: Variant, error: Exception) -> Row:
    if not isinstance(error, InputError):
        return Row(variant, "crashed", reason=str(error) or type(error).__name__)
    first = next(d for d in error.diagnostics if d.severity == "error")
    spans = dict.fromkeys((first.span.outermost, first.span) if first.span else ())
    place = "".join(f"{Path(span.source.name).name}:{span.line}: " for span in spans)
    return Row(variant, "invalid", reason=place + first.message)
