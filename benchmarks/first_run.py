"""The first solve after installing beside a later one: `trussdsl solve`, with no flags but --json.

Each cold run has an empty cache, and its compiler is ended before the next run. Linux and macOS.
"""

from __future__ import annotations

import argparse
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from statistics import median
from typing import NamedTuple

SAMPLES = Path(__file__).parent.parent / "samples"


class Run(NamedTuple):
    seconds: float
    weight: float
    status: str


def solve(model: Path, seed: int, **environment: str) -> Run:
    command = [sys.executable, "-m", "trussdsl", "solve", str(model), "--json", f"--seed={seed}"]
    started = time.monotonic()
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{model} has no design: {done.stderr}")
    result = json.loads(done.stdout)
    return Run(time.monotonic() - started, result["weight"], result["status"])


def solve_cold(model: Path, seed: int) -> Run:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
        try:
            return solve(model, seed, NUMBA_CACHE_DIR=cache)
        finally:
            for lock in Path(cache).glob("*/kernels.lock"):
                _end_compiler(lock)


def _end_compiler(lock: Path) -> None:
    """The lock names its last compiler, which is still that process if the lock is held."""
    import fcntl

    with lock.open() as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            with suppress(ProcessLookupError, IndexError):
                os.kill(int(file.read().split()[-1]), signal.SIGKILL)


def _cells(runs: list[Run]) -> str:
    weights = " to ".join(dict.fromkeys(f"{f(r.weight for r in runs):.7g}" for f in (min, max)))
    statuses = ", ".join(sorted({run.status for run in runs}))
    return f"{median(run.seconds for run in runs):.1f} | {weights} | {statuses}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", type=Path, help="by default, the samples")
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    subprocess.run([sys.executable, "-m", "trussdsl.methods.kernels", "--layouts"], check=True)
    print(
        "| Model | Cold, s | Weight | Status | Warm, s | Weight | Status |\n" + "| --- " * 7 + "|"
    )
    for model in options.models or sorted(SAMPLES.glob("*.truss")):
        pairs = [(solve_cold(model, seed), solve(model, seed)) for seed in range(options.seeds)]
        cold, warm = (_cells(list(runs)) for runs in zip(*pairs, strict=True))
        print(f"| {model.stem} | {cold} | {warm} |", flush=True)


if __name__ == "__main__":
    main()
