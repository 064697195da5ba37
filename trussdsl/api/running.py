"""One supervised run of a method, and the result that it comes to."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, partial

import numpy as np

from trussdsl import timing
from trussdsl.api.models import (
    scenarios_to_keep,
)
from trussdsl.api.reviewing import Review
from trussdsl.arrays import Ints
from trussdsl.bounds.ledger import Culprits
from trussdsl.limits.judge import TO_DECIDE, judge
from trussdsl.methods.plans import plan
from trussdsl.model.fingerprint import fingerprint
from trussdsl.model.items import Model
from trussdsl.problem.admissible import admissible
from trussdsl.problem.problem import Design, Problem
from trussdsl.results.designs import continuous_notices
from trussdsl.results.result import Progress, Result
from trussdsl.results.solved import progress_of, result_of
from trussdsl.results.tables import pruned_to_show
from trussdsl.runtime.board import Board
from trussdsl.runtime.channel import Job, Settings
from trussdsl.runtime.messages import Bound, Candidate
from trussdsl.runtime.supervisor import supervise

_NOTABLE = 1.001  # a smaller rise of the bound does not enter the history


@dataclass
class Run:
    method: str
    settings: Settings
    jobs: int
    prune: bool
    progress: Callable[[Progress], None] | None
    started: float  # by `time.time`
    history: list[Progress] = field(default_factory=list)
    interrupted: bool = False

    def supervise(
        self,
        jobs: list[Job],
        model: Model,
        board: Board,
        bounded: bool = True,
        meanwhile: Callable[[], object] | None = None,
    ) -> None:
        """Unless `bounded`, the board's bound is not the model's, and stays out of the history."""

        def watch(step: float = _NOTABLE) -> None:
            now, history = progress_of(model, board, time.time() - self.started), self.history
            now = now if bounded else replace(now, lower_bound=None)
            last = history[-1] if history else Progress(seconds=0.0, weight=None, lower_bound=None)
            improved = (now.weight, now.cost) != (last.weight, last.cost)
            if improved or (now.lower_bound or 0) > (last.lower_bound or 0) * step:
                history.append(now)
            if self.progress and not board.interrupted:
                self.progress(now)
            first = next((each for each in history if each.weight is not None), now)
            if meanwhile and now.seconds > first.seconds + timing.FIRST_DESIGNS:
                meanwhile()

        board.interrupted = self.interrupted
        if jobs and not self.interrupted:
            supervise(jobs, board, watch)
        try:
            watch(1.0)
        except KeyboardInterrupt:
            board.interrupted = True
        self.interrupted = board.interrupted


def size(
    run: Run, model: Model, review: Review, start: Design | None, outer: Board | None = None
) -> Result:
    """Of the truss as it stands. Designs index the whole catalogues.

    `outer` is the board of a search that has chosen it among others.
    """
    usable = admissible(review.problem)
    problem, notices = usable.problem, review.notices
    first = None if start is None else usable.nearest(start)
    settings = replace(run.settings, start=first, focused=run.prune)
    kept, pruned = scenarios_to_keep(problem, run.prune)
    if run.method == "nlp":
        notices += continuous_notices(problem)
    board = Board(settings.gap, notices=notices)
    board.errors += outer.errors if outer else []
    if outer and (known := outer.best) and known.feasible:
        board.post(known if known.design is None else replace(known, design=first))
    # Slow on a huge model: better beside the search than after its deadline.
    digest = cache(partial(fingerprint, model))
    jobs = [
        Job(problem, kept, settings, stages, run.started) for stages in plan(run.method, run.jobs)
    ]
    if len(usable.hopeless):
        _give_up(board, problem, usable.hopeless)
        jobs = []
    run.supervise(jobs, model, board, outer is None, digest)
    described = result_of(model, problem, board)
    return replace(
        review.added_to(described, board.best.analysis if board.best else None),
        fingerprint=digest(),
        method=run.method,
        backend=settings.backend,
        continuous=run.method == "nlp",
        pruned=pruned_to_show(described, pruned),
    )


def _give_up(board: Board, problem: Problem, hopeless: Ints) -> None:
    design = problem.counts - 1
    board.post(Candidate.of(design, judge(problem, problem.sizes(design), TO_DECIDE)))
    bars = np.flatnonzero(np.isin(problem.group, hopeless))
    culprits = Culprits(tuple(problem.labels.bars[bar] for bar in bars), (), ())
    board.post(Bound(math.inf, "proportions", culprits))
