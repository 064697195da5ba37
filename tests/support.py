"""Paths, small models and helpers that tests share."""

import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest
from hypothesis import settings

import trussdsl
from trussdsl.problem.build import build_problem

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "samples"
THOROUGH = not settings.default.derandomize  # the profile of that name

BACKENDS = [
    "highs",
    "scip",
    pytest.param("cbc", marks=pytest.mark.skipif(not find_spec("mip"), reason="needs extra cbc")),
]

# A 3-4-5 wall bracket: the tie carries 50 kN, and the strut 40 kN in compression.
# Of 70 groups: more than the annealer walks among at once.
CANTILEVER = """
units m kN kg
material steel { E = 210 GPa, density = 7850 kg/m^3, yield = 235 MPa }
catalogue rods { areas = [2..40] cm^2 }
stability = none
for i in 0..14 {
  node B[i] (i, 0)
  node T[i] (i, 1.5)
}
for i in 1..14 {
  bar B[i - 1] B[i]
  bar T[i - 1] T[i]
  bar B[i - 1] T[i]
  bar T[i - 1] B[i]
  bar B[i] T[i]
}
support B[0] pinned
support T[0] pinned
scenario down {
  selfweight
  load B[14] (0, -30)
}
scenario up { load T[9] (10, 25) }
limit displacement y at B[14] <= 90 mm
"""

BRACKET = """
units m kN kg
material steel { E = 200 GPa, density = 8000, yield = 250 MPa }
catalogue rods { areas = [1, 2, 3, 10, 20, 21, 30] cm^2 }
node A (0, 0)
node B (0, 3)
node C (4, 0)
bar strut: A C
bar tie: B C
support A pinned
support B pinned
scenario down { load C (0, -30) }
"""


def problem_of(text):
    return build_problem(trussdsl.parse(text))


def sample_problem(name):
    return build_problem(trussdsl.load(SAMPLES / f"{name}.truss"))


def solve_until(model, enough, **options):
    """Stops at a weight of `enough`, and spares the work spent on finding nothing better."""

    def watch(now):
        if now.weight and now.weight <= enough:
            raise KeyboardInterrupt

    try:
        return trussdsl.solve(model, progress=watch, **options)
    except trussdsl.Interrupted as stop:
        if not (stop.result.feasible and stop.result.weight <= enough):
            raise
        return stop.result


def examples(count):
    """Settings for a slow property: so many examples, unless the profile is `thorough`."""
    return settings() if THOROUGH else settings(max_examples=count)


def command(*arguments):
    return [sys.executable, "-m", "trussdsl", *map(str, arguments)]


def run(*arguments, **options):
    return subprocess.run(command(*arguments), capture_output=True, text=True, **options)
