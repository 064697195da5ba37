"""What a sweep keeps: a table, and a result file for each variant, from which it can resume."""

from __future__ import annotations

import csv
import hashlib
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from trussdsl.api.checking import check
from trussdsl.diagnostics import InputError, input_error
from trussdsl.files import atomic_text, spreadsheet_cell
from trussdsl.model.items import Model
from trussdsl.results.result import FORMAT, Result, WarningResult, json_text
from trussdsl.results.wording import limit_line
from trussdsl.studies.values import Variant

_COLUMNS = ("status", "weight", "gap", "seconds", "reason", "design")


@dataclass(frozen=True)
class Row:
    parameters: Variant
    status: str  # a result's, or "invalid" or "crashed"
    weight: float | None = None
    gap: float | None = None
    seconds: float | None = None
    reason: str = ""
    design: str | None = None  # the result file, from the table's folder
    cost: float | None = None

    def value(self, objective: str) -> float | None:
        return self.cost if objective == "cost" else self.weight

    @property
    def label(self) -> str:
        return ", ".join(f"{name} = {value}" for name, value in self.parameters.items())


class Records:
    def __init__(self, table: Path) -> None:
        self.table = table
        self.stale = 0  # files met that belong to another model or other options
        self.refuted = 0  # files met whose design fails the check now
        self._folder = table.with_name(f"{table.stem}.designs")

    def find(
        self, variant: Variant, key: str, model: Model
    ) -> tuple[Row, tuple[WarningResult, ...]] | None:
        """An earlier version checked fewer limits. Those only refuse designs: its proofs hold."""
        try:
            record = json.loads(self._path(variant).read_bytes())
            if (record["format"], record["sweep"]["fingerprint"]) == (FORMAT, key):
                fresh = check(model, None if record["weight"] is None else record)
                if record["weight"] is None or fresh.feasible:
                    # Where weight is minimised, prices may have changed since.
                    return self._row(variant, record | {"cost": fresh.cost}), fresh.warnings
                self.refuted += 1
                return None
        except FileNotFoundError:
            return None
        except (InputError, OSError, ValueError, KeyError, TypeError):
            pass  # a damaged file only costs a solve
        self.stale += 1
        return None

    def keep(self, variant: Variant, key: str, result: Result) -> Row:
        reason = "; ".join(limit_line(limit) for limit in result.violations[:1])
        own = {"parameters": variant, "fingerprint": key, "reason": " ".join(reason.split())}
        record = result.to_dict() | {"sweep": own}
        try:
            self._folder.mkdir(exist_ok=True)
        except OSError as error:
            raise input_error(f"cannot make the folder {self._folder}: {error.strerror}") from error
        with atomic_text(self._path(variant)) as stream:
            stream.write(json_text(record))
        return self._row(variant, record)

    def write_table(self, names: Sequence[str], rows: Sequence[Row]) -> None:
        columns = (*_COLUMNS, *["cost"] * any(row.cost is not None for row in rows))
        with atomic_text(self.table) as stream:
            writer = csv.writer(stream)
            writer.writerow(
                [*(f"{name}_set" if name in columns else name for name in names), *columns]
            )
            for row in rows:
                rounded = replace(row, seconds=row.seconds and round(row.seconds, 2))
                cells = [*row.parameters.values(), *(getattr(rounded, name) for name in columns)]
                writer.writerow(
                    spreadsheet_cell(cell) if isinstance(cell, str) else cell for cell in cells
                )

    def _row(self, variant: Variant, record: Mapping[str, Any]) -> Row:
        figures = {name: record[name] for name in (*_COLUMNS[:4], "cost")}
        design = f"{self._folder.name}/{self._path(variant).name}"
        return Row(variant, reason=record["sweep"]["reason"], design=design, **figures)

    def _path(self, variant: Variant) -> Path:
        items = sorted(variant.items())
        readable = re.sub(r"[^A-Za-z0-9.,=-]+", "_", ",".join(f"{n}={v}" for n, v in items))
        unique = hashlib.sha256(repr(items).encode()).hexdigest()[:8]
        return self._folder / f"{readable[:80]}-{unique}.json"
