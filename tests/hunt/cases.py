"""One truss, enumerated once and solved in many ways. A case is named SEED.TRUSS.RUN."""

import json
import math
import shlex
import tempfile
import time
from dataclasses import dataclass
from functools import cache, cached_property, partial
from pathlib import Path
from unittest import mock

import numpy as np

import trussdsl
from tests.hunt import oracle, wording
from tests.hunt.crews import Stuck, crew
from tests.hunt.faults import bound_faults, faults_of
from tests.hunt.features import hard_truss
from tests.hunt.paths import Lost
from tests.hunt.runs import Run, Traits, random_run
from tests.trusses import UNITS
from trussdsl.api import running, solving
from trussdsl.results import solved

RUNS_OF_A_TRUSS = 10
_IN_PARTS = 0.2  # the share of the models that are written so


@dataclass(frozen=True)
class Outcome:
    name: str
    features: list
    run: Run
    status: str
    faults: list
    seconds: float
    sources: frozenset = frozenset()  # of bounds


class Quarry:
    def __init__(self, seed, number):
        self.seed, self.number = seed, number
        self.truss, self.steps = self._made()
        self.units = list(UNITS)[number % len(UNITS)]
        self.length, _, self.mass = UNITS[self.units]
        self.unit = 1.0 if self.truss.priced else self.mass  # of what is minimised
        self._judge = cache(partial(oracle.Judged, self.truss))

    def _made(self):
        return hard_truss(self.seed, self.number)

    @cached_property
    def optimum(self):
        return oracle.optimum(self.truss, self._passes_check)

    @cached_property
    def text(self):
        return self.truss.text(self.units)

    @cached_property
    def model(self):
        if not self.in_parts:
            return trussdsl.parse(self.text)
        with tempfile.TemporaryDirectory() as folder:
            return trussdsl.load(self._save(Path(folder)))

    @cached_property
    def in_parts(self):
        return np.random.default_rng([self.seed, self.number, 3]).random() < _IN_PARTS

    def _save(self, folder):
        path, text = folder / f"hunt-{self.seed}-{self.number}.truss", self.text
        if self.in_parts:
            # The other kinds of truss go by the names in a result.
            named = type(self) is Quarry and self.number % 2 == 0
            text, stock = wording.in_parts(text, self._shift(), named)
            (folder / wording.STOCK).write_text(stock, encoding="utf-8")
        path.write_text(text, encoding="utf-8")
        return path

    def _shift(self):
        """A power of two under the truss's size, which costs its coordinates next to no digit."""
        return 2.0 ** math.floor(
            math.log2(np.ptp(self.truss.positions, axis=0).min() / self.length)
        )

    @cached_property
    def traits(self):
        truss = self.truss
        return Traits(
            counts=[len(family.areas) for family in truss.families],
            discrete=bool(truss.most_sections or truss.priced),
            rods=truss.has_rods,
            exposed=bool(truss.exposed),
            endless=bool(truss.margins is not None or truss.frequencies or truss.gauges),
        )

    @cached_property
    def _shortcuts(self):
        """Preparing a small model and describing a design are a third of a solve, and are the same
        in all of its runs."""
        places = (solving, "stable_problem"), (running, "fingerprint"), (solved, "Description")
        return [mock.patch.object(*at, _once(getattr(*at), self.model)) for at in places]

    def run(self, index):
        return random_run(self.traits, np.random.default_rng([self.seed, self.number, index, 1]))

    def attempt(self, index):
        run, began, sources = self.run(index), time.monotonic(), set()
        try:
            stable, digest, described = self._shortcuts
            run = run.hurried() if (hopeless := self.optimum == np.inf) else run
            with stable, digest, described, crew(run.crew, hopeless, sources):
                status, faults = self._solve(run)
        except trussdsl.InputError as error:
            excused = any(step.extreme for step in self.steps) or self._declines(run, str(error))
            status, faults = "refused", [] if excused else [("refusal", str(error))]
        except Lost:
            status, faults = "unjudged", []
        except (Exception, Stuck) as error:
            status, faults = "raised", [("crash", repr(error))]
        name, features = f"{self.seed}.{self.number}.{index}", self.features()
        seconds = time.monotonic() - began
        return Outcome(name, features, run, status, faults, seconds, frozenset(sources))

    def _declines(self, run, message):
        """A method other than `auto` may refuse by name what its program cannot hold."""
        method = run.options["method"]
        if self.traits.rods and "tension" in message:
            return method != "auto"
        return self.traits.exposed and "wind" in message and method in ("nlp", "ns-milo")

    def features(self):
        steps = [step.apply.__name__ for step in self.steps if step.chance < 1]
        return steps + ["parts"] * self.in_parts

    def write(self, index, folder):
        """Saves the model, and the start if there is one. Returns the command that solves it."""
        folder.mkdir(parents=True, exist_ok=True)
        run, path = self.run(index), self._save(folder)
        words = ["trussdsl solve", shlex.quote(str(path)), *run.arguments()]
        if run.start is not None:
            start = folder / f"{path.stem}-{index}-start.json"
            start.write_text(json.dumps(self._start(run)), encoding="utf-8")
            words += ["--start", shlex.quote(str(start))]
        if run.interrupt:
            words.append(f"# interrupted at progress report {run.interrupt}")
        return " ".join(words)

    def _start(self, run):
        if run.start is None:
            return None
        areas = [f.areas[k] for f, k in zip(self.truss.families, run.start, strict=True)]
        return self._design([areas[g] for g, _, _ in self.truss.bars])

    def _passes_check(self, areas):
        try:
            return trussdsl.check(self.model, self._design(areas)).status == "feasible"
        except trussdsl.InputError:  # too stiff to analyse
            return False

    def _design(self, areas, names=None):
        names = names or [bar.name for bar in self.model.bars]
        bars = [
            {"name": name, "area": float(area / self.length**2)}
            for area, name in zip(areas, names, strict=True)
        ]
        return {"format": 1, "units": {"length": self.units.split()[0]}, "bars": bars}

    def _solve(self, run):
        reports, ours = [], KeyboardInterrupt()

        def progress(now):
            reports.append(now)
            if len(reports) == run.interrupt:
                raise ours

        try:
            result = trussdsl.solve(
                self.model, **run.options, start=self._start(run), progress=progress
            )
        except trussdsl.Interrupted as interrupted:
            if len(reports) != run.interrupt:
                raise  # a real Ctrl-C
            result = interrupted.result
        except KeyboardInterrupt as interrupt:
            if interrupt is not ours:
                raise
            return "no result", [("crash", "an interrupt lost the design")]
        faults = self._faults(result, run.options.get("gap", 1e-6))
        return result.status, faults or list(bound_faults(reports, self.optimum / self.unit))

    def _faults(self, result, gap):
        units = self.length, self.mass
        return list(faults_of(self.truss, self._judge, self.optimum, result, gap, *units))


def _once(work, own):
    """Remembers the answers for the model `own`, by design if there is one."""
    kept = {}

    def remembered(model, *more):
        if model is not own or (more and more[1] is None):
            return work(model, *more)
        key = more[1].tobytes() if more else None
        if key not in kept:
            kept[key] = work(model, *more)
        return kept[key]

    return remembered
