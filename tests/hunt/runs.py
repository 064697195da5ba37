"""The ways to solve a truss: method, backend, flags and how the run is stopped."""

from dataclasses import dataclass, replace
from importlib.util import find_spec
from typing import NamedTuple

import numpy as np

from tests.backends.licence import why_not_gurobi

# How often each is drawn. The slow ones are drawn less.
SOLVERS = {
    ("auto", "highs"): 30,
    ("auto", "scip"): 6,
    ("auto", "cbc"): 2,
    ("milo", "highs"): 24,
    ("milo", "scip"): 12,
    ("milo", "cbc"): 2,
    ("ns-milo", "highs"): 4,
    ("ns-milo", "scip"): 2,
    ("ns-milo", "cbc"): 0.5,
    ("nlp", "scipy"): 12,
    ("nlp", "scip"): 1.5,
}
# Seconds, for a run that is not meant to be stopped. Under a limit that no program has built in it
# may never end by proof, and on a truss that cannot hold no proof can be false.
PATIENCE, SHORT_PATIENCE = 0.25, 0.07
HOPELESS_PATIENCE = 0.03
# How often in a hundred each of `crews` is drawn for a plain truss, if not the workers.
CREWS = {
    "auto": {"inline": 20, "provers": 32, "enumeration": 14, "balance": 14}
    | {"motions": 4, "search": 9, "cold": 7},
    "milo": {"inline": 40, "provers": 60},
}
WORKERS = 0.1  # the share that gets processes, besides those on a backend that may crash


class Traits(NamedTuple):
    """Of a model, as far as they decide how it is solved."""

    counts: list  # of each group's sections
    discrete: bool  # `nlp` refuses it
    rods: bool
    exposed: bool  # to wind or ice
    endless: bool
    welded: bool = False


@dataclass(frozen=True)
class Run:
    options: dict  # of `trussdsl.solve`
    stop: str
    start: list | None  # a section index for each family
    interrupt: int | None  # the call of `progress` that raises KeyboardInterrupt
    crew: str  # see `crews`

    @property
    def flags(self):
        usual = "method", "backend", "seed", "time_limit"
        named = [name for name in self.options if name not in usual]
        named = [f"jobs={self.options[name]}" if name == "jobs" else name for name in named]
        return named + ["start"] * (self.start is not None)

    @property
    def labels(self):
        return {self.options["method"], self.options["backend"], self.stop, self.crew, *self.flags}

    def hurried(self):
        seconds = min(self.options["time_limit"], HOPELESS_PATIENCE)
        return replace(self, options=self.options | {"time_limit": seconds})

    def arguments(self):
        """The options as `trussdsl solve` takes them."""
        switches = {"prune": "--no-prune", "strengthen": "--strengthen"}
        return [
            switches.get(name) or f"--{name.replace('_', '-')} {value}"
            for name, value in self.options.items()
        ]


NO_RUN = Run({"method": "none", "backend": "none"}, "none", None, None, "none")


def random_run(traits, rng, solver=None, patience=1):
    shares = np.array(list(SOLVERS.values()))
    method, backend = solver or list(SOLVERS)[rng.choice(len(shares), p=shares / shares.sum())]
    if method == "nlp" and traits.discrete:
        method, backend = "auto", "highs"
    if traits.rods and rng.random() < 0.9:  # the other methods refuse them
        method, backend = "auto", backend.replace("scipy", "highs")
    if traits.exposed and method in ("nlp", "ns-milo") and rng.random() < 0.8:  # likewise
        method, backend = "auto", backend.replace("scipy", "highs")
    if backend == "cbc" and not find_spec("mip"):
        backend = "highs"
    options = {"method": method, "backend": backend, "seed": int(rng.integers(1000))}
    if backend in ("scip", "cbc") and options["seed"] % 3 == 0 and not why_not_gurobi():
        options["backend"] = "gurobi"  # not drawn, so that a case is otherwise the same without it
    short = traits.endless and rng.random() < 0.85
    options["time_limit"] = patience * (SHORT_PATIENCE if short else PATIENCE)
    if method == "auto":
        options["jobs"] = 2 if rng.random() < 0.15 else 1
    if method == "milo" and rng.random() < 0.5:
        options["strengthen"] = True
    if rng.random() < 0.25:
        options["prune"] = False
    if rng.random() < 0.25:
        options["gap"] = float(rng.choice([0, 1e-3, 0.02, 0.3]))
    start = interrupt = None
    if method in ("auto", "milo") and rng.random() < 0.25:
        start = [int(rng.integers(count)) for count in traits.counts]
    stop = str(rng.choice(["none", "time", "interrupt", "work"], p=[0.45, 0.25, 0.12, 0.18]))
    if stop == "work" and method != "auto":
        stop = "none"
    if stop == "time":
        options["time_limit"] = float(f"{10 ** rng.uniform(-3, -1):.2g}")
    if stop == "work":
        options["work_limit"] = float(f"{10 ** rng.uniform(-5, -1):.2g}")
    if stop == "interrupt":
        interrupt = int(rng.geometric(0.35))
    crews = {"inline": 100} if solver or method not in CREWS else CREWS[method]
    crew = str(rng.choice(list(crews), p=np.divide(list(crews.values()), 100)))
    apart = backend not in ("highs", "scipy") or rng.random() < WORKERS
    if traits.welded and crew in ("enumeration", "motions", "cold"):
        crew = "joints"
    if crew in ("balance", "joints") and not apart and stop != "time":  # their bounds come late
        options["time_limit"] = PATIENCE
    return Run(options, stop, start, interrupt, "workers" if apart else crew)
