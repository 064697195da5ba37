"""Time to the first design, and peak memory, of `trussdsl solve` on large models. Linux only.

The time runs from starting the command until its line of progress, which changes ten times a
second, shows a design; "CPU" is what all its processes have used by then. Memory is of all its
processes over the whole run: the highest sum of their proportional set sizes (PSS, which counts a
shared page once), sampled five times a second; and the sum of their own peak resident sizes (RSS),
which misses no peak but counts much twice.
"""

from __future__ import annotations

import argparse
import contextlib
import json
import math
import os
import pty
import re
import select
import subprocess
import sys
import tempfile
import termios
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
BAYS = (14, 21, 35, 112)
SECONDS, BARS_A_SECOND = 10.0, 2500  # the time limit, and how it grows
SAMPLING = 0.2


class Figures(NamedTuple):
    first_design: float
    processor: float  # seconds of all processes until then
    pss: float
    rss: float
    whole_run: float
    weight: float


def importable(checkout: Path, folder: Path) -> Path:
    """A folder that holds the checkout's package as it would be installed."""
    (package := folder / "trussdsl").mkdir(parents=True)
    parts = [*(checkout / "trussdsl").iterdir(), checkout / "grammar", checkout / "backends"]
    for name, part in {part.name: part for part in parts}.items():
        (package / name).symlink_to(part.resolve())
    return folder


def family(root: int) -> dict[int, float]:
    """The process and its descendants, with the processor time that each has used."""
    fields = {}
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            fields[int(stat.parent.name)] = stat.read_bytes().rpartition(b")")[2].split()
    found = [root] * (root in fields)
    for member in found:
        found += [child for child, own in fields.items() if int(own[1]) == member]
    return {each: sum(map(int, fields[each][11:15])) / os.sysconf("SC_CLK_TCK") for each in found}


def mebibytes(process: int, file: str, key: str) -> float:
    with contextlib.suppress(OSError):
        text = Path(f"/proc/{process}/{file}").read_text(errors="replace")
        if found := re.search(rf"^{key}:\s*(\d+)", text, re.M):
            return int(found[1]) / 1024
    return 0.0


def measure(folder: Path, arguments: list[str], seconds: float) -> Figures:
    output = folder / "result.json"
    output.unlink(missing_ok=True)
    command = [sys.executable, "-m", "trussdsl", "solve", *arguments, "--output", str(output)]
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 120))
    started = sampled = time.monotonic()
    process = subprocess.Popen(
        [*command, "--time-limit", str(seconds)],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(folder)},
        stdout=subprocess.DEVNULL,
        stderr=terminal,
    )
    shown, first, pss, peaks = b"", None, 0.0, dict[int, float]()
    while process.poll() is None:
        if select.select([screen], [], [], SAMPLING / 4)[0]:
            shown = shown[-2000:] + os.read(screen, 65536)
            if first is None and b" s  best " in shown:
                first = time.monotonic() - started, sum(family(process.pid).values())
        if time.monotonic() >= sampled + SAMPLING:
            sampled, members = time.monotonic(), family(process.pid)
            pss = max(pss, sum(mebibytes(each, "smaps_rollup", "Pss") for each in members))
            for each in members:
                peaks[each] = max(peaks.get(each, 0.0), mebibytes(each, "status", "VmHWM"))
    ended = time.monotonic() - started
    os.close(screen)
    os.close(terminal)
    if process.returncode:
        raise SystemExit(
            f"{shown.decode(errors='replace')}\n{(folder / 'trussdsl/cli').resolve().parents[1]} "
            f"gave exit status {process.returncode} on {' '.join(arguments)} with a time limit of "
            f"{seconds:g} s; a busy machine needs more `--seconds`"
        )
    weight = json.loads(output.read_text(encoding="utf-8"))["weight"]
    return Figures(*first or (ended, math.nan), pss, sum(peaks.values()), ended, weight)


def options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", type=Path, help="files to measure besides the grids")
    parser.add_argument("--bays", nargs="*", type=int, default=BAYS, help="of grid.truss")
    parser.add_argument("--beside", type=Path, help="another checkout, measured in turn with this")
    parser.add_argument("--repeats", type=int, default=1, help="runs to take the median of")
    parser.add_argument("--seconds", type=float, help="the time limit; by default 10 s and more")
    return parser.parse_args()


def main() -> None:
    given, grid = options(), str(HERE / "grid.truss")
    cases = [(path.name, [str(path.resolve())], SECONDS) for path in given.models] + [
        (f"{8 * n**2:,} bars", [grid, "--set", f"n={n}"], SECONDS + 8 * n**2 // BARS_A_SECOND)
        for n in given.bays
    ]
    checkouts = {"this": HERE.parent} | ({str(given.beside): given.beside} if given.beside else {})
    print("| Model | Checkout | First design, s | CPU, s | PSS, MiB | RSS, MiB | Run, s | Weight |")
    print("| --- " * 8 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        folders = [importable(c, Path(scratch, str(k))) for k, c in enumerate(checkouts.values())]
        for folder in folders:  # writes the bytecode and other caches
            measure(folder, [grid, "--set", "n=7"], 1.0)
        for name, arguments, seconds in cases:
            runs = [
                [measure(folder, arguments, given.seconds or seconds) for folder in folders]
                for _ in range(given.repeats)
            ]
            for checkout, own in zip(checkouts, zip(*runs, strict=True), strict=True):
                row = Figures(*map(median, zip(*own, strict=True)))
                print(
                    f"| {name} | {checkout} | {row.first_design:.2f} | {row.processor:.2f} "
                    f"| {row.pss:.0f} | {row.rss:.0f} | {row.whole_run:.1f} "
                    f"| {row.weight:,.0f} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
