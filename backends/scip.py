"""SCIP, through PySCIPOpt. It also solves bilinear programs to global optimality."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from trussdsl.backends.base import Options, Outcome, Stop, require
from trussdsl.backends.run import Run
from trussdsl.program.program import Program

_INT_MAX = 2**31 - 1
_INFINITY = 1e20

_SETTINGS: dict[str, bool | int | float] = {
    "lp/threads": 1,
    "limits/absgap": 0.0,
    "misc/catchctrlc": False,  # else SCIP prints, and hides the signal from Python
    "separating/maxroundsroot": 5,  # on big-M rows, further rounds of cuts cost more than they save
}

_IPOPT_OPTIONS = Path(__file__).with_name("ipopt.opt")  # only a file can set them

# Anything else is a failure, "inforunbd" too.
_STOPS = {
    "optimal": Stop.OPTIMAL,
    "gaplimit": Stop.OPTIMAL,
    "infeasible": Stop.INFEASIBLE,
    "primallimit": Stop.TARGET,
    "timelimit": Stop.TIME_LIMIT,
    "totalnodelimit": Stop.NODE_LIMIT,
}


class ScipBackend:
    name: ClassVar[str] = "scip"
    linear: ClassVar[bool] = True
    bilinear: ClassVar[bool] = True

    def __init__(self) -> None:
        require("pyscipopt", "install it with: pip install pyscipopt")

    def version(self) -> str:
        import pyscipopt

        model = pyscipopt.Model()
        return f"SCIP {model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"

    def solve(self, program: Program, options: Options) -> Outcome:
        return Run(program, options).solve(_search)


def _search(run: Run) -> Stop:
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    try:
        # SCIP can be built without Ipopt.
        if len(run.program.products) and "nlpi/ipopt/optfile" in model.getParams():
            model.setParam("nlpi/ipopt/optfile", str(_IPOPT_OPTIONS))
        return _optimize(model, run)
    finally:
        model.freeProb()  # event handlers form a cycle with the model, which delays its collection


def _optimize(model: Any, run: Run) -> Stop:
    _configure(model, run.options)
    columns = _add_columns(model, run.program)
    if not _add_rows(model, columns, run):
        return Stop.TIME_LIMIT
    if run.solution is not None:
        start = model.createSol()
        for column, value in zip(columns, run.solution.tolist(), strict=True):
            model.setSolVal(start, column, value)
        model.addSol(start)
    _subscribe(model, columns, run)
    model.setParam("limits/time", min(run.seconds_left(), _INFINITY))
    try:
        model.optimizeNogil()
    except Exception:  # PySCIPOpt raises this very class when the LP solver gives up
        return Stop.FAILED

    stop = _STOPS.get(model.getStatus(), Stop.FAILED)
    if model.getNSols():
        _report_best(model, columns, run)
    if stop is not Stop.FAILED:
        run.proved(model.getDualbound())
    return stop


def _configure(model: Any, options: Options) -> None:
    import pyscipopt

    if not options.presolve:
        model.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
    model.setParams(_SETTINGS)
    model.setParam("limits/gap", min(options.gap, _INFINITY))
    model.setParam("randomization/randomseedshift", options.seed % _INT_MAX)
    if options.target > -math.inf:
        model.setParam("limits/primal", min(options.target, _INFINITY))
    if options.node_limit is not None:
        model.setParam("limits/totalnodes", options.node_limit)


def _add_columns(model: Any, program: Program) -> list[Any]:
    model.addObjoffset(program.offset)
    binary = (program.lower == 0) & (program.upper == 1)
    kinds = np.where(program.integer, np.where(binary, "B", "I"), "C")
    lower, upper = np.clip([program.lower, program.upper], -_INFINITY, _INFINITY).tolist()
    return [
        model.addVar(vtype=kind, lb=low, ub=high, obj=cost)
        for kind, low, high, cost in zip(
            kinds.tolist(), lower, upper, program.cost.tolist(), strict=True
        )
    ]


def _add_rows(model: Any, columns: list[Any], run: Run) -> bool:
    """Whether all rows were added before the time ran out."""
    from pyscipopt.scip import Expr, ExprCons, Term

    program = run.program
    bilinear: dict[int, dict[Any, float]] = {}
    for row, first, second, value in program.products.terms():
        in_row, product = bilinear.setdefault(row, {}), Term(columns[first], columns[second])
        in_row[product] = in_row.get(product, 0.0) + value

    column_terms = [Term(column) for column in columns]
    terms = [column_terms[index] for index in program.matrix.indices.tolist()]
    values, starts = program.matrix.data.tolist(), program.matrix.indptr.tolist()
    lower, upper = np.clip([program.row_lower, program.row_upper], -_INFINITY, _INFINITY).tolist()
    for row in range(len(lower)):
        if run.seconds_left() == 0:
            return False
        entries = slice(starts[row], starts[row + 1])
        linear = dict(zip(terms[entries], values[entries], strict=True))
        model.addCons(ExprCons(Expr(linear | bilinear.get(row, {})), lower[row], upper[row]))
    return True


def _subscribe(model: Any, columns: list[Any], run: Run) -> None:
    from pyscipopt import SCIP_EVENTTYPE

    if run.options.on_solution:
        model.attachEventHandlerCallback(
            lambda *_: _report_best(model, columns, run), [SCIP_EVENTTYPE.BESTSOLFOUND], "solution"
        )
    if run.options.on_bound:
        # Not DUALBOUNDIMPROVED: it also fires while an unfinished tree is being discarded.
        events = [SCIP_EVENTTYPE.LPEVENT, SCIP_EVENTTYPE.NODESOLVED]
        model.attachEventHandlerCallback(
            lambda *_: run.proved(model.getDualbound()), events, "bound"
        )


def _report_best(model: Any, columns: list[Any], run: Run) -> None:
    best = model.getBestSol()
    run.found(np.array([model.getSolVal(best, column) for column in columns]))
