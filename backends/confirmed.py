"""A solver's proofs are repeated only as far as a second search, by another path, agrees."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from trussdsl.backends.base import Backend, Options, Outcome, Stop
from trussdsl.backends.run import Run, contradicts
from trussdsl.program.program import Program

_ROOT_SHARE = 0.2  # of the time
_SPARE_WITNESSES = 2
_MOST_TURNS = 2 * (2 + _SPARE_WITNESSES)


def solve_confirmed(backend: Backend, program: Program, options: Options) -> Outcome:
    """Like `backend.solve`, but each bound, told or returned, is the lesser of two searches'.

    One search has presolve and the other has not. They share the time limit and their solutions,
    and each has the node limit to itself. "Optimal" and "infeasible" need the word of both.
    """
    return _Hearing(backend, program, options).outcome()


@dataclass
class _Witness:
    presolve: bool
    seed: int
    bound: float = -math.inf
    stop: Stop = Stop.TIME_LIMIT  # which here means that more time may bring more
    last_turn: int = -1


class _Hearing:
    def __init__(self, backend: Backend, program: Program, options: Options) -> None:
        self._backend, self._run = backend, Run(program, options)
        self._witnesses = [
            _Witness(options.presolve, options.seed),
            _Witness(False, options.seed + 1),
        ]
        self._spares = [_Witness(False, options.seed + 2 + i) for i in range(_SPARE_WITNESSES)]

    def outcome(self) -> Outcome:
        run, (first, second) = self._run, self._witnesses
        if not self._backend.linear:  # likely a local solver, which leaves nothing to confirm
            self._hear(first, 1.0)
            if first.bound == -math.inf:
                return Outcome(first.stop, run.solution)
        elif run.options.on_bound and run.options.node_limit is None:
            self._hear(second, _ROOT_SHARE, root_only=True)  # else no bound is told for long
        for turn in range(_MOST_TURNS):
            self._replace_the_discredited()
            waiting = [witness for witness in self._witnesses if witness.stop is Stop.TIME_LIMIT]
            if not waiting or run.reached_target() or run.seconds_left() == 0:
                break
            witness = min(waiting, key=lambda witness: witness.last_turn)
            self._hear(witness, 1 / max(sum(other.last_turn < 0 for other in waiting), 1))
            witness.last_turn = turn
        return Outcome(self._stop(), run.solution, min(self._agreed(), run.objective))

    def _hear(self, witness: _Witness, share: float, root_only: bool = False) -> None:
        run = self._run

        def on_bound(bound: float) -> None:
            witness.bound = max(witness.bound, bound)
            run.proved(self._agreed())

        options = replace(
            run.options,
            time_limit=share * run.seconds_left(),
            node_limit=1 if root_only else run.options.node_limit,
            seed=witness.seed,
            presolve=witness.presolve,
            start=run.options.start if run.solution is None else run.solution,
            on_solution=run.found if run.options.on_solution else None,
            on_bound=on_bound if run.options.on_bound else None,
        )
        outcome = self._backend.solve(run.program, options)
        if outcome.solution is not None:
            run.found(outcome.solution)
        if not (root_only and outcome.stop is Stop.NODE_LIMIT):
            witness.stop = outcome.stop
        on_bound(outcome.bound)

    def _is_discredited(self, witness: _Witness) -> bool:
        return witness.stop is Stop.FAILED or contradicts(witness.bound, self._run.objective)

    def _replace_the_discredited(self) -> None:
        for index, witness in enumerate(self._witnesses):
            if self._is_discredited(witness) and self._spares:
                self._witnesses[index] = self._spares.pop(0)

    def _agreed(self) -> float:
        if any(map(self._is_discredited, self._witnesses)):
            return -math.inf
        return min(witness.bound for witness in self._witnesses)

    def _stop(self) -> Stop:
        if any(map(self._is_discredited, self._witnesses)):
            return Stop.FAILED
        stops = {witness.stop for witness in self._witnesses}
        if stops in ({Stop.OPTIMAL}, {Stop.INFEASIBLE}):
            return stops.pop()
        if self._run.reached_target():
            return Stop.TARGET
        limits = (Stop.TIME_LIMIT, Stop.NODE_LIMIT, Stop.LOCAL)
        return next((stop for stop in limits if stop in stops), Stop.FAILED)
