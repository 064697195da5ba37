"""A truss is the same whichever axis its text calls the vertical."""

from dataclasses import replace

import numpy as np
import pytest

import trussdsl
from tests.trusses import random_truss
from trussdsl.analysis.imperfections import standard_patterns
from trussdsl.exchange.sized import SizedTruss
from trussdsl.limits.judge import judge
from trussdsl.model.fingerprint import fingerprint
from trussdsl.problem.build import build_problem


def heavy_truss(dimension, code):
    truss = random_truss(3, dimension, nodes=3, sections=1)
    families = [replace(f, code=code, modulus=210e9, inertias=None) for f in truss.families]
    return replace(
        truss,
        families=tuple(families),
        loads=truss.loads / 3,
        selfweight=(0, 1),
        margins=(1.0, 1.0),
        frequencies=((2, 0.01, False),),
        carried=truss.loads[0],
    )


def checked(text):
    model = trussdsl.parse(text)
    bars = [{"name": b.name, "area": b.properties.catalogue.sections[0].area} for b in model.bars]
    return trussdsl.check(model, {"format": 1, "units": {"length": "m"}, "bars": bars})


def figures(result):
    arrays = result.to_arrays()
    factors = [factor or 0 for factor in result.stability.values()]
    parts = [result.weight], factors, result.frequencies, arrays["forces"], arrays["utilisations"]
    return np.concatenate([np.ravel(part) for part in parts])


@pytest.mark.parametrize("code", [None, "en1993"])
@pytest.mark.parametrize("axes", ["yx", "xzy", "yzx", "zxy", "zyx"])
def test_weight_forces_factors_and_frequencies_are_the_same(axes, code):
    truss = heavy_truss(len(axes), code)
    text = replace(truss, axes=axes).text()
    expected = pytest.approx(figures(checked(truss.text())), rel=1e-6, abs=1e-6)
    assert figures(checked(text)) == expected
    assert figures(checked(text.replace("up = ", "# "))) != expected


def test_the_truss_leans_away_from_its_own_vertical():
    truss = replace(heavy_truss(3, "en1993"), axes="xzy")
    problem = build_problem(trussdsl.parse(truss.text()))
    frame = judge(problem, problem.sizes(problem.counts - 1)).specimen.frame
    leaning = standard_patterns(frame, np.ones(problem.bar_count))[0]
    rise = problem.directions[:, 1]
    assert leaning == pytest.approx(np.array([rise, 0 * rise, rise]))


def test_exported_self_weight_points_down():
    truss = heavy_truss(3, None)
    text = replace(truss, axes="xzy", loads=0 * truss.loads).text()
    result = checked(text)
    loads = SizedTruss(trussdsl.parse(text), result).loads()[0]
    assert np.sum([*loads.values()], axis=0) == pytest.approx([0, -9.80665 * result.weight, 0])


def test_another_vertical_is_another_model():
    text = heavy_truss(3, None).text()
    usual, last, other = (fingerprint(trussdsl.parse(text + up)) for up in ("", "up = z", "up = y"))
    assert usual == last != other
