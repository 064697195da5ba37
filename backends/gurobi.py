"""Gurobi, through gurobipy. It also solves bilinear programs to global optimality."""

from __future__ import annotations

from functools import cache, partial
from typing import Any, ClassVar

import numpy as np

from trussdsl.backends.base import Options, Outcome, SolverMissing, SolverRefused, Stop, require
from trussdsl.backends.run import Run
from trussdsl.program.program import Program

_INSTALL_HINT = 'in a checkout of trussdsl, run: pip install ".[gurobi]"'
_LICENCE_HINT = (
    "set GRB_LICENSE_FILE to a valid licence, renew the one that comes with the package "
    "(pip install --upgrade gurobipy), or choose another backend"
)
_TOO_LARGE = (
    "the model is too large for Gurobi's size-limited licence (2,000 rows and 2,000 columns, or "
    "200 columns for 'nlp'); set GRB_LICENSE_FILE to a full licence, or choose another backend"
)

_SEEDS = 2_000_000_000

_SETTINGS: dict[str, int | float] = {
    "OutputFlag": 0,  # first, or the others are echoed
    "Threads": 1,
    "MIPGapAbs": 0.0,
    "IntFeasTol": 1e-7,  # a nearly integral binary leaks through big-M rows
    "NonConvex": 2,
}


class GurobiBackend:
    name: ClassVar[str] = "gurobi"
    linear: ClassVar[bool] = True
    bilinear: ClassVar[bool] = True

    def __init__(self) -> None:
        require("gurobipy", _INSTALL_HINT)

    def check_licence(self) -> None:
        _new_environment().dispose()  # a worker may need this very seat of the licence

    def version(self) -> str:
        import gurobipy

        self.check_licence()
        return "Gurobi " + ".".join(map(str, gurobipy.gurobi.version()))

    def solve(self, program: Program, options: Options) -> Outcome:
        return Run(program, options).solve(_search)


def _new_environment() -> Any:
    import gurobipy

    environment = gurobipy.Env(empty=True)
    try:
        environment.setParam("OutputFlag", 0)  # before the start, which prints the licence
        environment.start()
    except gurobipy.GurobiError as error:
        environment.dispose()
        raise SolverMissing(_unlicensed(error), _LICENCE_HINT) from None
    return environment


# Starting one may cost a call to a licence server.
_shared_environment = cache(_new_environment)


def _unlicensed(error: Exception) -> str:
    return f"Gurobi has no working licence ({' '.join(str(error).split())})"


def _search(run: Run) -> Stop:
    from gurobipy import GRB, GurobiError, Model

    try:
        with Model(env=_shared_environment()) as model:
            return _optimize(model, run)
    except SolverMissing as missing:
        raise SolverRefused(f"{missing.reason}; {missing.hint}") from None
    except GurobiError as error:
        if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise SolverRefused(_TOO_LARGE) from None
        if error.errno in (GRB.Error.NO_LICENSE, GRB.Error.NETWORK, GRB.Error.JOB_REJECTED):
            raise SolverRefused(f"{_unlicensed(error)}; {_LICENCE_HINT}") from None
        return Stop.FAILED


def _optimize(model: Any, run: Run) -> Stop:
    from gurobipy import GRB

    program = run.program
    _configure(model, run.options)
    columns = _load(model, program)
    branches = bool(program.integer.any() or len(program.products))
    if branches and run.solution is not None:
        model.setAttr("Start", columns, run.solution.tolist())
    listener = partial(_listen, run, columns) if branches else None
    for dual_reductions in (1, 0):  # with them, Gurobi may not tell infeasible from unbounded
        model.setParam("DualReductions", dual_reductions)
        model.setParam("TimeLimit", run.seconds_left())
        model.optimize(listener)
        if model.Status != GRB.INF_OR_UNBD:
            break
    if model.Status == GRB.INTERRUPTED:
        raise KeyboardInterrupt  # which Gurobi caught

    stop = {
        GRB.OPTIMAL: Stop.OPTIMAL,
        GRB.INFEASIBLE: Stop.INFEASIBLE,
        GRB.USER_OBJ_LIMIT: Stop.TARGET,
        GRB.TIME_LIMIT: Stop.TIME_LIMIT,
        GRB.NODE_LIMIT: Stop.NODE_LIMIT,
    }.get(model.Status, Stop.FAILED)
    # A continuous program that is stopped early may leave a point that is not feasible.
    if model.SolCount and (model.IsMIP or stop is Stop.OPTIMAL):
        run.found(np.array(model.getAttr("X", columns)))
    if stop is Stop.OPTIMAL:
        run.proved(model.ObjBound if branches else model.ObjVal)
    elif model.IsMIP and stop not in (Stop.FAILED, Stop.INFEASIBLE):
        run.proved(model.ObjBound)
    return stop


def _configure(model: Any, options: Options) -> None:
    model.resetParams()  # a file gurobi.env may set a cutoff or a tolerance that spoils a proof
    settings = _SETTINGS | {
        "MIPGap": float(options.gap),
        "Seed": options.seed % _SEEDS,
        "BestObjStop": float(options.target),
        "NodeLimit": np.inf if options.node_limit is None else options.node_limit,
        "Presolve": -1 if options.presolve else 0,
    }
    for key, value in settings.items():
        model.setParam(key, value)


def _load(model: Any, program: Program) -> list[Any]:
    """Returns the columns. A row with two limits becomes two, as a range would add a column."""
    from gurobipy import QuadExpr

    kinds = np.where(program.integer, "I", "C")
    vector = model.addMVar(len(kinds), program.lower, program.upper, program.cost, kinds)
    columns: list[Any] = vector.tolist()
    model.ObjCon = program.offset
    matrix, products = program.matrix, program.products

    sums = {row: QuadExpr() for row in np.unique(products.row).tolist()}
    for row, first, second, value in products.terms():
        sums[row].addTerms(value, columns[first], columns[second])
    for row, total in sums.items():
        entries = slice(*matrix.indptr[row : row + 2])
        total.addTerms(matrix.data[entries].tolist(), [columns[i] for i in matrix.indices[entries]])

    lower, upper = program.row_lower, program.row_upper
    bilinear = np.isin(np.arange(len(lower)), products.row)
    for sense, sides, stated in (
        ("=", lower, lower == upper),
        (">", lower, (lower < upper) & (lower > -np.inf)),
        ("<", upper, (lower < upper) & (upper < np.inf)),
    ):
        if len(rows := np.flatnonzero(stated & ~bilinear)):
            model.addMConstr(matrix[rows], vector, sense, sides[rows])
        for row in np.flatnonzero(stated & bilinear).tolist():
            model.addQConstr(sums[row], sense, float(sides[row]))
    return columns


def _listen(run: Run, columns: list[Any], model: Any, where: int) -> None:
    from gurobipy import GRB

    if where == GRB.Callback.MIPSOL:
        run.found(np.array(model.cbGetSolution(columns)))
    elif where == GRB.Callback.MIP:
        run.proved(model.cbGet(GRB.Callback.MIP_OBJBND))
