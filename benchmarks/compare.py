"""Compares the methods on a folder of models at equal wall time: a table, a plot and the raw runs.

An optional targets.csv in the folder has the columns `file` and `best_known`. Each run is a
process of its own, and its times include that process's start-up. `auto` and Gurobi run alone
on all cores; the others use one core each, so as many of them run at once as there are cores.
"""

from __future__ import annotations

import argparse
import csv
import json
import math
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import median

from trussdsl.files import atomic_text
from trussdsl.runtime.pool import ONE_THREAD, core_count

HERE = Path(__file__).parent
METHODS = ("auto", "ns-milo", "milo", "resizing", "genetic", "gurobi", "beside")
ON_ALL_CORES = ("auto", "gurobi", "beside")
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#777777", "#CC79A7", "#E69F00", "#56B4E9")


@dataclass
class Run:
    model: str
    method: str
    seed: int
    limit: float  # seconds
    history: list[tuple[float, float, float]]  # seconds, weight, bound

    def at(self, seconds: float) -> tuple[float, float]:
        known = [(weight, bound) for when, weight, bound in self.history if when <= seconds]
        return known[-1] if known else (math.inf, 0.0)


def measure(path: Path, method: str, seconds: float, seed: int, beside: str = "") -> Run:
    """The method `beside` is the `auto` of another installation, whose Python is given."""
    if method in ("resizing", "genetic", "gurobi"):
        arguments = [HERE / "baselines.py", method, path, seconds, seed]
    else:
        arguments = ["-P", "-m", "trussdsl", "solve", path, "--json"]
        arguments += ["--method", "auto" if method == "beside" else method]
        arguments += ["--time-limit", seconds, "--seed", seed]
    started = time.monotonic()
    command = [beside if method == "beside" else sys.executable, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | ONE_THREAD)
    if not done.stdout:
        raise SystemExit(done.stderr)
    result = json.loads(done.stdout)  # a method that refuses the model leaves no history
    # Writing the result and exiting count as start-up too, which errs on the slow side.
    overhead = time.monotonic() - started - result.get("seconds", 0.0)
    history = [
        (point["seconds"] + overhead, point["weight"] or math.inf, point.get("lower_bound") or 0.0)
        for point in result.get("history", [])
    ]
    return Run(path.stem, method, seed, seconds, history)


def measure_missing(
    wanted: list[tuple[Path, str, int]],
    seconds: float,
    runs: list[Run],
    record: Path,
    beside: str = "",
) -> None:
    """Adds to `runs` those that it lacks or holds too short, and saves them after each."""
    held = {(run.model, run.method, run.seed) for run in runs if run.limit >= seconds}
    missing = [(path, m, seed) for path, m, seed in wanted if (path.stem, m, seed) not in held]
    for alone in (True, False):
        batch = [job for job in missing if (job[1] in ON_ALL_CORES) == alone]
        with ThreadPoolExecutor(1 if alone else core_count()) as pool:
            for new in pool.map(
                lambda job: measure(job[0], job[1], seconds, job[2], beside), batch
            ):
                same = (new.model, new.method, new.seed)
                runs[:] = [run for run in runs if (run.model, run.method, run.seed) != same] + [new]
                print(*same, *new.at(math.inf), file=sys.stderr)
                with atomic_text(record) as stream:
                    json.dump(list(map(asdict, runs)), stream)


def table(runs: list[Run], targets: dict[str, float], moments: list[float]) -> str:
    """Medians over the runs that were long enough. Only `auto` is shown at every moment."""
    longest = {run.method: run.limit for run in sorted(runs, key=lambda run: run.limit)}
    others = [(m, min(longest[m], moments[-1])) for m in METHODS[1:] if m in longest]
    columns = [("auto", t) for t in moments] + others
    gaps = [("auto", t) for t in moments[-2:]] + [c for c in others if c[0] in ON_ALL_CORES]
    rows = [["Model", "Best known", *(f"{m}, {t:g} s" for m, t in columns)]]
    rows[0] += [f"Gap of {m}, {t:g} s" for m, t in gaps]
    rows.append(["---"] * len(rows[0]))
    for model in sorted({run.model for run in runs}):
        own = [run for run in runs if run.model == model]
        best = targets.get(model) or min(run.at(math.inf)[0] for run in own)
        row = [model, f"{best:.7g}"]
        for method, moment in columns:
            row.append(_percent([weight / best - 1 for weight, _ in _states(own, method, moment)]))
        for method, moment in gaps:
            states = _states(own, method, moment)
            row.append(_percent([1 - b / w if w < math.inf else w for w, b in states]))
        rows.append(row)
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def _states(runs: list[Run], method: str, moment: float) -> list[tuple[float, float]]:
    return [run.at(moment) for run in runs if run.method == method and run.limit >= moment]


def _percent(values: list[float]) -> str:
    if not values:
        return ""
    return f"{round(100 * median(values), 2) + 0:.2f}%" if median(values) < math.inf else "none"


def plot(runs: list[Run], seconds: float, path: Path) -> None:
    from matplotlib.figure import Figure

    models = sorted({run.model for run in runs})
    across = min(len(models), 4)
    down = math.ceil(len(models) / across)
    figure = Figure(figsize=(3.4 * across, 2.6 * down + 0.5), layout="constrained")
    colours = dict(zip(METHODS, COLOURS, strict=True))
    lines = {}
    for place, model in enumerate(models, 1):
        axes = figure.add_subplot(down, across, place, xscale="log", xlim=(0.3, seconds + 2))
        axes.set_title(model, parse_math=False)
        own = [run for run in runs if run.model == model and run.at(math.inf)[0] < math.inf]
        least = min((run.at(math.inf)[0] for run in own), default=1.0)
        for run in own:
            times = [point[0] for point in run.history] + [run.limit + 2]
            excess = [100 * (run.at(when)[0] / least - 1) for when in times]
            style = ":" if run.method == "resizing" else "-"  # `milo` often lies under it
            [lines[run.method]] = axes.step(
                times, excess, style, where="post", color=colours[run.method]
            )
        axes.set_yscale("symlog", linthresh=1)
        axes.set_ylim(-0.1, 300)
    figure.supxlabel("seconds")
    figure.supylabel("% above the lightest of these runs")
    figure.legend(lines.values(), lines.keys(), loc="outside upper center", ncols=len(METHODS))
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=HERE.parent / "samples")
    parser.add_argument("--seconds", type=float, nargs="+", default=[3.0, 10.0])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--methods", nargs="+", choices=METHODS[:-1], default=METHODS[:-1])
    parser.add_argument("--beside", default="", metavar="PYTHON", help="of another installation")
    parser.add_argument("--only", nargs="+", default=["*"], metavar="GLOB")
    parser.add_argument("--output", type=Path, default=Path("build/benchmark"))
    parser.add_argument("--resume", action="store_true", help="keep the runs in --output")
    options = parser.parse_args()
    paths = sorted({p for glob in options.only for p in options.folder.glob(f"{glob}.truss")})
    if not paths:
        parser.error(f"there are no such models in {options.folder}")
    targets = {}
    if (listing := options.folder / "targets.csv").exists():
        rows = csv.DictReader(listing.read_text("utf-8-sig").splitlines())
        targets = {Path(row["file"]).stem: float(row["best_known"]) for row in rows}
    options.output.mkdir(parents=True, exist_ok=True)
    moments, record = sorted(options.seconds), options.output / "runs.json"
    kept = json.loads(record.read_text()) if options.resume and record.exists() else []
    runs = [Run(**fields) for fields in kept]
    for python in filter(None, (sys.executable, options.beside)):
        subprocess.run([python, "-P", "-m", "trussdsl.methods.kernels"], check=True)
    wanted = [
        (path, method, seed)
        for seed in range(options.seeds)
        for path in paths
        for method in [*options.methods, *["beside"] * bool(options.beside)]
        if method != "resizing" or seed == 0
    ]
    measure_missing(wanted, moments[-1], runs, record, options.beside)
    text = table(runs, targets, moments)
    (options.output / "table.md").write_text(text)
    plot(runs, moments[-1], options.output / "weights.png")
    print(text, end="")


if __name__ == "__main__":
    main()
