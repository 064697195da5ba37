"""Which tasks each method gives to which worker."""

from __future__ import annotations

from functools import partial

from trussdsl.methods.auto import search
from trussdsl.methods.milo import run_milo
from trussdsl.methods.nlp import run_nlp
from trussdsl.methods.ns_milo import run_ns_milo
from trussdsl.methods.proofs import enumerate_, opening, relax
from trussdsl.runtime.channel import Shares, Task

_SINGLE: dict[str, Task] = {"milo": run_milo, "ns-milo": run_ns_milo, "nlp": run_nlp}


def plan(method: str, jobs: int) -> list[list[Shares]]:
    """For each worker, its stages; the tasks of a stage take turns."""
    if method != "auto":
        return [[{_SINGLE[method]: 1.0}]]
    workers: list[Shares] = [{partial(search, stream): 1.0} for stream in range(jobs)]
    # The first worker only searches, unless it is the only one.
    share = 0.4 if jobs == 1 else 4.0
    proofs: Shares = {relax: share, enumerate_: share / 2}
    workers[-1] = proofs | workers[-1]
    return [
        [{partial(opening, designing=stream == 0, proving=stream == jobs - 1): 1.0}, tasks]
        for stream, tasks in enumerate(workers)
    ]
