"""The hunt's command line and its report."""

import argparse
import math
import multiprocessing
import signal
import sys
import time
from collections import Counter, defaultdict, deque
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, ProcessPoolExecutor, wait
from contextlib import closing
from functools import partial
from pathlib import Path

from tests.hunt.cases import RUNS_OF_A_TRUSS
from tests.hunt.kinds import crashed, hunt_one, kind_of
from trussdsl.runtime.pool import core_count

_PROGRESS = 500  # solves between lines
_AHEAD = 2  # trusses handed out for each job


def main(arguments=None):
    parser = argparse.ArgumentParser("python -m tests.hunt", description="Hunt for false answers.")
    parser.add_argument("--solves", type=_at_least(1), default=2000)
    parser.add_argument("--seed", type=_at_least(0), default=0)
    parser.add_argument("--jobs", type=_at_least(1), default=core_count())
    parser.add_argument(
        "--only",
        nargs="+",
        default=(),
        metavar="WORD",
        help="skip the solves that lack one of these words of the tables",
    )
    parser.add_argument("--replay", type=case_name, metavar="CASE", help="solve one case again")
    parser.add_argument("--write", type=Path, metavar="FOLDER", help="save the replayed model")
    options = parser.parse_args(arguments)
    if options.replay:
        return replay(*options.replay, options.write)
    if options.write:
        parser.error("--write needs --replay")
    began, outcomes, status = time.monotonic(), [], 0
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with closing(hunt(options.solves, options.seed, options.jobs, options.only)) as found:
            for outcome in found:
                outcomes.append(outcome)
                if outcome.faults:
                    print(describe(outcome), flush=True)
                if len(outcomes) % _PROGRESS == 0:
                    print(summary(outcomes, began), file=sys.stderr, flush=True)
    except KeyboardInterrupt:
        status = 130
    finally:
        signal.signal(signal.SIGTERM, before)
    if not outcomes and not status:
        parser.error(f"no solve has all of: {' '.join(options.only)}")
    print(f"{tables(outcomes)}\n\n{summary(outcomes, began)}")
    if any(outcome.faults for outcome in outcomes):
        print("Replay a case with: python -m tests.hunt --replay CASE --write FOLDER")
        return 1
    return status


def summary(outcomes, began):
    kinds = Counter(kind for outcome in outcomes for kind in dict(outcome.faults))
    found = ", ".join(f"{kind}: {count}" for kind, count in kinds.most_common()) or "no faults"
    return f"{len(outcomes)} solves in {time.monotonic() - began:.0f} s; {found}"


def hunt(solves, seed, jobs=1, only=()):
    one = partial(hunt_one, seed, solves, only)
    numbers = deque(range(math.ceil(solves / RUNS_OF_A_TRUSS)))
    if jobs == 1:
        for number in numbers:
            yield from one(number)
        return
    while numbers:
        pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"))
        begun = {}
        try:
            while numbers or begun:
                while numbers and len(begun) < _AHEAD * jobs:
                    future = pool.submit(one, numbers[0])
                    begun[future] = numbers.popleft()
                for future in wait(begun, return_when=FIRST_COMPLETED).done:
                    yield from future.result()
                    del begun[future]
        except BrokenExecutor:
            lost = sorted(begun.values())
            yield crashed(seed, min(lost, default=0), f"a job died on one of the trusses {lost}")
        finally:
            pool.shutdown(cancel_futures=True)


def replay(seed, number, index, folder):
    quarry = kind_of(number)(seed, number)
    if folder:
        print(quarry.write(index, folder))
    # A stopped run ends elsewhere if its workers are still starting, so the first try warms them.
    tries = [quarry.attempt(index) for _ in range(3)]
    outcome = next((outcome for outcome in tries if outcome.faults), tries[-1])
    print(f"{describe(outcome)}\n  by enumeration: {quarry.optimum / quarry.unit:.9g}")
    return int(bool(outcome.faults))


def describe(outcome):
    run = outcome.run
    words = [*run.arguments(), *["--start"] * (run.start is not None), f"({run.stop}, {run.crew})"]
    head = f"{outcome.name} {outcome.status}: {' '.join(words)} [{', '.join(outcome.features)}]"
    return "\n".join([head, *(f"  {kind}: {detail}" for kind, detail in outcome.faults)])


def tables(outcomes):
    """Counts by status, faults and mean time, for each way to divide the solves."""
    divisions = {
        "all": lambda o: ["solves"],
        "method": lambda o: [o.run.options["method"]],
        "backend": lambda o: ["{method} on {backend}".format(**o.run.options)],
        "flag": lambda o: o.run.flags,
        "stop": lambda o: [o.run.stop],
        "crew": lambda o: [o.run.crew],
        "source of a bound": lambda o: o.sources,
        "feature": lambda o: o.features,
    }
    statuses = sorted({outcome.status for outcome in outcomes})

    def line(label, cells):
        return f"{label:<26}" + "".join(f"{cell:>11}" for cell in cells)

    lines = []
    for title, keys in divisions.items():
        lines += ["", line(title, ["solves", *statuses, "faulty", "ms each"])]
        rows = defaultdict(list)
        for outcome in outcomes:
            for key in keys(outcome):
                rows[key].append(outcome)
        for key, row in sorted(rows.items()):
            counts = [sum(o.status == status for o in row) for status in statuses]
            mean = round(1000 * sum(o.seconds for o in row) / len(row))
            lines.append(
                line(f"  {key}", [len(row), *counts, sum(bool(o.faults) for o in row), mean])
            )
    return "\n".join(lines)


def case_name(text):
    seed, number, index = map(_at_least(0), text.split("."))
    return seed, number, index


def _at_least(least):
    def count(text):
        if int(text) < least:
            raise argparse.ArgumentTypeError(f"must be at least {least}")
        return int(text)

    return count
