from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import trussdsl
from tests.support import BRACKET, examples
from tests.trusses import trusses

HEAD = """
material steel { E = 2e11, density = 8000, yield = 2e8 }
catalogue rods { areas = [1e-3, 2e-3] }
"""
SQUARE = f"""{HEAD}
node A (0, 0)
node B (1, 0)
node C (1, 1)
node D (0, 1)
bar A B
bar B C
bar C D
bar D A
scenario s {{ load C (0, -1) }}
"""


def refusal(text):
    with pytest.raises(trussdsl.InputError) as caught:
        trussdsl.check(trussdsl.parse(text))
    return str(caught.value)


def string(sag):
    return f"""{HEAD}
        node A (0, 0)
        node M (1, {sag})
        node B (2, 0)
        bar A M
        bar M B
        support A pinned
        support B pinned
        scenario s {{ load M (1, 0) }}"""


def test_a_missing_diagonal_is_named_even_if_no_load_moves_it():
    message = refusal(SQUARE + "support A pinned\nsupport B y")
    assert "a bar is lacking: nodes C (x) and D (x) can move" in message
    assert "`bar A C`" in message or "`bar B D`" in message


@pytest.mark.parametrize(
    ("supports", "motion"),
    [
        ("", "slide along x and y and turn"),
        ("support A y\nsupport B y", "slide along x as a whole"),
        ("support A pinned", "nodes B (y), C (x, y) and D (x) can move"),
        ("support A pinned\nsupport B x", "turn"),
    ],
)
def test_a_missing_support_is_named(supports, motion):
    message = refusal(f"{SQUARE}bar A C\n{supports}")
    assert "a support is lacking" in message
    assert motion in message


def test_a_loose_part_is_found():
    message = refusal(BRACKET + "node P (9, 9)\nnode Q (9, 8)\nbar P Q")
    assert "a part that no bar joins to the rest" in message
    assert "P (x, y)" in message


def test_bars_nearly_in_line():
    assert "is a mechanism, a bar is lacking: node M (y)" in refusal(string(0))
    assert "nearly a mechanism, a bar is lacking: node M (y)" in refusal(string(1e-5))
    assert "very flexible" in trussdsl.check(trussdsl.parse(string(5e-4))).notices[0]
    assert trussdsl.check(trussdsl.parse(string(0.01))).notices == ()


def test_a_plane_truss_with_three_coordinates():
    text = string("1, 0").replace(", 0)\n", ", 0, 0)\n").replace("1, 0, 0)", "1, 0)")
    assert "support is lacking" in refusal(text.replace("(1, 0) }", "(1, 0, 0) }"))


def test_a_long_slender_truss_is_no_mechanism():
    text = f"""{HEAD}
        for i in 0..600 {{ node N[i] (i, 0) }}
        for i in 1..600 {{
          node T[i] (i - 0.5, 1)
          bar N[i - 1] N[i]
          bar N[i - 1] T[i]
          bar T[i] N[i]
        }}
        for i in 2..600 {{ bar T[i - 1] T[i] }}
        support N[0] pinned
        support N[600] y
        scenario s {{ load N[300] (0, -1) }}"""
    assert trussdsl.check(trussdsl.parse(text)).status == "valid"
    assert "a bar is lacking" in refusal(text.replace("in 2..600", "in 3..600"))


@examples(14)
@given(trusses(nodes=6, groups=1, redundants=2), st.integers(0, 100))
def test_agrees_with_the_rank_when_a_bar_is_removed(truss, choice):
    bars = list(truss.families[0].bars)
    del bars[choice % len(bars)]
    cut = replace(truss, families=(replace(truss.families[0], bars=tuple(bars)),))
    assume(np.isin(np.arange(len(cut.positions)), bars).all())
    cut = replace(cut, loads=cut.loads * 1e-9, limits=cut.limits + np.inf)
    rows, text = cut.geometry()[1][:, ~cut.held.ravel()], cut.text()
    if np.linalg.matrix_rank(rows) < rows.shape[1]:
        assert "mechanism" in refusal(text)
    else:
        assert trussdsl.check(trussdsl.parse(text)).status in ("valid", "feasible")
